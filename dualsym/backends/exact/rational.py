"""Solves and ranks on python-flint's rational matrices, for ℚ, ℚ(i) and rational quaternions."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from flint import fmpz_mat

from dualsym.backends.exact.arithmetic import EXACT, all_rational, to_flint
from dualsym.backends.exact.packed import Rationals, integer_matrix
from dualsym.backends.protocol import Singular
from dualsym_numeric.arithmetic import Array, Indices
from dualsym_numeric.dense import Dense, block, vstack
from dualsym_numeric.elimination import Triangles
from dualsym_numeric.packed import array_of

# An inverse costs about as much as solving for this part of its columns.
_WORTH_INVERTING = 1 / 4
# Working without fractions carries its powers, which in Hilbert's matrix nearly all cancel.
_LONGEST_DENOMINATOR = 2**64


def is_rational_matrix(matrix: Dense) -> bool:
    if isinstance(matrix, Rationals) or all(map(all_rational, matrix.parts)):
        return True
    # Looking first saves splitting long formulas into real and imaginary parts.
    entries = (entry for part in matrix.parts for entry in part.flat if hasattr(entry, "ring"))
    return all(len(e.ring.members) == 1 and e.ring.algebraic and not e.ring.real for e in entries)


def _stacked(matrix: Dense) -> Dense:
    return vstack(*matrix.components())


def real_form(matrix: Dense) -> Array:
    """The real matrix that acts on stacked components as `matrix` acts from the left."""
    return _as_real(matrix).parts[0]


def _as_real(matrix: Dense) -> Dense:
    a, *others = matrix.components()
    if matrix.field == "real":
        return a
    if matrix.field == "complex":
        return block([[a, -others[0]], [others[0], a]])
    b, c, d = others
    return block([[a, -b, -c, -d], [b, a, -d, c], [c, d, a, -b], [d, -c, b, a]])


def _solve(matrix: Dense, right: Dense) -> Dense:
    matrix, right = matrix.widened(right.field), right.widened(matrix.field)
    real, stacked = (to_flint(m.parts[0]) for m in (_as_real(matrix), _stacked(right)))
    pieces = np.split(array_of(real.solve(stacked)), real.nrows() // matrix.shape[0])
    return Dense.from_components([Dense(EXACT, "real", piece) for piece in pieces])


def inverse(matrix: Dense) -> Dense:
    """Of a regular matrix. Reducing [A, I] without fractions leaves it over one denominator."""
    size, real = matrix.shape[0], Rationals.of(_as_real(matrix))
    if real is None or real.denominator > _LONGEST_DENOMINATOR:
        return _solve(matrix, Dense.identity(EXACT, size)) if size else matrix
    height = real.shape[0]
    beside = np.hstack([real.integers()[0], np.eye(height, size, dtype=int).astype(object)])
    reduced, denominator, _ = integer_matrix(beside).rref()
    pieces = np.split(array_of(reduced)[:, height:], height // size)
    return real.over([integer_matrix(piece) * real.denominator for piece in pieces], denominator)


def is_regular(matrix: Dense) -> bool:
    return len(pivot_columns(matrix)) == matrix.shape[0]


def solver(matrix: Dense) -> Callable[[Dense], Dense]:
    """The function B ↦ matrix⁻¹B, where B need not be rational. Raises `Singular`."""
    if not is_regular(matrix):
        raise Singular
    inverted = cache(lambda: inverse(matrix))

    def solve(right: Dense) -> Dense:
        if 0 in right.shape:
            return right.widened(matrix.field)
        if right.shape[1] < matrix.shape[0] * _WORTH_INVERTING and is_rational_matrix(right):
            return _solve(matrix, right)
        return inverted() @ right

    return solve


def adjugate(matrix: Dense) -> tuple[Dense, Dense] | None:
    """With the determinant, for a regular matrix over ℚ."""
    packed = Rationals.of(matrix) if matrix.field == "real" else None
    if packed is None or not (top := packed.numerators[0].det()):
        return None
    determinant = packed.over([fmpz_mat([[top]])], packed.denominator ** matrix.shape[0])
    return inverse(packed) * determinant, determinant


def lu(matrix: Dense) -> Triangles | None:
    """Without fractions, each pivot the first nonzero entry of its column. None if one has none."""
    packed = Rationals.of(matrix) if matrix.field == "real" else None
    if packed is None or packed.denominator > _LONGEST_DENOMINATOR:
        return None
    exchanges, lower, _, upper = map(array_of, packed.numerators[0].fflu())
    steps, minors = min(matrix.shape), upper.diagonal()
    if not all(minors):
        return None
    one = EXACT.number(1)
    earlier = np.array([one, *minors[:-1]], dtype=object)[:, np.newaxis]
    L = Dense(EXACT, "real", lower[:, :steps] * (one / minors))
    U = Dense(EXACT, "real", upper[:steps] * (one / (earlier * packed.denominator)))
    return Triangles(np.argmax(exchanges != 0, axis=1), np.arange(matrix.shape[1]), L, U)


def _multiple(real: Dense) -> Any:
    """As one of python-flint's matrices."""
    packed = Rationals.of(real)
    return to_flint(real.parts[0]) if packed is None else packed.numerators[0]


def pivot_columns(matrix: Dense) -> Indices:
    """Each column that the earlier ones do not span."""
    width = matrix.shape[1]
    if 0 in matrix.shape:
        return np.arange(0)
    real = _as_real(matrix)
    count = real.shape[1] // width
    if count > 1:
        real = real[:, np.arange(count * width).reshape(count, width).T.ravel()]
    multiple = _multiple(real)
    if (rank := multiple.rank()) == count * width:
        return np.arange(width)
    leading = np.argmax(array_of(multiple.rref()[0])[:rank] != 0, axis=1)
    return np.asarray(leading[::count] // count, dtype=np.intp)


def nullspace(matrix: Dense) -> Dense:
    """A basis, with the identity in the rows of the columns that are not pivots."""
    width, columns = matrix.shape[1], pivot_columns(matrix)
    rows, free = pivot_columns(matrix.H), np.setdiff1d(np.arange(width), columns)
    bound = -solver(matrix[rows, columns])(matrix[rows, free])
    return vstack(bound, Dense.identity(EXACT, len(free)))[np.argsort([*columns, *free]), :]
