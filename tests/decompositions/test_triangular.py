"""lu, cholesky and qr, on all nine pairs."""

import numpy as np
import pytest

import dualsym as ds
from tests.support import Pair

SHAPES = [(0, 0, 0), (0, 2, 0), (1, 1, 1), (2, 3, 0), (4, 4, 4), (5, 3, 3), (3, 5, 3), (4, 5, 2)]


def assert_permutation(P):
    array = np.asarray(P)
    assert sorted(array.tolist()) == sorted(np.eye(len(array)).tolist())


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("pivot", ["auto", "complete"])
def test_lu_of_any_shape_and_rank(pair, shape, pivot):
    A, (rows, columns, rank) = pair.of_rank(*shape), shape
    P, L, U, Q = result = ds.lu(pair.on(A), pivot)
    assert (L.shape, U.shape) == ((rows, rank), (rank, columns))
    assert (L.triu() - pair.on(ds.eye(rows, rank))).is_zero()
    assert U.tril(-1).is_zero()
    assert_permutation(P)
    assert_permutation(Q)
    pair.assert_product([P, L, U, Q], [A])
    pair.assert_residuals(result)
    assert not result.projected


@pytest.mark.parametrize("shape", SHAPES)
def test_unpivoted_lu_recovers_planted_factors(pair, shape):
    rows, columns, rank = shape
    L, U = pair.trapezoid(rows, rank), (2 + ds.eps) * pair.trapezoid(columns, rank).T
    result = ds.lu(pair.on(L @ U), pivot="none")
    pair.assert_equal(result.L, L)
    pair.assert_equal(result.U, U)
    partial = ds.lu(pair.on(L @ U), pivot="partial")
    assert pair.on(ds.eye(columns)) == partial.Q
    pair.assert_product(list(partial), [L, U])
    assert all(abs(partial.L[r, c].std) <= 1 + ds.scalar("1e-9") for r, c in np.ndindex(rows, rank))


def test_a_partial_pivot_has_the_largest_modulus(backend):
    A = ds.matrix("[3 + 3*i, 1, eps; 5, eps, 1; 1, 2, 4]", backend=backend)
    assert ds.lu(A, "partial").U[0, 0] == 5
    assert ds.lu(A[:, [0, 0]], "partial").U[0, 0] == 5
    assert ds.lu(ds.stack(*(np.stack([x] * 20) for x in A.to_numpy())), "partial").U[7][0, 0] == 5


def test_pivots_without_a_standard_part(pair):
    for literal, refused in [
        ("[eps, 1; 1, 0]", ["none"]),
        ("[0, 3; 0, 5 + eps]", ["none", "partial"]),
        ("[0, 1, 0; eps, 0, 1; 0, 0, 0]", ["none", "partial"]),
        ("[1/10, 3/10, 1; 1/3, 1, 2; 1, 0, 0]", ["none"]),
    ]:
        A = ds.matrix(literal, field=pair.field)
        pair.assert_product(list(ds.lu(pair.on(A))), [A])
        for pivot in refused:
            with pytest.raises(ds.DoesNotExist, match="pivot='auto'"):
                ds.lu(pair.on(A), pivot)


def test_lu_projects_the_obstruction_away(pair):
    left, right = pair.unitary(4), pair.unitary(3)
    N = left.std[:, 1:2] @ right.std[:, 2:].H
    clean = left[:, :1] @ right[:, :1].H
    with pytest.raises(ds.DoesNotExist, match="project=True") as caught:
        ds.lu(pair.on(clean + ds.eps * N))
    pair.assert_equal(caught.value.obstruction, N)
    result = ds.lu(pair.on(clean + ds.eps * N), project=True)
    assert result.projected
    assert "projected" in repr(result)
    pair.assert_equal(result.obstruction, N)
    pair.assert_product(list(result), [clean])
    pair.assert_residuals(result)
    assert not ds.lu(pair.on(clean), project=True).projected


