"""Permutation matrices, kept as an order of columns."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from dualsym_numeric.arithmetic import Arithmetic, Indices, Magnitude
from dualsym_numeric.dense import Dense, Unwritten


class Permutation(Unwritten):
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
