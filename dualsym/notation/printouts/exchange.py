"""Text that tools save for each other: Matrix Market, and Octave's own format.

SciPy reads the first, but only into floats, and text is exact here.
"""

import re
from collections.abc import Iterator

import numpy as np

from dualsym import limits
from dualsym.errors import InvalidInput
from dualsym.notation.printouts.grid import (
    COUNT,
    MORE_AXES,
    Grid,
    Grids,
    from_flat,
    from_places,
    from_rows,
)
from dualsym.notation.tokens import NUMBER
from dualsym_numeric.arithmetic import Array

_REAL = re.compile(rf"[-+]?{NUMBER}")
_BANNER = re.compile(
    r"%?%matrixmarket matrix (array|coordinate) (real|double|integer|complex|pattern) "
    r"(general|symmetric|skew-symmetric|hermitian)"
)
_OCTAVE_NUMBERS = re.compile(
    r"(?:global )?(?:(?:float|complex|sparse|diagonal|bool|null_|u?int\d+) ?)*"
    r"(?:matrix|scalar|bool)"
)


def _real(word: str) -> str:
    word = word.replace("D", "e").replace("d", "e")
    if not _REAL.fullmatch(word):
        raise InvalidInput(f"{word!r:.40} is not a finite number; replace it by one")
    return word


def _number(parts: list[str]) -> str:
    """From no part, as in a pattern, or a real one, or a real and an imaginary one."""
    reals = list(map(_real, parts))
    return "{}+({})*i".format(*reals) if len(reals) == 2 else reals[0] if reals else "1"


def _counts(words: list[str], length: int) -> list[int]:
    if len(words) != length or not all(re.fullmatch(COUNT, word) for word in words):
        raise InvalidInput(f"{' '.join(words)!r:.40} should be {length} whole numbers; correct it")
    return list(map(int, words))


def _require_count(found: int, stated: int) -> None:
    if found != stated:
        raise InvalidInput(f"it should list {stated} entries and lists {found}; give all of it")


def _mirrored(cell: str, symmetry: str) -> str:
    if symmetry == "hermitian":
        return cell.replace("+(", "-(")
    if symmetry == "symmetric":
        return cell
    return f"-({cell})" if "i" in cell else cell[1:] if cell[0] == "-" else "-" + cell.lstrip("+")


