"""What Julia prints: a table under its type, or a literal with Julia's own numbers."""

import re

from dualsym.errors import InvalidInput
from dualsym.notation.printouts import spellings
from dualsym.notation.printouts.grid import (
    COUNT,
    MORE_AXES,
    Grid,
    Grids,
    from_rows,
    split_at_spaces,
)

# In a legacy code page, the sign arrives as the replacement character.
_TIMES = "[×x\ufffd]"
_HEADING = re.compile(
    rf"\s*+({COUNT})(?:-element|{_TIMES}({COUNT})((?:{_TIMES}{COUNT})*+)) "
    rf"[\w.]++[{{(].*[:}}] *+(?:\n|\Z)"
)
_TYPE = (
    r"(?:(?:Float|U?Int|ComplexF|QuaternionF)[0-9]++|Int|Big(?:Float|Int)|Bool|Any|Real|Number|Num"
    r"|[A-Z][\w.]*+\{[^][\n]*\})"
)
_LITERAL = re.compile(rf"\s*+(?:([^\W\d]\w*+)\s*+=\s*+)?({_TYPE})?\[([^][]*+)\][\s;]*+")
_SIGNS = re.compile(
    r"[0-9.]im\b|[0-9]//[0-9]|(?<!\w)[0-9]++f-?[0-9]|;;\s*\Z|\bQuaternion|ℯ|\b(?:NaN|Inf)[0-9]{2}\b"
    # Beside other names, a plain im may be one more symbol.
    r"|\A(?=[^i]*+im)(?:[^\w,]|[0-9]|im\b)*+\Z"
)


def _row(line: str) -> list[str]:
    return [spellings.julia(cell) for cell in split_at_spaces(re.sub(r", +", ",", line))]


def table(text: str) -> Grids | None:
    if not (heading := _HEADING.match(text)):
        return None
    if heading[3]:
        raise InvalidInput(MORE_AXES)
    if re.search("[\u2800-\u28ff]", text):
        raise InvalidInput("it shows only where the entries are; print Matrix(A)")
    rows = [_row(line) for line in text[heading.end() :].split("\n") if line.strip()]
    return {"": Grid(from_rows(rows, (int(heading[1]), int(heading[2] or 1))))}


def literal(text: str) -> Grids | None:
    match = _LITERAL.fullmatch(text)
    if not (match and (match[2] or _SIGNS.search(match[3]))):
        return None
    body = match[3].strip().removesuffix(";;")
    if ";;;" in body:
        raise InvalidInput(MORE_AXES)
    if ";;" in body:
        raise InvalidInput(";; joins columns; write the matrix by rows")
    # The commas of Quaternion(1, 2, 3, 4) separate no entries.
    comma = r",(?![^()]*+\))"
    lines = [line for line in re.split("[;\n]", body) if line.strip()]
    if not re.search(comma, body):
        rows = list(map(_row, lines))
    elif len(lines) > 1 and ";" in body:
        rows = [list(map(spellings.julia, re.split(comma, line))) for line in lines]
    else:
        rows = [[spellings.julia(cell)] for cell in re.split(comma, body)]
    return {match[1] or "": Grid(from_rows(rows))}
