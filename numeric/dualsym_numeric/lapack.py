"""The kernels in float64, on LAPACK and level-3 BLAS."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import scipy.linalg
from scipy.linalg import blas, lapack

from dualsym_numeric.arithmetic import Array, Indices, Magnitude
from dualsym_numeric.blas import is_row_major, product, routine, triangular
from dualsym_numeric.dense import Dense, hstack, vstack
from dualsym_numeric.elimination import ZeroPivot, unpack
from dualsym_numeric.embedding import embed, embed_columns, unembed, unembed_columns
from dualsym_numeric.float64 import FLOAT64
from dualsym_numeric.kernels import Kernels

_PANEL = 64


def _wrap(array: Array) -> Dense:
    return Dense(FLOAT64, "complex" if array.dtype.kind == "c" else "real", array)


def _row(values: Array) -> Dense:
    return _wrap(values[np.newaxis, :])


def _triangular(name: str, triangle: Dense, other: Dense, lower: bool, left: bool) -> Dense:
    return _wrap(triangular(name, triangle.parts[0], other.parts[0], lower, left))


def _is_plain(*matrices: Dense) -> bool:
    """Whether LAPACK takes this matrix, or these two, as they are."""
    first, last = matrices[0], matrices[-1]
    return first.field != "quaternion" != last.field and 0 not in first.shape + last.shape


class Lapack(Kernels):
    def _solve(self, triangle: Dense, right: Dense, lower: bool) -> Dense:
        if 0 in right.shape:
            return right.widened(triangle.field)
        if _is_plain(triangle, right):
            return _triangular("trsm", triangle, right, lower, left=True)
        triangle, right = triangle.widened("quaternion"), right.widened("quaternion")
        # The embedding is triangular only if the diagonal is real.
        inverses = Dense.constant(FLOAT64, 1) / triangle.diagonal().T
        unit, scaled = embed(inverses * triangle), embed_columns(inverses * right)
        return unembed_columns(_triangular("trsm", unit, scaled, lower, left=True))

    def solve_lower(self, lower: Dense, right: Dense) -> Dense:
        return self._solve(lower, right, lower=True)

    def solve_upper(self, upper: Dense, right: Dense) -> Dense:
        return self._solve(upper, right, lower=False)

    def divide_upper(self, left: Dense, upper: Dense) -> Dense:
        if _is_plain(left, upper):
            return _triangular("trsm", upper, left, lower=False, left=False)
        return super().divide_upper(left, upper)

    def multiply_lower(self, lower: Dense, right: Dense) -> Dense:
        if not _is_plain(lower, right):
            return lower @ right
        size = lower.shape[1]
        top = _triangular("trmm", lower[:size, :], right, lower=True, left=True)
        return vstack(top, lower[size:, :] @ right)

    def multiply_upper(self, left: Dense, upper: Dense) -> Dense:
        if not _is_plain(left, upper):
            return left @ upper
        size = upper.shape[0]
        corner = _triangular("trmm", upper[:, :size], left, lower=False, left=False)
        return hstack(corner, left @ upper[:, size:])

    def lu(self, matrix: Dense, exchange: bool) -> tuple[Indices, Dense, Dense]:
        if not (exchange and _is_plain(matrix)):
            return super().lu(matrix, exchange)
        packed, swaps, info = routine(lapack, "getrf", *matrix.parts)(matrix.parts[0])
        if info:
            raise ZeroPivot
        positions = np.arange(matrix.shape[0], dtype=np.float64)[:, np.newaxis]
        rows = lapack.dlaswp(positions, swaps)[:, 0].astype(np.intp)
        return rows, *unpack(_wrap(packed), min(matrix.shape))

    def cholesky(self, matrix: Dense) -> Dense:
        if not matrix.shape[0]:
            return matrix
        if matrix.field == "quaternion":
            return unembed(self.cholesky(embed(matrix)))
        # The transpose of a row-major array is column-major, and its upper factor is Lᵀ.
        factor, info = routine(lapack, "potrf", *matrix.parts)(matrix.parts[0].T, lower=False)
        if info:
            raise ZeroPivot
        return _wrap(factor.T)

    def cholesky_order(self, matrix: Dense, rank: int) -> Indices:
        if not _is_plain(matrix):
            return super().cholesky_order(matrix, rank)
        _, order, _, _ = routine(lapack, "pstrf", *matrix.parts)(matrix.parts[0], tol=0.0)
        return np.asarray(order - 1, dtype=np.intp)

    def reflector_qr(self, matrix: Dense, columns: int) -> tuple[Dense, Dense]:
        if not _is_plain(matrix):
            return super().reflector_qr(matrix, columns)
        # geqrt factors its panels recursively, where geqrf falls back on level-2 BLAS.
        array, steps = matrix.parts[0], min(matrix.shape)
        packed, weights, _ = routine(lapack, "geqrt", array)(min(steps, _PANEL), array)
        identity = np.eye(matrix.shape[0], columns, dtype=array.dtype, order="F")
        apply = routine(lapack, "gemqrt", array)
        unitary, _ = apply(packed[:, :steps], weights, identity, overwrite_c=True)
        return _wrap(unitary), _wrap(packed[:steps]).triu()

    def minus_product(self, matrix: Dense, left: Dense, right: Dense) -> Dense:
        if not _is_plain(matrix, left):
            return super().minus_product(matrix, left, right)
        return _wrap(product(left.parts[0], right.parts[0], from_matrix=matrix.parts[0]))

    def minus_hermitian_product(self, matrix: Dense, left: Dense, right: Dense) -> Dense:
        if not _is_plain(matrix, left):
            return super().minus_hermitian_product(matrix, left, right)
        # On the transposed problem, whose upper triangle is the lower one here.
        update, adjoint = (blas.dsyr2k, 1) if matrix.field == "real" else (blas.zher2k, 2)
        a, b, c = (factor.parts[0].T for factor in (left, right, matrix))
        return _wrap(update(-1.0, a, b, beta=1.0, c=c, trans=adjoint, lower=False).T)

    def congruence(self, basis: Dense, hermitian: Dense) -> Dense:
        if not _is_plain(basis, hermitian) or basis.shape[0] < _PANEL:
            return super().congruence(basis, hermitian)
        # With E = T + Tᴴ for a triangular T, the first product costs half.
        triangle = hermitian.parts[0].copy(order="K")
        np.fill_diagonal(triangle, triangle.diagonal() / 2)
        half = basis.H @ _triangular("trmm", _wrap(triangle), basis, lower=True, left=True)
        return half + half.H

    def independent_columns(self, matrix: Dense, count: int) -> Indices:
        if not _is_plain(matrix):
            return super().independent_columns(matrix, count)
        _, order = scipy.linalg.qr(matrix.parts[0], mode="r", pivoting=True, check_finite=False)
        return np.asarray(order[:count], dtype=np.intp)

    def commutative_eigh(self, matrix: Dense) -> tuple[Dense, Dense]:
        solver = lapack.dsyevd if matrix.field == "real" else lapack.zheevd
        array = matrix.parts[0]
        own_transpose = matrix.field == "real" and is_row_major(array)
        values, vectors, info = solver(array.T if own_transpose else array, lower=True)
        if info:
            values, vectors = scipy.linalg.eigh(matrix.parts[0], driver="ev", check_finite=False)
        return _wrap(vectors), _row(values)

    def commutative_svd(self, matrix: Dense, full: bool) -> tuple[Dense, Dense, Dense]:
        left, values, right = _svd(matrix.parts[0], full_matrices=full)
        return _wrap(left), _row(values), _wrap(right).H

    def schur(self, matrix: Dense) -> tuple[Dense, Dense]:
        # A power of two, since the step from the real form to the complex one squares entries.
        unit = 2.0 ** (math.frexp(matrix.norm())[1] - 1)
        upper, unitary = scipy.linalg.schur(matrix.parts[0] / unit, check_finite=False)
        if matrix.field == "real":
            upper, unitary = scipy.linalg.rsf2csf(upper, unitary, check_finite=False)
        return _wrap(unitary), _wrap(np.triu(upper) * unit)

    def probes(self, like: Dense, size: int) -> Dense:
        return _probes(size)

    def rough_singular_values(self, matrix: Dense, threshold: Magnitude | None = None) -> Dense:
        if 0 in matrix.shape:
            return matrix.real.diagonal()
        if matrix.field == "quaternion":
            return self.rough_singular_values(embed(matrix))[:, ::2]
        return _row(_svd(matrix.parts[0], compute_uv=False))


@lru_cache(maxsize=16)
def _probes(size: int) -> Dense:
    return _wrap(np.random.default_rng(0).standard_normal((size, 4)))


def _svd(array: Array, **options: bool) -> Any:
    try:
        return scipy.linalg.svd(array, check_finite=False, **options)
    except np.linalg.LinAlgError:
        # Divide and conquer fails to converge on rare input that the QR iteration takes.
        return scipy.linalg.svd(array, check_finite=False, lapack_driver="gesvd", **options)


LAPACK = Lapack()
