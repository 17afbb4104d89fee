"""The exact zero test, which every exact pivot rests on."""

import mpmath
import pytest
import sympy
from hypothesis import given, strategies as st
from sympy import I, Rational, cbrt, cos, exp, log, pi, sin, sqrt

import dualsym as ds

x, y = sympy.symbols("x y")
f = sympy.Function("f")
roots = [sympy.CRootOf(x**3 - 3 * x + 1, place) for place in range(3)]
TINY = Rational(1, 10**200)

HIDDEN_ZEROS = [
    (1 + sqrt(2)) * (sqrt(2) - 1) - 1,
    sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3),
    sqrt(5 + sqrt(5)) * sqrt(5 - sqrt(5)) - 2 * sqrt(5),
    (1 + cbrt(2)) * (1 + cbrt(3)) - 1 - cbrt(2) - cbrt(3) - cbrt(6),
    sum(roots),
    roots[0] * roots[1] * roots[2] + 1,
    roots[2] ** 2 - 2 - roots[1],
    sin(x) ** 2 + cos(x) ** 2 - 1,
    sin(x + y) - sin(x) * cos(y) - cos(x) * sin(y),
    (exp(x) + 1) * (exp(-x) + 1) - exp(x) - exp(-x) - 2,
    log(6) - log(2) - log(3),
    cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7) - Rational(1, 2),
    (1 + exp(I * pi / 3)) * (1 + exp(-I * pi / 3)) - 3,
    f((x + 1) ** 2) - f(x**2 + 2 * x + 1),
]
NEAR_ZEROS = [
    sqrt(10**80 + 1) - 10**40,
    exp(pi * sqrt(163)) - 262537412640768744,
    f(x) - f(y),
    f(x).diff(x),
    cos(x) + 1,
]


@pytest.mark.parametrize("zero", HIDDEN_ZEROS, ids=str)
def test_hidden_zeros_are_never_pivots(zero):
    assert ds.rank([[zero]]) == 0
    assert ds.rank([[zero + TINY]]) == 1
    with pytest.raises(ds.DivisionByZero):
        1 / ds.scalar(zero)


@pytest.mark.parametrize("number", NEAR_ZEROS, ids=str)
def test_what_is_nearly_or_sometimes_zero_is_not_zero(number):
    assert ds.rank([[number]]) == 1
    assert ds.scalar(number) * (1 / ds.scalar(number)) == 1


def test_a_zero_that_cannot_be_shown_raises():
    machin = 4 * sympy.atan(Rational(1, 5)) - sympy.atan(Rational(1, 239)) - pi / 4
    with pytest.raises(ds.Undecidable, match="cannot decide"):
        ds.rank([[machin]])


def test_what_is_zero_for_one_sign_is_no_pivot():
    assert ds.scalar(sqrt(x**2) - x) != 0
    with pytest.raises(ds.Undecidable, match="signs"):
        ds.rank(ds.diag([sqrt(x**2) - x, sqrt(x**2) + x]))


def test_rank_sees_through_radicals():
    assert ds.rank("[1 + sqrt(2), 1; 1, sqrt(2) - 1]") == 1


atoms = st.sampled_from([1, -2, sqrt(2), sqrt(6), sqrt(3 + sqrt(3)), cbrt(2), I, pi, *roots[:2]])
numbers = st.lists(atoms, min_size=1, max_size=3).map(lambda terms: sum(terms) + Rational(1, 3))


@given(a=numbers, b=numbers, c=numbers)
def test_arithmetic_matches_sympy_numerically(a, b, c):
    computed = (ds.scalar(a) * b - ds.scalar(c).conj()) / b
    expected = (a * b - sympy.conjugate(c)) / b
    with mpmath.workdps(40):
        assert abs(computed.to_mpmath()[0] - mpmath.mpmathify(expected.evalf(50))) < 1e-35
    assert ds.scalar(computed.to_sympy()[0]) == computed
