"""How long exact values are, and refusing those that would grow past the limits."""

import math

from dualsym.algebra.dual import Dual
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.errors import InvalidInput
from dualsym.exact_numbers.element import Exact, is_rational
from dualsym.exact_numbers.heights import height_bits
from dualsym.limits import LARGEST_EXPONENT, MOST_DIGITS, MOST_POWER_TERMS


def _size(number: Exact) -> tuple[int, int]:
    """The bits of its longest coefficient, and its terms."""
    if is_rational(number):
        return number.height_bits(), 1
    return max(height_bits(number.top), height_bits(number.bottom)), len(number.top) + len(
        number.bottom
    )


def exact_size(dual: Dual) -> tuple[int, int]:
    sizes = [_size(e) for dense in (dual.std, dual.inf) for part in dense.parts for e in part.flat]
    return max((bits for bits, _ in sizes), default=0), max(
        (terms for _, terms in sizes), default=0
    )


def require_small_entries(dual: Dual) -> None:
    """For exact numbers that text is multiplying out."""
    bits, terms = exact_size(dual)
    if bits * math.log10(2) > 2 * MOST_DIGITS or terms > MOST_POWER_TERMS:
        raise InvalidInput(
            f"an entry has grown past {2 * MOST_DIGITS} digits or {MOST_POWER_TERMS} terms; "
            "simplify it"
        )


def require_small_power(base: Dual, exponent: int) -> None:
    exponent = abs(exponent)
    if exponent > LARGEST_EXPONENT:
        raise InvalidInput(
            f"an exponent is over the limit of {LARGEST_EXPONENT}; use a smaller one"
        )
    if base.std.arithmetic is not EXACT or exponent <= 1:
        return
    bits, terms, variables = 0, 0, set[object]()
    for entry in (entry for part in base.std.parts for entry in part.flat):
        if is_rational(entry):
            bits = max(bits, entry.height_bits() - 1)
        else:
            bits = max(bits, height_bits(entry.top), height_bits(entry.bottom))
            terms += len(entry.top) + len(entry.bottom) - 1
            variables.update(g for g in entry.ring.generators if not g.degree)
    digits = exponent * (bits + math.log2(max(terms, base.shape[0], 1))) * math.log10(2)
    growth = min(len(variables), max(terms - 1, 0))
    if digits > MOST_DIGITS or math.comb(exponent + growth, growth) > MOST_POWER_TERMS:
        raise InvalidInput(
            f"the exact power would have over {MOST_DIGITS} digits or {MOST_POWER_TERMS} terms; "
            "use a smaller exponent, or the mp backend"
        )


def stored_bits(value: Exact | Dual) -> int:
    """What a value costs a `DigitBudget`."""
    if hasattr(value, "height_bits"):
        return int(value.height_bits())
    bits, terms = exact_size(value) if isinstance(value, Dual) else _size(value)
    return (bits + 64) * max(terms, 1)
