"""Limits on input, far above real use, past which it is refused before any work is done."""

import math
from typing import Any

from dualsym.algebra.dual import Dual
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.exact.numbers.element import is_rational
from dualsym.backends.exact.numbers.enclosure import height_bits
from dualsym.errors import InvalidInput

MOST_DIGITS = 200_000
LARGEST_DECIMAL_EXPONENT = 100_000
DEEPEST_NESTING = 100
LARGEST_POWER = 100_000
MOST_POWER_TERMS = 100_000


def checked_size(number: Any) -> Any:
    """An exact scalar that text has just multiplied out, unless it has grown past the limits."""
    for entry in (
        part[0, 0] for dense in (number._dual.std, number._dual.inf) for part in dense.parts
    ):
        polynomials = [] if is_rational(entry) else [entry.top, entry.bottom]
        bits = max(map(height_bits, polynomials)) if polynomials else entry.height_bits()
        if bits * math.log10(2) > 2 * MOST_DIGITS or sum(map(len, polynomials)) > MOST_POWER_TERMS:
            raise InvalidInput(
                f"an entry has grown past {2 * MOST_DIGITS} digits or {MOST_POWER_TERMS} terms; "
                "simplify it"
            )
    return number


def require_small_power(base: Dual, exponent: int) -> None:
    exponent = abs(exponent)
    if exponent > LARGEST_POWER:
        raise InvalidInput(f"an exponent is over the limit of {LARGEST_POWER}; use a smaller one")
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
