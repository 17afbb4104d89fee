"""Balls around exact numbers, with symbols set to sample values."""

from __future__ import annotations

import math
from typing import Any

from flint import acb

from dualsym.backends.exact.numbers.ring import Generator, Polynomial, Ring
from dualsym_numeric.multiprecision import working_precision


class OffDomain(ArithmeticError):
    """At this sample a generator has no value, or one that is not real although it must be."""


class Evaluation:
    """The values of generators at one precision and one sample of the symbols."""

    def __init__(self, ring: Ring, bits: int, sample: int = 0) -> None:
        self.ring = ring
        self.bits = bits
        self.sample = sample
        self._values: dict[Generator, Any] = {}

    def generator(self, generator: Generator) -> Any:
        if generator not in self._values:
            value = generator.enclosure(self)
            if generator.real and not value.imag.contains(0):
                raise OffDomain
            self._values[generator] = acb(value.real) if generator.real else value
        return self._values[generator]

    def __call__(self, polynomial: Polynomial) -> Any:
        with working_precision(self.bits):
            return self.ring.evaluate(self.ring.lift(polynomial), self.generator, acb(0))


def height_bits(polynomial: Polynomial) -> int:
    return max((int(c.height_bits()) for c in polynomial.coeffs()), default=0)


def size_bits(ring: Ring, polynomial: Polynomial) -> tuple[float, float]:
    """`Generator.size_bits`, for a polynomial in algebraic generators."""
    coefficients = polynomial.coeffs()
    denominator = math.log2(math.lcm(*(int(c.q) for c in coefficients)))
    largest = max(c.p.bit_length() - c.q.bit_length() + 1 for c in coefficients)
    conjugates = float(largest) + math.log2(len(coefficients))
    for generator, degree in zip(ring.generators, polynomial.degrees(), strict=True):
        if degree > 0:
            own_denominator, own_conjugates = generator.size_bits()
            denominator += int(degree) * own_denominator
            conjugates += int(degree) * max(own_conjugates, 0.0)
    return denominator, conjugates
