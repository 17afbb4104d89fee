"""`subs`, `simplify` and `expand` on the entries of an exact matrix."""

from collections.abc import Callable, Mapping
from typing import Any

import sympy

from dualsym.algebra.bindings import bound
from dualsym.algebra.dual import Dual
from dualsym.algebra.entries import is_sympy
from dualsym.backends.exact.conditions import Conditions
from dualsym.errors import InvalidInput
from dualsym.exact_numbers.element import Exact
from dualsym.exact_numbers.substitution import rewritten, substitution, symbols_in
from dualsym_numeric.multiprecision import map_entries

_USAGE = "call subs(x, 2), subs({x: 2}) or subs([(x, 2)])"


def _entries(dual: Dual) -> list[Exact]:
    return [entry for part in (*dual.std.parts, *dual.inf.parts) for entry in part.flat]


def _each(function: Callable[[Exact], Exact], dual: Dual) -> Dual:
    return dual.map(lambda dense: dense.map(lambda part: map_entries(function, part)))


def free_symbols(dual: Dual) -> set[Any]:
    return set().union(*map(symbols_in, _entries(dual)))


def rewritten_by(name: str, dual: Dual, hints: Mapping[str, bool]) -> Dual:
    rewrite = getattr(sympy, name)
    return _each(lambda entry: rewritten(entry, lambda e: rewrite(e, **hints)), dual)


def _replacement(value: object) -> Any:
    if is_sympy(value):
        return value
    number = bound.scalar(value).to("exact")
    if number.inf or number.field == "quaternion":
        raise InvalidInput(
            f"a symbol stands for a real or complex number, not for {number}; build the matrix "
            "from that scalar instead"
        )
    return number.to_sympy()[0]


def _values(present: set[Any], arguments: tuple[Any, ...]) -> dict[Any, Any]:
    try:
        (given,) = [[arguments]] if len(arguments) == 2 else arguments
        pairs = dict(given)
    except (TypeError, ValueError):
        raise InvalidInput(f"the substitution is not a list of pairs; {_USAGE}") from None
    values = {}
    for key, value in pairs.items():
        if not (isinstance(key, str) or is_sympy(key)):
            raise InvalidInput(f"{key!r} is not a symbol or a symbol's name; {_USAGE}")
        # By name, because symbols that came from text have no assumptions to match.
        by_name = isinstance(key, str) or (
            key.is_Symbol and not key.is_Dummy and key not in present
        )
        for target in [s for s in present if str(s) == str(key)] if by_name else [key]:
            values[target] = _replacement(value)
    return values


def substituted(
    dual: Dual, conditions: Conditions, arguments: tuple[Any, ...]
) -> tuple[Dual, Conditions]:
    numbers = _entries(dual) + [number for number, _ in conditions.requirements()]
    substitute = substitution(numbers, _values(set().union(*map(symbols_in, numbers)), arguments))
    return _each(substitute, dual), conditions.after(substitute)