def matrix_market(text: str) -> Grids | None:
    if not re.match(r"(?i)\s*+%?%matrixmarket", text):
        return None
    first, *rest = text.strip().split("\n")
    if not (banner := _BANNER.fullmatch(" ".join(first.lower().split()))):
        raise InvalidInput(f"the first line {first!r:.70} names no kind of matrix; correct it")
    layout, numbers, symmetry = banner.groups()
    sizes, *lines = [line.split() for line in rest if line.strip()[:1] not in ("", "%")] or [[]]
    indices = 2 * (layout == "coordinate")
    height, width, *listed = _counts(sizes, 2 + bool(indices))
    limits.require_few_entries((height, width))
    length = indices + {"complex": 2, "pattern": 0}.get(numbers, 1)
    if odd := next((words for words in lines if len(words) != length), None):
        raise InvalidInput(f"the line {' '.join(odd)!r:.40} should have {length} numbers")
    cells = [_number(words[indices:]) for words in lines]
    if symmetry == "general" and not indices:
        return {"": Grid(from_flat(cells, (height, width), by_columns=True))}
    if symmetry != "general" and height != width:
        raise InvalidInput(f"a {symmetry} matrix must be square; correct its size")
    skew = symmetry == "skew-symmetric"
    _require_count(len(cells), listed[0] if indices else height * (height + 1 - 2 * skew) // 2)
    places = (
        [_counts(words[:2], 2) for words in lines]
        if indices
        else [[r, c] for c in range(1, width + 1) for r in range(c + skew, height + 1)]
    )
    entries = [(r, c, cell) for (r, c), cell in zip(places, cells, strict=True)]
    if symmetry != "general":
        entries += [(c, r, _mirrored(cell, symmetry)) for r, c, cell in entries if r != c]
    return {"": Grid(from_places(entries, (height, width)))}


def _octave_range(words: list[str]) -> Array:
    if len(words) != 3:
        raise InvalidInput("a range has a base, a limit and an increment; save it again")
    # Octave steps through a range in floats, and forgives rounding at its end.
    base, limit, step = (float(_real(word)) for word in words)
    steps = (limit - base) / step * (1 + 2**-50) if step else -1
    if not steps < limits.MOST_ENTRIES:
        raise InvalidInput(f"a range is over the limit of {limits.MOST_ENTRIES} entries")
    values = base + step * np.arange(int(max(steps, -1) + 1))
    cells = [repr(value) for value in values.clip(min(base, limit), max(base, limit)).tolist()]
    return from_flat(cells, (1, len(cells)), by_columns=False)


def _octave_value(keys: dict[str, str], lines: list[list[str]]) -> Array | None:
    """None for what is no matrix."""
    kind, words = keys["type"], [word for line in lines for word in line]

    def number(word: str) -> str:
        return _number(word.strip("()").split(",", 1))

    if kind.endswith("range"):
        return _octave_range(words)
    if kind != "permutation matrix" and not _OCTAVE_NUMBERS.fullmatch(kind):
        return None
    if kind == "permutation matrix":
        (size,) = _counts([keys.get("size", "")], 1)
        ones = [(r, c, "1") for c, r in enumerate(_counts(words, size), 1)]
        cells = from_places(ones, (size, size))
        return cells if keys.get("orient") == "c" else cells.T
    if not kind.endswith("matrix"):
        return from_flat(list(map(number, words)), (1, 1), by_columns=True)
    if "ndims" in keys:
        if keys["ndims"] != "2":
            raise InvalidInput(MORE_AXES)
        height, width = _counts(words[:2], 2)
        return from_flat(list(map(number, words[2:])), (height, width), by_columns=True)
    height, width = _counts([keys.get("rows", ""), keys.get("columns", "")], 2)
    if "diagonal" in kind:
        _require_count(len(words), min(height, width))
        return from_places([(n, n, number(w)) for n, w in enumerate(words, 1)], (height, width))
    if "sparse" in kind:
        _require_count(len(lines), _counts([keys.get("nnz", "")], 1)[0])
        places = ((_counts(line[:2], 2), number(" ".join(line[2:]))) for line in lines)
        return from_places([(r, c, cell) for (r, c), cell in places], (height, width))
    return from_rows([list(map(number, line)) for line in lines], (height, width))


def _octave_variables(text: str) -> Iterator[tuple[str, dict[str, str], list[list[str]]]]:
    """A member of a struct is named `s.A`, and one of a cell array `c{1}`."""
    containers: list[tuple[str, list[int]]] = []
    for section in re.split(r"(?m)^[#%] name: ", text)[1:]:
        name, _, body = section.partition("\n")
        keys = {k: v.strip() for k, v in re.findall(r"(?m)^[#%] (\w+): (.*)", body)}
        if "type" not in keys:
            raise InvalidInput(f"{name!r:.40} has no type; save it again")
        lines = [line.split() for line in body.split("\n") if line.strip()[:1] not in "#%"]
        name = name.strip()
        while containers and containers[-1][1][0] == containers[-1][1][1]:
            containers.pop()
        if containers:
            outer, counts = containers[-1]
            counts[0] += 1
            name = f"{outer}{{{counts[0]}}}" if name == "<cell-element>" else f"{outer}.{name}"
        if keys["type"].endswith("struct"):
            containers.append((name, [0, *_counts([keys.get("length", "")], 1)]))
        elif keys["type"] == "cell":
            height, width = _counts([keys.get("rows", ""), keys.get("columns", "")], 2)
            containers.append((name, [0, height * width]))
        else:
            yield name, keys, lines
        if len(containers) > limits.DEEPEST_NESTING:
            raise InvalidInput(f"it nests over the limit of {limits.DEEPEST_NESTING}; simplify")


def octave_text(text: str) -> Grids | None:
    if " name: " not in text or not re.search(r"(?m)^[#%] name: .*\n+[#%] type: ", text):
        return None
    values = {name: _octave_value(keys, lines) for name, keys, lines in _octave_variables(text)}
    found = {name: Grid(cells) for name, cells in values.items() if cells is not None}
    if not found:
        raise InvalidInput("it holds no numeric array with two axes; save a matrix")
    return found
