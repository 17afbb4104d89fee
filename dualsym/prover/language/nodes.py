"""Expressions as the user wrote them, before sizes are inferred, and the limits on them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from dualsym.errors import InvalidInput

MAX_FILE = 1_000_000  # characters
MAX_LINE = 10_000  # characters, with continuation lines
MAX_NESTING = 50
MAX_DIGITS = 1000
MAX_SIZE = 1000  # of a matrix whose size is a number
MAX_WEIGHT = 10_000  # symbols in a claim, with abbreviations and powers written out


class ClaimError(InvalidInput):
    """A claim cannot be read, or its sizes do not agree."""


@dataclass(frozen=True)
class Node:
    """`place` is "file:line:column", or empty for an expression that came from Python."""

    operator: str
    arguments: tuple[Any, ...] = ()
    place: str = ""

    def error(self, message: str) -> ClaimError:
        return error_at(self.place, message)


def error_at(place: str, message: str) -> ClaimError:
    return ClaimError(f"{place}: {message}" if place else message)


def bounded(value: Fraction, place: str) -> Fraction:
    if max(abs(value.numerator), value.denominator) >= 10**MAX_DIGITS:
        raise error_at(place, f"a number is limited to {MAX_DIGITS} digits")
    return value
