"""What a dual algorithm may ask of a backend.

A backend object serves one call. It factors ordinary matrices, decides what is zero, and keeps
what those decisions assumed. Products and sums are operators of `dualsym_numeric.dense.Dense`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple, TypeAlias

from dualsym_numeric import progress
from dualsym_numeric.arithmetic import Arithmetic, Indices, Magnitude
from dualsym_numeric.blocked import Blocked
from dualsym_numeric.dense import Dense
from dualsym_numeric.elimination import Triangles

Pivoting: TypeAlias = Literal["auto", "none", "partial", "complete"]


class Singular(ArithmeticError):
    """A square matrix has no inverse."""


class NotDefinite(ArithmeticError):
    """A Hermitian matrix has a pivot of the wrong sign, or a zero one where none is allowed."""


class RankFactors(NamedTuple):
    """A = left @ right, with k = rank A columns in `left`, and the pseudoinverse of each."""

    left: Dense
    right: Dense
    left_inverse: Dense
    right_inverse: Dense
    #: Whether `left` is known to have orthonormal columns.
    orthonormal: bool = False

    @property
    def rank(self) -> int:
        return self.left.shape[1]

    def off_range(self, matrix: Dense) -> Dense:
        """(I − AA†) @ matrix."""
        if self.rank == self.left.shape[0]:
            return matrix.zeros_like()
        return matrix - self.left @ (self.left_inverse @ matrix)

    def off_rows(self, matrix: Dense) -> Dense:
        """matrix @ (I − A†A)."""
        if self.rank == self.right.shape[1]:
            return matrix.zeros_like()
        return matrix - (matrix @ self.right_inverse) @ self.right


class WeightedCholesky(NamedTuple):
    """A[order, order] = lower @ diag(weights) @ lower.H. No weights means ones."""

    order: Indices
    lower: Dense
    weights: Dense | None


class WeightedQR(NamedTuple):
    """A[:, order] = basis @ upper, with k = rank A orthogonal columns in `basis`.

    `weights` are their squared lengths, and no weights means ones.
    """

    order: Indices
    basis: Dense
    upper: Dense
    weights: Dense | None


class Backend(ABC):
    """Values are real rows. A `scale` is the size, from `size`, that a zero is small against."""

    arithmetic: Arithmetic
    #: Triangular solves, and products with structure.
    kernels: Blocked
    #: How many steps of an elimination are taken together.
    block_size = 96

    @abstractmethod
    def size(self, matrix: Dense) -> Magnitude: ...

    @abstractmethod
    def is_zero(self, matrix: Dense, scale: Magnitude, sensitivity: Magnitude = 0) -> bool:
        """`sensitivity` is added to the scale, with a warning where it decides the answer."""

    @abstractmethod
    def violation(self, difference: Dense, scale: Magnitude) -> tuple[int, int] | None:
        """The worst entry of a difference that the input should make zero, or None if it does."""

    @abstractmethod
    def is_stable(self, residual: Dense, scale: Magnitude) -> bool:
        """Whether a step's residual is no more than rounding explains."""

    @abstractmethod
    def advice(self) -> str:
        """How near the decisions were to going the other way, to end an error message with."""

    @abstractmethod
    def signs(self, values: Dense, scale: Magnitude = 0, quiet: bool = False) -> list[int]:
        """−1, 0 or 1 for each. `quiet` is for a decision that no result is sensitive to.

        Without a scale, the largest value is the scale.
        """

    @abstractmethod
    def ascending(self, values: Dense) -> Indices:
        """The order that sorts the values, keeping equal ones as they stand."""

    @abstractmethod
    def clusters(self, values: Dense) -> tuple[Dense, list[slice]]:
        """Sorted values with the members of each cluster made equal, and the clusters."""

    @abstractmethod
    def eigh(self, matrix: Dense) -> tuple[Dense, Dense]:
        """W and ascending d with matrix = W diag(d) Wᴴ."""

    @abstractmethod
    def takagi(self, matrix: Dense) -> tuple[Dense, Dense]:
        """W and descending d ≥ 0 with matrix = W diag(d) takagi_adjoint(W)."""

    @abstractmethod
    def svd(self, matrix: Dense, full: bool) -> tuple[Dense, Dense, Dense]:
        """U, descending d and V with matrix = U diag(d) Vᴴ; with `full`, U and V are square."""

    @abstractmethod
    def rank(self, matrix: Dense) -> int: ...

    @abstractmethod
    def rank_factors(self, matrix: Dense, scale: Magnitude = 0) -> RankFactors:
        """Without a scale, the rank is relative to the matrix itself."""

    @abstractmethod
    def lu(self, matrix: Dense, pivot: Pivoting) -> Triangles:
        """As many steps as the rank. Raises `ZeroPivot` if `pivot` does not allow them."""

    @abstractmethod
    def cholesky(self, matrix: Dense, pivot: bool) -> WeightedCholesky:
        """Raises `NotDefinite`. Only with `pivot` may the matrix be semidefinite."""

    @abstractmethod
    def qr(self, matrix: Dense, pivot: bool, scale: Magnitude = 0) -> WeightedQR:
        """Raises `ZeroPivot` if, without `pivot`, the first min(m, n) columns are dependent."""

    def blocks(self, steps: int, size: int = 0) -> Iterator[tuple[slice, slice, slice, slice]]:
        """Each block and what follows it: in the whole matrix, and in the Schur complement."""
        size = size or self.block_size
        for start in range(0, steps, size):
            progress.report("ε part of pivot", start, steps)
            stop = min(start + size, steps)
            count = stop - start
            yield slice(start, stop), slice(stop, None), slice(count), slice(count, None)

    def unrounded_lu(self, matrix: Dense) -> Triangles:
        """An LU that stops only where what is left is exactly zero."""
        return self.lu(matrix, "auto")

    def unbounded(self, matrix: Dense) -> Dense:
        """The matrix in an arithmetic where long products cannot overflow."""
        return matrix

    def solver(self, matrix: Dense) -> Callable[[Dense], Dense]:
        """The function B ↦ matrix⁻¹B. Raises `Singular`."""
        rows, columns, lower, upper = self.lu(matrix, "auto")
        if lower.shape[1] < matrix.shape[0]:
            raise Singular

        def solve(right: Dense) -> Dense:
            forward = self.kernels.solve_lower(lower, right[rows, :])
            return self.kernels.solve_upper(upper, forward)[columns.argsort(), :]

        return solve
