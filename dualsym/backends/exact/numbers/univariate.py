"""Polynomials in one variable over the exact numbers, as coefficient lists, lowest power first."""

from itertools import zip_longest
from typing import TypeAlias

from flint import fmpq_poly

from dualsym.backends.exact.numbers.element import (
    ONE,
    ZERO,
    Exact,
    coefficients,
    element_of,
    fraction,
    is_rational,
    is_zero,
    reciprocal,
)
from dualsym.backends.exact.numbers.generators import Root
from dualsym.backends.exact.numbers.ring import Generator
from dualsym_numeric import progress

Coefficients: TypeAlias = list[Exact]


def trimmed(polynomial: Coefficients) -> Coefficients:
    polynomial = list(polynomial)
    while polynomial and is_zero(polynomial[-1]):
        polynomial.pop()
    return polynomial


def monic(polynomial: Coefficients) -> Coefficients:
    scale = reciprocal(polynomial[-1])
    return [*(coefficient * scale for coefficient in polynomial[:-1]), ONE]


def value_at(polynomial: Coefficients, point: Exact) -> Exact:
    total = ZERO
    for coefficient in reversed(polynomial):
        total = total * point + coefficient
    return total


def multiplied(left: Coefficients, right: Coefficients) -> Coefficients:
    result = [ZERO] * (len(left) + len(right) - 1)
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
    factor = [ONE]
    while current:
        scale = reciprocal(current[-1])
        current = [*(coefficient * scale for coefficient in current[:-1]), ONE]
        factor = [coefficient * scale for coefficient in factor]
        quotient, remainder = divided(previous, current)
        pairs = zip_longest(previous_factor, multiplied(quotient, factor), fillvalue=ZERO)
        previous, current = current, remainder
        previous_factor, factor = factor, [a - b for a, b in pairs]
    return previous, previous_factor


def reciprocal_over_root(number: Exact, root: Generator) -> Exact:
    """1 / number, for a nonzero number whose latest algebraic generator is a real root."""
    assert isinstance(root, Root)
    progress.report()
    polynomial = coefficients(number, root)
    relation = [fraction(root.family.ring, c) for c in root.family.coefficients]
    if all(map(is_rational, polynomial + relation)):
        inverse = fmpq_poly(polynomial).xgcd(fmpq_poly(relation))[1].coeffs()
        return value_at(inverse, element_of(root))
    shared, inverse = gcd(relation, polynomial)
    if len(shared) > 1:
        # The number vanishes at other roots, as λ₁ − λ₂ does at λ₂ = λ₁. The inverse that vanishes
        # there too is the same formula for every pair, which lets sums over the roots collapse.
        cofactor = divided(relation, shared)[0]
        inverse = multiplied(shared, gcd(cofactor, multiplied(polynomial, shared))[1])
    return value_at(inverse, element_of(root))
