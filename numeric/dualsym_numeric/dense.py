"""An ordinary matrix over ℝ, ℂ or ℍ, in any arithmetic."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from dualsym_numeric.arithmetic import Arithmetic, Array, Field, Indices, Magnitude, widest

Selector: TypeAlias = slice | Indices | list[int]


class Dense:
    """An immutable matrix. Over ℍ it is a + b·j and `parts` is (a, b), both complex.

    `*` and `/` work entry by entry and broadcast, so a row scales columns and a column scales
    rows. Operands of different fields meet in the wider one. In a `Stacked` arithmetic the arrays
    have one more axis in front.
    """

    __slots__ = ("_norm", "arithmetic", "field", "parts", "shape")

    def __init__(self, arithmetic: Arithmetic, field: Field, *parts: Array) -> None:
        self.arithmetic = arithmetic
        self.field = field
        self.parts = parts
        self._norm: Magnitude | None = None
        self.shape: tuple[int, int] = parts[0].shape[-2:]

    @staticmethod
    def zeros(arithmetic: Arithmetic, rows: int, columns: int, field: Field = "real") -> Dense:
        return Zero(arithmetic, field, (rows, columns))

    @staticmethod
    def constant(
        arithmetic: Arithmetic, value: int | Fraction, shape: tuple[int, int] = (1, 1)
    ) -> Dense:
        return Dense(arithmetic, "real", arithmetic.filled(shape, value))

    @staticmethod
    def of_magnitude(arithmetic: Arithmetic, size: Magnitude) -> Dense:
        """A 1×1 matrix, in a rounded arithmetic."""
        # Through `apply`, since dividing by a ball with a radius would cost digits.
        return Dense(arithmetic, "real", arithmetic.apply(np.add, arithmetic.zeros((1, 1)), size))

    @staticmethod
    def identity(arithmetic: Arithmetic, rows: int, columns: int | None = None) -> Dense:
        entries = arithmetic.identity(rows, rows if columns is None else columns)
        return Dense(arithmetic, "real", entries)

    @staticmethod
    def from_halves(first: Dense, second: Dense, field: Field) -> Dense:
        """first + second·i over ℂ, or first + second·j over ℍ."""
        if field == "complex":
            joined = first.arithmetic.join(first.parts[0], second.parts[0])
            return Dense(first.arithmetic, field, joined)
        parts = (half.widened("complex").parts[0] for half in (first, second))
        return Dense(first.arithmetic, field, *parts)

    @staticmethod
    def from_components(components: Sequence[Dense]) -> Dense:
        """The matrix with these one, two or four real coefficients of 1, i, j, k."""
        if len(components) == 1:
            return components[0]
        middle = len(components) // 2
        first = Dense.from_components(components[:middle])
        second = Dense.from_components(components[middle:])
        return Dense.from_halves(first, second, "complex" if middle == 1 else "quaternion")

    def zeros_like(self) -> Dense:
        return Zero(self.arithmetic, self.field, self.shape)

    def halves(self) -> tuple[Dense, Dense]:
        """The inverse of `from_halves`."""
        if self.field == "quaternion":
            first, second = self.parts
            field: Field = "complex"
        else:
            first, second = self.arithmetic.split(self.widened("complex").parts[0])
            field = "real"
        return Dense(self.arithmetic, field, first), Dense(self.arithmetic, field, second)

    def components(self) -> list[Dense]:
        if self.field == "real":
            return [self]
        return [component for half in self.halves() for component in half.components()]

    @property
    def real(self) -> Dense:
        return self if self.field == "real" else self.halves()[0].real

    def widened(self, field: Field) -> Dense:
        """This matrix in the wider of `field` and its own."""
        if field in (self.field, "real") or self.field == "quaternion":
            return self
        entries = self.parts[0]
        if self.field == "real":
            entries = self.arithmetic.as_complex(entries)
        if field == "complex":
            return Dense(self.arithmetic, field, entries)
        zero = self.arithmetic.as_complex(self.arithmetic.zeros(self.shape))
        return Dense(self.arithmetic, field, entries, zero)

    def map(self, function: Callable[[Array], Array]) -> Dense:
        """Apply a real-linear rearrangement to each part."""
        return Dense(self.arithmetic, self.field, *map(function, self.parts))

    def recast(self, convert: Callable[[Dense], Dense], arithmetic: Arithmetic) -> Dense:
        """In another arithmetic, given the conversion of a plain matrix to it."""
        return convert(self)

    def _sum(self, operation: Callable[..., Array], other: Dense) -> Dense:
        apply = self.arithmetic.apply
        if self.field == other.field != "quaternion":
            return Dense(
                self.arithmetic, self.field, apply(operation, self.parts[0], other.parts[0])
            )
        left, right = self.widened(other.field), other.widened(self.field)
        parts = (apply(operation, a, b) for a, b in zip(left.parts, right.parts, strict=True))
        return Dense(self.arithmetic, left.field, *parts)

    def __add__(self, other: Dense) -> Dense:
        return self._sum(np.add, other)

    def __sub__(self, other: Dense) -> Dense:
        return self._sum(np.subtract, other)

    def rounded(self) -> Dense:
        """With no more digits than its arithmetic keeps."""
        return self.map(lambda part: self.arithmetic.apply(np.positive, part))

    def __neg__(self) -> Dense:
        return self.map(lambda part: self.arithmetic.apply(np.negative, part))

    def from_zero(self) -> Dense:
        """0 − self, which unlike −self has no −0 for a 0."""
        return small_constant(self.arithmetic, 0)._sum(np.subtract, self)

    def _product(self, multiply: Callable[[Array, Array], Array], other: Dense) -> Dense:
        arithmetic = self.arithmetic
        if other.field != "quaternion":
            factor = other.parts[0]
            if self.field != "quaternion":
                field = self.field if other.field == "real" else other.field
                return Dense(arithmetic, field, multiply(self.parts[0], factor))
            twisted = factor if other.field == "real" else arithmetic.conj(factor)
            a, b = self.parts
            return Dense(arithmetic, self.field, multiply(a, factor), multiply(b, twisted))
        if self.field != "quaternion":
            return other.map(lambda part: multiply(self.parts[0], part))
        # (a + bj)(c + dj) = (ac − b·conj d) + (ad + b·conj c)j, because jz = conj(z)j.
        (a, b), (c, d) = self.parts, other.parts
        first = arithmetic.apply(np.subtract, multiply(a, c), multiply(b, arithmetic.conj(d)))
        second = arithmetic.apply(np.add, multiply(a, d), multiply(b, arithmetic.conj(c)))
        return Dense(arithmetic, "quaternion", first, second)

    def __matmul__(self, other: Dense) -> Dense:
        if 0 in self.shape or 0 in other.shape:
            field = widest(self.field, other.field)
            return Dense.zeros(self.arithmetic, self.shape[0], other.shape[1], field)
        packing = self.arithmetic.packing
        packed: Dense | None = packing and packing.product(self, other)
        return packed or self._product(self.arithmetic.matmul, other)

    def __rmatmul__(self, other: Dense) -> Dense:
        """Python tries this first where a structured matrix overrides it."""
        return NotImplemented

    def __mul__(self, other: Dense | int) -> Dense:
        if isinstance(other, int):
            other = small_constant(self.arithmetic, other, "real")
        return self._product(lambda a, b: self.arithmetic.apply(np.multiply, a, b), other)

    def __truediv__(self, other: Dense | int) -> Dense:
        """Division from the right: self·other⁻¹."""
        if isinstance(other, int):
            other = small_constant(self.arithmetic, other)
        if other.field == "real":
            return self.map(lambda part: self.arithmetic.divide(part, other.parts[0]))
        if other.field == "complex":
            return self._product(self.arithmetic.divide, other)
        balanced, length = other._balanced()
        quotient = self * (balanced.conj() / balanced.abs_squared())
        return quotient if length is None else quotient / length

    def _balanced(self) -> tuple[Dense, Dense | None]:
        lengths = self.arithmetic.balance(self.parts)
        if lengths is None:
            return self, None
        length = Dense(self.arithmetic, "real", lengths)
        return self / length, length

    def abs_squared(self) -> Dense:
        return (self * self.conj()).real

    def __abs__(self) -> Dense:
        balanced, length = self._balanced()
        moduli = balanced.abs_squared().sqrt()
        return moduli if length is None else moduli * length

    def sqrt(self) -> Dense:
        return self.map(self.arithmetic.sqrt)

    def conj(self) -> Dense:
        if self.field == "real":
            return self
        arithmetic = self.arithmetic
        others = (arithmetic.apply(np.negative, part) for part in self.parts[1:])
        return Dense(arithmetic, self.field, arithmetic.conj(self.parts[0]), *others)

    @property
    def T(self) -> Dense:
        return Dense(self.arithmetic, self.field, *[part.mT for part in self.parts])

    @property
    def H(self) -> Dense:
        return self.conj().T

    def hermitian_part(self) -> Dense:
        half = self / 2
        return half + half.H

    def skew_part(self) -> Dense:
        half = self / 2
        return half - half.H

    def __getitem__(self, key: tuple[Selector, Selector]) -> Dense:
        rows, columns = key
        if isinstance(rows, slice):
            parts = [part[..., rows, columns] for part in self.parts]
            return Dense(self.arithmetic, self.field, *parts)
        if isinstance(columns, slice):
            parts = [self.arithmetic.take_rows(part[..., columns], rows) for part in self.parts]
            return Dense(self.arithmetic, self.field, *parts)
        picked = self[rows, :]
        return picked if is_in_order(columns, self.shape[1]) else picked[:, columns]

    def first_rows(self, count: int) -> Dense:
        return self if count == self.shape[0] else self[:count, :]

    def first_columns(self, count: int) -> Dense:
        return self if count == self.shape[1] else self[:, :count]

    def writable(self) -> Dense:
        """A copy that no other matrix shares its arrays with."""
        return self.map(np.copy)

    def replaced(self, pieces: Sequence[tuple[tuple[slice, slice], Dense]]) -> Dense:
        """A copy with each piece written at its place."""
        if not pieces:
            return self
        field = widest(self.field, *(piece.field for _, piece in pieces))
        copy = self.widened(field).writable()
        for place, piece in pieces:
            copy.write(*place, piece)
        return copy

    def write(self, rows: slice, columns: slice, piece: Dense) -> None:
        """In place, so it is only for a matrix that has just been made."""
        for target, source in zip(self.parts, piece.widened(self.field).parts, strict=True):
            target[..., rows, columns] = source

    def where(self, mask: Array, otherwise: int = 0) -> Dense:
        """The entries where `mask` is true, and a constant elsewhere."""
        filler = small_constant(self.arithmetic, otherwise, self.field)
        parts = map(np.where, (mask, mask), self.parts, filler.parts)
        return Dense(self.arithmetic, self.field, *parts)

    def _triangle(self, offset: int, lower: bool) -> Dense:
        rows, columns = self.parts[0].strides[-2:]
        if abs(rows) < abs(columns):
            # Along the order in memory it is several times faster.
            return self.T._triangle(-offset, not lower).T
        return self.where(_triangle(*self.shape, offset, lower))

    def tril(self, offset: int = 0) -> Dense:
        return self._triangle(offset, True)

    def triu(self, offset: int = 0) -> Dense:
        return self._triangle(offset, False)

    def halved_lower(self) -> Dense:
        """The lower triangle, with half the real part of the diagonal."""
        return self.tril().with_diagonal(self.diagonal().real / 2)

    def mirrored(self) -> Dense:
        """The Hermitian matrix with this lower triangle."""
        half = self.halved_lower()
        return half + half.H

    def with_diagonal(self, row: Dense) -> Dense:
        """Writes in place, so it is only for a matrix that has just been made."""
        for target, entries in zip(self.parts, row.widened(self.field).parts, strict=True):
            places = np.arange(min(self.shape))
            target[..., places, places] = entries[..., 0, :]
        return self

    def diagonal(self) -> Dense:
        """The diagonal, as a row."""
        return self.map(lambda part: part.diagonal(0, -2, -1)[..., np.newaxis, :].copy("K"))

    def as_diagonal(self) -> Dense:
        """The square matrix with this row on its diagonal."""
        return Diagonal(self)

    def column_sums(self) -> Dense:
        return Dense.constant(self.arithmetic, 1, (1, self.shape[0])) @ self

    def magnitudes(self) -> Array:
        return self.arithmetic.magnitudes(self.parts)

    def is_surely(self, other: Dense) -> bool:
        """A quick test of equality, for a shortcut. False says nothing."""
        same = self.arithmetic.surely_equal
        return self.field == other.field and all(map(same, self.parts, other.parts))

    def is_finite(self) -> bool:
        if self.parts[0].dtype == object or self.norm() < math.inf:
            return True
        return all(np.isfinite(part).all() for part in self.parts)

    def norm(self) -> Magnitude:
        if self._norm is None:
            self._norm = self.arithmetic.norm(self.parts)
        return self._norm


def is_in_order(indices: Indices | list[int], count: int) -> bool:
    """Whether they are 0, 1, ..., count − 1."""
    return np.asarray(indices).tobytes() == _counting(count)


@lru_cache(maxsize=64)
def _counting(count: int) -> bytes:
    return np.arange(count).tobytes()


@lru_cache(maxsize=256)
def small_constant(arithmetic: Arithmetic, value: int, field: Field = "real") -> Dense:
    """A shared 1×1 matrix."""
    return Dense.constant(arithmetic, value).widened(field)


def banded(rows: int, columns: int, offset: int, values: Array) -> Array:
    """Three values: below, on and above a diagonal.

    The rows are windows on one line, so that it takes no memory to speak of.
    """
    distances = np.arange(-rows, columns + 1)
    line = values[1 + (distances > offset).astype(int) - (distances < offset)]
    return np.lib.stride_tricks.sliding_window_view(line, columns)[rows:0:-1]


@lru_cache(maxsize=256)
def _triangle(rows: int, columns: int, offset: int, lower: bool) -> Array:
    return banded(rows, columns, offset, np.array([lower, True, not lower]))


def _concatenate(pieces: Sequence[Dense], axis: int) -> Dense:
    field = widest(*[piece.field for piece in pieces])
    filled = [piece for piece in pieces if piece.shape[axis]] or pieces[:1]
    if len(filled) == 1:
        return filled[0].widened(field)
    groups = zip(*(piece.widened(field).parts for piece in filled), strict=True)
    arithmetic = pieces[0].arithmetic
    return Dense(arithmetic, field, *[arithmetic.concatenate(group, axis) for group in groups])


def hstack(*pieces: Dense) -> Dense:
    return _concatenate(pieces, -1)


def vstack(*pieces: Dense) -> Dense:
    return _concatenate(pieces, -2)


def block(rows: Sequence[Sequence[Dense]]) -> Dense:
    return vstack(*(hstack(*row) for row in rows))


def _picked(selector: Selector, size: int) -> int:
    if isinstance(selector, slice):
        return len(range(size)[selector])
    return len(selector) if isinstance(selector, list) else int(selector.shape[-1])


class Unwritten(Dense):
    """A structured matrix, whose entries are written out only if asked for."""

    __slots__ = ()

    def writable(self) -> Dense:
        return self._written()

    def _blank(self) -> Dense:
        return Dense(self.arithmetic, "real", self.arithmetic.zeros(self.shape)).widened(self.field)

    def _written(self) -> Dense:
        return self._blank()

    def __getattr__(self, name: str) -> Any:
        # Reached only while the slot is empty.
        if name != "parts":
            raise AttributeError(name)
        self.parts = self._written().parts
        return self.parts


class Zero(Unwritten):
    __slots__ = ()

    def __init__(self, arithmetic: Arithmetic, field: Field, shape: tuple[int, int]) -> None:
        self.arithmetic, self.field, self.shape = arithmetic, field, shape

    def _like(self, shape: tuple[int, int], field: Field = "real") -> Dense:
        return Zero(self.arithmetic, widest(self.field, field), shape)

    def recast(self, convert: Callable[[Dense], Dense], arithmetic: Arithmetic) -> Dense:
        return Zero(arithmetic, self.field, self.shape)

    def widened(self, field: Field) -> Dense:
        return self if field == self.field else self._like(self.shape, field)

    def __add__(self, other: Dense) -> Dense:
        if other.shape != self.shape or other.arithmetic is not self.arithmetic:
            return super().__add__(other)
        return other.widened(self.field)

    def __radd__(self, other: Dense) -> Dense:
        return other.widened(self.field) if other.shape == self.shape else other._sum(np.add, self)

    __rsub__ = __radd__

    def __sub__(self, other: Dense) -> Dense:
        if other.shape != self.shape or other.arithmetic is not self.arithmetic:
            return super().__sub__(other)
        return other.widened(self.field).from_zero()

    def __neg__(self) -> Dense:
        return self

    def __matmul__(self, other: Dense) -> Dense:
        return self._like((self.shape[0], other.shape[1]), other.field)

    def __rmatmul__(self, other: Dense) -> Dense:
        return Zero(
            other.arithmetic, widest(self.field, other.field), (other.shape[0], self.shape[1])
        )

    def conj(self) -> Dense:
        return self

    @property
    def T(self) -> Dense:
        return self._like(self.shape[::-1])

    def __getitem__(self, key: tuple[Selector, Selector]) -> Dense:
        shape = _picked(key[0], self.shape[0]), _picked(key[1], self.shape[1])
        return Zero(self.arithmetic, self.field, shape)

    def is_finite(self) -> bool:
        return True

    def norm(self) -> Magnitude:
        return self.arithmetic.epsilon * 0


class Diagonal(Unwritten):
    __slots__ = ("row",)

    def __init__(self, row: Dense) -> None:
        self.arithmetic, self.field, self.shape = row.arithmetic, row.field, (row.shape[1],) * 2
        self.row = row

    def _written(self) -> Dense:
        return self._blank().with_diagonal(self.row)

    def recast(self, convert: Callable[[Dense], Dense], arithmetic: Arithmetic) -> Dense:
        return Diagonal(convert(self.row))

    def __matmul__(self, other: Dense) -> Dense:
        return other.__rmatmul__(self) if isinstance(other, Zero) else self.row.T * other

    def __rmatmul__(self, other: Dense) -> Dense:
        return other * self.row

    def conj(self) -> Dense:
        return Diagonal(self.row.conj())

    @property
    def T(self) -> Dense:
        return self

    def diagonal(self) -> Dense:
        return self.row

    def is_finite(self) -> bool:
        return self.row.is_finite()

    def norm(self) -> Magnitude:
        return self.row.norm()
