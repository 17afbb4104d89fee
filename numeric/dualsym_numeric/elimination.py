"""Gaussian elimination a step at a time, for any field, arithmetic and choice of pivots."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from dualsym_numeric import progress
from dualsym_numeric.arithmetic import Indices
from dualsym_numeric.dense import Dense, Selector, small_constant

#: Given the Schur complement and the number of steps done: the next pivot's place, or None to stop.
PivotRule: TypeAlias = Callable[[Dense, int], tuple[int, int] | None]


class Triangles(NamedTuple):
    """A[rows, columns] = lower @ upper, trapezoidal, with a unit diagonal in `lower`."""

    rows: Indices
    columns: Indices
    lower: Dense
    upper: Dense


class ZeroPivot(ArithmeticError):
    """Elimination met a pivot that it cannot divide by."""


def _others(index: int, count: int) -> Selector:
    """All but one index, in the order that exchanging it with the first leaves."""
    if not index:
        return slice(1, None)
    others = np.arange(1, count)
    others[index - 1] = 0
    return others


def eliminate(matrix: Dense, rule: PivotRule) -> Triangles:
    """Eliminate until `rule` stops; the Schur complement that is left is dropped."""
    height, width = matrix.shape
    rows, columns = np.arange(height), np.arange(width)
    work, packing = matrix.writable(), matrix.arithmetic.packing
    rest: Dense = (packing and packing.if_large(matrix)) or matrix
    steps = 0
    while steps < min(height, width):
        progress.report("pivot", steps, min(height, width))
        place = rule(rest, steps)
        if place is None:
            break
        for array in (rows, *work.parts):
            array[[steps, steps + place[0]]] = array[[steps + place[0], steps]]
        for array in (columns, *(part.T for part in work.parts)):
            array[[steps, steps + place[1]]] = array[[steps + place[1], steps]]
        row, column = (slice(index, index + 1) for index in place)
        below, beside = map(_others, place, rest.shape)
        pivot, upper = rest[row, column], rest[row, beside]
        multipliers = rest[below, column] / pivot
        here, later = slice(steps, steps + 1), slice(steps + 1, None)
        work.write(here, here, pivot)
        work.write(here, later, upper)
        work.write(later, here, multipliers)
        rest = rest[below, beside] - multipliers * upper
        steps += 1
    return Triangles(rows, columns, *unpack(work, steps))


def unpack(packed: Dense, rank: int) -> tuple[Dense, Dense]:
    """The two triangles that LAPACK stores in one array."""
    lower, upper = packed.first_columns(rank).tril(-1), packed.first_rows(rank).triu()
    return lower.with_diagonal(small_constant(packed.arithmetic, 1)), upper


def largest_entry(matrix: Dense) -> tuple[int, int]:
    row, column = divmod(int(np.argmax(matrix.magnitudes())), matrix.shape[1])
    return row, column
