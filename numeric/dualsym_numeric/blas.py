"""Level-3 BLAS on arrays in either memory order.

BLAS wants columns in a row. The transpose of a row-major array has that, so each routine is applied
to the transposed problem where that saves a copy.
"""

from typing import Any

from scipy.linalg import blas

from dualsym_numeric.arithmetic import Array


def routine(library: Any, name: str, *arrays: Array) -> Any:
    is_complex = arrays[0].dtype.kind == "c" or arrays[-1].dtype.kind == "c"
    return getattr(library, ("z" if is_complex else "d") + name)


def is_row_major(array: Array) -> bool:
    return abs(array.strides[0]) > abs(array.strides[1])


def product(left: Array, right: Array, from_matrix: Array | None = None) -> Array:
    """left @ right, or that subtracted from a matrix; row-major."""
    update = {} if from_matrix is None else {"beta": 1.0, "c": from_matrix.T}
    flip_right, flip_left = is_row_major(right), is_row_major(left)
    transposed: Array = routine(blas, "gemm", left, right)(
        -1.0 if update else 1.0,
        right.T if flip_right else right,
        left.T if flip_left else left,
        trans_a=not flip_right,
        trans_b=not flip_left,
        **update,
    )
    return transposed.T


def triangular(name: str, triangle: Array, other: Array, lower: bool, left: bool) -> Array:
    """trsm or trmm, with the triangle on the left or on the right."""
    flip_other, flip_triangle = is_row_major(other), is_row_major(triangle)
    result: Array = routine(blas, name, triangle, other)(
        1.0,
        triangle.T if flip_triangle else triangle,
        other.T if flip_other else other,
        side=left == flip_other,
        lower=lower != flip_triangle,
        trans_a=flip_triangle != flip_other,
    )
    return result.T if flip_other else result


def sum_of_squares(array: Array) -> float:
    flat = array.ravel(order="K").view("float64")
    return float(blas.ddot(flat, flat))
