"""The numbers of SymPy and mpmath that stand for more than they show."""

from fractions import Fraction
from typing import Any

import mpmath
import sympy
from sympy.core.function import AppliedUndef

from dualsym.algebra.dual_unit import is_eps
from dualsym.errors import InvalidInput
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

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return _own_constant, (self.name,)

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.name, id(self.digits)

    def _eval_evalf(self, bits: int) -> Any:
        return sympy.Float._new(self.digits(bits, "n"), bits)

    def _sympystr(self, printer: Any) -> str:
        return f"<{self.name}>"


def _own_constant(name: str) -> Any:
    """mpmath's functions for its constants cannot be pickled."""
    constants = (c for c in vars(mpmath.mp).values() if isinstance(c, mpmath.mp.constant))
    return {constant.name: _Constant(name, constant.func) for constant in constants}[name]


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
    slope = moved.diff(step)
    unevaluated = slope.atoms(sympy.Derivative) - moved.atoms(sympy.Derivative)
    if any(not isinstance(derivative.expr, AppliedUndef) for derivative in unevaluated):
        raise InvalidInput(f"SymPy has no derivative of {expression!s:.60}; give its ε part apart")
    return moved.subs(step, 0), _undefined_at_kinks(slope, step).subs(step, 0)


def _undefined_at_kinks(slope: Any, step: Any) -> Any:
    """SymPy gives |x| the slope 0 at 0, where the sign of the ε part should decide."""

    def by_quotient(jump: Any) -> Any:
        sign = jump.args[0] / abs(jump.args[0])
        return sign if isinstance(jump, sympy.sign) else (1 + sign) / 2

    return slope.replace(
        lambda part: isinstance(part, sympy.sign | sympy.Heaviside) and part.has(step), by_quotient
    )
