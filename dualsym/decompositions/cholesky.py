"""The Cholesky decomposition of a dual positive definite or semidefinite matrix."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, Self, overload

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual
from dualsym.algebra.inversion import refused
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.symmetry import hermitian
from dualsym.backends.protocol import Backend, NotDefinite
from dualsym.decompositions.obstruction import explained
from dualsym.decompositions.results import Equation, Factors, MatrixResult, Parts
from dualsym.decompositions.stacks import stackable
from dualsym.errors import InvalidInput
from dualsym.stacks.stack import Stack
from dualsym_numeric.arithmetic import Indices
from dualsym_numeric.dense import Dense
from dualsym_numeric.permutation import Permutation


class Cholesky(MatrixResult):
    @property
    def L(self) -> Matrix:
        return +self

    def _equations(self) -> Iterator[Equation]:
        yield Equation("A = L L^H", [self._inputs], [[self, self.H]])


@dataclass(frozen=True, eq=False, repr=False)
class PivotedCholesky(Factors):
    P: Matrix
    L: Matrix

    def _equations(self) -> Iterator[Equation]:
        P, L = self
        yield Equation("A = P L L^H P^T", [self._inputs], [[P, L, L.H, P.T]])

    def _unique_parts(self, reference: Self) -> Parts:
        yield "P L L^H P^T", self.P @ self.L.tril() @ self.L.tril().H @ self.P.T


def _corner(backend: Backend, L: Dense, E: Dense) -> Dense:
    """Lower G with G Lᴴ + L Gᴴ = E, for square L: G = L·Φ(L⁻¹E L⁻ᴴ)."""
    if E.shape[0] == 1:
        return (E.real / L.real / 2).widened(E.field)
    kernels, U = backend.kernels, L.H
    G = kernels.multiply_lower(L, kernels.divide_upper(kernels.solve_lower(L, E), U).halved_lower())
    half = kernels.multiply_upper(G, U)
    scale = 2 * backend.size(G) * backend.size(L)
    if backend.is_stable(half + half.H - E, scale):
        return G
    return _tangent(backend, L, E, block=1)[0]


def _tangent(backend: Backend, L: Dense, E: Dense, block: int = 0) -> tuple[Dense, Dense]:
    """G, and the ε part of the Schur complement. Only the lower triangle of E is kept up."""
    if not block and 0 < L.shape[0] == L.shape[1] <= backend.block_size:
        return _corner(backend, L, E), E[:0, :0]
    kernels, pieces = backend.kernels, list[tuple[tuple[slice, slice], Dense]]()
    for here, rest, first, others in backend.blocks(L.shape[1], block):
        corner, column, top = L[here, here], L[rest, here], E[first, first]
        G = _corner(backend, corner, top.mirrored() if pieces and top.shape[0] > 1 else top)
        pieces.append(((here, here), G))
        if not column.shape[0]:
            return L.zeros_like().replaced(pieces), E[others, others]
        moved = E[others, first] - kernels.multiply_upper(column, G.H)
        below = kernels.divide_upper(moved, corner.H)
        E = kernels.minus_hermitian_product(E[others, others], below, column)
        pieces.append(((rest, here), below))
    return L.zeros_like().replaced(pieces), E.mirrored()


def _ordered(pivot: bool, backend: Backend, A: Dual) -> tuple[Indices, Dual]:
    A = hermitian(backend, A)
    try:
        order, L, weights = backend.cholesky(A.std, pivot)
    except NotDefinite:
        way_out = (
            "eigh shows its negative eigenvalues"
            if pivot
            else "if it is semidefinite, pass pivot=True"
        )
        raise refused(
            backend,
            A,
            "A has no Cholesky decomposition, because its standard part is not positive "
            f"{'semi' * pivot}definite; {way_out}",
        ) from None
    G, rest = _tangent(backend, L, A.inf[order, order] if pivot else A.inf)
    if rest.shape[0]:
        terms = 2 * backend.size(G[L.shape[1] :, :]) * backend.size(L)
        if not backend.is_zero(rest, backend.size(A.inf), terms):
            way_out = "factor A - ds.eps * ds.obstruction(A)"
            raise explained(backend, A, "Cholesky decomposition", way_out)
    if weights is not None:
        # The square roots come last, so that all the steps before are rational.
        roots = weights.sqrt()
        L, G = L * roots, G / roots
    return order, Dual(L, G)


def dual_cholesky(pivot: bool, backend: Backend, A: Dual) -> tuple[Dual, Dual]:
    order, L = _ordered(pivot, backend, A)
    return Dual(Permutation(backend.arithmetic, order)), L


def _lower(backend: Backend, A: Dual) -> Dual:
    return _ordered(False, backend, A)[1]


@overload
def cholesky(A: Stack, pivot: bool = ..., *, rtol: float | None = ...) -> Any: ...
@overload
def cholesky(
    A: MatrixLike, pivot: Literal[False] = ..., *, rtol: float | None = ...
) -> Cholesky: ...
@overload
def cholesky(
    A: MatrixLike, pivot: Literal[True], *, rtol: float | None = ...
) -> PivotedCholesky: ...
@stackable(lambda pivot, **_: None if pivot else _lower)
def cholesky(
    A: MatrixLike, pivot: bool = False, *, rtol: float | None = None
) -> Cholesky | PivotedCholesky:
    """L with A == L @ L.H, for Hermitian A with a positive definite standard part.

    With `pivot=True` it is P, L with A == P @ L @ L.H @ P.T, where L has rank A_s columns. A_s may
    then be semidefinite, and the factors exist exactly when N(A) = 0.
    """
    if pivot not in (True, False):
        raise InvalidInput(f"pivot is {pivot!r}; give True or False")
    A = as_matrix(A)
    if pivot:
        return PivotedCholesky._from(compute(partial(dual_cholesky, True), A, rtol=rtol), A)
    outcome = compute(_lower, A, rtol=rtol)
    return Cholesky._from(outcome, outcome.value, A)
