"""The equation AᴴX + XᴴA = B."""

from collections.abc import Iterator

from dualsym.algebra.assemble import zeros
from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual, dimensions
from dualsym.algebra.inversion import dual_solution
from dualsym.algebra.symmetry import hermitian, require_square, symmetrized
from dualsym.algebra.value import dual_of
from dualsym.backends.protocol import Backend, Singular
from dualsym.decompositions.results import Equation, MatrixResult
from dualsym.errors import InvalidInput


class TransposeSolution(MatrixResult):
    def _equations(self) -> Iterator[Equation]:
        A, B = self._inputs
        yield Equation("A^H X + X^H A = B", [[A.H, self], [self.H, A]], [[B]])


def _solve_transpose(backend: Backend, A: Dual, B: Dual, Z: Dual) -> Dual:
    B = hermitian(backend, B, "B")
    Z = symmetrized(backend, Z, lambda part: -part.H, "skew-Hermitian", "-Z.H", "Z")
    adjoint = A.H
    try:
        solve = backend.solver(adjoint.std)
    except Singular:
        raise InvalidInput(
            "the standard part of A is singular, and the general solution is known only for an "
            f"invertible one; give such an A{backend.advice()}"
        ) from None
    return dual_solution(solve, adjoint, B.map(lambda part: part / 2)) + Z @ A


def solve_transpose(
    A: MatrixLike, B: MatrixLike, Z: MatrixLike | None = None, *, rtol: float | None = None
) -> TransposeSolution:
    """X = A⁻ᴴB/2 + ZA, which solves A.H @ X + X.H @ A == B for invertible A and Hermitian B.

    As the skew-Hermitian Z varies, this gives every solution.
    """
    A, B = as_matrix(A), as_matrix(B)
    require_square(dual_of(A), "A")
    Z = zeros(A.shape[0], backend=A.backend, dps=A.dps) if Z is None else as_matrix(Z)
    for name, other in ("B", B), ("Z", Z):
        if other.shape != A.shape:
            raise InvalidInput(
                f"A is {dimensions(A)} and {name} is {dimensions(other)}; give them one shape"
            )
    outcome = compute(_solve_transpose, A, B, Z, rtol=rtol)
    return TransposeSolution._from(outcome, outcome.value, A, B)