@pytest.mark.parametrize("size", [0, 1, 4])
def test_cholesky_recovers_a_planted_factor(pair, size):
    planted = pair.trapezoid(size, size) * ds.sqrt(2 + ds.eps)
    L = ds.cholesky(pair.on(planted @ planted.H))
    pair.assert_equal(L, planted)
    assert L.triu(1).is_zero()
    pair.assert_residuals(L)


@pytest.mark.parametrize(("size", "rank"), [(0, 0), (2, 0), (3, 3), (5, 2)])
def test_semidefinite_cholesky(pair, size, rank):
    B = pair.of_rank(size, rank, rank)
    P, L = result = ds.cholesky(pair.on(B @ B.H), pivot=True)
    assert L.shape == (size, rank)
    assert L.triu(1).is_zero()
    assert all(entry > 0 for entry in L.diagonal())
    assert_permutation(P)
    pair.assert_product([P, L, L.H, P.T], [B, B.H])
    pair.assert_residuals(result)


def test_semidefinite_example(backend):
    A = ds.matrix("[4 + 4*eps, 2 + 2*eps; 2 + 2*eps, 1 + eps]", backend=backend)
    assert ds.matrix("[2 + eps; 1 + eps/2]", backend=backend) == ds.cholesky(A, pivot=True).L
    with pytest.raises(ds.DoesNotExist, match="pivot=True"):
        ds.cholesky(A)


@pytest.mark.parametrize(
    "literal", ["[eps]", "[-1]", "[0, 1; 1, 0]", "[1, 2; 2, 1]", "[1, 1; 1, 1 + eps]"]
)
@pytest.mark.parametrize("pivot", [False, True])
def test_no_cholesky(backend, literal, pivot):
    with pytest.raises(ds.DoesNotExist) as caught:
        ds.cholesky(ds.matrix(literal, backend=backend), pivot)
    assert caught.value.obstruction.is_zero() == ("eps" not in literal)


@pytest.mark.parametrize("shape", [(0, 0), (1, 1), (3, 3), (5, 2), (2, 4)])
def test_qr_recovers_planted_factors(pair, shape):
    steps = min(shape)
    Q, R = pair.unitary(shape[0])[:, :steps], (3 - ds.eps) * pair.trapezoid(shape[1], steps).T
    result = ds.qr(pair.on(Q @ R))
    pair.assert_equal(result.Q, Q)
    pair.assert_equal(result.R, R)
    pair.assert_residuals(result)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("obstructed", [False, True])
def test_pivoted_qr_always_exists(pair, shape, obstructed):
    A = pair.of_rank(*shape) + ds.eps * pair.integers(*shape[:2]) * int(obstructed)
    Q, R, P = result = ds.qr(pair.on(A), pivot=True)
    assert Q.shape[1] == shape[2] + ds.rank(ds.obstruction(A))
    assert R.tril(-1).is_zero()
    assert_permutation(P)
    pair.assert_product([Q, R], [A, P])
    pair.assert_orthonormal(Q)
    pair.assert_residuals(result)


def test_unpivoted_qr_refuses_dependent_columns(backend):
    with pytest.raises(ds.DualError, match="pivot=True"):
        ds.qr(ds.matrix("[1, 2; 2, 4 + eps]", backend=backend))


@pytest.mark.parametrize("field", ["real", "complex", "quaternion"])
def test_sizes_that_take_the_blocked_paths(field):
    random, size = np.random.default_rng(0), 210
    parts = random.standard_normal((2, size, size + 7, 4))
    arrays = {"real": parts[..., 0], "complex": parts[..., 0] + 1j * parts[..., 1]}.get(
        field, parts
    )
    A = ds.matrix(*arrays, field=field)
    thin = A[:, :120]
    for result in (
        ds.lu(A),
        ds.lu(thin @ thin.H),
        ds.cholesky(A @ A.H),
        ds.cholesky(thin @ thin.H, True),
    ):
        Pair(field, "float").assert_residuals(result)
