"""The kernels on a stack. They take the same steps for every member, as if it were generic.

A member that is not gets meaningless numbers, perhaps NaN, and the caller must find that out from
its pivots and values.
"""

from collections.abc import Callable

import numpy as np

from dualsym_numeric.arithmetic import Array, Indices
from dualsym_numeric.blocked import Blocked
from dualsym_numeric.dense import Dense, hstack
from dualsym_numeric.elimination import unpack
from dualsym_numeric.embedding import embed, takagi_operator, takagi_vectors, unembed_columns
from dualsym_numeric.jacobi import jacobi_eigh
from dualsym_numeric.stacked import Stacked

#: Real members up to this order, in stacks of at least this many, go to Jacobi's method.
JACOBI_ORDER, JACOBI_COUNT = 4, 1000


def pivot_sizes(matrix: Dense) -> Array:
    """As a single LU measures them: LAPACK takes |re| + |im| for a complex number."""
    if matrix.field != "complex":
        return matrix.magnitudes()
    sizes: Array = np.abs(matrix.parts[0].real) + np.abs(matrix.parts[0].imag)
    return sizes


class StackedKernels(Blocked):
    def __init__(self, arithmetic: Stacked) -> None:
        self.arithmetic = arithmetic

    def _wrap(self, array: Array) -> Dense:
        field = "complex" if array.dtype.kind == "c" else "real"
        return Dense(self.arithmetic, field, self.arithmetic.arranged(array))  # type: ignore[arg-type]

    def divide_upper(self, left: Dense, upper: Dense) -> Dense:
        return left / upper if upper.shape[0] == 1 else super().divide_upper(left, upper)

    def lu(self, matrix: Dense, exchange: bool) -> tuple[Indices, Dense, Dense]:
        """With an order of rows for each member."""
        everyone, work = np.arange(self.arithmetic.count), matrix.map(self.arithmetic.arranged)
        rows = np.tile(np.arange(matrix.shape[0]), (len(everyone), 1))
        for step in range(min(matrix.shape[0] - 1, matrix.shape[1])):
            here, rest = slice(step, step + 1), slice(step + 1, None)
            if exchange:
                best = step + pivot_sizes(work[step:, here])[..., 0].argmax(axis=1)
                for array in (rows, *work.parts):
                    chosen = array[everyone, best]
                    array[everyone, best] = array[:, step]
                    array[:, step] = chosen
            multipliers = work[rest, here] / work[here, here]
            work.write(rest, rest, work[rest, rest] - multipliers * work[here, rest])
            work.write(rest, here, multipliers)
        return rows, *unpack(work, min(matrix.shape))

    def cholesky(self, matrix: Dense) -> Dense:
        lower = matrix.zeros_like().writable()
        for step in range(matrix.shape[0]):
            here, rest = slice(step, step + 1), slice(step + 1, None)
            column = matrix[step:, here]
            if step:
                column = column - lower[step:, :step] @ lower[here, :step].H
            root = column[:1, :].real.sqrt()
            lower.write(here, here, root)
            lower.write(rest, here, column[1:, :] / root)
        return lower

    def qr(self, matrix: Dense) -> tuple[Dense, Dense]:
        """By Gram and Schmidt, twice over, which is enough for clearly independent columns."""
        steps, everything = min(matrix.shape), slice(None)
        basis = matrix[:, :steps].zeros_like().writable()
        lengths = []
        for step in range(steps):
            column, known = matrix[:, step : step + 1], basis[:, :step]
            for _ in range(2):
                column = column - known @ (column.H @ known).H
            length = Dense(self.arithmetic, "real", column.norm()[:, np.newaxis, np.newaxis])
            basis.write(everything, slice(step, step + 1), column / length)
            lengths.append(length)
        # The lengths show a dependent column, whose normalized noise may point anywhere.
        return basis, (basis.H @ matrix).triu().with_diagonal(hstack(*lengths))

    def _orthonormalized(self, basis: Dense) -> Dense:
        return self.divide_upper(basis, self.cholesky(basis.H @ basis).H)

    def eigh(self, matrix: Dense) -> tuple[Dense, Dense]:
        """Over ℍ, only for values that are well apart."""
        if matrix.field == "quaternion":
            vectors, values = self.eigh(embed(matrix))
            return self._orthonormalized(unembed_columns(vectors[:, ::2])), values[:, ::2]
        solver: Callable[[Array], tuple[Array, Array]] = np.linalg.eigh
        many_small = matrix.shape[0] <= JACOBI_ORDER and self.arithmetic.count >= JACOBI_COUNT
        if matrix.field == "real" and many_small:
            solver = jacobi_eigh
        ascending, columns = solver(matrix.parts[0])
        return self._wrap(columns), self._wrap(ascending[:, np.newaxis, :])

    def svd(self, matrix: Dense) -> tuple[Dense, Dense, Dense]:
        """Thin, of a matrix that is not wide. Over ℍ, only for values that are well apart."""
        if matrix.field == "quaternion":
            _, values, vectors = self.svd(embed(matrix))
            right = self._orthonormalized(unembed_columns(vectors[:, ::2]))
            return self.qr(matrix @ right)[0], values[:, ::2], right
        left, descending, adjoint = np.linalg.svd(matrix.parts[0], full_matrices=False)
        return self._wrap(left), self._wrap(descending[:, np.newaxis, :]), self._wrap(adjoint).H

    def takagi(self, matrix: Dense) -> tuple[Dense, Dense]:
        """Only for values that are well above zero."""
        size = matrix.shape[0]
        signed, vectors = np.linalg.eigh(takagi_operator(matrix).parts[0])
        basis = takagi_vectors(self._wrap(vectors[..., : size - 1 : -1]), matrix.field)
        return self._orthonormalized(basis), self._wrap(signed[:, np.newaxis, : size - 1 : -1])
