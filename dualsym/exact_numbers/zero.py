"""The zero test. It answers correctly or raises `Undecidable`.

With symbols, "zero" means for all their values, and "nonzero" means for some.
"""

import math
import operator
from collections import defaultdict
from typing import Any

from flint import arb

from dualsym.errors import Undecidable
from dualsym.exact_numbers.circles import on_circles
from dualsym.exact_numbers.generators import Root
from dualsym.exact_numbers.heights import height_bits, size_bits
from dualsym.exact_numbers.ring import Evaluation, OffDomain, Polynomial, Ring, product
from dualsym.exact_numbers.symmetric import collapse, roots_by_family
from dualsym_numeric.multiprecision import working_precision

_FIRST_BITS = 128
_MOST_BITS = 2**21
_SAMPLES = 8
_MOST_ROOTS_IN_A_NORM = 3
_LONGEST_SHOWN = 200


def is_zero(ring: Ring, polynomial: Polynomial) -> bool:
    if polynomial.is_zero():
        return True
    if _is_formally_nonzero(ring, polynomial):
        return False
    if ring.circles and on_circles(ring.circles, polynomial).is_zero():
        return True
    bits = _FIRST_BITS + 2 * height_bits(polynomial)
    if _is_nonzero_at(ring, polynomial, bits, sample=0):
        return False
    collapsed = collapse(ring, polynomial, thorough=True)
    if collapsed != polynomial:
        return is_zero(ring, collapsed)
    # Algebraic generators are never zero, so a common factor of them does not matter.
    for generator in ring.used(polynomial.term_content()):
        if generator.algebraic:
            return is_zero(ring, polynomial / ring.variable(generator))
    ring = ring.subring(polynomial)
    polynomial = ring.lift(polynomial)
    if ring.algebraic:
        return _is_algebraic_zero(ring, polynomial, bits)
    return _is_transcendental_zero(ring, polynomial, bits)


def _is_formally_nonzero(ring: Ring, polynomial: Polynomial) -> bool:
    used = ring.used(polynomial)
    if len(used) == 1 and isinstance(used[0], Root) and not used[0].family.ring.members:
        return True
    return all(generator.independent for generator in used)


def _is_nonzero_at(ring: Ring, polynomial: Polynomial, bits: int, sample: int) -> bool:
    try:
        return not Evaluation(ring, bits, sample)(polynomial).contains(0)
    except OffDomain:
        return False


def _is_algebraic_zero(ring: Ring, polynomial: Polynomial, bits: int) -> bool:
    """Liouville: the conjugates of a nonzero algebraic integer multiply to at least 1."""
    degree = math.prod(g.degree for g in ring.generators if not isinstance(g, Root))
    for family, roots in roots_by_family(list(ring.generators)).items():
        degree *= math.perm(family.degree, len(roots))
    denominator, conjugates = size_bits(ring, polynomial)
    # One bit more than the floats say, for their own rounding.
    least = math.ceil(denominator + 1) + (degree - 1) * math.ceil(
        max(denominator + conjugates, 0) + 1
    )
    while bits <= _MOST_BITS:
        value = Evaluation(ring, bits)(polynomial)
        if not value.contains(0):
            return False
        with working_precision(_FIRST_BITS):
            if abs(value) < arb((1, -least)):
                return True
        if least > _MOST_BITS and bits > 16 * (_FIRST_BITS + height_bits(polynomial)):
            break
        bits *= 2
    raise _undecidable(ring, polynomial)


def _is_transcendental_zero(ring: Ring, polynomial: Polynomial, bits: int) -> bool:
    from dualsym.exact_numbers.angles import in_base_angles
    from dualsym.exact_numbers.identities import vanishes_identically

    wide, plain, _ = in_base_angles(ring, polynomial) or (ring, polynomial, None)
    if _has_zero_coefficients(wide, plain):
        return True
    samples = range(1 if ring.constant else _SAMPLES)
    if any(_is_nonzero_at(ring, polynomial, 4 * bits, sample) for sample in samples):
        return False
    norm = norm_over_square_roots(ring, polynomial)
    if not norm.is_zero() and _is_formally_nonzero(ring, norm):
        return False
    if vanishes_identically(ring, polynomial):
        return True
    if _is_nonzero_at(ring, polynomial, 64 * bits, sample=0):
        return False
    raise _undecidable(ring, polynomial)


def _has_zero_coefficients(ring: Ring, polynomial: Polynomial) -> bool:
    """Whether it is zero as a polynomial over the algebraic numbers, whose zeros are decidable."""
    if all(g.independent for g in ring.used(polynomial) if g.algebraic):
        return bool(polynomial.is_zero())
    algebraic = [generator.algebraic for generator in ring.generators]
    groups: dict[tuple[int, ...], dict[tuple[int, ...], Any]] = defaultdict(dict)
    for exponents, coefficient in polynomial.terms():
        inner = tuple(int(e) * own for e, own in zip(exponents, algebraic, strict=True))
        groups[tuple(map(operator.sub, exponents, inner))][inner] = coefficient
    try:
        return all(is_zero(ring, ring.context.from_dict(group)) for group in groups.values())
    except Undecidable:
        return False


def norm_over_square_roots(ring: Ring, polynomial: Polynomial) -> Polynomial:
    """A multiple of the polynomial with fewer square roots, counting i as one."""
    for _ in range(_MOST_ROOTS_IN_A_NORM):
        roots = [g for g in ring.used(polynomial) if g.radical]
        if not roots:
            break
        even, odd = ring.coefficients(polynomial, roots[0])
        square = ring.variable(roots[0]) ** 2
        polynomial = ring.reduce(product(even, even) - product(odd, odd) * square)
    return polynomial


def _undecidable(ring: Ring, polynomial: Polynomial) -> Undecidable:
    from dualsym.exact_numbers.writing import expanded

    shown = str(expanded(ring, polynomial)) if height_bits(polynomial) < 1000 else "a long number"
    if len(shown) > _LONGEST_SHOWN:
        shown = shown[:_LONGEST_SHOWN] + "..."
    return Undecidable(
        f"cannot decide whether {shown} is zero; simplify it, substitute numbers for its symbols, "
        "or use the mp backend"
    )
