from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import dualsym as ds
from dualsym import eps
from tests.support import Pair, judging

FUNCTIONS = """sqrt exp log sin cos tan asin acos atan sinh cosh tanh""".split()


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("point", ["3/10", "3/10 + i/2"])
def test_functions_match_mpmath_and_its_derivative(backend, name, point):
    pair = Pair("complex", backend)
    value = getattr(ds, name)(pair.on(f"[{point} + 2*eps]")[0, 0])
    with judging():
        function, x = getattr(mpmath, name), ds.scalar(point).to_mpmath()[0]
        expected = ds.matrix([[function(x)]], [[2 * mpmath.diff(function, x)]])
    pair.assert_equal(ds.matrix([[value]]), expected)


@pytest.mark.parametrize("name", ["mp", "float"])
@pytest.mark.parametrize("text", ["1/3 + i/2 - j/4 + (1 + 2*j + k)*eps", "1/2 + k*eps"])
def test_the_quaternion_exponential_is_its_series(name, text):
    pair, q = Pair("quaternion", name), ds.scalar(text)
    series = sum(q**n / int(sympy.factorial(n)) for n in range(40))
    pair.assert_equal(ds.matrix([[ds.exp(q.to(name))]]), [[series]])
    pair.assert_equal(ds.matrix([[ds.log(ds.exp(q.to(name)))]]), [[q]])


def test_powers(backend):
    x = ds.scalar("8 + eps", backend=backend)
    assert x ** Fraction(1, 3) == 2 + eps / 12
    assert x**-1 == Fraction(1, 8) - eps / 64
    assert 2**x == 256 + 256 * ds.log(2) * eps
    assert (x - 8) ** 2 == 0
    assert ds.sqrt(-4 + x - 8) == 2 * ds.i - ds.i * eps / 4


def test_the_order_is_by_standard_part_first(backend):
    texts = ["-1 + 9*eps", "-eps", "0", "eps", "1e-30 - eps", "2 - eps", "2"]
    numbers = [ds.scalar(text, backend=backend) for text in texts]
    assert list(map(repr, sorted(numbers[3:] + numbers[2::-1]))) == list(map(repr, numbers))
    assert abs(numbers[1]) == eps
    assert abs(numbers[0]) == 1 - 9 * eps
    with pytest.raises(ds.InvalidInput, match="ordered"):
        sorted([numbers[0], ds.i])


def test_the_order_of_symbols_is_not_guessed():
    assert sympy.Symbol("p", positive=True) - eps > 0
    for expression in sympy.Symbol("x"), sympy.Symbol("x", real=True) ** 2:
        with pytest.raises(ds.Undecidable):
            bool(expression - eps > 0)


@pytest.mark.parametrize("misuse", [lambda x: 1 / x, ds.sqrt, ds.log, float, lambda x: x**-1])
def test_what_is_undefined_at_eps_raises(backend, misuse):
    with pytest.raises(ds.DualError):
        misuse(eps.to(backend))


def test_python_numbers_join_in():
    assert (1.5 + eps).backend == "float"
    assert (mpmath.mpf(2) * eps).backend == "mp"
    assert (mpmath.mpf(2) * ds.eye(1, dps=70)).dps == 70
    assert float((3 + eps).std) == 3
    assert complex(ds.i * 2) == 2j


def test_a_scalar_times_an_array_is_a_matrix():
    assert np.eye(1) + eps * np.ones((1, 1)) == ds.matrix([[1.0]], [[1.0]])
    assert sympy.Matrix([[1, 2]]) * eps == ds.matrix("[eps, 2*eps]")


def test_mp_functions_use_all_digits_of_exact_input():
    assert ds.log(ds.scalar("1 + 1e-60", dps=20)) == ds.scalar("1e-60")
    assert ds.sin(ds.scalar("1e40 + 1/3", dps=20)) == ds.sin(ds.scalar("1e40 + 1/3"))
    assert ds.sin(ds.scalar("pi", dps=20)) == 0


def test_any_scalar_can_be_held_against_a_float_bound(backend):
    assert 1e-41 < ds.scalar("1e-40 - eps", backend=backend) < 1e-39
