"""Zero, diagonal and permutation matrices, whose entries are written out only if asked for."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from dualsym_numeric.arithmetic import Arithmetic, Field, Indices, Magnitude, widest
from dualsym_numeric.dense import Dense, Selector


class _Unwritten(Dense):
    __slots__ = ()

    def _describe(self, arithmetic: Arithmetic, field: Field, shape: tuple[int, int]) -> None:
        self.arithmetic, self.field, self.shape = arithmetic, field, shape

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


class Zero(_Unwritten):
    __slots__ = ()

    def __init__(self, arithmetic: Arithmetic, field: Field, shape: tuple[int, int]) -> None:
        self._describe(arithmetic, field, shape)

    def _like(self, shape: tuple[int, int], field: Field = "real") -> Dense:
        return Zero(self.arithmetic, widest(self.field, field), shape)

    def recast(self, convert: Callable[[Dense], Dense], arithmetic: Arithmetic) -> Dense:
        return Zero(arithmetic, self.field, self.shape)

    def widened(self, field: Field) -> Dense:
        return self._like(self.shape, field)

    def __add__(self, other: Dense) -> Dense:
        if other.shape != self.shape or other.arithmetic is not self.arithmetic:
            return super().__add__(other)
        return other.widened(self.field)

    def __radd__(self, other: Dense) -> Dense:
        return other.widened(self.field) if other.shape == self.shape else other._sum(np.add, self)

    __rsub__ = __radd__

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
        rows, columns = (
            len(range(size)[s] if isinstance(s, slice) else s)
            for s, size in zip(key, self.shape, strict=True)
        )
        return self._like((rows, columns))

    def is_finite(self) -> bool:
        return True

    def norm(self) -> Magnitude:
        return self.arithmetic.epsilon * 0


class Diagonal(_Unwritten):
    __slots__ = ("row",)

    def __init__(self, row: Dense) -> None:
        self._describe(row.arithmetic, row.field, (row.shape[1], row.shape[1]))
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


class Permutation(_Unwritten):
    """The P with (A @ P)[:, k] = A[:, order[k]]."""

    __slots__ = ("order",)

    def __init__(self, arithmetic: Arithmetic, order: Indices) -> None:
        self._describe(arithmetic, "real", (len(order), len(order)))
        self.order = order

    def _written(self) -> Dense:
        square = self._blank()
        square.parts[0][self.order, np.arange(len(self.order))] = self.arithmetic.number(1)
        return square

    def recast(self, convert: Callable[[Dense], Dense], arithmetic: Arithmetic) -> Dense:
        return Permutation(arithmetic, self.order)

    def __matmul__(self, other: Dense) -> Dense:
        return other[self.order.argsort(), :]

    def __rmatmul__(self, other: Dense) -> Dense:
        return other[:, self.order]

    @property
    def T(self) -> Dense:
        return Permutation(self.arithmetic, self.order.argsort())

    def is_finite(self) -> bool:
        return True

    def norm(self) -> Magnitude:
        return Dense.constant(self.arithmetic, 1, (1, len(self.order))).norm()
