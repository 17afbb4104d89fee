"""Recursive triangular kernels, whose work is matrix products. They hold over ℍ too."""

from collections.abc import Callable

import numpy as np

from dualsym_numeric.arithmetic import Arithmetic, Indices
from dualsym_numeric.dense import Dense, block, hstack, is_in_order, vstack
from dualsym_numeric.elimination import Triangles, ZeroPivot, largest_entry


class Blocked:
    """Subclasses replace a kernel where they have a faster one, and the recursions then use it."""

    def solve_lower(self, lower: Dense, right: Dense) -> Dense:
        """lower⁻¹ @ right."""
        size = lower.shape[0]
        if size == 0:
            return right.widened(lower.field)
        if size == 1:
            commutes = "quaternion" not in (lower.field, right.field)
            return right / lower if commutes else (right.conj() / lower.conj()).conj()
        half = size // 2
        top = self.solve_lower(lower[:half, :half], right[:half, :])
        rest = right[half:, :] - lower[half:, :half] @ top
        return vstack(top, self.solve_lower(lower[half:, half:], rest))

    def solve_upper(self, upper: Dense, right: Dense) -> Dense:
        """upper⁻¹ @ right."""
        return self.solve_lower(upper[::-1, ::-1], right[::-1, :])[::-1, :]

    def solver(self, matrix: Dense) -> Callable[[Dense], Dense]:
        """The function B ↦ matrix⁻¹B, with no decision about the rank. Raises `ZeroPivot`."""
        rows, lower, upper = self.lu(matrix, exchange=True)
        return self.lu_solver(Triangles(rows, np.arange(matrix.shape[1]), lower, upper))

    def lu_solver(self, triangles: Triangles) -> Callable[[Dense], Dense]:
        """The same function, from the factors of a square matrix."""
        rows, columns, lower, upper = triangles
        in_order = is_in_order(columns, len(columns))

        def solve(right: Dense) -> Dense:
            solved = self.solve_upper(upper, self.solve_lower(lower, right[rows, :]))
            return solved if in_order else solved[columns.argsort(), :]

        return solve

    def divide_upper(self, left: Dense, upper: Dense) -> Dense:
        """left @ upper⁻¹."""
        if "quaternion" in (left.field, upper.field):
            return self.solve_lower(upper.H, left.H).H
        return self.solve_lower(upper.T, left.T).T

    def identity(self, arithmetic: Arithmetic, size: int) -> Dense:
        return Dense.identity(arithmetic, size)

    def multiply_lower(self, lower: Dense, right: Dense) -> Dense:
        """lower @ right, for a lower trapezoidal first factor."""
        return lower @ right

    def multiply_upper(self, left: Dense, upper: Dense) -> Dense:
        """left @ upper, for an upper trapezoidal second factor."""
        return left @ upper

    def minus_product(self, matrix: Dense, left: Dense, right: Dense) -> Dense:
        """matrix − left @ right."""
        return matrix - left @ right

    def minus_hermitian_product(self, matrix: Dense, left: Dense, right: Dense) -> Dense:
        """matrix − left @ rightᴴ − right @ leftᴴ. Only the lower triangles count."""
        half = left @ right.H
        return matrix - half - half.H

    def congruence(self, basis: Dense, hermitian: Dense) -> Dense:
        """basisᴴ @ hermitian @ basis, exactly Hermitian."""
        return (basis.H @ (hermitian @ basis)).hermitian_part()

    def lu(self, matrix: Dense, exchange: bool) -> tuple[Indices, Dense, Dense]:
        """matrix[rows] = L @ U of rank min(m, n), exchanging rows or not. Raises `ZeroPivot`."""
        height, width = matrix.shape
        steps = min(height, width)
        rows = np.arange(height)
        if steps == 0:
            return rows, matrix[:, :0], matrix[:0, :]
        if steps == 1:
            if exchange:
                best = largest_entry(matrix[:, :1])[0]
                rows[[0, best]] = best, 0
                matrix = matrix[rows, :]
            if not matrix[:1, :1].norm() > 0:
                raise ZeroPivot
            one = Dense.constant(matrix.arithmetic, 1)
            return rows, vstack(one, matrix[1:, :1] / matrix[:1, :1]), matrix[:1, :]
        half = steps // 2
        rows, left, corner = self.lu(matrix[:, :half], exchange)
        right = matrix[rows, half:]
        top = self.solve_lower(left[:half, :], right[:half, :])
        order, lower, upper = self.lu(right[half:, :] - left[half:, :] @ top, exchange)
        rows[half:] = rows[half:][order]
        zero = Dense.zeros(matrix.arithmetic, half, steps - half)
        return (
            rows,
            block([[left[:half, :], zero], [left[half + order, :], lower]]),
            vstack(hstack(corner, top), hstack(zero.T, upper)),
        )

    def cholesky(self, matrix: Dense) -> Dense:
        """L with L @ L.H = matrix. Raises `ZeroPivot` at a pivot that is not positive."""
        size = matrix.shape[0]
        if size <= 1:
            pivot = matrix.real
            if size and not pivot.parts[0][0, 0] > 0:
                raise ZeroPivot
            return pivot.sqrt().widened(matrix.field)
        half = size // 2
        corner = self.cholesky(matrix[:half, :half])
        top = self.solve_lower(corner, matrix[:half, half:])
        rest = self.cholesky(matrix[half:, half:] - top.H @ top)
        return block([[corner, Dense.zeros(matrix.arithmetic, half, size - half)], [top.H, rest]])
