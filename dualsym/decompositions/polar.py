"""The polar form of a dual matrix."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual
from dualsym.algebra.matrix import Matrix
from dualsym.backends.protocol import Backend
from dualsym.decompositions.results import Equation, Factors, Parts, identity_like, orthonormal
from dualsym.decompositions.spectral import across
from dualsym.decompositions.stacks import stackable
from dualsym.decompositions.svd import frames, leaving_the_range


@dataclass(frozen=True, eq=False, repr=False)
class Polar(Factors):
    U: Matrix
    H: Matrix

    def _equations(self) -> Iterator[Equation]:
        U, H = self
        yield Equation("A = U H", [self._inputs], [[U, H]])
        wide = Equation("U U^H = I", [[U, U.H]], [[identity_like(U, U.shape[0])]])
        yield wide if U.shape[0] < U.shape[1] else orthonormal("U", U)
        yield Equation("H^H = H", [[H.H]], [[H]])

    def _unique_parts(self, reference: Self) -> Parts:
        yield "H", self.H
        yield "U H", self.U @ self.H


def _polar(backend: Backend, A: Dual) -> tuple[Dual, Dual]:
    """UVᴴ and V S Vᴴ of the SVD. Its terms in 1/(d_k − d_j) cancel, so no gap matters here."""
    wide = A.shape[0] < A.shape[1]
    tall = A.H if wide else A
    U, d, V, null, _ = frames(backend, tall)
    B = U.H @ (tall.inf @ V)
    K = across(B.skew_part() * 2, d + d.T, [null])
    leaving = leaving_the_range(tall, U, d, V, null)
    unitary = Dual(U @ V.H, (U @ K + leaving) @ V.H)
    if not wide:
        return unitary, Dual((V * d) @ V.H, V @ (B - K * d) @ V.H).map(lambda m: m.hermitian_part())
    # H = U S Uᴴ here, so the turn of U out of its own span shows in H.
    inner = U @ (B + d.T * K.H) @ U.H + (leaving * d * 2) @ U.H
    return unitary.H, Dual((U * d) @ U.H, inner).map(lambda m: m.hermitian_part())


@stackable(lambda **_: _polar)
def polar(A: MatrixLike, *, rtol: float | None = None) -> Polar:
    """U, H with A == U @ H; U has orthonormal columns (rows, if A is wide) and H is semidefinite.

    It exists for every dual matrix. H is always unique, and U is where A_s has full rank.
    """
    A = as_matrix(A)
    return Polar._from(compute(_polar, A, rtol=rtol), A)
