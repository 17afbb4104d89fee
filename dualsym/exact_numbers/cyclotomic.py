"""Recognizing numbers of a cyclotomic field. Digits suggest them, and exact arithmetic confirms."""

import math
from fractions import Fraction
from typing import Any

from flint import acb_poly, arb, fmpq, fmpz, fmpz_mat

from dualsym.exact_numbers.element import ONE, ZERO, Exact, I, fraction, is_rational, is_zero
from dualsym.exact_numbers.heights import height_bits
from dualsym.exact_numbers.order import approximate_complex
from dualsym.exact_numbers.ring import Ring, ring_of
from dualsym.exact_numbers.unity import cosine_and_sine, has_small_field, root_of_unity
from dualsym.exact_numbers.univariate import Coefficients, divided, squarefree, value_at
from dualsym_numeric import progress
from dualsym_numeric.multiprecision import working_precision

# The degree of a real field, and the bits of the lattice, up to which a search takes a second.
_HIGHEST_DEGREE, _MOST_BITS = 48, 6000
_HIGHEST_RECOGNIZED_ORDER = 10**4


def turned(turn: Fraction) -> Exact:
    """exp(2πi·turn)."""
    return fraction(*root_of_unity(turn))


def cosine(turn: Fraction) -> Exact:
    ring, value, _ = cosine_and_sine(turn)
    return fraction(ring, value)


def sine(turn: Fraction) -> Exact:
    ring, _, value = cosine_and_sine(turn)
    return fraction(ring, value)


def turn_of(number: Exact) -> Fraction | None:
    """The turn in (−1/2, 1/2] of a root of unity, and None for any other number."""
    if is_rational(number) or not number.ring.algebraic:
        return None
    value = complex(approximate_complex(number, 60))
    if not abs(abs(value) - 1) < 1e-9:
        return None
    turn = Fraction(math.atan2(value.imag, value.real) / math.tau)
    turn = turn.limit_denominator(_HIGHEST_RECOGNIZED_ORDER)
    return turn if has_small_field(turn.denominator) and is_zero(number - turned(turn)) else None


def _real_degree(order: int) -> int:
    return int(fmpz(order).euler_phi()) // 2


def _order(ring: Ring) -> int | None:
    """That of a root of unity whose field holds the ring, if the ring has any such generator."""
    if not (ring.has_unity and all(g.order or g.prime for g in ring.generators)):
        return None
    return math.lcm(*(g.order or 4 * g.prime for g in ring.generators))


def split_in_field(
    monic: Coefficients, ring: Ring | None = None
) -> tuple[list[Exact], Coefficients]:
    """The roots that `roots_in_field` finds, and a polynomial that has the others."""
    if _order(ring or _ring_of(monic)) is None:
        return [], monic
    rest = squarefree(monic)
    found = roots_in_field(rest, ring)
    for root in found:
        rest = divided(rest, [-root, ONE])[0]
    return found, rest


def _ring_of(numbers: Coefficients) -> Ring:
    return ring_of(g for number in numbers if not is_rational(number) for g in number.ring.members)


def roots_in_field(monic: Coefficients, ring: Ring | None = None) -> list[Exact]:
    """Roots of a squarefree polynomial in the cyclotomic field of a ring, or else in its own.

    Half angles are tried too. A root that is not found may still lie there.
    """
    order = _order(ring or _ring_of(monic))
    if order is None or _real_degree(order) > _HIGHEST_DEGREE:
        return []
    found = _roots_of_order(monic, order)
    if not found and _real_degree(2 * order) <= _HIGHEST_DEGREE:
        return _roots_of_order(monic, 2 * order)
    return found


def _roots_of_order(monic: Coefficients, order: int) -> list[Exact]:
    degree = _real_degree(order)
    height = max(c.height_bits() if is_rational(c) else height_bits(c.top) for c in monic)
    bits = (degree + 2) * (height + degree // 2 + 16)
    if bits > _MOST_BITS:
        return []
    balls = [approximate_complex(coefficient, 2 * bits) for coefficient in monic]
    with working_precision(2 * bits):
        try:
            roots = acb_poly(balls).roots(tol=arb((1, -bits)), maxprec=4 * bits)
        except ValueError:
            return []
    found: list[Exact] = []
    for ball in roots:
        real = _suggested(ball.real, order, bits)
        if real is not None and (imaginary := _suggested(ball.imag, order, bits)) is not None:
            root = real + I * imaginary
            if is_zero(value_at(monic, root)) and not any(is_zero(root - r) for r in found):
                found.append(root)
    return found


def _suggested(ball: Any, order: int, bits: int) -> Exact | None:
    """A short combination of cosines that has these digits, by lattice reduction."""
    if ball.contains(0):
        return ZERO
    progress.report()
    degree = _real_degree(order)
    with working_precision(2 * bits):
        basis = [arb.cos_pi_fmpq(fmpq(2 * step, order)) for step in range(degree)]
        column = [(x * 2**bits).mid().floor().unique_fmpz() for x in (ball, *basis)]
    rows = [[int(r == c) for c in range(degree + 1)] + [x] for r, x in enumerate(column)]
    divisor, *weights, _ = fmpz_mat(rows).lll().tolist()[0]
    # With no relation, the shortest vector has entries of about bits / (degree + 1) bits.
    if not divisor or max(map(abs, (divisor, *weights))).bit_length() >= bits // (degree + 1) - 4:
        return None
    terms = (cosine(Fraction(step, order)) * w for step, w in enumerate(weights) if w)
    return sum(terms, ZERO) * (-ONE / divisor)
