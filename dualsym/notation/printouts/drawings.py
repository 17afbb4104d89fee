"""Matrices drawn with a bracket on every line, as by mpmath, Sage, Maple and SymPy's `pprint`."""

import re
import unicodedata
from itertools import groupby

from dualsym import limits
from dualsym.errors import InvalidInput
from dualsym.notation.printouts import spellings
from dualsym.notation.printouts.grid import Grid, Grids, from_rows, split_at_spaces
from dualsym.notation.tokens import NUMBER

#: Lines of one length.
Box = list[str]

_LINE = re.compile(r"[ \t]*+(?:([^\W\d]\w*+) *+:?= *+)?([\[⎡⎢⎣][^][⎡⎣]*[\]⎤⎥⎦])[ \t]*+")
_NUMERIC = re.compile(rf"\(?[-+]?(?>{NUMBER})(?:/[0-9]+|[-+](?>{NUMBER})j)?\)?|[-+]?(?:inf|nan)")
_MPMATH_COMPLEX = re.compile(r"\(-?[0-9]+\.[-+e0-9]+ [-+] [0-9]+\.[-+e0-9]+j\)")
_SYMBOLS = str.maketrans({"ⅈ": "I", "ℯ": "E", "⋅": "*", "∞": "oo", "ε": "eps"})
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_UNREAD = "an entry is drawn in a way that is not read; print it on one line, as SymPy's str does"


def _columns(box: Box, first: int, end: int) -> Box:
    return [line[first:end] for line in box]


def _has_ink(box: Box) -> bool:
    return any(line.strip() for line in box)


def _closing(box: Box, column: int) -> int:
    """Where the tall bracket that opens in this column closes."""
    line, depth = next(line for line in box if line[column] == "⎛"), 0
    for place in range(column, len(line)):
        depth += (line[place] == "⎛") - (line[place] == "⎞")
        if not depth:
            return place
    raise InvalidInput(_UNREAD)


def _baseline(box: Box) -> int:
    """The first thing drawn stands on it: a character, or the bar of a fraction."""
    for column in zip(*box, strict=True):
        inked = [row for row, mark in enumerate(column) if mark not in " ⎛⎜⎝"]
        bars = [row for row in inked if column[row] in "─-"]
        if len(inked) == 1:
            return inked[0]
        if len(inked) == 3 and inked[1] in bars:
            return inked[1]
        if len(bars) == 1:
            return bars[0]
        if inked:
            break
    raise InvalidInput(_UNREAD)


def _formula(box: Box, depth: int = 0) -> str:
    """A drawn formula on one line. Every mark is accounted for, or it is refused."""
    if depth > limits.DEEPEST_NESTING:
        raise InvalidInput(_UNREAD)
    base = _baseline(box)
    line, above, below = box[base], box[:base], box[base + 1 :]

    def inner(part: Box) -> str:
        return f"({_formula(part, depth + 1)})"

    def marks(part: Box, column: int) -> str:
        return "".join(own[column : column + 1] for own in part).strip()

    text, place = "", 0
    while place < len(line):
        end = place + 1
        bar = re.compile("─+|-+").match(line, place)
        if "⎛" in marks(box, place):
            end = _closing(box, place) + 1
            text += inner(_columns(box, place + 1, end - 1))
        elif bar and _has_ink(_columns(below, place, bar.end())):
            end = bar.end()
            text += f"({inner(_columns(above, place, end))}/{inner(_columns(below, place, end))})"
        elif line[place : place + 2] in ("╲╱", "\\/") and above:
            roof = re.compile("  _+").match(above[-1], place)
            end = roof.end() if roof else end
            if not roof or _has_ink(_columns(above[:-1] + below, place, end)):
                raise InvalidInput(_UNREAD)
            text += "sqrt" + inner([line[place + 2 : end]])
        elif marks(below, place) or (marks(above, place) and line[place] != " "):
            raise InvalidInput(_UNREAD)
        elif marks(above, place):
            # An exponent ends where the baseline goes on.
            end = len(line) - len(line[place:].lstrip())
            end = next((c for c in range(place, end) if marks(below, c)), end)
            text += "^" + inner(_columns(above, place, end))
        else:
            text += line[place]
        place = end
    return text.strip()


