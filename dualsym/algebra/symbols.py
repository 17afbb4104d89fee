"""The symbols of an exact value: `subs`, `simplify`, `expand`, and one symbol for each name."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import sympy

from dualsym.algebra.dual import Dual
from dualsym.algebra.entries import is_sympy, origin_of, symbolic_entries
from dualsym.backends.exact.conditions import NO_CONDITIONS, Conditions, Requirement
from dualsym.errors import InvalidInput
from dualsym.exact_numbers.element import Exact, is_constant, is_zero
from dualsym.exact_numbers.meaning import given_symbol, open_variables, renaming, with_real
from dualsym.exact_numbers.opaque import is_variable, variables
from dualsym.exact_numbers.order import known_sign
from dualsym.exact_numbers.reading import expression_of, is_real, symbols_in
from dualsym.exact_numbers.substitution import not_real, rewritten, substitution
from dualsym_numeric.multiprecision import map_entries

_USAGE = "call subs(x, 2), subs({x: 2}) or subs([(x, 2)])"

#: The entries of a value, and what they assume.
Formulas = tuple[Dual, Conditions]
#: Those of a number that may replace a symbol, in a field if one is named.
Reading = Callable[[Any, str | None], Formulas]


def _each(function: Callable[[Exact], Exact], dual: Dual) -> Dual:
    return dual.map(lambda dense: dense.map(lambda part: map_entries(function, part)))


def _numbers(dual: Dual, conditions: Conditions) -> list[Exact]:
    return symbolic_entries(dual) + conditions.numbers()


def free_symbols(dual: Dual) -> set[Any]:
    return set(map(given_symbol, symbols_in(symbolic_entries(dual))))


def takes_as_complex(dual: Dual, expression: Any) -> bool:
    """Whether an undeclared symbol of the expression is complex in the value."""
    entries = expression if is_sympy(expression, "MatrixBase") else [expression]
    symbols = symbols_in(symbolic_entries(dual))
    return bool(symbols) and not symbols.isdisjoint(open_variables(sympy.Tuple(*entries)))


def rewritten_by(name: str, dual: Dual, hints: Mapping[str, bool]) -> Dual:
    rewrite = getattr(sympy, name)
    return _each(lambda entry: rewritten(entry, lambda e: rewrite(e, **hints)), dual)


def _changed(dual: Dual, conditions: Conditions, values: Mapping[Any, Any]) -> Formulas:
    substitute = substitution(_numbers(dual, conditions), values)
    return _each(substitute, dual), conditions.after(substitute)


def with_one_symbol_a_name(operands: list[Formulas]) -> list[Formulas] | None:
    """None if no name has two symbols."""
    names = renaming(symbols_in(n for operand in operands for n in _numbers(*operand)))
    return [_changed(*operand, names) for operand in operands] if names else None


def _pairs(arguments: tuple[Any, ...]) -> Iterable[tuple[Any, Any]]:
    try:
        (given,) = [[arguments]] if len(arguments) == 2 else arguments
        pairs = dict(given)
    except (TypeError, ValueError):
        raise InvalidInput(f"the substitution is not a list of pairs; {_USAGE}") from None
    for key in pairs:
        if not (isinstance(key, str) or is_sympy(key)):
            raise InvalidInput(f"{key!r} is not a symbol or a symbol's name; {_USAGE}")
    return pairs.items()


def _targets(key: Any, value: Any, present: set[Any]) -> list[tuple[Any, Any]]:
    """What a key stands for among the symbols that are present, and the value of each."""
    if is_sympy(key, "MatrixSymbol") or is_sympy(key, "IndexedBase"):
        entries = (symbol for symbol in present if given_symbol(symbol).has(key))
        return [(entry, given_symbol(entry).subs(key, value).doit()) for entry in entries]
    if isinstance(key, str) or (key.is_Symbol and not key.is_Dummy):
        return [(symbol, value) for symbol in present if str(symbol) == str(key)]
    if is_variable(key):
        return [(symbol, value) for symbol in present if given_symbol(symbol) == key]
    real = {given_symbol(symbol) for symbol in present if symbol.is_real}
    return [(with_real(key, open_variables(key) & real), value)]


def _replacement(target: Any, value: Any, read: Reading) -> tuple[Exact, Conditions]:
    """The undeclared symbols in what replaces a complex symbol are complex."""
    is_complex = origin_of(value) == "sympy" and not all(v.is_real for v in variables(target))
    dual, conditions = read(value, "complex" if is_complex else None)
    number = dual.std.parts[0][0, 0]
    return number, conditions | _declared(target, number) if is_variable(target) else conditions


def _declared(symbol: Any, number: Exact) -> Conditions:
    """Refuses a value against the symbol's assumptions, which the formulas may have used."""
    if symbol.is_real and not is_real(number):
        raise not_real(symbol)
    # A positive symbol may reach 0: formulas are continuous, and what they divide by is checked.
    if is_zero(number) and (symbol.is_positive or symbol.is_negative):
        return NO_CONDITIONS
    value = expression_of(number)
    for fact, holds in sorted(symbol.assumptions0.items(), key=lambda pair: not pair[1]):
        if getattr(value, f"is_{fact}") is (not holds) and not fact.startswith("extended"):
            raise InvalidInput(
                f"{symbol} is declared {'' if holds else 'not '}{fact}, unlike {value}; declare "
                "it otherwise and compute again"
            )
    sign = 1 if symbol.is_nonnegative else -1 if symbol.is_nonpositive else 0
    if sign and not is_constant(number) and known_sign(number) != sign:
        return Conditions([Requirement(number * sign, positive=True)])
    return NO_CONDITIONS


def substituted(
    dual: Dual, conditions: Conditions, arguments: tuple[Any, ...], read: Reading
) -> Formulas:
    present = symbols_in(_numbers(dual, conditions))
    values, brought = {}, NO_CONDITIONS
    for key, value in _pairs(arguments):
        for target, own in _targets(key, value, present):
            number, assumed = _replacement(target, own, read)
            values[target], brought = expression_of(number), brought | assumed
    dual, conditions = _changed(dual, conditions, values)
    result = dual, conditions | brought
    return (with_one_symbol_a_name([result]) or [result])[0]
