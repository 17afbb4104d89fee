"""Level-3 BLAS on arrays in either memory order.

BLAS wants columns in a row. The transpose of a row-major array has that, so each routine is applied
to the transposed problem where that saves a copy.
"""

from typing import Any

import numpy as np
from scipy.linalg import blas

from dualsym_numeric.arithmetic import Array

dot = blas.ddot


def routine(library: Any, name: str, *arrays: Array) -> Any:
    is_complex = arrays[0].dtype.kind == "c" or arrays[-1].dtype.kind == "c"
    return getattr(library, ("z" if is_complex else "d") + name)


def is_row_major(array: Array) -> bool:
    rows, columns = array.strides
    return abs(rows) > abs(columns)


def product(left: Array, right: Array, from_matrix: Array | None = None) -> Array:
    """left @ right, or that subtracted from a matrix; row-major."""
    flip_right, flip_left = is_row_major(right), is_row_major(left)
    factors = right.T if flip_right else right, left.T if flip_left else left
    gemm, flags = routine(blas, "gemm", left, right), (not flip_right, not flip_left)
    if from_matrix is None:
        # Left to itself, SciPy would first fill the result with zeros.
        empty = np.empty((right.shape[1], left.shape[0]), np.result_type(left, right), "F")
        transposed: Array = gemm(1.0, *factors, 0.0, empty, *flags, True)
    else:
        transposed = gemm(-1.0, *factors, 1.0, from_matrix.T, *flags)
    return transposed.T


def triangular(function: Any, triangle: Array, other: Array, lower: bool, left: bool) -> Any:
    """A trsm or a trmm, with the triangle on the left or on the right."""
    down, across = triangle.strides
    if flip := down > across:
        triangle, lower = triangle.T, not lower
    down, across = other.strides
    if down > across:
        return function(1.0, triangle, other.T, left, lower, not flip).T
    return function(1.0, triangle, other, not left, lower, flip)
