"""The LU decomposition of a dual matrix of any shape and rank."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Self, cast, get_args

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual
from dualsym.algebra.inversion import nonzero_obstruction, refused
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.scalar import eps
from dualsym.backends.protocol import Backend, Pivoting
from dualsym.decompositions.obstruction import explained
from dualsym.decompositions.results import Equation, Factors, Mismatch, Pair, Parts
from dualsym.decompositions.stacks import stackable
from dualsym.errors import DoesNotExist, InvalidInput
from dualsym_numeric.arithmetic import Magnitude
from dualsym_numeric.dense import Dense, hstack, vstack
from dualsym_numeric.elimination import Triangles, ZeroPivot
from dualsym_numeric.permutation import Permutation

_PIVOTINGS = get_args(Pivoting)
PROJECTED = "projected: the factors are those of A - eps*N(A)"


@dataclass(frozen=True, eq=False, repr=False)
class LU(Factors):
    P: Matrix
    L: Matrix
    U: Matrix
    Q: Matrix
    #: N(A), which is nonzero only if it was projected away.
    obstruction: Matrix = field(kw_only=True)

    @property
    def projected(self) -> bool:
        """Whether these are the factors of A − εN(A), not of A."""
        return not self.obstruction.is_zero()

    def _equations(self) -> Iterator[Equation]:
        if self.projected:
            sides = [[self._inputs[0]], [-eps * self.obstruction]], [list(self)]
            yield Equation("A - eps N(A) = P L U Q", *sides)
        else:
            yield Equation("A = P L U Q", [self._inputs], [list(self)])

    def _remarks(self) -> list[str]:
        return [PROJECTED] * self.projected + super()._remarks()

    def _unique_parts(self, reference: Self) -> Parts:
        yield "P L U Q", self.P @ self.L @ self.U @ self.Q
        yield "N(A)", self.obstruction

    def _further_pairs(self, reference: Self) -> Iterator[Pair]:
        """L and U are unique once the pivots are fixed, so the reference is redone with these."""
        whole = reference.P @ reference.L @ reference.U @ reference.Q
        P, Q = (factor.to(whole.backend, dps=whole.dps) for factor in (self.P, self.Q))
        try:
            redone = lu(P.T @ whole @ Q.T, pivot="none")
        except DoesNotExist:
            raise Mismatch("one of its pivots is zero in the reference") from None
        yield "L", self.L, redone.L
        yield "U", self.U, redone.U


def _corner(backend: Backend, L: Dense, U: Dense, E: Dense) -> tuple[Dense, Dense]:
    """Strictly lower L_i and upper U_i with L_i U + L U_i = E, for square L and U.

    L⁻¹L_i + U_iU⁻¹ = L⁻¹E U⁻¹, and the first term is its strictly lower part.
    """
    if E.shape[0] == 1:
        return E.zeros_like(), E
    kernels, size = backend.kernels, backend.size
    top = kernels.solve_lower(L, E)
    M = kernels.divide_upper(top, U).tril(-1)
    L_i, U_i = kernels.multiply_lower(L, M), (top - kernels.multiply_upper(M, U)).triu()
    residual = kernels.multiply_upper(L_i, U) + kernels.multiply_lower(L, U_i) - E
    if backend.is_stable(residual, size(L_i) * size(U) + size(L) * size(U_i)):
        return L_i, U_i
    return tangent(backend, L, U, E, block=1)[:2]


def tangent(
    backend: Backend, L: Dense, U: Dense, E: Dense, block: int = 0
) -> tuple[Dense, Dense, Dense]:
    """L_i, U_i, and the ε part of the Schur complement: the ε part of block elimination."""
    if not block and L.shape == U.shape and 0 < L.shape[0] <= backend.block_size:
        return *_corner(backend, L, U, E), E[:0, :0]
    kernels, lower, upper = backend.kernels, [], []
    for here, rest, first, others in backend.blocks(L.shape[1], block):
        L_i, U_i = _corner(backend, L[here, here], U[here, here], E[first, first])
        beside = kernels.solve_lower(
            L[here, here], E[first, others] - kernels.multiply_lower(L_i, U[here, rest])
        )
        below = kernels.divide_upper(
            E[others, first] - kernels.multiply_upper(L[rest, here], U_i), U[here, here]
        )
        E = kernels.minus_product(
            E[others, others], hstack(below, L[rest, here]), vstack(U[here, rest], beside)
        )
        lower += [((here, here), L_i), ((rest, here), below)]
        upper += [((here, here), U_i), ((here, rest), beside)]
    return L.zeros_like().replaced(lower), U.zeros_like().replaced(upper), E


def eliminated(
    backend: Backend, A: Dual, triangles: Triangles, removed: Magnitude = 0
) -> tuple[Dual, Dual, Dense | None]:
    """L, U, and the ε part of the Schur complement, or None if that counts as zero."""
    rows, columns, L, U = triangles
    L_i, U_i, rest = tangent(backend, L, U, A.inf[rows, columns])
    k, size = L.shape[1], backend.size
    if 0 not in rest.shape:
        # The scale of the terms that cancel in the complement.
        terms = size(L_i[k:, :]) * size(U) + size(L) * size(U_i[:, k:])
        if not backend.is_zero(rest, size(A.inf) + removed, terms):
            return Dual(L, L_i), Dual(U, U_i), rest
    return Dual(L, L_i), Dual(U, U_i), None


def permuted_factors(triangles: Triangles, L: Dual, U: Dual) -> tuple[Dual, Dual, Dual, Dual]:
    P = Permutation(L.std.arithmetic, triangles.rows)
    Q = Permutation(L.std.arithmetic, triangles.columns.argsort())
    return Dual(P), L, U, Dual(Q)


def dual_lu(pivot: Pivoting, project: bool, backend: Backend, A: Dual) -> tuple[Dual, ...]:
    try:
        triangles = backend.lu(A.std, pivot)
    except ZeroPivot:
        raise refused(
            backend,
            A,
            f"A has no LU with nonzero pivots under pivot={pivot!r}: a pivot has no standard part; "
            "pivot='auto' exchanges rows and columns",
        ) from None
    N = A.inf.zeros_like()
    if project and triangles.lower.shape[1] < min(A.shape):
        factors = backend.rank_factors(A.std)
        N = nonzero_obstruction(backend, A, factors) or N
        A = Dual(A.std, A.inf - factors.off_range(factors.off_rows(A.inf)))
    # After a projection, the rounding errors of the larger A_i are what is left.
    L, U, rest = eliminated(backend, A, triangles, backend.size(N))
    if rest is not None:
        raise explained(backend, A, "LU decomposition", "project=True factors A - eps*N(A) instead")
    return *permuted_factors(triangles, L, U), Dual(N)


@stackable(lambda pivot, project, **_: partial(dual_lu, pivot, project))
def lu(
    A: MatrixLike, pivot: str = "auto", *, project: bool = False, rtol: float | None = None
) -> LU:
    """P, L, U, Q with A == P @ L @ U @ Q; L is m×k with a unit diagonal, k = rank A_s.

    `pivot` is "none", "partial" (rows), "complete" (largest entry) or "auto", which always finds
    the pivots. The factors exist exactly when N(A) = 0; `project` takes A − εN(A) otherwise.
    """
    if not isinstance(pivot, str) or pivot not in _PIVOTINGS:
        raise InvalidInput(
            f"there is no pivot={pivot!r}; choose 'auto', 'none', 'partial' or 'complete'"
        )
    A = as_matrix(A)
    outcome = compute(partial(dual_lu, cast(Pivoting, pivot), project), A, rtol=rtol)
    return LU._from(outcome, A, obstruction=outcome.matrix(outcome.value[4]))
