"""Cosines of multiples of π as generators with no relation, where their field is too large.

In a field of degree d, a reciprocal has d terms, and cos(π/7), cos(π/11) and cos(π/13) take 1440.
Loose cosines keep such formulas short, and the zero test still reduces them to roots of unity.
"""

import math

from dualsym.exact_numbers.cosine_sums import cosine_terms, function_for
from dualsym.exact_numbers.generators import IMAGINARY_UNIT, prime_root
from dualsym.exact_numbers.opaque import opaque
from dualsym.exact_numbers.ring import Generator, Polynomial, Ring, ring_of
from dualsym_numeric.shared import exclusive


@exclusive
def with_loose_cosines(ring: Ring, polynomial: Polynomial) -> tuple[Ring, Polynomial]:
    monomials: list[tuple[object, list[Generator]]] = []
    for term in cosine_terms(ring, polynomial):
        powers = zip(ring.generators, term.others, strict=True)
        factors = [generator for generator, power in powers for _ in range(power)]
        factors += [*map(prime_root, term.primes), *[IMAGINARY_UNIT] * term.imaginary]
        if term.angle:
            factors.append(opaque(function_for(term.angle), True))
        monomials.append((term.weight, factors))
    wide = ring_of([*ring.members, *(g for _, factors in monomials for g in factors)])
    terms = (math.prod(map(wide.variable, own), start=wide.one) * w for w, own in monomials)
    return wide, wide.reduce(sum(terms, wide.one * 0))
