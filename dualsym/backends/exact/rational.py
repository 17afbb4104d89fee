"""Solves and ranks on python-flint's rational matrices, for ℚ, ℚ(i) and rational quaternions."""

from typing import Any

import numpy as np

from dualsym.backends.exact.arithmetic import EXACT, all_rational, from_flint, to_flint
from dualsym.backends.protocol import Singular
from numeric.arithmetic import Indices
from numeric.blocked import Blocked
from numeric.dense import Dense, hstack, vstack


def is_rational_matrix(matrix: Dense) -> bool:
    if all(map(all_rational, matrix.parts)):
        return True
    # Looking first saves splitting long formulas into real and imaginary parts.
    entries = (entry for part in matrix.parts for entry in part.flat if hasattr(entry, "ring"))
    return all(len(e.ring.members) == 1 and e.ring.algebraic and not e.ring.real for e in entries)


def _stacked(matrix: Dense) -> Dense:
    return vstack(*matrix.components())


def _real_form(matrix: Dense) -> Any:
    """The real matrix that acts on stacked components as `matrix` acts from the left."""
    count = len(Dense.zeros(EXACT, 1, 1, matrix.field).components())
    basis = Dense.identity(EXACT, count)
    units = (Dense.from_components([basis[[k], [u]] for k in range(count)]) for u in range(count))
    return to_flint(hstack(*(_stacked(matrix * unit) for unit in units)).parts[0])


def solve(matrix: Dense, right: Dense) -> Dense:
    """matrix⁻¹ @ right, for rational matrices. Raises `Singular`."""
    size = matrix.shape[0]
    if not size:
        return right.widened(matrix.field)
    matrix, right = matrix.widened(right.field), right.widened(matrix.field)
    try:
        solution = from_flint(_real_form(matrix).solve(to_flint(_stacked(right).parts[0])))
    except ZeroDivisionError:
        raise Singular from None
    pieces = np.split(solution, solution.shape[0] // size)
    return Dense.from_components([Dense(EXACT, "real", piece) for piece in pieces])


def pivot_columns(matrix: Dense) -> Indices:
    """Each column that the earlier ones do not span."""
    width = matrix.shape[1]
    if 0 in matrix.shape:
        return np.arange(0)
    real = from_flint(_real_form(matrix))
    count = real.shape[1] // width
    reduced, rank = to_flint(
        real[:, np.arange(count * width).reshape(count, width).T.ravel()]
    ).rref()
    leading = np.argmax(from_flint(reduced)[:rank] != 0, axis=1)
    return np.asarray(leading[::count] // count, dtype=np.intp)


class ExactTriangular(Blocked):
    def solve_lower(self, lower: Dense, right: Dense) -> Dense:
        if is_rational_matrix(lower) and is_rational_matrix(right):
            return solve(lower, right)
        return super().solve_lower(lower, right)
