"""Matrices and scalars as text and as LaTeX."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from dualsym.algebra.dual import Dual
from dualsym.algebra.export import mpmath_number
from dualsym.algebra.value import Value
from dualsym.backends.exact.numbers.element import is_rational, tidied
from dualsym.backends.kinds import bits_for
from dualsym.errors import InvalidInput
from dualsym_numeric.dense import Dense

_TABLE_FLOAT_DIGITS = 8
# A larger matrix shows only its corners.
_LARGEST_SHOWN, _CORNER = 12, 3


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


def _rounded(value: Value[Any], number: Any, digits: int | None, style: _Style) -> _Written:
    if value.dps is None:
        text = repr(float(number)) if digits is None else f"{number:.{digits}g}"
    else:
        import mpmath

        shown = min(digits or value.dps, value.dps)
        text = mpmath.nstr(mpmath_number(number, bits_for(value.dps) + 16), shown)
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
        from dualsym.formats.formulas import write_formula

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


def _cells(value: Value[Any], dual: Dual, style: _Style, digits: int | None) -> list[list[str]]:
    write: Callable[[Any], _Written] = (
        (lambda number: _exact(number, style))
        if value.backend == "exact"
        else (lambda number: _rounded(value, number, digits, style))
    )
    parts = [(_components(dual.std), ""), (_components(dual.inf), style.eps)]

    def cell(row: int, column: int) -> str:
        terms = []
        for components, eps in parts:
            numbers = zip((c[row, column] for c in components), style.units, strict=False)
            written = ((write(number), unit) for number, unit in numbers if number != 0)
            part = _summed(_scaled(w, unit, style) for w, unit in written if w.text != "0")
            terms += [] if part is None else [_scaled(part, eps, style)]
        total = _summed(terms)
        return "0" if total is None else total.text

    return [[cell(row, column) for column in range(dual.shape[1])] for row in range(dual.shape[0])]


def _abridged(
    value: Value[Any], style: _Style, digits: int | None, dots: tuple[str, str, str]
) -> list[list[str]]:
    """`dots` stand for left-out columns, rows, and both."""
    long_axes = [size > _LARGEST_SHOWN for size in value._dual.shape]
    corners = [*range(_CORNER), *range(-_CORNER, 0)]
    rows, columns = (corners if long else slice(None) for long in long_axes)
    cells = _cells(value, value._dual[rows, columns], style, digits)
    if long_axes[0]:
        cells.insert(_CORNER, [dots[1]] * len(cells[0]))
    if long_axes[1]:
        for place, row in enumerate(cells):
            row.insert(_CORNER, dots[2] if long_axes[0] and place == _CORNER else dots[0])
    return cells


def text_cells(value: Value[Any], digits: int | None = None) -> list[list[str]]:
    return _cells(value, value._dual, _TEXT, digits)


def literal(value: Value[Any], digits: int | None = None) -> str:
    """On one line, as `ds.matrix` reads it."""
    return "[" + "; ".join(map(", ".join, text_cells(value, digits))) + "]"


def _aligned(cells: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = (", ".join(map(str.rjust, row, widths)) for row in cells)
    return "[" + ";\n ".join(rows) + "]"


def full_table(value: Value[Any], digits: int | None = None) -> str:
    """A row to a line, as `ds.matrix` reads it."""
    return _aligned(text_cells(value, digits))


def _display_digits(value: Value[Any]) -> int | None:
    return _TABLE_FLOAT_DIGITS if value.backend == "float" else None


def table(value: Value[Any]) -> str:
    rows, columns = value._dual.shape
    cells = _abridged(value, _TEXT, _display_digits(value), ("...",) * 3)
    heading = f"{rows}×{columns} {value.field} matrix ({value._kind})"
    return f"{heading}\n{_aligned(cells if columns else [])}"


def _typeset(value: Value[Any], cells: list[list[str]]) -> str:
    if not hasattr(value, "shape"):
        return cells[0][0]
    return r"\begin{bmatrix} " + r" \\ ".join(map(" & ".join, cells)) + r" \end{bmatrix}"


def latex_for_display(value: Value[Any]) -> str:
    dots = (r"\cdots", r"\vdots", r"\ddots")
    return _typeset(value, _abridged(value, _LATEX, _display_digits(value), dots))


def aligned_latex(named: Iterable[tuple[str, str]]) -> str:
    lines = (f"{name} &= {formula}" for name, formula in named)
    return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"


def latex(value: Any, *, digits: int | None = None) -> str:
    """LaTeX, without dollar signs, for a matrix, a scalar or the factors of a decomposition.

    `digits` limits the significant digits of float and mp entries.
    """
    if digits is not None and not (isinstance(digits, int) and digits > 0):
        raise InvalidInput(f"digits is {digits!r}; give a positive integer")
    if isinstance(value, Value):
        return _typeset(value, _cells(value, value._dual, _LATEX, digits))
    if hasattr(value, "_named_factors"):
        return aligned_latex((name, latex(f, digits=digits)) for name, f in value._named_factors())
    raise InvalidInput(f"a {type(value).__name__} has no LaTeX form; give a matrix or a result")
