"""Roots of unity, as polynomials in one generator for each prime power.

The generator exp(2πi/p) is reduced over ℚ(√±p), and exp(2πi/pᵏ) over the one before it; orders 3, 4
and 8 are written with √3, i and √2. So these generators and the square roots of primes satisfy no
further relation, and a number in them has one form: the Gauss sum of order 7 *is* i·√7.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from flint import acb, fmpq, fmpz

from dualsym.exact_numbers.generators import IMAGINARY_UNIT, prime_root
from dualsym.exact_numbers.ring import (
    HIGHEST_FIELD_DEGREE,
    Evaluation,
    Expression,
    Generator,
    Polynomial,
    Ring,
    ring_of,
)
from dualsym_numeric.shared import lazy, unique

# Beyond this the relation over √±p has long coefficients, and 1 + ζ + … + ζ^(p−1) serves instead.
_LARGEST_SPLIT_PRIME = 61
_LARGEST_PRIME, _LARGEST_ORDER = 5000, 10**12
_BY_RADICALS = {2: 0, 3: 3, 4: 0, 8: 2}


class RootOfUnity(Generator):
    """exp(2πi/order), where the order is a power of the prime."""

    real = False
    algebraic = True

    def __init__(self, prime: int, order: int) -> None:
        self._prime, self.order = prime, order
        self._split = order == prime <= _LARGEST_SPLIT_PRIME
        below = [prime_root(prime)] if self._split else unity_ring(order // prime).members
        super().__init__([IMAGINARY_UNIT, *below])
        self.independent = prime <= _LARGEST_SPLIT_PRIME
        self.degree = prime if order > prime else (prime - 1) // (1 + self._split)

    def conjugate_powers(self) -> list[int]:
        """The powers of it that are the other roots of its relation."""
        if self.order > self._prime:
            return list(range(1, self.order, self.order // self._prime))[1:]
        return sorted({pow(k, 1 + self._split, self.order) for k in range(1, self.order)})[1:]

    def relation(self, ring: Ring) -> Polynomial:
        return ring.lift(self._relation)

    @lazy
    def _relation(self) -> Polynomial:
        ring = ring_of([self])
        root = ring.variable(self)
        if self.order > self._prime:
            turn = Fraction(self._prime, self.order)
            return root**self._prime - ring.lift(root_of_unity(turn)[1])
        if not self._split:
            return (root**self.order - 1) / (root - 1)
        # Newton's identities, where each power sum is a Gaussian period (−1 ± √±p)/2.
        below = ring_of([IMAGINARY_UNIT, prime_root(self.order)])
        gauss = below.variable(prime_root(self.order))
        gauss *= below.variable(IMAGINARY_UNIT) if self.order % 4 == 3 else 1
        sums = [(fmpz(k).jacobi(self.order) * gauss - 1) / 2 for k in range(1, self.degree + 1)]
        leading_first = [below.one]
        for count in range(1, self.degree + 1):
            pairs = zip(reversed(leading_first), sums, strict=False)
            leading_first.append(below.reduce(-sum(c * s for c, s in pairs) / count))
        return sum(ring.lift(c) * root**power for power, c in enumerate(reversed(leading_first)))

    def size_bits(self) -> tuple[float, float]:
        return 0.0, 0.0

    def conjugate(self, ring: Ring) -> Polynomial:
        return ring.variable(self) ** (self.order - 1)

    def expression(self) -> Expression:
        import sympy

        return sympy.exp(2 * sympy.pi * sympy.I / self.order)

    def enclosure(self, evaluation: Evaluation) -> Any:
        return acb(fmpq(2, self.order)).exp_pi_i()


_generator = unique(RootOfUnity)


def prime_powers(order: int) -> list[tuple[int, int]]:
    return [(int(prime), int(prime**power)) for prime, power in fmpz(order).factor()]


def is_within_reach(order: int) -> bool:
    return order <= _LARGEST_ORDER and all(p <= _LARGEST_PRIME for p, _ in prime_powers(order))


def has_small_field(order: int) -> bool:
    highest = HIGHEST_FIELD_DEGREE
    return order <= highest**2 and fmpz(math.lcm(4, order)).euler_phi() <= highest


def unity_ring(order: int) -> Ring:
    """The ring that holds i and the roots of unity of this order."""
    members: list[Generator] = [IMAGINARY_UNIT]
    for prime, power in prime_powers(order):
        if power not in _BY_RADICALS:
            members.append(_generator(prime, power))
        elif _BY_RADICALS[power]:
            members.append(prime_root(prime))
    return ring_of(members)


def root_of_unity(turn: Fraction) -> tuple[Ring, Polynomial]:
    """exp(2πi·turn), reduced."""
    ring = unity_ring(turn.denominator)
    value = ring.one
    for prime, power in prime_powers(turn.denominator):
        exponent = turn.numerator * pow(turn.denominator // power, -1, power) % power
        while power not in _BY_RADICALS and power > 1:
            exponent, digit = divmod(exponent, prime)
            value *= ring.variable(_generator(prime, power)) ** digit
            power //= prime
        if power > 1:
            value *= _by_radicals(ring, power) ** exponent
    return ring, ring.reduce(value)


def _by_radicals(ring: Ring, order: int) -> Polynomial:
    i = ring.variable(IMAGINARY_UNIT)
    if order in (2, 4):
        return i ** (4 // order)
    root = ring.variable(prime_root(_BY_RADICALS[order]))
    return (i * root - 1) / 2 if order == 3 else (1 + i) * root / 2


def cosine_and_sine(turn: Fraction) -> tuple[Ring, Polynomial, Polynomial]:
    """Those of 2π·turn."""
    (ring, forward), (_, back) = root_of_unity(turn), root_of_unity(-turn)
    sine = ring.reduce((back - forward) * ring.variable(IMAGINARY_UNIT) / 2)
    return ring, (forward + back) / 2, sine
