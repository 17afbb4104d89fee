"""How large the coefficients and the conjugates of a polynomial in generators are."""

from __future__ import annotations

import math

from dualsym.exact_numbers.ring import Polynomial, Ring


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
