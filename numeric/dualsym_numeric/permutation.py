"""Permutation matrices, kept as an order of columns."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from dualsym_numeric.arithmetic import Arithmetic, Indices, Magnitude
from dualsym_numeric.dense import Dense, Unwritten


class Permutation(Unwritten):
    """The P with (A @ P)[:, k] = A[:, order[k]]. In a stack, each member may have its own."""

    __slots__ = ("order",)

    def __init__(self, arithmetic: Arithmetic, order: Indices) -> None:
        self.arithmetic, self.field, self.shape = arithmetic, "real", (order.shape[-1],) * 2
        self.order = order

    def _written(self) -> Dense:
        square = self._blank()
        entries = square.parts[0]
        rows = np.broadcast_to(self.order, entries.shape[:-1])[..., np.newaxis, :]
        np.put_along_axis(entries, rows, self.arithmetic.number(1), axis=-2)
        return square

    def recast(self, convert: Callable[[Dense], Dense], arithmetic: Arithmetic) -> Dense:
        return Permutation(arithmetic, self.order)

    def __matmul__(self, other: Dense) -> Dense:
        return other[self.order.argsort(), :]

    def __rmatmul__(self, other: Dense) -> Dense:
        return other[:, self.order] if self.order.ndim == 1 else other.T[self.order, :].T

    @property
    def T(self) -> Dense:
        return Permutation(self.arithmetic, self.order.argsort())

    def is_finite(self) -> bool:
        return True

    def norm(self) -> Magnitude:
        return Dense.constant(self.arithmetic, 1, (1, self.shape[0])).norm()
