"""IEEE double precision."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from dualsym_numeric.arithmetic import Arithmetic, Array
from dualsym_numeric.heap import keep_freed_memory

SAFE_SQUARES = (1e-280, 1e280)
# NumPy and SciPy each bring a BLAS, and the idle threads of one slow the other down. So whatever
# is large enough for threads goes to SciPy's, which LAPACK uses too.
SMALL_PRODUCT, _SMALL_SUM = 32**3, 4096
_SMALL_COUNT = 256


@cache
def loaded_blas() -> Any:
    """SciPy takes long to load, and only larger matrices need it."""
    return import_module("dualsym_numeric.blas")


def _sum_of_squares(array: Array) -> float:
    flat = array.ravel("K")
    if flat.size < _SMALL_SUM:
        return float(np.vdot(flat, flat).real)
    flat = flat.view(float)
    return float(loaded_blas().dot(flat, flat))


def _has_nonzero(array: Array) -> bool:
    return bool(np.count_nonzero(array if array.size < _SMALL_COUNT else array != 0))


class Float64(Arithmetic):
    epsilon = float(np.finfo(np.float64).eps)

    def number(self, value: int | Fraction) -> float:
        return float(value)

    def zeros(self, shape: tuple[int, int]) -> Array:
        return np.zeros(shape)

    def filled(self, shape: tuple[int, int], value: int | Fraction) -> Array:
        entries = np.empty(shape)
        entries.fill(float(value))
        return entries

    def matmul(self, left: Array, right: Array) -> Array:
        if left.size * right.shape[1] < SMALL_PRODUCT:
            return left.dot(right)  # type: ignore[no-any-return]
        return loaded_blas().product(left, right)  # type: ignore[no-any-return]

    def conj(self, array: Array) -> Array:
        return array.conj()

    def split(self, array: Array) -> tuple[Array, Array]:
        return array.real, array.imag

    def join(self, real: Array, imaginary: Array) -> Array:
        joined = real.astype(np.complex128)
        joined.imag = imaginary
        return joined

    def as_complex(self, array: Array) -> Array:
        return array.astype(np.complex128)

    def sqrt(self, array: Array) -> Array:
        roots: Array = np.sqrt(array)
        return roots

    def divide(self, dividend: Array, divisor: Array) -> Array:
        if dividend.dtype.kind == "c" and divisor.dtype.kind != "c":
            # NumPy would go through the reciprocal, which overflows for a subnormal divisor.
            return self.join(dividend.real / divisor, dividend.imag / divisor)
        return dividend / divisor

    def magnitudes(self, parts: Sequence[Array]) -> Array:
        lengths: Array = np.abs(parts[0])
        return lengths if len(parts) == 1 else np.hypot(lengths, np.abs(parts[1]))

    def balance(self, parts: Sequence[Array], by_column: bool = False) -> Array:
        lengths = self.magnitudes(parts)
        if by_column:
            lengths = lengths.max(axis=-2, keepdims=True, initial=0)
        return np.where(lengths > 0, lengths, 1.0)

    def norm(self, parts: Sequence[Array]) -> float:
        squares = 0.0
        for part in parts:
            squares += _sum_of_squares(part)
        if SAFE_SQUARES[0] < squares < SAFE_SQUARES[1]:
            return math.sqrt(squares)
        return self.rescaled_norm(parts)

    def rescaled_norm(self, parts: Sequence[Array]) -> float:
        """For entries whose squares may overflow or underflow."""
        if not any(map(_has_nonzero, parts)):
            return 0.0
        lengths = self.magnitudes(parts)
        largest = float(lengths.max())
        if not math.isfinite(largest):
            return largest
        return largest * math.sqrt(_sum_of_squares(lengths / largest))


FLOAT64 = Float64()
keep_freed_memory()
