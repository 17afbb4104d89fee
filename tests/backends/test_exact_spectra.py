"""Exact eigenvalues where the characteristic polynomial does not split."""

import mpmath
import pytest
import sympy

import dualsym as ds
from tests.support import Pair

CUBIC = ds.matrix("[1 + eps, 1, 0; 1, 2, 1 + eps; 0, 1 + eps, 4]")


def test_values_are_real_root_objects_that_convert_to_any_precision():
    S = ds.eigh(CUBIC).S
    values = S.to_sympy()[0].diagonal()
    assert all(isinstance(value, sympy.CRootOf) and value.is_real for value in values)
    assert repr(S[0, 0].std) == "CRootOf(x^3 - 7*x^2 + 12*x - 3, 0)"
    assert ds.matrix(str(S)) == ds.matrix(*S.to_sympy()) == S
    with mpmath.workdps(320):
        expected = mpmath.eigsy(CUBIC.to_mpmath()[0], eigvals_only=True)[0]
        assert abs(S.to("mp", dps=300).to_mpmath()[0][0, 0] - expected) < mpmath.mpf(10) ** -300


def test_products_come_back_as_the_rational_numbers_that_they_are():
    V, S = ds.eigh(CUBIC)
    assert (V @ S @ V.T).to_sympy() == CUBIC.to_sympy()
    assert (V.T @ V).to_sympy() == ds.eye(3).to_sympy()
    assert CUBIC + ds.scalar("1e-300") * ds.eye(3) != V @ S @ V.T


def repeated_cubic():
    pair = Pair("real", "exact")
    coupling = ds.eps * pair.integers(3, 3)
    return ds.block([[CUBIC, coupling], [coupling.T, CUBIC.std]])


@pytest.mark.parametrize(
    ("function", "build"),
    [
        (ds.eigh, lambda: (B := Pair("real", "exact").integers(6, 6)) + B.T),
        (ds.takagi, lambda: (B := Pair("complex", "exact").integers(3, 3)) + B.T),
        (ds.takagi, lambda: CUBIC - 2 * ds.eye(3)),
        (ds.atdsvd, lambda: CUBIC - 2 * ds.eye(3)),
        (ds.svd, lambda: Pair("complex", "exact").integers(3, 4)),
        (ds.eigh, lambda: CUBIC + ds.sqrt(2) * ds.diag([1, 0, 0])),
        (ds.eigh, lambda: ds.eye(3) + ds.eps * CUBIC),
        (ds.takagi, lambda: ds.eps * (1 + ds.i) * CUBIC),
        (ds.eigh, lambda: ds.block([[0, CUBIC], [CUBIC, 0]])),
        (ds.eigh, repeated_cubic),
    ],
)
def test_the_equations_hold_exactly_and_agree_with_mp(function, build):
    A = build()
    assert set(function(A).residuals().values()) == {(0, 0)}
    report = ds.crosscheck(function, A)
    assert report
    assert report.reference == "exact"


@pytest.mark.parametrize(
    "build",
    [
        lambda: (B := Pair("real", "exact").integers(20, 20)) + B.T,
        lambda: ds.matrix(sympy.Matrix(9, 9, lambda r, c: sympy.Symbol(f"a{r * c}"))),
        lambda: CUBIC + sympy.pi * ds.diag([1, 0, 0]),
        lambda: (B := Pair("real", "exact").integers(8, 8)) + B.T + ds.scalar("1e-300") * (B @ B.T),
    ],
)
def test_what_is_out_of_reach_points_to_mp(build):
    with pytest.raises(ds.CannotCompute, match="mp backend"):
        ds.eigh(build())
