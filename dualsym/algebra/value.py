"""What dual matrices and dual scalars have in common, and the seam to their insides.

Only `Value`, `Matrix` and `Scalar` touch the slots. All other code uses the functions below them.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Any, Generic, Self, TypeVar, cast

import numpy as np

from dualsym.algebra.bindings import bound
from dualsym.algebra.dual import Dual
from dualsym.algebra.entries import is_sympy, symbolic_entries
from dualsym.algebra.fields import checked_field, moved_to_field
from dualsym.algebra.growth import exact_size
from dualsym.algebra.provisos import Relations, where_latex
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.exact.conditions import NO_CONDITIONS, Conditions
from dualsym.backends.exact.rational import is_rational_matrix
from dualsym.backends.kinds import (
    EXACT_KIND,
    BackendName,
    Kind,
    chosen_kind,
    common_kind,
)
from dualsym.errors import CannotCompute, InvalidInput, LostConditions, warn_caller
from dualsym.notation.printing import Printable, latex_for_display
from dualsym_numeric.arithmetic import Arithmetic, Field
from dualsym_numeric.dense import Dense

# Beyond these an exact source would cost more than the mp arithmetic that it accompanies.
_MOST_SOURCE_ENTRIES, _MOST_SOURCE_BITS = 2500, 1024

V = TypeVar("V", bound="Value[Any]")


class Value(Generic[V]):
    """An immutable dual matrix or scalar. `V` is the type that operations on it return."""

    __slots__ = ("_conditions", "_dual", "_kind", "_source")
    # NumPy and SymPy operands on the left leave the operation to us.
    __array_ufunc__ = None
    _op_priority = 100.0

    _dual: Dual
    _kind: Kind
    #: The exact value that an mp value was rounded from, for when a call needs more digits.
    _source: Dual | None
    #: What the symbols must satisfy for the entries to be right. Only exact values have any.
    _conditions: Conditions

    @classmethod
    def _of(
        cls,
        dual: Dual,
        kind: Kind,
        source: Dual | None = None,
        conditions: Conditions = NO_CONDITIONS,
    ) -> Self:
        value = object.__new__(cls)
        value._dual, value._kind, value._source, value._conditions = dual, kind, source, conditions
        return value

    @staticmethod
    def _plain_type() -> type[V]:
        raise NotImplementedError

    def _plain(self, dual: Dual, kind: Kind, source: Dual | None = None) -> V:
        """A value that was computed from this one alone, and so has its conditions."""
        conditions = self._conditions if kind.backend == "exact" else NO_CONDITIONS
        return cast(V, self._plain_type()._of(dual, kind, source, conditions))

    def _in(self, arithmetic: Arithmetic) -> Dual:
        """The value in another arithmetic, from the best form at hand."""
        if arithmetic is self._kind.arithmetic:
            return self._dual
        dual = (self._source or self._dual).to(arithmetic)
        self._warn_of_conditions()
        return dual

    def _warn_of_conditions(self) -> None:
        """A plain number has no place for conditions."""
        if relations := self.conditions:
            warn_caller(
                f"these numbers hold only where {', '.join(map(str, relations)):.300}; call subs "
                "first, or without_conditions()",
                LostConditions,
            )

    def _as(self, kind: Kind) -> V:
        source = self._dual if self._kind == EXACT_KIND else self._source
        dual = self._dual if kind == self._kind else self._in(kind.arithmetic)
        return self._plain(dual, kind, source if kind.backend == "mp" else None)

    def _rearranged(self, change: Callable[[Dual], Dual]) -> V:
        """After a change that rounds nothing, and so applies to the exact source too."""
        source = self._source and change(self._source)
        return self._plain(change(self._dual), self._kind, source)

    def _linear(self, change: Callable[[Dense], Dense]) -> V:
        return self._rearranged(lambda dual: dual.map(change))

    @property
    def field(self) -> Field:
        """'real', 'complex' or 'quaternion'."""
        return self._dual.field

    @property
    def backend(self) -> BackendName:
        """'exact', 'mp' or 'float'."""
        return self._kind.backend

    @property
    def dps(self) -> int | None:
        """The decimal digits of the mp backend, and None on the others."""
        return self._kind.dps

    @property
    def std(self) -> V:
        """The standard part."""
        return self._rearranged(lambda dual: Dual(dual.std))

    @property
    def inf(self) -> V:
        """The coefficient of ε."""
        return self._rearranged(lambda dual: Dual(dual.inf))

    def components(self) -> tuple[V, ...]:
        """The dual real coefficients of 1, i, j and k: one, two or four of them."""
        count = {"real": 1, "complex": 2, "quaternion": 4}[self.field]
        return tuple(self._component(index) for index in range(count))

    def _component(self, index: int) -> V:
        return self._linear(lambda part: part.components()[index])

    def conj(self) -> V:
        """The complex or quaternion conjugate of each entry; ε is left as it is."""
        return self._linear(Dense.conj)

    def dual_conj(self) -> V:
        """With ε taken to −ε."""
        return self._rearranged(lambda dual: Dual(dual.std, -dual.inf))

    def __neg__(self) -> V:
        return self._linear(Dense.__neg__)

    def __pos__(self) -> V:
        return self._as(self._kind)

    def to(
        self, backend: str | None = None, *, dps: int | None = None, field: str | None = None
    ) -> V:
        """On another backend, or in another field. A float becomes its exact binary value."""

        moved = self._as(chosen_kind(backend, dps, self._kind))
        return moved if field is None else in_field(moved, field)

    @property
    def conditions(self) -> tuple[Any, ...]:
        """SymPy relations among the symbols, under all of which the value is right."""
        return Relations(self._conditions.relations())

    def without_conditions(self) -> V:
        """The bare formulas, which `subs` evaluates wherever they are defined."""
        return cast(V, self._plain_type()._of(self._dual, self._kind, self._source))

    @property
    def free_symbols(self) -> set[Any]:
        """The SymPy symbols in the entries."""
        from dualsym.algebra.symbols import free_symbols

        return free_symbols(self._dual) if self._kind == EXACT_KIND else set()

    def subs(self, *arguments: Any) -> V:
        """Substitute, as `subs(x, 2)`, `subs({x: 2})` or `subs([("x", 2)])`, all at once.

        Values outside the `conditions` are refused, since another formula may hold there.
        """
        from dualsym.algebra.symbols import substituted

        if self._kind != EXACT_KIND:
            return +self
        dual, conditions = substituted(self._dual, self._conditions, arguments, _replacement)
        return cast(V, self._plain_type()._of(dual, EXACT_KIND, None, conditions))

    def simplify(self) -> V:
        """With SymPy's `simplify` applied to each entry. Fractions are always in lowest terms."""
        from dualsym.algebra.symbols import rewritten_by

        return self._with_symbols(lambda dual: rewritten_by("simplify", dual, {}))

    def expand(self, **hints: bool) -> V:
        """With SymPy's `expand` applied to each entry. Polynomials are always multiplied out."""
        from dualsym.algebra.symbols import rewritten_by

        return self._with_symbols(lambda dual: rewritten_by("expand", dual, hints))

    def _with_symbols(self, change: Callable[[Dual], Dual]) -> V:
        return self._rearranged(change) if self._kind == EXACT_KIND else self._as(self._kind)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        # python-flint's balls cannot be pickled, but their exact values can.
        dual = self._in(EXACT) if self.backend == "mp" else self._dual
        parts = [(part.field, part.parts) for part in (dual.std, dual.inf)]
        arguments = (self._plain_type(), self._kind, parts, self._source is not None)
        return _restored, (*arguments, self._conditions) if self._conditions else arguments

    def _repr_latex_(self) -> str:
        formula = latex_for_display(printable(self))
        return f"$\\displaystyle {formula}{where_latex(self.conditions)}$"


