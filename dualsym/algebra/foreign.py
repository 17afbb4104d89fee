"""The numbers of SymPy and mpmath that stand for more than they show."""

from fractions import Fraction
from typing import Any

import sympy

from dualsym.algebra.dual_unit import is_eps
from dualsym.exact_numbers.meaning import with_exact_numbers

_BY_MPMATH_NAME = {
    "pi": sympy.pi,
    "ln(2)": sympy.log(2),
    "ln(10)": sympy.log(10),
    "Golden ratio phi": sympy.GoldenRatio,
    "e = exp(1)": sympy.E,
    "Euler's constant": sympy.EulerGamma,
    "Catalan's constant": sympy.Catalan,
    "Apery's constant": sympy.zeta(3),
    "1 deg = pi / 180": sympy.pi / 180,
}


class _Constant(sympy.AtomicExpr):  # type: ignore[misc]
    """A real constant that only mpmath knows, by the function that gives its digits."""

    __slots__ = ("digits", "name")
    is_number = is_real = is_commutative = True

    def __new__(cls, name: str, digits: Any) -> Any:
        constant = super().__new__(cls)
        constant.name, constant.digits = name, digits
        return constant

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.name, self.digits

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.name, id(self.digits)

    def _eval_evalf(self, bits: int) -> Any:
        return sympy.Float._new(self.digits(bits, "n"), bits)

    def _sympystr(self, printer: Any) -> str:
        return f"<{self.name}>"


def exact_constant(constant: Any) -> Any:
    """A lazy constant of mpmath as a SymPy number, which has as many digits as are asked of it."""
    if constant.name in _BY_MPMATH_NAME:
        return _BY_MPMATH_NAME[constant.name]
    try:
        return sympy.Rational(Fraction(constant.name))  # from mpmath.fraction
    except (ValueError, ZeroDivisionError):
        return _Constant(constant.name, constant.func)


def dual_parts(expression: Any) -> tuple[Any, Any]:
    """The value and the slope at ε = 0 of a SymPy expression."""
    units = list(filter(is_eps, expression.atoms(sympy.Symbol)))
    if not units:
        return expression, sympy.S.Zero
    # ε is its own conjugate, and positive in the order of dual numbers.
    step = sympy.Dummy("ε", positive=True)
    moved = with_exact_numbers(expression).xreplace(dict.fromkeys(units, step))
    return moved.subs(step, 0), moved.diff(step).subs(step, 0)
