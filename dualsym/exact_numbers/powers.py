"""Powers whose exponent is a long fraction, such as the exact value of the float 0.7."""

from __future__ import annotations

from typing import Any

import sympy

from dualsym.exact_numbers.ring import Expression

_LONGEST_DENOMINATOR = 10**5
_SPARE_DIGITS = 20


def is_long(exponent: Expression) -> bool:
    return bool(exponent.is_Rational and exponent.q > _LONGEST_DENOMINATOR)


class HeldPower(sympy.Function):  # type: ignore[misc]
    """A power that SymPy leaves alone. For 24^(p/q) it would work out an integer of q digits."""

    nargs = 2

    @classmethod
    def eval(cls, base: Expression, exponent: Expression) -> Expression | None:
        if base.is_negative and is_long(exponent):
            angle = sympy.pi * exponent
            return cls(-base, exponent) * (sympy.cos(angle) + sympy.I * sympy.sin(angle))
        harmless = base in (0, 1) or (exponent.is_Rational and not is_long(exponent))
        return base**exponent if harmless else None

    def _power(self) -> Expression:
        return sympy.Pow(*self.args, evaluate=False)

    def _eval_evalf(self, bits: int) -> Expression | None:
        if self.free_symbols:
            return None
        base, exponent = (part.evalf(bits // 3 + _SPARE_DIGITS) for part in self.args)
        return (base**exponent).evalf(bits // 3 + _SPARE_DIGITS)

    def _eval_is_positive(self) -> bool | None:
        return True if self.args[0].is_positive and self.args[1].is_real else None

    def _eval_derivative(self, symbol: Expression) -> Expression:
        base, exponent = self.args
        return self * (
            exponent * base.diff(symbol) / base + sympy.log(base) * exponent.diff(symbol)
        )

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self._power())})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = str(printer._print(self._power()))
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


def held(expression: Expression) -> Expression:
    """Before a substitution that may give a symbolic exponent a long value."""
    return expression.replace(
        lambda part: part.is_Pow and not part.exp.is_number, lambda part: HeldPower(*part.args)
    )


def released(expression: Expression) -> Expression:
    """With SymPy's own powers, wherever it has no integer to take apart."""

    def is_safe(part: Expression) -> bool:
        if not isinstance(part, HeldPower):
            return False
        base, exponent = part.args
        coefficient = abs(base.as_content_primitive()[0])
        return not is_long(exponent) or coefficient == 1 or bool(coefficient.is_prime)

    if not expression.has(HeldPower):
        return expression
    return expression.replace(is_safe, lambda part: sympy.Pow(*part.args))
