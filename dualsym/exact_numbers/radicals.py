"""Square roots. Each is kept apart as a generator, unless it is found among simpler numbers."""

import math
from typing import Any

from flint import fmpq, fmpz

from dualsym.exact_numbers.cyclotomic import roots_in_field
from dualsym.exact_numbers.element import (
    ONE,
    ZERO,
    Exact,
    by_addition_formulas,
    coefficients,
    conjugate,
    element_of,
    fraction,
    is_rational,
    is_zero,
    tidied,
)
from dualsym.exact_numbers.generators import SquareRoot, square_root
from dualsym.exact_numbers.order import known_sign
from dualsym.exact_numbers.ring import Polynomial, ring_of

_FULLY_FACTORED_BITS = 64
_SMALL_PRIMES = fmpz.primorial_ui(4096)
_MOST_DENESTED_PRIMES = 4


def sqrt(number: Exact, any_sign: bool = False) -> Exact:
    """The nonnegative root of a number that is nonnegative, or is taken to be.

    With `any_sign`, the root of x² is x. That avoids |x|, which would make x − |x| a zero divisor.
    """
    if is_zero(number):
        return ZERO
    number = tidied(number)
    denested = _denested(number)
    if denested is not None:
        return denested
    if any_sign and number.ring.angular and not number.ring.constant:
        outside, inside = _without_complements(number)
        if not is_rational(outside):
            return outside * sqrt(inside, any_sign)
        plain = by_addition_formulas(number, if_shorter=False)
        if plain is not number and (
            is_rational(plain) or is_rational(_without_squares(plain, True)[1])
        ):
            return sqrt(plain, any_sign)
    outside, inside = (ONE, number) if number.ring.constant else _without_squares(number, any_sign)
    if is_rational(inside):
        return outside * _rational_sqrt(inside)
    square = _square_part(content(inside.top))
    inside = inside / square**2
    root = element_of(square_root(inside.ring, inside.top, inside.bottom))
    return outside * square * root / fraction(inside.ring, inside.bottom)


def _without_complements(number: Exact) -> tuple[Exact, Exact]:
    """An s and number / s², taking out sin x for each factor 1 − cos²x, and so on."""
    from dualsym.exact_numbers.opaque import complement

    outside, inside = ONE, number
    for generator in number.ring.generators:
        if generator.angular and generator.real and (found := complement(generator)):
            other, sign, constant = found
            square = element_of(generator) ** 2 * sign + constant
            ring, divisor = number.ring, square.top
            for part, side in ((number.top, 1), (number.bottom, -1)):
                while (part % ring.lift(divisor)).is_zero():
                    part /= ring.lift(divisor)
                    outside *= element_of(other) ** side
                    inside /= square**side
    return outside, inside


def content(polynomial: Polynomial) -> Any:
    numbers = polynomial.coeffs()
    return fmpq(math.gcd(*(int(c.p) for c in numbers)), math.lcm(*(int(c.q) for c in numbers)))


def _factors(integer: Any) -> list[tuple[Any, int]]:
    """Prime powers, and at most one large factor that need not be prime."""
    if integer.bit_length() <= _FULLY_FACTORED_BITS:
        return list(integer.factor())
    # Not `factor_smooth`, whose primality test of the cofactor can take minutes.
    found = []
    for prime, _ in integer.gcd(_SMALL_PRIMES).factor():
        power = 0
        while integer % prime == 0:
            step = 1
            while integer % prime ** (2 * step) == 0:
                step *= 2
            integer, power = integer // prime**step, power + step
        found.append((prime, power))
    if integer.bit_length() <= _FULLY_FACTORED_BITS:
        return [*found, *integer.factor()]
    return [*found, (integer.isqrt(), 2) if integer.is_square() else (integer, 1)]


def _square_part(rational: Any) -> Any:
    """An s that makes rational / s² an integer without small square factors."""
    whole = fmpz(1)
    for factor, power in _factors(rational.p * rational.q):
        whole *= factor ** (power // 2)
    return fmpq(whole, rational.q)


def _rational_sqrt(rational: Any) -> Exact:
    if rational < 0:
        raise ValueError("the square root of a negative number is not real")
    square = _square_part(rational)
    ring, root = ring_of([]), square
    for factor, power in _factors((rational / square**2).p):
        prime = factor.bit_length() <= _FULLY_FACTORED_BITS and bool(factor.is_prime())
        constant = ring.context.constant
        root *= element_of(square_root(ring, constant(factor), ring.one, prime)) ** int(power)
    return root


def _denested(number: Exact) -> Exact | None:
    """The root of a nonnegative number in roots of rationals or of unity, if it is found there."""
    if is_rational(number):
        return _rational_sqrt(number) if number else ZERO
    if number.ring.has_unity:
        return next(
            (root * known_sign(root) for root in roots_in_field([-number, ZERO, ONE])), None
        )
    generators = number.ring.generators
    primes = all(isinstance(g, SquareRoot) and g.independent for g in generators)
    if not primes or len(generators) > _MOST_DENESTED_PRIMES:
        return None
    # √(a + b√c) = √((a + n)/2) ± √((a − n)/2), where n² = a² − b²c.
    a, b = coefficients(number, generators[0])
    norm = number * (a - b * element_of(generators[0]))
    n = None if known_sign(norm) == -1 else _denested(norm)
    if n is None or not (is_rational(n) or n.ring.members <= set(generators[1:])):
        return None
    larger, smaller = _denested((a + n) / 2), _denested((a - n) / 2)
    if larger is None or smaller is None:
        return None
    return larger + smaller * known_sign(b)


def _without_squares(number: Exact, any_sign: bool) -> tuple[Exact, Exact]:
    """An s and number / s², taking out each square whose root has a known sign, or may have any."""
    from dualsym.exact_numbers.writing import irreducible_factors

    outside = ONE
    for polynomial, side in ((number.top, 1), (number.bottom, -1)):
        for factor, power in irreducible_factors(polynomial)[1]:
            if power > 1:
                base, half = fraction(number.ring, factor), int(power) // 2
                if not is_zero(conjugate(base) - base):
                    continue
                sign = known_sign(base) or (1 if any_sign else None)
                outside *= (
                    base ** (side * (half - half % 2))
                    if sign is None
                    else (base * sign) ** (side * half)
                )
    return outside, number / outside**2
