"""How wide a formula is set, so that a long one gets a form that can break."""

import re

from dualsym.documents.blocks import Chain, Line

#: What a printed line holds, in letters of a formula.
LINE = 56
_LONGEST_HANGING_SIDE = 14
_MATRIX = re.compile(r"\\begin\{bmatrix\}((?:(?!\\begin).)*?)\\end\{bmatrix\}")
_INVISIBLE = re.compile(r"\\(?:math\w+|text|overline|left|right|allowbreak|[,;!])|[{}^_ ]")
_SCRIPT = re.compile(r"[_^]\{(?:[^{}]|\{[^{}]*\})*\}")
_LETTERS_OF_TEXT = 0.65  # in letters of a formula


def width(latex: str) -> float:
    """An estimate, in letters."""

    def matrix(found: re.Match[str]) -> str:
        rows = [row.split("&") for row in found[1].split(r"\\")]
        columns = (max(map(width, column)) + 1.3 for column in zip(*rows, strict=False))
        return "x" * round(sum(columns))

    while (shorter := _MATRIX.sub(matrix, latex)) != latex:
        latex = shorter
    letters = re.sub(r"\\[A-Za-z]+", "x", _INVISIBLE.sub("", latex.replace(" ", "{}")))
    scripts = len(_SCRIPT.findall(latex))
    return len(letters) + 0.6 * sum(map(letters.count, "+-=")) - 0.2 * scripts


def _line_width(line: Line) -> float:
    return sum(_LETTERS_OF_TEXT * len(x) if isinstance(x, str) else width(x.text) for x in line)


def hangs(chain: Chain) -> bool:
    """Whether the links start beside the first side, and not below it."""
    return width(chain.first) <= _LONGEST_HANGING_SIDE or fits(chain)


def fits(chain: Chain) -> bool:
    """Whether it can be set in three columns with no line broken."""
    sides = max(width(side) for side, _ in chain.links)
    reasons = max(_line_width(reason) for _, reason in chain.links)
    return width(chain.first) + sides + reasons + len(chain.label) + 5 <= LINE
