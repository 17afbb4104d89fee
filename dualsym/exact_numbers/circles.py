"""sin² + cos² = 1, cosh² − sinh² = 1 and eᵘe⁻ᵘ = 1, wherever they make a fraction shorter.

They are not relations of single generators, which would turn sin²x into 1 − cos²x and 1/sin x into
a fraction with a longer denominator.
"""

from dualsym.exact_numbers.ring import Circle, Polynomial, Ring, product

_LONGEST_DIVISOR, _LONGEST_DIVIDEND = 60, 3000
_MOST_SINES_IN_A_DIVISOR = 4


def on_circles(circles: list[Circle], polynomial: Polynomial) -> Polynomial:
    """The remainder by all of the relations, which is zero if they make the polynomial zero."""
    for circle in circles:
        polynomial %= circle.relation
    return polynomial


def _size(polynomial: Polynomial) -> tuple[int, int]:
    return len(polynomial), polynomial.total_degree()


def shortened(ring: Ring, polynomial: Polynomial) -> Polynomial:
    degrees = polynomial.degrees()
    circles = [c for c in ring.circles if min(degrees[c.first], degrees[c.second]) >= c.degree]
    reduced = on_circles(circles, polynomial)
    if len(circles) > 1 and _size(reduced) >= _size(polynomial):
        for circle in circles:
            polynomial = min(polynomial, polynomial % circle.relation, key=_size)
    return min(polynomial, reduced, key=_size)


def shortened_fraction(
    ring: Ring, top: Polynomial, bottom: Polynomial
) -> tuple[Polynomial, Polynomial]:
    """Also without the factors of `bottom` that divide `top` by way of the relations."""
    top, bottom = shortened(ring, top), shortened(ring, bottom)
    if bottom.is_constant() or len(bottom) > _LONGEST_DIVISOR or len(top) > _LONGEST_DIVIDEND:
        return top, bottom
    for factor, power in bottom.factor()[1]:
        for _ in range(power):
            if (quotient := _quotient(ring, top, factor)) is None:
                break
            top, bottom = quotient, bottom / factor
    return top, bottom


def _quotient(ring: Ring, top: Polynomial, divisor: Polynomial) -> Polynomial | None:
    """Multiplying by conjugates frees the divisor of sines, and then division is that of ℚ[x]."""
    circles = [circle for circle in ring.circles if circle.degree == 2]
    degrees = divisor.degrees()
    met = [c for c in circles if degrees[c.first] or degrees[c.second]]
    if not 0 < len(met) <= _MOST_SINES_IN_A_DIVISOR:
        return None
    dividend, divisor = on_circles(met, top), on_circles(met, divisor)
    for circle in met:
        if divisor.degrees()[circle.first]:
            if len(divisor) > _LONGEST_DIVISOR or len(dividend) > _LONGEST_DIVIDEND:
                return None
            images = list(ring.context.gens())
            images[circle.first] = -images[circle.first]
            mirrored = divisor.compose(*images)
            dividend, divisor = (on_circles(met, product(p, mirrored)) for p in (dividend, divisor))
    quotient, remainder = divmod(dividend, divisor)
    return quotient if remainder.is_zero() else None
