"""Linear systems, inverses and least squares."""

from collections.abc import Iterator

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual, dimensions
from dualsym.algebra.inversion import inverse, solution
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.symmetry import require_square
from dualsym.algebra.value import dual_of
from dualsym.backends.protocol import Backend
from dualsym.decompositions.obstruction import unobstructed_factors
from dualsym.decompositions.results import Equation, MatrixResult, identity_like
from dualsym.decompositions.stacks import stackable
from dualsym.errors import InvalidInput
from dualsym_numeric.dense import Dense


class Solution(MatrixResult):
    def _equations(self) -> Iterator[Equation]:
        A, B = self._inputs
        yield Equation("A X = B", [[A, self]], [[B]])


class Inverse(MatrixResult):
    def _equations(self) -> Iterator[Equation]:
        (A,) = self._inputs
        yield Equation("A X = I", [[A, self]], [[identity_like(A, A.shape[0])]])


class LeastSquares(MatrixResult):
    def _equations(self) -> Iterator[Equation]:
        A, B = self._inputs
        yield Equation("A^H A X = A^H B", [[A.H, A, self]], [[A.H, B]])


def _system(A: MatrixLike, B: MatrixLike) -> tuple[Matrix, Matrix]:
    A, B = as_matrix(A), as_matrix(B)
    if A.shape[0] != B.shape[0]:
        raise InvalidInput(
            f"A is {dimensions(A)} and B is {dimensions(B)}; give B {A.shape[0]} rows"
        )
    return A, B


@stackable(lambda **_: solution)
def solve(A: MatrixLike, B: MatrixLike, *, rtol: float | None = None) -> Solution:
    """X with A @ X == B, for a square A whose standard part is invertible."""
    A, B = _system(A, B)
    require_square(dual_of(A), "A", "use lstsq")
    outcome = compute(solution, A, B, rtol=rtol)
    return Solution._from(outcome, outcome.value, A, B)


@stackable(lambda **_: inverse)
def inv(A: MatrixLike, *, rtol: float | None = None) -> Inverse:
    """A⁻¹ = A_s⁻¹ − εA_s⁻¹A_iA_s⁻¹."""
    A = as_matrix(A)
    require_square(dual_of(A), "A", "use pinv")
    outcome = compute(inverse, A, rtol=rtol, self_evident=True)
    return Inverse._from(outcome, outcome.value, A)


def _lstsq(backend: Backend, A: Dual, B: Dual) -> Dual:
    """The DMPGI times B, applied factor by factor."""
    way_out = "ds.pinv(A, kind='ndmpi') @ B ignores N(A)"
    factors = unobstructed_factors(backend, A, "least-squares inverse", way_out)
    F, G = factors.left_inverse, factors.right_inverse

    def solved(right: Dense) -> Dense:
        # A product with an inverse is not backward stable; solving for what it leaves mends that.
        first = G @ (F @ right)
        return first + G @ (F @ (right - A.std @ first))

    X = solved(B.std)
    moved = B.inf - A.inf @ X + F.H @ ((A.inf @ G).H @ factors.off_range(B.std))
    X_i = solved(moved)
    if factors.rank < A.shape[1]:
        X_i = X_i + (G @ factors.off_rows(F @ A.inf)).H @ X
    return Dual(X, X_i)


@stackable()
def lstsq(A: MatrixLike, B: MatrixLike, *, rtol: float | None = None) -> LeastSquares:
    """The X of least norm among those that minimize ‖A @ X − B‖; it is pinv(A) @ B."""
    A, B = _system(A, B)
    outcome = compute(_lstsq, A, B, rtol=rtol)
    return LeastSquares._from(outcome, outcome.value, A, B)