def _spelt(formula: str, has_units: bool) -> str:
    def greek(match: re.Match[str]) -> str:
        name = unicodedata.name(match[0]).split()[-1].replace("LAMDA", "LAMBDA")
        return name.lower() if match[0].islower() else name.title()

    formula = re.sub("[α-ωΓΔΘΛΞΣΦΨΩ]", greek, formula.translate(_SYMBOLS))
    formula = re.sub(r"√(\w+)", r"sqrt(\1)", formula.translate(_SUBSCRIPTS))
    formula = re.sub(r"│([^│]+)│", r"abs(\1)", formula)
    # The square in sin²(x).
    formula = re.sub(r"\b((?:sin|cos|tan)h?|log)\^(\(\d+\))(\([^()]*\))", r"(\1\3^\2)", formula)
    return spellings.python(formula, has_units)


def _drawn_rows(box: Box, is_plain: bool, has_units: bool) -> list[list[str]]:
    """Blank lines part the rows, and two blank columns part the entries."""
    if len(set(map(len, box))) > 1:
        raise InvalidInput("the lines differ in length; copy them with all their spaces")
    shadow = "".join("#" if "".join(column).strip() else " " for column in zip(*box, strict=True))
    spans = [match.span() for match in re.finditer(r"#+(?: #+)*", shadow)]
    bands = [list(band) for inked, band in groupby(box, lambda line: bool(line.strip())) if inked]
    rows = [[_formula(_columns(band, *span)) for span in spans] for band in bands]
    if is_plain:
        # Without Unicode, Euler's number and a symbol are both e.
        words = " ".join(cell for row in rows for cell in row)
        if re.search(r"\be\b(?!\^)", words) and not re.search(r"\bd\b", words):
            raise InvalidInput("e may be Euler's number or a symbol; print it as SymPy's str does")
        rows = [[re.sub(r"\be\^", "E^", cell) for cell in row] for row in rows]
    return [[_spelt(cell, has_units) for cell in row] for row in rows]


def drawing(text: str, has_units: bool) -> Grids | None:
    if "↪" in text:
        raise InvalidInput("the lines are wrapped; print with wrap_line=False")
    lines = [line for line in text.split("\n") if line.strip()]
    name = ""
    if lines and (heading := re.fullmatch(r"\s*([^\W\d]\w*) *=\s*", lines[0])):
        name, lines = heading[1], lines[1:]
    matches = [match for line in lines if (match := _LINE.fullmatch(line))]
    names = [match[1] for match in matches if match[1]]
    if not lines or len(matches) < len(lines) or len(names) > 1 or ";" in text:
        if "⎡" in text:
            raise InvalidInput("more than one matrix is drawn, or only a part; give one, whole")
        return None
    box = [match[2][1:-1] for match in matches]
    if len(box) == 1 and not (re.search("[√ⅈℯ]", text) or _MPMATH_COMPLEX.search(text)):
        return None
    is_drawn = "⎡" in text or not all(map(str.strip, box))
    rows = list(map(split_at_spaces, box))
    if not is_drawn and all(_NUMERIC.fullmatch(cell) for row in rows for cell in row):
        if len(box) == 1 and has_units:
            return None
        rows = [list(map(spellings.python, row)) for row in rows]
    elif not is_drawn and all("," in line for line in box):
        # MATLAB's symbolic matrices, whose imaginary unit is 1i.
        if len(box) == 1:
            return None
        marked = (re.sub(r"(?<=[0-9])i\b", "I", line).split(",") for line in box)
        rows = [[spellings.python(cell, has_units) for cell in row] for row in marked]
    elif not is_drawn and len(box) > 1 and all(len(own) == 1 for own in rows) and _flush(box):
        rows = [[spellings.python(own[0], has_units)] for own in rows]
    else:
        rows = _drawn_rows(box, text.isascii(), has_units)
    return {names[0] if names else name: Grid(from_rows(rows))}


def _flush(box: Box) -> bool:
    """Whether every line ends at its bracket, which an exponent and its base cannot both do."""
    return all(line[-1] != " " and line.strip(" -") for line in box)
