"""Polynomials in one variable over the exact numbers, as coefficient lists, lowest power first."""

from itertools import zip_longest
from typing import Any, TypeAlias

from flint import fmpq, fmpq_poly, fmpz

from dualsym_numeric import progress

# Dividing by a real root needs this module, so it knows numbers by their methods alone.
Number: TypeAlias = Any
Coefficients: TypeAlias = list[Number]

_ZERO, _ONE = fmpq(0), fmpq(1)


def _is_rational(number: Number) -> bool:
    return isinstance(number, fmpq | fmpz | int)


def _is_zero(number: Number) -> bool:
    return not number if _is_rational(number) else bool(number.vanishes())


def trimmed(polynomial: Coefficients) -> Coefficients:
    polynomial = list(polynomial)
    while polynomial and _is_zero(polynomial[-1]):
        polynomial.pop()
    return polynomial


def monic(polynomial: Coefficients) -> Coefficients:
    scale = _ONE / polynomial[-1]
    return [*(coefficient * scale for coefficient in polynomial[:-1]), _ONE]


def value_at(polynomial: Coefficients, point: Number) -> Number:
    total = _ZERO
    for coefficient in reversed(polynomial):
        total = total * point + coefficient
    return total


def multiplied(left: Coefficients, right: Coefficients) -> Coefficients:
    result = [_ZERO] * (len(left) + len(right) - 1)
    for power, first in enumerate(left):
        for other_power, second in enumerate(right):
            result[power + other_power] += first * second
    return result


def divided(dividend: Coefficients, divisor: Coefficients) -> tuple[Coefficients, Coefficients]:
    """The quotient and the remainder, for a monic divisor."""
    remainder, quotient = list(dividend), []
    while len(remainder) >= len(divisor):
        leading = remainder.pop()
        quotient.append(leading)
        for distance, coefficient in enumerate(reversed(divisor[:-1]), 1):
            remainder[-distance] -= leading * coefficient
    return quotient[::-1], trimmed(remainder)


def gcd(modulus: Coefficients, other: Coefficients) -> tuple[Coefficients, Coefficients]:
    """The monic gcd g, and s with s·other ≡ g modulo the monic `modulus`."""
    previous, current = modulus, divided(other, modulus)[1]
    previous_factor: Coefficients = []
    factor = [_ONE]
    while current:
        scale = _ONE / current[-1]
        current = [*(coefficient * scale for coefficient in current[:-1]), _ONE]
        factor = [coefficient * scale for coefficient in factor]
        quotient, remainder = divided(previous, current)
        pairs = zip_longest(previous_factor, multiplied(quotient, factor), fillvalue=_ZERO)
        previous, current = current, remainder
        previous_factor, factor = factor, [a - b for a, b in pairs]
    return previous, previous_factor


def squarefree(polynomial: Coefficients) -> Coefficients:
    """The monic polynomial that has each root of a monic one once."""
    derivative = [coefficient * power for power, coefficient in enumerate(polynomial)][1:]
    return divided(polynomial, gcd(polynomial, derivative)[0])[0]


def inverse_modulo(polynomial: Coefficients, relation: Coefficients) -> Coefficients:
    """The reciprocal at each root of the monic `relation` where `polynomial` is not zero."""
    progress.report()
    if all(map(_is_rational, polynomial + relation)):
        return list(fmpq_poly(polynomial).xgcd(fmpq_poly(relation))[1].coeffs())
    shared, inverse = gcd(relation, polynomial)
    if len(shared) > 1:
        # The number vanishes at other roots, as λ₁ − λ₂ does at λ₂ = λ₁. The inverse that vanishes
        # there too is the same formula for every pair, which lets sums over the roots collapse.
        cofactor = divided(relation, shared)[0]
        inverse = multiplied(shared, gcd(cofactor, multiplied(polynomial, shared))[1])
    return inverse
