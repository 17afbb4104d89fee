"""Float64 on many matrices at once: each array has the shape (count, rows, columns).

A two-dimensional array stands for the same matrix in every member. Magnitudes are arrays too, with
an entry for each member.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dualsym_numeric.arithmetic import Array, Field, Indices
from dualsym_numeric.dense import Dense, Diagonal, Unwritten, Zero
from dualsym_numeric.float64 import FLOAT64, SAFE_SQUARES, Float64

#: Up to this order, the same entry of all members lies together in memory, so that NumPy's inner
#: loops run along the stack. Larger members lie whole, for BLAS.
SMALL_ORDER = 8
# A copy into that order passes over its source many times, so it goes by pieces that stay cached.
_CACHED_BYTES = 30_000


def _sums_of_squares(array: Array) -> Array:
    if array.dtype.kind == "c":
        return _sums_of_squares(array.real) + _sums_of_squares(array.imag)
    return np.einsum("...ij,...ij->...", array, array)  # type: ignore[no-any-return]


class Stacked(Float64):
    def __init__(self, count: int) -> None:
        self.count = count

    def _allocated(self, make: Any, shape: Sequence[int], dtype: Any) -> Array:
        small = max(shape) <= SMALL_ORDER
        array: Array = make((*shape, self.count) if small else (self.count, *shape), dtype)
        return array.transpose(2, 0, 1) if small else array

    def zeros(self, shape: tuple[int, int]) -> Array:
        return self._allocated(np.zeros, shape, float)

    def identity(self, rows: int, columns: int) -> Array:
        return self.arranged(np.eye(rows, columns))

    def arranged(self, array: Array, dtype: Any = None) -> Array:
        """A copy, in the order in memory that suits its size."""
        copy = self._allocated(np.empty, array.shape[-2:], dtype or array.dtype)
        if array.ndim == 2 or array.strides[0] == copy.strides[0]:
            copy[...] = array
            return copy
        step = _CACHED_BYTES // (copy[:1].nbytes or 1) + 1
        for start in range(0, self.count, step):
            copy[start : start + step] = array[start : start + step]
        return copy

    def concatenate(self, arrays: Sequence[Array], axis: int) -> Array:
        shape = list(arrays[0].shape[-2:])
        shape[axis] = sum(array.shape[axis] for array in arrays)
        whole = [np.broadcast_to(a, (self.count, *a.shape)) if a.ndim == 2 else a for a in arrays]
        return np.concatenate(whole, axis, self._allocated(np.empty, shape, arrays[0].dtype))

    def take_rows(self, array: Array, rows: Indices | list[int]) -> Array:
        """`rows` may have a row of its own for each member."""
        if np.ndim(rows) == 1:
            return self.arranged(array[..., rows, :])
        whole = np.broadcast_to(array, (self.count, *array.shape[-2:]))
        return self.arranged(whole[np.arange(self.count)[:, np.newaxis], rows])

    def matmul(self, left: Array, right: Array) -> Array:
        if left.shape[-1] == 1:
            return left * right
        if max(*left.shape[-2:], right.shape[-1]) > SMALL_ORDER:
            return left @ right
        shape = left.shape[-2], right.shape[-1]
        product = self._allocated(np.empty, shape, np.result_type(left, right))
        return np.einsum("...ij,...jk->...ik", left, right, out=product)

    def norm(self, parts: Sequence[Array]) -> Any:
        if parts[0].ndim == 2:
            return FLOAT64.norm(parts)
        squares = sum(map(_sums_of_squares, parts[1:]), _sums_of_squares(parts[0]))
        lengths = np.sqrt(squares)
        least, most = SAFE_SQUARES
        is_safe = least < squares.min(initial=1) and squares.max(initial=1) < most
        if not (is_safe or self.vanishes(parts)):
            unsafe = ~((squares > least) & (squares < most))
            entries = self.magnitudes([part[unsafe] for part in parts])
            largest = entries.max(axis=(1, 2), keepdims=True)
            scaled = entries / np.where(largest > 0, largest, 1)
            lengths[unsafe] = largest[:, 0, 0] * np.sqrt(_sums_of_squares(scaled))
        return lengths

    def surely_equal(self, left: Array, right: Array) -> bool:
        return not (left != right).any()

    def vanishes(self, parts: Sequence[Array]) -> bool:
        """Whether every member is exactly zero."""
        return not any((part != 0).any() for part in parts)


def member(stack: Dense, index: int) -> Dense:
    if isinstance(stack, Zero):
        return Zero(FLOAT64, stack.field, stack.shape)
    return Dense(FLOAT64, stack.field, *[part[index].copy() for part in stack.parts])


def members(stack: Dense, which: slice | Indices, arithmetic: Stacked) -> Dense:
    """Some of the members, as many as `arithmetic` counts."""
    if isinstance(stack, Zero):
        return Zero(arithmetic, stack.field, stack.shape)
    parts = [part[which] for part in stack.parts]
    arranged = parts if isinstance(which, slice) else map(arithmetic.arranged, parts)
    return Dense(arithmetic, stack.field, *arranged)


def repeated(matrix: Dense, arithmetic: Stacked) -> Dense:
    """The same matrix as every member, with no copy."""
    if isinstance(matrix, Zero):
        return Zero(arithmetic, matrix.field, matrix.shape)
    shape = (arithmetic.count, *matrix.shape)
    return Dense(arithmetic, matrix.field, *[np.broadcast_to(p, shape) for p in matrix.parts])


def gathered(
    arithmetic: Stacked,
    field: Field,
    shape: tuple[int, int],
    pieces: Sequence[tuple[int | slice, Dense]],
) -> Dense:
    """Each piece written over the members at its place, and filled up with zeros."""
    zero = Zero(arithmetic, field, shape)
    if all(isinstance(piece, Zero) for _, piece in pieces):
        return zero
    whole = zero.writable()
    for place, piece in pieces:
        rows, columns = piece.shape
        for target, source in zip(whole.parts, piece.widened(field).parts, strict=True):
            if piece.shape != shape:
                target[place] = 0
            target[place, :rows, :columns] = source
    return whole


def not_finite(stack: Dense) -> Indices:
    """The members that hold NaN or infinity."""
    if isinstance(stack, Diagonal):
        stack = stack.row
    if isinstance(stack, Unwritten) or all(np.isfinite(part).all() for part in stack.parts):
        return np.arange(0)
    finite = [np.isfinite(part).all(axis=(1, 2)) for part in stack.parts]
    return np.flatnonzero(~np.all(finite, axis=0))
