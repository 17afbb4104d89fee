"""What R prints: rows labelled [1,] and columns labelled [,1], in groups as wide as the screen."""

import re

from dualsym.errors import InvalidInput
from dualsym.notation.printouts import spellings
from dualsym.notation.printouts.grid import COUNT, MORE_AXES, Grid, Grids, from_rows, side_by_side

_SIGN = re.compile(r"(?m)^(?:#[#>] )? *+(?:\[,1\](?: |$)|\[1,\] +[^\s=;+*])")
_VECTOR = re.compile(rf" *+\[({COUNT})\]((?: ++-?[0-9][-+.0-9ei]*+)++) *+")
_CLASS = re.compile(rf"({COUNT}) x ({COUNT}) (?:\w+ )?Matrix of class .*")


def _require_counting(labels: list[str], form: str, first: int) -> None:
    """Names may stand in their place, but R's own labels must count on."""
    expected = [form.format(first + place) for place in range(len(labels))]
    if any(label[0] == "[" for label in labels) and labels != expected:
        raise InvalidInput(f"the labels from {expected[0]} on are not in order; give all of them")


def _vector(lines: list[str]) -> Grids | None:
    cells: list[str] = []
    for line in lines:
        if not ((match := _VECTOR.fullmatch(line)) and int(match[1]) == len(cells) + 1):
            return None
        cells += match[2].split()
    return {"": Grid(from_rows([[cell] for cell in cells]))}


def _written_table(text: str) -> Grids | None:
    """`write.table` quotes the names, and has none above those of the rows."""
    heading, *lines = text.strip().split("\n")
    rows = [re.fullmatch(r'"[^"]*" ([^",]+)', line) for line in lines]
    if not (rows and all(rows) and re.fullmatch(r'(?:"[^"]*" ?)+', heading)):
        return None
    cells = [list(map(spellings.r, row[1].split())) for row in rows if row]
    return {"": Grid(from_rows(cells))} if len(cells[0]) == heading.count('"') // 2 else None


def console(text: str) -> Grids | None:
    if text.startswith('"'):
        return _written_table(text)
    if "[1" not in text and "[,1]" not in text:
        return None
    # R pads an imaginary part, as in 2+  1i.
    bare = re.sub(r"(?m)^#[#>] ?|(?<=[0-9][-+]) +(?=[0-9])", "", text)
    lines = [line for line in bare.split("\n") if line.strip()]
    if not _SIGN.search(text):
        return _vector(lines)
    if "reached" in text or "suppressing" in text:
        raise InvalidInput("rows or columns are left out; raise max.print, or use write.csv")
    if lines[0].startswith(", , "):
        raise InvalidInput(MORE_AXES)
    shape = None
    if stated := _CLASS.fullmatch(lines[0].strip()):
        shape, lines = (int(stated[1]), int(stated[2])), lines[1:]
    numbered = any(line.lstrip().startswith("[1,]") for line in lines)
    groups: list[tuple[list[str], list[list[str]]]] = []
    for words in (line.split() for line in lines):
        is_row = re.fullmatch(r"\[\d+,\]", words[0]) if numbered else words[0][:2] != "[,"
        if not is_row:
            groups.append((words, []))
        elif not groups or (words[0] == "[1,]" and groups[-1][1]):
            groups.append(([], [words]))
        else:
            groups[-1][1].append(words)
    blocks, width = [], 0
    for heading, rows in groups:
        _require_counting(heading, "[,{}]", width + 1)
        _require_counting([row[0] for row in rows], "[{},]", 1)
        blocks.append(from_rows([list(map(spellings.r, row[1:])) for row in rows]))
        if heading[:1] and heading[0][0] == "[" and len(heading) != blocks[-1].shape[1]:
            raise InvalidInput("the rows do not match their heading; give every entry")
        width += blocks[-1].shape[1]
    return {"": Grid(from_rows(side_by_side(blocks).tolist(), shape))}
