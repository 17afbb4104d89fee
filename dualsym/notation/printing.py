"""Entries as text and as LaTeX."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from dualsym.backends.kinds import Kind, bits_for, mpmath_number
from dualsym.exact_numbers.element import is_rational, tidied
from dualsym.notation.abbreviations import abbreviated
from dualsym_numeric import progress
from dualsym_numeric.dense import Dense

_TABLE_FLOAT_DIGITS = 8
# A larger matrix shows only its corners.
_LARGEST_SHOWN, _CORNER = 12, 3


class Printable(NamedTuple):
    """The entries of both parts, and the kind of number that they are."""

    std: Dense
    inf: Dense
    kind: Kind
    is_scalar: bool


@dataclass(frozen=True)
class _Style:
    latex: bool
    units: tuple[str, ...]
    eps: str
    times: str
    brackets: str


_TEXT = _Style(False, ("", "i", "j", "k"), "eps", "*", "({})")
_LATEX = _Style(
    True, ("", r"\mathbf{i}", r"\mathbf{j}", r"\mathbf{k}"), r"\epsilon", " ", r"\left({}\right)"
)


@dataclass(frozen=True)
class _Written:
    text: str
    is_sum: bool = False


def _rounded(value: Printable, number: Any, digits: int | None, style: _Style) -> _Written:
    if value.kind.dps is None:
        text = repr(float(number)) if digits is None else f"{number:.{digits}g}"
    else:
        import mpmath

        shown = min(digits or value.kind.dps, value.kind.dps)
        text = mpmath.nstr(mpmath_number(number, bits_for(value.kind.dps) + 16), shown)
    mantissa, _, exponent = text.partition("e")
    mantissa = mantissa.removesuffix(".0")
    if not exponent:
        return _Written(mantissa)
    return _Written(
        rf"{mantissa} \cdot 10^{{{int(exponent)}}}"
        if style.latex
        else f"{mantissa}e{int(exponent)}"
    )


def _exact(number: Any, style: _Style) -> _Written:
    number = tidied(number)
    if not is_rational(number):
        from dualsym.notation.formulas import write_formula

        return _Written(*write_formula(number, style.latex))
    if style.latex and number.q != 1:
        return _Written(rf"{'-' * (number < 0)}\frac{{{abs(number.p)}}}{{{number.q}}}")
    return _Written(str(number))


def _scaled(coefficient: _Written, unit: str, style: _Style) -> _Written:
    if not unit:
        return coefficient
    if coefficient.is_sum:
        return _Written(style.brackets.format(coefficient.text) + style.times + unit)
    if coefficient.text in ("1", "-1"):
        return _Written(coefficient.text[:-1] + unit)
    return _Written(coefficient.text + style.times + unit)


def _summed(terms: Iterable[_Written]) -> _Written | None:
    written = list(terms)
    if len(written) <= 1:
        return written[0] if written else None
    text = written[0].text
    for term in written[1:]:
        text += f" - {term.text[1:].lstrip()}" if term.text[0] == "-" else f" + {term.text}"
    return _Written(text, is_sum=True)


def _components(matrix: Dense) -> list[Any]:
    """Entries with complex symbols read best whole, and all others as a + bi."""
    rings = (getattr(entry, "ring", None) for part in matrix.parts for entry in part.flat)
    whole = matrix.field == "complex" and any(
        not (g.real or g.constant) for ring in rings if ring for g in ring.generators
    )
    return list(matrix.parts) if whole else [c.parts[0] for c in matrix.components()]


def _cells(value: Printable, style: _Style, digits: int | None) -> list[list[str]]:
    write: Callable[[Any], _Written] = (
        (lambda number: _exact(number, style))
        if value.kind.backend == "exact"
        else (lambda number: _rounded(value, number, digits, style))
    )
    parts = [(_components(value.std), ""), (_components(value.inf), style.eps)]

    def cell(row: int, column: int) -> str:
        terms = []
        for components, eps in parts:
            numbers = zip((c[row, column] for c in components), style.units, strict=False)
            written = ((write(number), unit) for number, unit in numbers if number != 0)
            part = _summed(_scaled(w, unit, style) for w, unit in written if w.text != "0")
            terms += [] if part is None else [_scaled(part, eps, style)]
        total = _summed(terms)
        return "0" if total is None else total.text

    rows, columns = value.std.shape
    with progress.watched(f"dualsym, writing {rows}×{columns} entries", "numbers print sooner"):
        return [[cell(row, column) for column in range(columns)] for row in range(rows)]


def _abridged(
    value: Printable, style: _Style, digits: int | None, dots: tuple[str, str, str]
) -> list[list[str]]:
    """`dots` stand for left-out columns, rows, and both."""
    long_axes = [size > _LARGEST_SHOWN for size in value.std.shape]
    corners = [*range(_CORNER), *range(-_CORNER, 0)]
    rows, columns = (corners if long else slice(None) for long in long_axes)
    cells = _cells(
        value._replace(std=value.std[rows, columns], inf=value.inf[rows, columns]), style, digits
    )
    if long_axes[0]:
        cells.insert(_CORNER, [dots[1]] * len(cells[0]))
    if long_axes[1]:
        for place, row in enumerate(cells):
            row.insert(_CORNER, dots[2] if long_axes[0] and place == _CORNER else dots[0])
    return cells


def text_cells(value: Printable, digits: int | None = None) -> list[list[str]]:
    return _cells(value, _TEXT, digits)


def literal(value: Printable, digits: int | None = None) -> str:
    """On one line, as `ds.matrix` reads it."""
    return "[" + "; ".join(map(", ".join, text_cells(value, digits))) + "]"


def short_literal(value: Printable) -> str:
    """With names for what long entries repeat, as `ds.matrix` or `ds.scalar` reads it."""
    cells, definitions = abbreviated(text_cells(value))
    entries = "; ".join(map(", ".join, cells))
    return (entries if value.is_scalar else f"[{entries}]") + _with(definitions, " with ", ", ")


def _with(definitions: list[str], opening: str, separator: str) -> str:
    return opening + separator.join(definitions) if definitions else ""


def _aligned(cells: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = (", ".join(map(str.rjust, row, widths)) for row in cells)
    return "[" + ";\n ".join(rows) + "]"


def full_table(value: Printable, digits: int | None = None) -> str:
    """A row to a line, as `ds.matrix` reads it."""
    return _aligned(text_cells(value, digits))


def _display_digits(value: Printable) -> int | None:
    return _TABLE_FLOAT_DIGITS if value.kind.backend == "float" else None


def table(value: Printable) -> str:
    rows, columns = value.std.shape
    cells, definitions = abbreviated(_abridged(value, _TEXT, _display_digits(value), ("...",) * 3))
    names = _with(definitions, "\nwith ", ",\n     ")
    heading = f"{rows}×{columns} {value.std.field} matrix ({value.kind})"
    return f"{heading}\n{_aligned(cells if columns else [])}{names}"


def _typeset(value: Printable, cells: list[list[str]]) -> str:
    if value.is_scalar:
        return cells[0][0]
    return r"\begin{bmatrix} " + r" \\ ".join(map(" & ".join, cells)) + r" \end{bmatrix}"


def full_latex(value: Printable, digits: int | None = None) -> str:
    return _typeset(value, _cells(value, _LATEX, digits))


def latex_for_display(value: Printable) -> str:
    dots = (r"\cdots", r"\vdots", r"\ddots")
    cells, definitions = abbreviated(_abridged(value, _LATEX, _display_digits(value), dots), True)
    return _typeset(value, cells) + _with(definitions, r" \quad \text{with } ", r",\; ")


def aligned_latex(named: Iterable[tuple[str, str]]) -> str:
    lines = (f"{name} &= {formula}" for name, formula in named)
    return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"
