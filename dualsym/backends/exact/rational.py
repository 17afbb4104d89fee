"""Solves and ranks on python-flint's rational matrices, for ℚ, ℚ(i) and rational quaternions."""

import numpy as np

from dualsym.backends.exact.arithmetic import EXACT, all_rational, from_flint, to_flint
from dualsym.backends.protocol import Singular
from dualsym_numeric.arithmetic import Array, Indices
from dualsym_numeric.dense import Dense, block, vstack


def is_rational_matrix(matrix: Dense) -> bool:
    if all(map(all_rational, matrix.parts)):
        return True
    # Looking first saves splitting long formulas into real and imaginary parts.
    entries = (entry for part in matrix.parts for entry in part.flat if hasattr(entry, "ring"))
    return all(len(e.ring.members) == 1 and e.ring.algebraic and not e.ring.real for e in entries)


def _stacked(matrix: Dense) -> Dense:
    return vstack(*matrix.components())


def real_form(matrix: Dense) -> Array:
    """The real matrix that acts on stacked components as `matrix` acts from the left."""
    a, *others = matrix.components()
    if matrix.field == "real":
        return a.parts[0]
    if matrix.field == "complex":
        return block([[a, -others[0]], [others[0], a]]).parts[0]
    b, c, d = others
    return block([[a, -b, -c, -d], [b, a, -d, c], [c, d, a, -b], [d, -c, b, a]]).parts[0]


def solve(matrix: Dense, right: Dense) -> Dense:
    """matrix⁻¹ @ right, for rational matrices. Raises `Singular`."""
    size = matrix.shape[0]
    if not (size and right.shape[1]):
        return right.widened(matrix.field)
    matrix, right = matrix.widened(right.field), right.widened(matrix.field)
    try:
        solution = from_flint(to_flint(real_form(matrix)).solve(to_flint(_stacked(right).parts[0])))
    except ZeroDivisionError:
        raise Singular from None
    pieces = np.split(solution, solution.shape[0] // size)
    return Dense.from_components([Dense(EXACT, "real", piece) for piece in pieces])


def pivot_columns(matrix: Dense) -> Indices:
    """Each column that the earlier ones do not span."""
    width = matrix.shape[1]
    if 0 in matrix.shape:
        return np.arange(0)
    real = real_form(matrix)
    count = real.shape[1] // width
    by_column = np.arange(count * width).reshape(count, width).T.ravel()
    return np.asarray(_leading_columns(real[:, by_column])[::count] // count, dtype=np.intp)


def _leading_columns(array: Array) -> Indices:
    reduced, rank = to_flint(array).rref()
    return np.asarray(np.argmax(from_flint(reduced)[:rank] != 0, axis=1), dtype=np.intp)


def nullspace(matrix: Dense) -> Dense:
    """A basis, with the identity in the rows of the columns that are not pivots."""
    width, columns = matrix.shape[1], pivot_columns(matrix)
    rows, free = pivot_columns(matrix.H), np.setdiff1d(np.arange(width), columns)
    bound = -solve(matrix[rows, columns], matrix[rows, free])
    return vstack(bound, Dense.identity(EXACT, len(free)))[np.argsort([*columns, *free]), :]
