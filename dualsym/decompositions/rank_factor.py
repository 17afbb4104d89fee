"""The dual rank-k decomposition."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual
from dualsym.algebra.matrix import Matrix
from dualsym.backends.protocol import Backend, RankFactors
from dualsym.decompositions.obstruction import unobstructed_factors
from dualsym.decompositions.pinv import pinv
from dualsym.decompositions.results import Equation, Factors, Parts
from dualsym.decompositions.stacks import stackable


@dataclass(frozen=True, eq=False, repr=False)
class RankFactorization(Factors):
    B: Matrix
    C: Matrix

    def _equations(self) -> Iterator[Equation]:
        yield Equation("A = B C", [self._inputs], [[self.B, self.C]])

    def _unique_parts(self, reference: Self) -> Parts:
        yield "B C", self.B @ self.C
        yield "projector on B", self.B @ pinv(self.B)


def essential_factors(A: Dual, factors: RankFactors) -> tuple[Dual, Dual]:
    """B and C with B C = A − εN(A): a solution of B_s C_i + B_i C_s = A_i wherever there is one."""
    B = Dual(factors.left, factors.off_range(A.inf) @ factors.right_inverse)
    return B, Dual(factors.right, factors.left_inverse @ A.inf)


def _rank_factor(backend: Backend, A: Dual) -> tuple[Dual, Dual]:
    way_out = "factor A - ds.eps * ds.obstruction(A)"
    factors = unobstructed_factors(backend, A, "dual rank-k decomposition", way_out)
    return essential_factors(A, factors)


@stackable()
def rank_factor(A: MatrixLike, *, rtol: float | None = None) -> RankFactorization:
    """B, C with A == B @ C, where B has k = rank A_s columns. It exists exactly when N(A) = 0."""
    A = as_matrix(A)
    return RankFactorization._from(compute(_rank_factor, A, rtol=rtol), A)
