"""Limits on input, far above real use, past which it is refused before any work is done."""

import math
import re
from typing import Any

from dualsym.algebra.dual import Dual
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.exact.numbers.element import Exact, is_rational
from dualsym.backends.exact.numbers.enclosure import height_bits
from dualsym.backends.exact.numbers.ring import LARGEST_EXPONENT
from dualsym.errors import InvalidInput

MOST_DIGITS = 200_000
LARGEST_DECIMAL_EXPONENT = 100_000
MOST_TOTAL_DIGITS = 100_000_000
MOST_ENTRIES = 100_000_000
DEEPEST_NESTING = 100
MOST_POWER_TERMS = 100_000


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


class DigitBudget:
    """Short text can stand for long numbers, so the digits of one input are counted together."""

    def __init__(self) -> None:
        self._bits = 0

    def spend(self, value: Any) -> None:
        """`value` is an exact number, or an exact scalar or matrix."""
        if hasattr(value, "height_bits"):
            self._bits += value.height_bits()
        else:
            bits, terms = exact_size(value._dual) if hasattr(value, "_dual") else _size(value)
            self._bits += (bits + 64) * max(terms, 1)
        if self._bits * math.log10(2) > MOST_TOTAL_DIGITS:
            raise _too_many_digits()


def _too_many_digits() -> InvalidInput:
    return InvalidInput(f"the entries have over {MOST_TOTAL_DIGITS} digits together; scale them")


def require_few_digits(text: str) -> None:
    """What `DigitBudget` would find, where the exponents show it at a glance."""
    exponents = map(int, re.findall(r"[0-9][eE][-+]?([0-9]{3,6})(?![0-9])", text))
    if sum(exponents) > MOST_TOTAL_DIGITS:
        raise _too_many_digits()


def require_few_entries(shape: tuple[int, ...]) -> None:
    if math.prod(shape) > MOST_ENTRIES or max(shape, default=0) > MOST_ENTRIES:
        size = "×".join(map(str, shape))
        raise InvalidInput(
            f"a {size:.60} matrix is over the limit of {MOST_ENTRIES} entries; give a smaller one"
        )


def require_small_exponent(exponent: Any, *bases: Any) -> None:
    """For a SymPy expression that is about to stand in an exponent, where SymPy may evaluate it."""
    import sympy

    largest = max((abs(number) for number in exponent.atoms(sympy.Rational)), default=0)
    raised = (n for f in (*exponent.atoms(sympy.log), *bases) for n in f.atoms(sympy.Rational))
    digits = max(((abs(n.p) * n.q).bit_length() * math.log10(2) for n in raised), default=0)
    too_large = exponent.is_number and not abs(exponent.evalf(5)) <= LARGEST_EXPONENT
    if too_large or largest * digits > MOST_DIGITS:
        raise InvalidInput(
            f"an exponent is over the limit of {LARGEST_EXPONENT}; use a smaller one"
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