def _replacement(value: object, field: str | None) -> tuple[Dual, Conditions]:
    number = bound.scalar(value, backend="exact", field=field)
    if number.inf or number.field == "quaternion":
        raise InvalidInput(
            f"a symbol stands for a real or complex number, not for {number}; build the matrix "
            "from that scalar instead"
        )
    return number._dual, number._conditions


def _restored(
    plain_type: type[V],
    kind: Kind,
    parts: list[Any],
    sourced: bool,
    conditions: Conditions = NO_CONDITIONS,
) -> V:
    arithmetic = EXACT if kind.backend == "mp" else kind.arithmetic
    stored = Dual(*(Dense(arithmetic, field, *arrays) for field, arrays in parts))
    dual = stored.to(kind.arithmetic)
    return plain_type._of(dual, kind, stored if sourced else None, conditions)


def wrap(
    value_type: type[V],
    dual: Dual,
    kind: Kind,
    source: Dual | None = None,
    conditions: Conditions = NO_CONDITIONS,
) -> V:
    """A `Matrix`, a `Scalar` or one of their subclasses around numbers of that kind, unchecked."""
    return value_type._of(dual, kind, source, conditions)


def wrap_like(model: Value[V], dual: Dual, kind: Kind) -> V:
    """A plain matrix if the model is a matrix, and otherwise a plain scalar."""
    return model._plain(dual, kind)


