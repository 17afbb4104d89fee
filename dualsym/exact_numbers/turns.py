"""Reading roots of unity, in each of the ways that SymPy writes them."""

from collections.abc import Callable
from fractions import Fraction

import sympy
from flint import fmpq

from dualsym.exact_numbers.cyclotomic import cosine, sine, turn_of, turned
from dualsym.exact_numbers.element import ONE, Exact, coefficients, element_of, is_rational
from dualsym.exact_numbers.generators import prime_root
from dualsym.exact_numbers.opaque import opaque
from dualsym.exact_numbers.radicals import sqrt
from dualsym.exact_numbers.ring import Expression
from dualsym.exact_numbers.unity import has_small_field

_OF_A_TURN: dict[Expression, Callable[[Fraction], Exact]] = {
    sympy.exp: turned,
    sympy.cos: cosine,
    sympy.sin: sine,
    sympy.tan: lambda turn: sine(turn) / cosine(turn),
    sympy.cot: lambda turn: cosine(turn) / sine(turn),
    sympy.sec: lambda turn: ONE / cosine(turn),
    sympy.csc: lambda turn: ONE / sine(turn),
}
# SymPy turns the sines of these turns into nested radicals, over √2 and √5.
_NESTED = {2: (Fraction(1, 16), Fraction(3, 16)), 5: (Fraction(1, 10), Fraction(1, 5))}


def function_of_turn(function: Expression) -> Exact | None:
    """The value of exp(iπr), cos(πr) and the like for a rational r; None for anything else."""
    if function.func not in _OF_A_TURN or not function.is_number:
        return None
    unit = 2 * sympy.pi * (sympy.I if function.func is sympy.exp else 1)
    turn = sympy.expand_mul(function.args[0].doit() / unit)
    if not (turn.is_Rational and has_small_field(int(turn.q))):
        return None
    return _OF_A_TURN[function.func](Fraction(int(turn.p), int(turn.q)))


def power_by_turns(base: Exact, exponent: Fraction) -> Exact | None:
    """The principal power of a root of unity, or of the square of a sine; None for other bases."""
    if is_rational(base):
        turn = Fraction(1, 2) if base == -1 else None
    elif exponent.denominator == 2 and (root := _nested_sine(base)) is not None:
        return root**exponent.numerator
    else:
        turn = None if base.ring.real else turn_of(base)
    if turn is None or not has_small_field((turn * exponent).denominator):
        return None
    return turned(turn * exponent)


def _nested_sine(square: Exact) -> Exact | None:
    for prime, turns in _NESTED.items():
        if square.ring.members == {prime_root(prime)}:
            whole, part = coefficients(square, prime_root(prime))
            # The squares of the sines are (2 ∓ √2)/4 and (5 ∓ √5)/8.
            if whole == abs(part) * prime:
                scale = abs(part) * fmpq(4 if prime == 2 else 8)
                return sqrt(scale) * sine(turns[bool(part > 0)])
    return None


def stored_function(function: Expression, real: bool) -> Exact:
    """A function from a file or a pickle. Version 0.1.0 stored cos(π/7) as it did cos(x)."""
    value = function_of_turn(function)
    return element_of(opaque(function, real)) if value is None else value
