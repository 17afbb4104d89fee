"""Deciding, for a whole table, whether a comma or a point is the decimal mark."""

import re
from collections.abc import Iterable

from dualsym.errors import InvalidInput

_MARKED = re.compile(r"(?<![0-9])[0-9]*(?:[.,][0-9]+)+")
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(?:\{mark}[0-9]{{3}})+") for mark in ".,"}
_SPACED = re.compile(
    r"[-+]?[1-9][0-9]{0,2}(?:[ \u00a0\u202f\u2009'\u2019][0-9]{3})+(?:[.,][0-9]+)?"
)
_OTHER = {".": ",", ",": "."}


def _fits(number: str, mark: str) -> bool:
    """Whether the number reads properly with this decimal mark, the other one grouping digits."""
    whole, _, fraction = number.partition(mark)
    if not (fraction.isdigit() or not fraction):
        return False
    return _OTHER[mark] not in whole or bool(_GROUPED[_OTHER[mark]].fullmatch(whole))


def decimal_mark(cells: Iterable[tuple[int, str]], chosen: str | None, european: bool) -> str:
    """`cells` come with their lines. In a `european` table, 1.234 may be over a thousand."""
    numeric = [(line, cell) for line, cell in cells if "CRootOf" not in cell]
    if not (european or chosen == "," or any("," in cell for _, cell in numeric)):
        return "."
    numbers = [(line, number) for line, cell in numeric for number in _MARKED.findall(cell)]
    misfits = {mark: next((n for n in numbers if not _fits(n[1], mark)), None) for mark in ".,"}
    possible = [mark for mark in chosen or ".," if misfits[mark] is None]
    if not numbers or len(possible) == 1:
        return possible[0]
    if possible:
        line, number = numbers[0]
        raise InvalidInput(
            f"line {line}: {number:.30} may have a decimal mark or a thousands separator; choose "
            "decimal='.' or decimal=','"
        )
    line, number = max(filter(None, (misfits[mark] for mark in chosen or ".,")))
    raise InvalidInput(
        f"line {line}: {number:.30} has another decimal mark than the rest; use one throughout"
    )


def with_decimal_point(cell: str, mark: str) -> str:
    if _SPACED.fullmatch(cell):
        cell = re.sub(r"[^-+0-9.,]", "", cell)
    if "CRootOf" in cell or not (mark == "," or "," in cell):
        return cell
    return _MARKED.sub(lambda m: m.group().replace(_OTHER[mark], "").replace(mark, "."), cell)
