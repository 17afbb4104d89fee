"""The dual matrix that users hold."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from numbers import Integral
from typing import Any

import numpy as np

from dualsym.algebra.bindings import bound
from dualsym.algebra.dual import Dual, dimensions
from dualsym.algebra.entries import is_foreign_matrix
from dualsym.algebra.equality import checked_rtol, equal, is_exactly_zero
from dualsym.algebra.eta import Eta
from dualsym.algebra.export import mpmath_pair, numpy_array, numpy_pair, sympy_pair
from dualsym.algebra.growth import require_small_power
from dualsym.algebra.inversion import inverse
from dualsym.algebra.predicates import is_positive_definite, is_self_adjoint, is_unitary
from dualsym.algebra.running import run
from dualsym.algebra.scalar import Scalar, adapted, as_scalar, divided
from dualsym.algebra.symmetry import require_square
from dualsym.algebra.value import (
    Value,
    combined,
    field_beside,
    printable,
    reconciled,
    together,
    with_conditions,
)
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.kinds import EXACT_KIND
from dualsym.errors import InvalidIndex, InvalidInput
from dualsym.notation.printing import short_literal, table
from dualsym_numeric.arithmetic import Array
from dualsym_numeric.dense import Dense, Selector, block
from dualsym_numeric.float64 import FLOAT64


class Matrix(Value["Matrix"]):
    """An immutable A_s + εA_i over ℝ, ℂ or ℍ. Build one with `ds.matrix`.

    `==` is exact on the exact backend. On the others it allows for rounding: see `equals`.
    """

    __slots__ = ()

    def __init__(self, *arguments: object) -> None:
        raise InvalidInput("build a matrix with ds.matrix(...)")

    @staticmethod
    def _plain_type() -> type[Matrix]:
        return Matrix

    @property
    def shape(self) -> tuple[int, int]:
        return self._dual.shape

    @property
    def T(self) -> Matrix:
        return self._linear(lambda part: part.T)

    @property
    def H(self) -> Matrix:
        """The conjugate transpose."""
        return self._linear(lambda part: part.H)

    def eta_H(self, eta: object) -> Matrix:
        """ηᴴAᴴη, for η "i", "j", "k" or a unit 3-vector."""
        unit = Eta(eta, self._kind)
        adjoint = self._plain(self._dual.map(unit.adjoint), self._kind)
        return with_conditions(reconciled(adjoint)[0], unit.value._conditions)

    def tril(self, k: int = 0) -> Matrix:
        """The entries on and below the k-th diagonal."""
        return self._linear(lambda part: part.tril(whole_number(k, "k")))

    def triu(self, k: int = 0) -> Matrix:
        """The entries on and above the k-th diagonal."""
        return self._linear(lambda part: part.triu(whole_number(k, "k")))

    def diagonal(self) -> list[Scalar]:
        return [self[place, place] for place in range(min(self.shape))]

    def trace(self) -> Scalar:
        total = self._dual.map(lambda part: part.diagonal().T.column_sums())
        return Scalar._of(total, self._kind, None, self._conditions)

    def block_form(self) -> Matrix:
        """The ordinary matrix [A_s, A_i; 0, A_s], which adds and multiplies as A does."""
        return self._rearranged(
            lambda A: Dual(block([[A.std, A.inf], [A.std.zeros_like(), A.std]]))
        )

    def __getitem__(self, key: Any) -> Any:
        """Two integers give a scalar. Slices and lists pick rows and columns, and give a matrix."""
        pair = key if isinstance(key, tuple) else (key, slice(None))
        if len(pair) != 2:
            raise InvalidIndex(f"a matrix has two indices, not {len(pair)}; write A[row, column]")
        rows, columns = map(selector, pair, self.shape, ("row", "column"))
        picked = self._rearranged(lambda dual: dual[rows, columns])
        if all(isinstance(index, Integral) for index in pair):
            return Scalar._of(picked._dual, picked._kind, picked._source, picked._conditions)
        return picked

    def __iter__(self) -> Iterator[Matrix]:
        """The rows."""
        return (self[row, :] for row in range(self.shape[0]))

    def __bool__(self) -> bool:
        raise InvalidInput("a matrix is neither true nor false; use A.is_zero() or A == B")

    def _summed(self, operation: Callable[[Dual, Dual], Dual], other: object) -> Matrix:
        if isinstance(other, int) and other == 0:
            return self._plain(operation(self._dual, Dual(self._dual.std.zeros_like())), self._kind)
        if as_scalar(other) is not None:
            raise InvalidInput("a scalar cannot be added to a matrix; multiply it by ds.eye(n)")
        operand = _as_operand(other, self)
        if operand is None:
            return NotImplemented  # type: ignore[no-any-return]
        if operand.shape != self.shape:
            raise InvalidInput(
                f"a {dimensions(self)} and a {dimensions(operand)} matrix cannot be added or "
                "subtracted; give them the same shape"
            )
        return Matrix._of(*combined(operation, self, operand))

    def __add__(self, other: object) -> Matrix:
        return self._summed(operator.add, other)

    __radd__ = __add__

    def __sub__(self, other: object) -> Matrix:
        return self._summed(operator.sub, other)

    def __rsub__(self, other: object) -> Matrix:
        return self._summed(lambda a, b: b - a, other)

    def __matmul__(self, other: object) -> Matrix:
        operand = _as_operand(other, self)
        if operand is None:
            return NotImplemented
        if self.shape[1] != operand.shape[0]:
            raise InvalidInput(
                f"a {dimensions(self)} matrix cannot be multiplied by a {dimensions(operand)} one; "
                "the first needs as many columns as the second has rows"
            )
        return Matrix._of(*combined(operator.matmul, self, operand))

    def __rmatmul__(self, other: object) -> Matrix:
        operand = _as_operand(other, self)
        return NotImplemented if operand is None else operand @ self

    def _scaled(self, operation: Callable[[Dual, Dual], Dual], other: object) -> Matrix:
        factor = as_scalar(other, self)
        if factor is None:
            if _as_operand(other, self) is not None:
                raise InvalidInput("* and / take a scalar; for two matrices use @ or ds.solve")
            return NotImplemented  # type: ignore[no-any-return]
        return Matrix._of(*combined(operation, self, adapted(factor, self._kind)))

    def __mul__(self, other: object) -> Matrix:
        return self._scaled(operator.mul, other)

    def __rmul__(self, other: object) -> Matrix:
        return self._scaled(lambda matrix, number: number * matrix, other)

    def __truediv__(self, other: object) -> Matrix:
        """A·other⁻¹, for a scalar."""
        return self._scaled(divided, other)

    def __pow__(self, exponent: int) -> Matrix:
        require_square(self._dual, "the base of a power")
        exponent = whole_number(exponent, "the exponent")
        require_small_power(self._dual, exponent)
        base = self
        if exponent < 0:
            inverted = run(inverse, self, self_evident=True)
            base = Matrix._of(
                inverted.finished(inverted.value), inverted.kind, None, inverted.conditions
            )
        identity = Dense.identity(EXACT, self.shape[0]).widened(self.field)
        result = self._plain(Dual(identity), EXACT_KIND)._as(self._kind)
        for bit in f"{abs(exponent):b}":
            result = result @ result @ base if bit == "1" else result @ result
        return result

    def equals(self, other: object, *, rtol: float | None = None) -> bool:
        """Whether each part differs by at most `rtol` times its norm. `==` uses the default.

        An ε part that is exactly zero on one side is measured against the standard part.
        """
        operand = _as_operand(other, self)
        if operand is None:
            number = as_scalar(other)
            if number is None or number:
                raise InvalidInput("a matrix can be compared with a matrix or with 0 alone")
            return self.is_zero()
        kind, (left, right) = together(self, operand)
        return equal(left, right, kind, checked_rtol(rtol))

    def __eq__(self, other: object) -> bool:
        comparable = as_scalar(other) is not None or _as_operand(other, self) is not None
        return self.equals(other) if comparable else NotImplemented

    __hash__ = None  # type: ignore[assignment]

    def is_zero(self) -> bool:
        """Whether every entry is zero, with no tolerance: there is no norm to scale one by."""
        return is_exactly_zero(self._dual.std) and is_exactly_zero(self._dual.inf)

    def is_symmetric(self, *, rtol: float | None = None) -> bool:
        return is_self_adjoint(self, lambda part: part.T, rtol)

    def is_hermitian(self, *, rtol: float | None = None) -> bool:
        return is_self_adjoint(self, lambda part: part.H, rtol)

    def is_eta_hermitian(self, eta: object, *, rtol: float | None = None) -> bool:
        return is_self_adjoint(self, Eta(eta, self._kind).adjoint, rtol)

    def is_unitary(self, *, rtol: float | None = None) -> bool:
        """Whether the matrix is square and AᴴA = I, in both parts."""
        return is_unitary(self, rtol)

    def is_positive_definite(self, *, rtol: float | None = None) -> bool:
        """Whether both parts are Hermitian and the standard part is positive definite."""
        return is_positive_definite(self, rtol)

    def to_numpy(self) -> tuple[Array, Array]:
        """(std, inf) in float64 or complex128; for quaternions with a last axis of 4."""
        return numpy_pair(self)

    def to_sympy(self) -> tuple[Any, Any]:
        """(std, inf) as SymPy matrices; for quaternions each is a tuple of four real ones."""
        return sympy_pair(self)

    def to_mpmath(self) -> tuple[Any, Any]:
        """(std, inf) as mpmath matrices; for quaternions each is a tuple of four real ones.

        An exact matrix is rounded to mpmath's present precision.
        """
        return mpmath_pair(self)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if not is_exactly_zero(self._dual.inf):
            raise InvalidInput("an array would drop the ε part; use A.to_numpy(), A.std or A.inf")
        if copy is False:
            raise InvalidInput("a matrix is immutable, so an array of it must be a copy")
        return np.asarray(numpy_array(self._in(FLOAT64).std), dtype=dtype)

    def __str__(self) -> str:
        return short_literal(printable(self))

    def __repr__(self) -> str:
        return table(printable(self))


def whole_number(value: object, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InvalidInput(f"{name} is {value!r}; give an integer")
    return int(value)


def _as_operand(value: object, beside: Matrix) -> Matrix | None:
    if isinstance(value, Matrix):
        return value
    if not is_foreign_matrix(value):
        return None
    built: Matrix = bound.matrix(value, field=field_beside(beside, value))
    return built


def selector(index: Any, size: int, axis: str) -> Selector:
    try:
        if isinstance(index, slice):
            index.indices(size)
            return index
        picked = np.atleast_1d(
            np.arange(size)[int(index) if isinstance(index, Integral) else index]
        )
    except (IndexError, TypeError, ValueError, OverflowError):
        picked = None
    if picked is None or picked.ndim != 1:
        raise InvalidIndex(
            f"{index!r} does not pick from {size} {axis}s; give an integer from 0 below that, "
            "a slice or a list"
        )
    return picked
