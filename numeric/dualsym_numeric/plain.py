"""The commonest matrix: real or complex, in float64.

Each method is that of `Dense`, without the steps that only other fields and arithmetics need. They
would cost several times what NumPy takes for a small matrix.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from dualsym_numeric.arithmetic import Array
from dualsym_numeric.dense import Dense, Selector, Unwritten, Zero, banded, is_in_order
from dualsym_numeric.float64 import FLOAT64, SAFE_SQUARES, SMALL_PRODUCT, loaded_blas

_REAL = np.dtype(float)
_LEAST_SQUARES, _MOST_SQUARES = SAFE_SQUARES
# Masks up to this size are written out, since NumPy is quickest on arrays that lie alike.
_WRITTEN_MASK = 128**2
# So few numbers are quicker in Python than through NumPy or BLAS.
_LISTED, _COMPARED_AS_BYTES = 36, 4096


class Plain(Dense):
    __slots__ = ("array",)
    arithmetic = FLOAT64

    def __init__(self, array: Array) -> None:
        self.array = array
        self.parts = (array,)
        self.shape = array.shape
        self.field = "real" if array.dtype is _REAL or array.dtype.kind != "c" else "complex"
        self._norm = None

    def zeros_like(self) -> Dense:
        return Zero(FLOAT64, self.field, self.shape)

    @property
    def real(self) -> Dense:
        return self if self.field == "real" else Plain(self.array.real)

    def __add__(self, other: Dense) -> Dense:
        if type(other) is Plain:
            return Plain(self.array + other.array)
        return other.__radd__(self) if type(other) is Zero else super().__add__(other)

    def __sub__(self, other: Dense) -> Dense:
        if type(other) is Plain:
            return Plain(self.array - other.array)
        same = type(other) is Zero and other.shape == self.shape
        return self.widened(other.field) if same else super().__sub__(other)

    def __neg__(self) -> Dense:
        return Plain(-self.array)

    def from_zero(self) -> Dense:
        return Plain(0.0 - self.array)

    def __matmul__(self, other: Dense) -> Dense:
        if type(other) is Plain and (work := self.array.size * other.shape[1]):
            if work < SMALL_PRODUCT:
                return Plain(self.array.dot(other.array))
            return Plain(loaded_blas().product(self.array, other.array))
        return (
            other.__rmatmul__(self) if isinstance(other, Unwritten) else super().__matmul__(other)
        )

    def __mul__(self, other: Dense | int) -> Dense:
        if type(other) is Plain:
            return Plain(self.array * other.array)
        return super().__mul__(other)

    def __truediv__(self, other: Dense | int) -> Dense:
        if type(other) is Plain:
            return Plain(FLOAT64.divide(self.array, other.array))
        return Plain(self.array * 0.5) if other == 2 else super().__truediv__(other)

    def conj(self) -> Dense:
        return self if self.field == "real" else Plain(self.array.conj())

    @property
    def T(self) -> Dense:
        return Plain(self.array.T)

    @property
    def H(self) -> Dense:
        return Plain(self.array.T if self.field == "real" else self.array.T.conj())

    def hermitian_part(self) -> Dense:
        half = self.array * 0.5
        return Plain(half + half.T.conj())

    def __getitem__(self, key: tuple[Selector, Selector]) -> Dense:
        rows, columns = key
        if type(rows) is slice:
            picked = self.array[key]
        else:
            array = self.array
            # Where it needs no copy first, take is the quicker.
            picked = array.take(rows, 0) if array.flags.c_contiguous else array[rows, :]
            if isinstance(columns, slice) or not is_in_order(columns, self.shape[1]):
                picked = picked[:, columns]
        return Plain(picked)

    def writable(self) -> Dense:
        return Plain(self.array.copy("K"))

    def _triangle(self, offset: int, lower: bool) -> Dense:
        if self.field != "real":
            return Plain(Dense(FLOAT64, self.field, self.array)._triangle(offset, lower).parts[0])
        # Clearing bits is as quick as a product with 0, and leaves neither NaN nor −0.
        bits = (-1, -1, 0) if lower else (0, -1, -1)
        mask = _mask(self.shape, offset, bits, self.array.flags.f_contiguous)
        return Plain((self.array.view(mask.dtype) & mask).view(_REAL))

    def halved_lower(self) -> Dense:
        if self.field != "real":
            return super().halved_lower()
        return Plain(self.array * _mask(self.shape, 0, (1, 0.5, 0), self.array.flags.f_contiguous))

    def with_diagonal(self, row: Dense) -> Dense:
        array, (rows, columns) = self.array, self.shape
        if rows != columns or not array.flags.forc:
            return super().with_diagonal(row)
        array.ravel("K")[:: rows + 1] = row.parts[0]
        return self

    def diagonal(self) -> Dense:
        return Plain(self.array.diagonal()[np.newaxis].copy())

    def magnitudes(self) -> Array:
        return np.abs(self.array)

    def is_surely(self, other: Dense) -> bool:
        if type(other) is not Plain:
            return False
        if self.array.size <= _COMPARED_AS_BYTES:
            return self.array.tobytes() == other.array.tobytes()
        return not np.count_nonzero(self.array != other.array)

    def is_finite(self) -> bool:
        return self.norm() < math.inf or bool(np.isfinite(self.array).all())

    def norm(self) -> float:
        norm: float | None = self._norm
        if norm is None:
            flat = self.array.ravel("K")
            if self.field != "real":
                flat = flat.view(_REAL)
            if len(flat) <= _LISTED:
                norm = math.hypot(*flat.tolist())
            else:
                squares = loaded_blas().dot(flat, flat)
                safe = _LEAST_SQUARES < squares < _MOST_SQUARES
                norm = math.sqrt(squares) if safe else FLOAT64.rescaled_norm(self.parts)
            self._norm = norm
        return norm


@lru_cache(maxsize=128)
def _mask(
    shape: tuple[int, int], offset: int, values: tuple[float, float, float], by_columns: bool
) -> Array:
    rows, columns = shape
    if by_columns:
        return _mask((columns, rows), -offset, values[::-1], False).T
    mask = banded(rows, columns, offset, np.array(values))
    return mask.copy() if mask.size <= _WRITTEN_MASK else mask
