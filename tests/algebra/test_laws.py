"""The laws of the algebra, on all nine pairs."""

from hypothesis import given, strategies as st

import dualsym as ds
from tests.support import Pair

seeds = st.integers(0, 10**6)
sizes = st.integers(0, 3)
etas = st.sampled_from(["i", "j", "k", ("2/3", "-1/3", "2/3"), (-1, 0, 0)])


@given(seed=seeds, shape=st.tuples(sizes, sizes, sizes, sizes))
def test_ring_laws(field, backend, seed, shape):
    pair, (m, n, p, q) = Pair(field, backend, seed), shape
    A, B, other, C = (pair.rounded(pair.integers(*s) / 3) for s in [(m, n), (n, p), (n, p), (p, q)])
    pair.assert_product([A @ B], [A, B])
    assert (A @ B) @ C == A @ (B @ C)
    assert A @ (B + other) == A @ B + A @ other
    assert (B - B).is_zero()
    assert (ds.eps * (ds.eps * A)).is_zero()
    assert A.std + ds.eps * A.inf == A


@given(seed=seeds, shape=st.tuples(sizes, sizes, sizes), eta=etas)
def test_involutions(field, backend, seed, shape, eta):
    pair, (m, n, p) = Pair(field, backend, seed), shape
    A, B = pair.rounded(pair.integers(m, n)), pair.rounded(pair.integers(n, p))
    assert (A @ B).H == B.H @ A.H
    assert A.H == A.conj().T
    assert A.H.H == A
    assert (A @ B).eta_H(eta) == B.eta_H(eta) @ A.eta_H(eta)
    assert A.eta_H(eta).eta_H(eta) == A
    if field != "quaternion":
        assert (A @ B).T == B.T @ A.T
        assert A.eta_H("i") == A.H
        assert A.eta_H("j") == A.T


@given(seed=seeds, shape=st.tuples(sizes, sizes, sizes))
def test_block_form_multiplies_as_the_matrix_does(field, backend, seed, shape):
    pair, (m, n, p) = Pair(field, backend, seed), shape
    A, B = pair.rounded(pair.integers(m, n)), pair.rounded(pair.integers(n, p))
    assert A.block_form().inf.is_zero()
    assert A.block_form() @ B.block_form() == (A @ B).block_form()
    assert ds.from_block_form(A.block_form()) == A


@given(seed=seeds)
def test_scalars_form_a_division_ring_up_to_eps(field, backend, seed):
    pair = Pair(field, backend, seed)
    a, b = (pair.rounded(pair.integers(1, 1) + 5 * ds.eye(1))[0, 0] for _ in range(2))
    assert (a / b) * b == a
    assert b**-2 * b**3 == b
    assert abs(a * b) == abs(a) * abs(b)
    assert (a * b).conj() == b.conj() * a.conj()
    assert ds.sqrt(a) * ds.sqrt(a) == a
    A = pair.rounded(pair.integers(2, 2))
    assert a * A == ds.diag([a, a]) @ A
    assert A * a == A @ ds.diag([a, a])
