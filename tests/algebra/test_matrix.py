import copy
import pickle

import numpy as np
import pytest

import dualsym as ds


def test_quaternions_do_not_commute(backend):
    i, j, k = (ds.matrix(f"[{unit}]", backend=backend) for unit in "ijk")
    assert i @ j == k
    assert j @ i == -k
    assert (i @ j).conj() == -k
    assert (i @ j).conj() != i.conj() @ j.conj()


def test_indexing(pair):
    A = pair.on(ds.matrix("[1, 2 + eps, 3; 4, 5, 6*eps]", field=pair.field))
    assert A[0, 1] == 2 + ds.eps
    assert A[-1, -1] == 6 * ds.eps
    assert A[1:, :2] == pair.on("[4, 5]")
    assert A[:, 1] == pair.on("[2 + eps; 5]")
    assert A[[1, 0], [2, 0]] == pair.on("[6*eps, 4; 3, 1]")
    assert [row.shape for row in A] == [(1, 3), (1, 3)]
    assert A.trace() == 6
    for index in (2, 0), (0, 0, 0), ("a", 0), (0.5, 0), (0, [7]), (None, 0):
        with pytest.raises(ds.InvalidInput):
            A[index]


def test_matrices_are_immutable_and_keep_no_link_to_arrays():
    array = np.eye(2)
    A = ds.matrix(array, array)
    array[0, 0] = 5
    A.to_numpy()[0][0, 0] = 6
    np.asarray(A.inf)[0, 0] = 7
    assert ds.matrix("[1 + eps, 0; 0, 1 + eps]", backend="float") == A
    with pytest.raises(TypeError):
        A[0, 0] = 1
    with pytest.raises(AttributeError):
        A.field = "complex"


@pytest.mark.parametrize("operation", ["__add__", "__sub__", "__matmul__", "__eq__"])
@pytest.mark.parametrize("backends", [("exact", "float"), ("float", "mp"), ("mp", "exact")])
def test_backends_do_not_mix(operation, backends):
    A, B = (ds.eye(2, backend=name) for name in backends)
    with pytest.raises(ds.InvalidInput, match=r"cannot be mixed.*\.to\("):
        getattr(A, operation)(B)


def test_the_lower_precision_wins():
    assert (ds.eye(2, dps=30) @ ds.eye(2, dps=60)).dps == 30


@pytest.mark.parametrize("name", ["exact", "mp"])
def test_only_floats_that_are_what_they_say_scale_a_precise_matrix(name):
    A = ds.eye(1, backend=name)
    assert (0.25 + ds.eps) * A == ds.matrix("[1/4 + eps]", backend=name)
    with pytest.raises(ds.InvalidInput, match="rounded"):
        0.1 * A


@pytest.mark.parametrize(
    "misuse",
    [
        lambda A: A @ A,
        lambda A: A + A.T,
        lambda A: A * A,
        lambda A: A + 1,
        lambda A: A**2,
        lambda A: A / ds.eps,
        lambda A: A == 1,
        bool,
        np.asarray,
    ],
)
def test_misuse_is_a_clear_error(backend, misuse):
    with pytest.raises(ds.DualError):
        misuse(ds.matrix("[1, eps]", backend=backend))


def test_powers(pair):
    A = pair.on(pair.trapezoid(3, 3))
    pair.assert_product([A**3], [A, A, A])
    pair.assert_product([A**-2, A, A], [A**0])


@pytest.mark.parametrize("name", ["mp", "float"])
def test_equality_allows_for_rounding_in_each_part_and_no_more(name):
    def build(text):
        return ds.matrix(text, backend=name)

    assert build("[1/3 + eps/7]") * 21 == build("[7 + 3*eps]")
    assert build("[1]") != build("[1 + 1e-12]")
    assert build("[1 + 1e-150*eps]") != build("[1 + 2e-150*eps]")
    assert build("[1e-150 + eps]") != build("[2e-150 + eps]")
    assert build("[1]").equals(build("[1.0001]"), rtol=1e-3)
    assert build("[1]") != build("[1, 1]")


def test_predicates(pair):
    B, V = pair.integers(3, 3), pair.unitary(3)
    off = ds.eps * ds.matrix("[0, 1, 0; 0, 0, 0; 0, 0, 0]")
    for holds, predicate in [
        (B + B.H, ds.Matrix.is_hermitian),
        (B + B.T, ds.Matrix.is_symmetric),
        (B + B.eta_H("k"), lambda A: A.is_eta_hermitian("k")),
        (V, ds.Matrix.is_unitary),
        (B @ B.H + ds.eye(3), ds.Matrix.is_positive_definite),
    ]:
        assert predicate(pair.on(holds)) is True
        assert predicate(pair.on(holds + off)) is False
        assert predicate(pair.on(holds + off.inf)) is False
        assert predicate(pair.on(holds[:, :2])) is False
    assert not pair.on("[1, 1; 1, 1 + eps]").is_positive_definite()
    assert not pair.on("[-1]").is_positive_definite()


def test_blocks(pair):
    A, B = pair.on("[1, eps]"), pair.on("[2; 3]")
    assert ds.block([[A, 0], [0, B]]) == pair.on("[1, eps, 0; 0, 0, 2; 0, 0, 3]")
    with pytest.raises(ds.InvalidInput, match="do not fit"):
        ds.block([[A, B]])
    with pytest.raises(ds.InvalidInput, match="no size"):
        ds.block([[A, 0]])
    with pytest.raises(ds.InvalidInput, match="not of the form"):
        ds.from_block_form(pair.on("[1, 2; 3, 1]"))


def test_values_and_results_cross_process_boundaries(pair):
    A = pair.on(pair.integers(3, 3) / 7)
    result = ds.eigh(A + A.H)
    for own in pickle.loads(pickle.dumps(result)), copy.deepcopy(result):
        assert own.V.equals(result.V, rtol=0)
        assert (own.V.backend, own.V.dps, own.V.field) == (A.backend, A.dps, A.field)
        pair.assert_residuals(own)
    pair.assert_residuals(pickle.loads(pickle.dumps(ds.inv(A))))
