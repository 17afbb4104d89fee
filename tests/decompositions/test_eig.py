import mpmath
import numpy as np
import pytest
import scipy.linalg

import dualsym as ds
from tests.support import Pair, diagonal, similar


@pytest.mark.parametrize(
    "values", ["", "3+eps", "-1+eps,2,5-eps", "0,2-eps,2+eps,2+eps", "0,0,eps", "1,1,1"]
)
def test_planted_values(pair, values):
    A = similar(pair, diagonal(values))
    result = V, L = ds.eig(pair.on(A))
    pair.assert_equal(L, diagonal(values))
    pair.assert_product([A, V], [V, L])
    pair.assert_residuals(result)
    assert ds.rank(V) == A.shape[0]
    assert V.field == pair.field


@pytest.mark.parametrize(
    ("literal", "values", "over_quaternions"),
    [
        ("[1, 2+eps; -2-eps, 1]", "1-2*i-eps*i,1+2*i+eps*i", "1+2*i+eps*i,1+2*i+eps*i"),
        ("[2, eps; -eps, 2]", "2-eps*i,2+eps*i", "2+eps*i,2+eps*i"),
        ("[0,2,0,0; -2,0,0,0; 0,0,0,1; 0,0,-1,0]", "-2*i,-i,i,2*i", "i,i,2*i,2*i"),
    ],
)
def test_complex_values_and_their_order(pair, literal, values, over_quaternions):
    A = similar(pair, ds.matrix(literal))
    V, L = ds.eig(pair.on(A))
    pair.assert_equal(L, diagonal(over_quaternions if pair.field == "quaternion" else values))
    pair.assert_product([A, V], [V, L])
    assert ds.rank(V) == A.shape[0]


@pytest.mark.parametrize(
    ("literal", "cause"),
    [
        ("[2, 1, 0; 0, 2, 0; 0, 0, 1]", "standard part is defective"),
        ("[0, 1, 0; 0, 0, 1; eps, 0, 0]", "standard part is defective"),
        ("[2, eps, 0; 0, 2, 0; 0, 0, 1]", "ε block at a repeated eigenvalue is defective"),
    ],
)
def test_a_defect_is_named(pair, literal, cause):
    with pytest.raises(ds.DoesNotExist, match=cause):
        ds.eig(pair.on(similar(pair, ds.matrix(literal))))


@pytest.mark.parametrize(("name", "size"), [("real", 3), ("real", 4), ("quaternion", 2)])
def test_irrational_complex_values_are_exact(name, size):
    A = Pair(name, "exact", seed=1).integers(size, size)
    V, L = ds.eig(A)
    assert A @ V == V @ L
    assert ds.crosscheck(ds.eig, A)


def test_slopes_against_a_difference_quotient():
    A = Pair("complex", "mp").integers(6, 6)
    with mpmath.workdps(90):
        (std, inf), step = A.to_mpmath(), mpmath.mpf(10) ** -40
        before, after = (
            sorted(mpmath.eig(std + t * inf, right=False), key=mpmath.re) for t in (0, step)
        )
        slopes = ds.eig(A.to("mp", dps=30)).L.to_mpmath()[1]
        assert all(abs((after[k] - before[k]) / step - slopes[k, k]) < 1e-27 for k in range(6))


def test_a_large_float_matrix():
    std, inf = np.random.default_rng(0).standard_normal((2, 80, 80))
    result = ds.eig(ds.matrix(std, inf))
    assert np.allclose(np.diag(result.L.to_numpy()[0]), np.sort_complex(np.linalg.eigvals(std)))
    assert max(result.residuals()["A V = V L"]) < 1e-14


@pytest.mark.parametrize(
    "literal", ["[1, 1e9; 1e-9, 2 + eps]", "[1, 1e6, 0; 0, 2, 1e3; eps, 0, 3]", "[1, 1e9*j; 0, 2]"]
)
def test_bad_scaling_is_no_defect(literal):
    assert ds.crosscheck(ds.eig, ds.matrix(literal, field="quaternion" if "j" in literal else None))


def test_a_companion_matrix():
    L = ds.eig(scipy.linalg.companion(np.poly(range(1, 11)))).L
    assert np.allclose(np.diag(np.asarray(L)), range(1, 11), rtol=1e-7)


def test_symbols():
    A = ds.matrix("[a, b; eps, c]")
    V, L = result = ds.eig(A)
    assert A @ V == V @ L
    assert result.conditions
    assert ds.eig("[0, -t; t, 0]").L.subs({"t": 2}) == diagonal("-2*i,2*i")


def test_values_out_of_exact_reach_are_refused():
    with pytest.raises(ds.CannotCompute, match="mp backend"):
        ds.eig(Pair("real", "exact").integers(7, 7))
