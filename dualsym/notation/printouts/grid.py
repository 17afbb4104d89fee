"""What every reader of a printout gives: the entries, spelt as in a literal."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dualsym import limits
from dualsym.errors import InvalidInput
from dualsym_numeric.arithmetic import Array

#: A count or an index, short enough to convert.
COUNT = r"[0-9]{1,12}"
ELIDED = "entries are left out where the dots stand; print the matrix in full, or save it to a file"
MORE_AXES = "the array has more than two axes; give one matrix"


@dataclass(frozen=True)
class Grid:
    #: Text, with two axes.
    cells: Array
    #: A number that multiplies every entry.
    factor: str | None = None


#: By name. A single matrix may have none.
Grids = dict[str, Grid]


def from_rows(rows: Sequence[Sequence[str]], shape: tuple[int, int] | None = None) -> Array:
    """`shape` is what the printout says of itself."""
    width = len(rows[0]) if rows else 0
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InvalidInput(
                f"row {number} has {len(row)} entries and row 1 has {width}; give every row the "
                "same number"
            )
    if shape and 0 in shape and not width:
        return from_places((), shape)
    if shape not in (None, (len(rows), width)):
        raise InvalidInput(
            "it says {}×{} and shows {}×{}; give all of it".format(*shape or (), len(rows), width)
        )
    return np.array(rows, dtype=object).reshape(len(rows), width)


def from_flat(cells: Sequence[str], shape: tuple[int, int], by_columns: bool) -> Array:
    limits.require_few_entries(shape)
    if len(cells) != shape[0] * shape[1]:
        raise InvalidInput(
            f"it says {shape[0]}×{shape[1]} and has {len(cells)} entries; give all of them, once"
        )
    return np.array(cells, dtype=object).reshape(shape, order="F" if by_columns else "C")


def from_places(entries: Iterable[tuple[int, int, str]], shape: tuple[int, int]) -> Array:
    """Rows and columns count from 1, and the other entries are zero."""
    limits.require_few_entries(shape)
    cells, seen = np.full(shape, "0", dtype=object), set[tuple[int, int]]()
    for row, column, cell in entries:
        if not (0 < row <= shape[0] and 0 < column <= shape[1]):
            raise InvalidInput(
                f"the place ({row}, {column}) is outside {shape[0]}×{shape[1]}; count from 1"
            )
        if (row, column) in seen:
            raise InvalidInput(f"the place ({row}, {column}) is given twice; give it once")
        seen.add((row, column))
        cells[row - 1, column - 1] = cell
    return cells


def side_by_side(groups: Sequence[Array]) -> Array:
    if len({len(group) for group in groups}) > 1:
        raise InvalidInput("the groups of columns differ in their rows; give all of each")
    return np.hstack(groups)


def add(found: Grids, name: str, grid: Grid) -> None:
    if found and (name in found or "" in (name, *found)):
        raise InvalidInput("a second matrix follows the first; give each its own name")
    found[name] = grid


def split_at_spaces(line: str) -> list[str]:
    """A sign between spaces joins its neighbours, as in `1 + 2i`."""
    return re.sub(r"(?<=\S)\s++([-+*/])\s++", r"\1", line).split()
