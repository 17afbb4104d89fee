"""Adjugates of small matrices of sines and cosines, without a division.

The minors of a rotation are as short as its entries. Elimination divides by them, and then has to
multiply out long numerators and denominators that cancel only by sin² + cos² = 1.
"""

from functools import cache

from dualsym.backends.exact.arithmetic import EXACT, common_ring
from dualsym.exact_numbers.element import ONE, ZERO, Exact, tidied
from dualsym_numeric.dense import Dense
from dualsym_numeric.multiprecision import object_array

_LARGEST = 6


def adjugate(matrix: Dense) -> tuple[Dense, Dense] | None:
    """The adjugate and the determinant; None where elimination is the better way."""
    array, size = matrix.parts[0], matrix.shape[0]
    if matrix.field == "quaternion" or size > _LARGEST or not common_ring(array).circles:
        return None

    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Exact:
        total = ZERO if rows else ONE
        for place, column in enumerate(columns):
            if (entry := array[rows[0], column]) != 0:
                total += entry * minor(rows[1:], _without(columns, place)) * (-1) ** place
        return tidied(total)

    every = tuple(range(size))
    cofactors = [
        minor(_without(every, row), _without(every, column)) * (-1) ** (row + column)
        for column in every
        for row in every
    ]
    determinant = object_array([minor(every, every)], (1, 1))
    return (
        Dense(EXACT, matrix.field, object_array(cofactors, matrix.shape)),
        Dense(EXACT, matrix.field, determinant),
    )


def _without(places: tuple[int, ...], index: int) -> tuple[int, ...]:
    return places[:index] + places[index + 1 :]
