"""What the symbols and floats of a SymPy expression mean, written into the expression itself.

A symbol that is real only because of where it stands is replaced on the way in by one that SymPy
knows to be real, at any depth. `as_given` brings the user's own symbols back on the way out.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import sympy

from dualsym.errors import InvalidInput
from dualsym.exact_numbers.opaque import variables
from dualsym.exact_numbers.powers import HeldPower, is_long, released
from dualsym.exact_numbers.ring import Expression
from dualsym.limits import LARGEST_BINARY_EXPONENT


class TakenAsReal(sympy.Symbol):  # type: ignore[misc]
    """The real symbol that stands for `given`, a symbol or an entry such as A[0, 1]."""

    __slots__ = ("given",)
    given: Expression

    def __new__(cls, given: Expression) -> Any:
        facts = given.assumptions0 if given.is_Symbol else {}
        symbol = sympy.Symbol.__xnew__(cls, _name(given), **{**facts, "real": True})
        symbol.given = given
        return symbol

    def _hashable_content(self) -> tuple[Any, ...]:
        return (*super()._hashable_content(), self.given)

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.given,), {}


_taken_as_real = lru_cache(maxsize=4096)(TakenAsReal)


def _name(variable: Expression) -> str:
    """As `str` gives it, which is slow."""
    named = isinstance(variable, sympy.Symbol) and not variable.is_Dummy
    return str(variable.name if named else variable)


def given_symbol(variable: Expression) -> Expression:
    return variable.given if isinstance(variable, TakenAsReal) else variable


def open_variables(expression: Expression) -> set[Expression]:
    """Those of which SymPy does not know whether they are real."""
    return {variable for variable in variables(expression) if variable.is_real is None}


def with_real(expression: Expression, symbols: Iterable[Expression]) -> Expression:
    return expression.xreplace({symbol: _taken_as_real(symbol) for symbol in symbols})


def as_given(expression: Expression) -> Expression:
    symbols = {symbol: symbol.given for symbol in expression.atoms(TakenAsReal)}
    return released(expression.xreplace(symbols))


def to_stored(expression: Expression, real: bool) -> tuple[Expression, list[Expression]]:
    """A generator as it was given, and the real symbols in it that `from_stored` must be told."""
    given = as_given(expression)
    if from_stored(given, real) == expression:
        return given, []
    return given, sorted((symbol.given for symbol in expression.atoms(TakenAsReal)), key=str)


def from_stored(given: Expression, real: bool, symbols: Iterable[Expression] = ()) -> Expression:
    """A generator of a file or a pickle. If it was taken as real, then so were its symbols."""
    expression = with_exact_numbers(given)
    expression = with_real(expression, open_variables(expression).intersection(symbols))
    taken = real and expression.is_extended_real is None
    return with_real(expression, open_variables(expression)) if taken else expression


def with_exact_numbers(expression: Expression) -> Expression:
    """With each float at its exact binary value, also in an exponent or inside a function."""
    if expression.is_Float:
        if abs(expression._mpf_[2]) > LARGEST_BINARY_EXPONENT:
            raise InvalidInput("an entry's exponent is over the limit; scale the matrix")
        return sympy.Rational(expression)
    parts = [with_exact_numbers(part) for part in expression.args]
    if expression.is_Pow and is_long(parts[1]):
        return HeldPower(*parts)
    unchanged = all(new is old for new, old in zip(parts, expression.args, strict=True))
    if unchanged or isinstance(expression, sympy.CRootOf):
        return expression
    rebuilt = expression.func(*parts)
    # SymPy turns exp(r·log(x)) into a power.
    return with_exact_numbers(rebuilt) if isinstance(expression, sympy.exp) else rebuilt


def renaming(symbols: Iterable[Expression]) -> dict[Expression, Expression]:
    """What makes all symbols of one name the same: the one of them that says most."""
    by_name = defaultdict(list)
    for symbol in symbols:
        given = given_symbol(symbol)
        by_name[given if given.is_Dummy else _name(symbol)].append(symbol)
    found = {}
    for namesakes in by_name.values():
        if len(namesakes) > 1:
            chosen = max(namesakes, key=_strength)
            for other in namesakes:
                _require_narrower(chosen, other)
            found.update({other: chosen for other in namesakes if other != chosen})
    return found


def _strength(symbol: Expression) -> tuple[int, bool, bool]:
    return len(symbol.assumptions0), not isinstance(symbol, TakenAsReal), not symbol.is_Symbol


def _require_narrower(chosen: Expression, other: Expression) -> None:
    declared_complex = other.is_Symbol and other.is_complex and not other.is_real
    implied = other.assumptions0.items() <= chosen.assumptions0.items()
    if not implied or (declared_complex and chosen.is_real):
        raise InvalidInput(
            f"two symbols are named {chosen}, and their assumptions differ; rename one, or declare "
            "both alike (a symbol in text is real)"
        )
