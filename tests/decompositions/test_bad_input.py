"""Bad input gets a DualError that names the cause."""

import numpy as np
import pytest

import dualsym as ds

SYMMETRIC = [ds.eigh, ds.cholesky, ds.takagi, ds.atdsvd, lambda A: ds.takagi(A, eta="j")]


@pytest.mark.parametrize("function", SYMMETRIC)
@pytest.mark.parametrize(
    ("entry", "part"), [("1", "standard part"), ("1e-100*eps", "infinitesimal")]
)
def test_asymmetry_names_the_part_and_the_entry(backend, function, entry, part):
    A = ds.matrix(f"[2, 0, {entry}; 0, 2, 0; 0, 0, 2]", backend=backend)
    with pytest.raises(ds.InvalidInput, match=rf"{part}.*\((0, 2|2, 0)\)"):
        function(A)


def test_hermitian_and_symmetric_are_told_apart(backend):
    with pytest.raises(ds.InvalidInput, match="not Hermitian"):
        ds.eigh(ds.matrix("[1, i; i, 1]", backend=backend))
    with pytest.raises(ds.InvalidInput, match=r"diagonal entry \(0, 0\)"):
        ds.cholesky(ds.matrix("[1 + i*eps]", backend=backend))
    with pytest.raises(ds.InvalidInput, match="not symmetric"):
        ds.takagi(ds.matrix("[1, i; -i, 1]", backend=backend))


@pytest.mark.parametrize("function", [*SYMMETRIC, ds.inv, ds.det, lambda A: ds.solve(A, A)])
def test_square_input_is_required(backend, function):
    with pytest.raises(ds.InvalidInput, match=r"1×2.*square"):
        function(ds.matrix("[1, 2]", backend=backend))


@pytest.mark.parametrize(
    "eta",
    [
        "x",
        "ij",
        (1, 1, 0),
        (0, 0, 0),
        (1, 0),
        1,
        (0.577, 0.577, 0.577),
        (float("nan"), 0, 0),
        (1j, 0, 0),
        1 + ds.i,
        ds.i + ds.eps * ds.j,
    ],
)
def test_eta_must_be_a_unit(backend, eta):
    with pytest.raises(ds.InvalidInput):
        ds.takagi(ds.eye(1, backend=backend), eta=eta)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda A: ds.lu(A, pivot="rook"), "'complete'"),
        (lambda A: ds.pinv(A, kind="drazin"), "'ndmpi'"),
        (lambda A: ds.cholesky(A, pivot="none"), "True or False"),
        (lambda A: ds.norm(A, 1), "'fro'"),
        (lambda A: ds.lowrank(A, -1), "0 or more"),
        (lambda A: ds.lowrank(A, 1.5), "integer"),
        (lambda A: ds.rank(A, rtol=-1), "rtol"),
        (lambda A: ds.rank(A, rtol=float("nan")), "rtol"),
        (lambda A: ds.rank(A, rtol="small"), "rtol"),
        (lambda A: ds.takagi(A * ds.j), "eta="),
        (lambda A: ds.atdsvd(A * ds.i), "real"),
        (lambda A: ds.det(A * ds.j), "commute"),
        (lambda A: ds.solve(A, A[:1, :]), "2 rows"),
        (lambda A: ds.sylvester(A, A, A[:1, :]), "C is 1×2"),
        (lambda A: ds.sylvester(A, A, A, Z=A[:1, :]), "Z is 1×2"),
        (lambda A: ds.solve_transpose(A, A[::-1, :].triu()), "of B is not"),
        (lambda A: ds.solve_transpose(A, A, Z=A), "skew"),
        (lambda A: ds.eigh("A"), "brackets"),
        (lambda A: ds.lu(None), "not a matrix"),
    ],
)
def test_bad_options_and_shapes(backend, call, message):
    with pytest.raises(ds.InvalidInput, match=message):
        call(ds.eye(2, backend=backend))


def test_overflow_is_an_error_and_not_a_number():
    A = ds.matrix([[1e200]], [[1e200]])
    for overflowing in lambda: A @ A, lambda: A**2, lambda: 1e200 * A, lambda: A[0, 0] / 1e-200:
        with pytest.raises(ds.CannotCompute, match="mp backend"):
            overflowing()
    with pytest.raises(ds.CannotCompute, match="mp backend"):
        ds.inv(ds.matrix([[1e-200]], [[1.0]]))


@pytest.mark.parametrize(
    "function", [*SYMMETRIC, ds.lu, ds.qr, ds.svd, ds.pinv, ds.inv, ds.polar, ds.det]
)
@pytest.mark.parametrize("order", "CF")
def test_inputs_are_never_changed(backend, function, order):
    array = np.array([[2.0, 1], [1, 3]], order=order)
    A = ds.matrix(array, array, backend=backend)
    function(A)
    assert array.tolist() == [[2, 1], [1, 3]]
    assert [part.tolist() for part in A.to_numpy()] == [[[2, 1], [1, 3]]] * 2