def conditions_of(*values: Value[Any]) -> Conditions:
    found = NO_CONDITIONS
    for value in values:
        found |= value._conditions
    return found


def with_conditions(value: Value[V], conditions: Conditions) -> V:
    """The value with these conditions as well as its own."""
    joint = value._conditions | conditions if value.backend == "exact" else NO_CONDITIONS
    return value._plain_type()._of(value._dual, value._kind, value._source, joint)


def dual_of(value: Value[Any]) -> Dual:
    return value._dual


def kind_of(value: Value[Any]) -> Kind:
    return value._kind


def source_of(value: Value[Any]) -> Dual | None:
    """The exact value that an mp value was rounded from, if that is known."""
    return value._source


def dual_in(value: Value[Any], arithmetic: Arithmetic) -> Dual:
    """The numbers in another arithmetic, from the exact source if there is one."""
    return value._in(arithmetic)


def with_kind(value: Value[V], kind: Kind) -> V:
    return value._as(kind)


def rearranged(value: Value[V], change: Callable[[Dual], Dual]) -> V:
    """After a change that rounds nothing, and so applies to the exact source too."""
    return value._rearranged(change)


def in_field(value: Value[V], name: object) -> V:
    field = checked_field(name)
    return value._rearranged(lambda dual: moved_to_field(dual, field))


def printable(value: Value[Any]) -> Printable:
    return Printable(value._dual.std, value._dual.inf, value._kind, not hasattr(value, "shape"))


def reconciled(*values: V) -> Sequence[V]:
    """The values with one symbol for each name, as text and SymPy may each have their own."""
    if "sympy" not in sys.modules or any(value.backend != "exact" for value in values):
        return values
    if not any(value._conditions or symbolic_entries(value._dual) for value in values):
        return values
    from dualsym.algebra.symbols import with_one_symbol_a_name

    changed = with_one_symbol_a_name([(value._dual, value._conditions) for value in values])
    if changed is None:
        return values
    return [
        value._plain_type()._of(dual, EXACT_KIND, None, conditions)
        for value, (dual, conditions) in zip(values, changed, strict=True)
    ]


def field_beside(value: Value[Any], operand: Any) -> str | None:
    """The field to read an operand in: complex, if it has one of the value's complex symbols."""
    if value.backend != "exact" or (not is_sympy(operand) and not is_sympy(operand, "MatrixBase")):
        return None
    from dualsym.algebra.symbols import takes_as_complex

    return "complex" if takes_as_complex(value._dual, operand) else None


def together(*values: Value[Any]) -> tuple[Kind, list[Dual]]:
    """The operands in their common arithmetic. Raises if their backends differ."""
    return _in_common(reconciled(*values))


def _in_common(values: Sequence[Value[Any]]) -> tuple[Kind, list[Dual]]:
    kind = common_kind(*(value._kind for value in values))
    return kind, [v._dual if v._kind == kind else v._in(kind.arithmetic) for v in values]


def combined(
    operation: Callable[[Dual, Dual], Dual], left: Value[Any], right: Value[Any]
) -> tuple[Dual, Kind, Dual | None, Conditions]:
    """The arguments of `_of` for an operation. Short rational sources go through it exactly."""
    left, right = reconciled(left, right)
    kind, duals = _in_common((left, right))
    if left._source and right._source and all(map(_is_short, (left._source, right._source))):
        source = operation(left._source, right._source)
        return source.to(kind.arithmetic), kind, source, NO_CONDITIONS
    with np.errstate(all="ignore"):
        result = operation(*duals)
    if kind.backend == "float" and not result.is_finite():
        raise CannotCompute(
            "the result is beyond the range of a float; scale it, or use the mp backend"
        )
    return result, kind, None, left._conditions | right._conditions


def _is_short(source: Dual) -> bool:
    if source.shape[0] * source.shape[1] > _MOST_SOURCE_ENTRIES:
        return False
    parts = (source.std, source.inf)
    return all(map(is_rational_matrix, parts)) and exact_size(source)[0] <= _MOST_SOURCE_BITS
