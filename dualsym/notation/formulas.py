"""Exact numbers that are not rational, written by SymPy's printers."""

from typing import Any

import sympy
from flint import fmpz
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from dualsym.exact_numbers.element import Exact
from dualsym.exact_numbers.reading import to_sympy
from dualsym.exact_numbers.writing import has_long_root
from dualsym_numeric.shared import exclusive

_CONSTANTS = {"i", "I", "j", "k", "pi", "π", "eps", "epsilon", "ε"}


class _LiteralPrinter(StrPrinter):  # type: ignore[misc]
    """In the spelling that `ds.matrix` reads."""

    def _print_ImaginaryUnit(self, expression: Any) -> str:
        return "i"

    def _print_Exp1(self, expression: Any) -> str:
        return "exp(1)"

    def _print_Symbol(self, symbol: Any) -> str:
        """One that is named like a constant must not be read back as that constant."""
        return f"Symbol({symbol.name!r})" if symbol.name in _CONSTANTS else str(symbol.name)

    def _print_ComplexRootOf(self, expression: Any) -> str:
        polynomial = expression.poly.as_expr(sympy.Symbol("x"))
        return f"CRootOf({self._print_Add(polynomial, order='lex')}, {expression.index})"

    # Python refuses to write integers of over 4300 digits; python-flint does not.
    def _print_Integer(self, expression: Any) -> str:
        return str(fmpz(int(expression.p)))

    def _print_Rational(self, expression: Any) -> str:
        return f"{fmpz(int(expression.p))}/{fmpz(int(expression.q))}".removesuffix("/1")


class _LatexPrinter(LatexPrinter):  # type: ignore[misc]
    def _print(self, expression: Any, **options: Any) -> Any:
        """Euler's number is upright, to tell it from a symbol e."""
        return r"\mathrm{e}" if expression is sympy.E else super()._print(expression, **options)

    def _print_Rational(self, expression: Any) -> str:
        top, bottom = fmpz(abs(int(expression.p))), fmpz(int(expression.q))
        return ("-" if expression.p < 0 else "") + (
            rf"\frac{{{top}}}{{{bottom}}}" if bottom > 1 else str(top)
        )


@exclusive
def write_formula(number: Exact, latex: bool) -> tuple[str, bool]:
    """The text, and whether it is a sum."""
    expression = to_sympy(number)
    # Sorting terms would evaluate every root, and write every long integer, which is slow.
    unsorted = number.ring.has_roots or has_long_root(number.ring)
    settings = {"order": "none"} if unsorted else {}
    if latex:
        text = _LatexPrinter({**settings, "imaginary_unit": r"\mathbf{i}"}).doprint(expression)
    else:
        text = _LiteralPrinter(settings).doprint(expression).replace("**", "^")
    return text, bool(expression.is_Add)
