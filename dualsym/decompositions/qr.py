"""The thin QR decomposition of a dual matrix."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, Self, overload

import numpy as np

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual, dual_block
from dualsym.algebra.matrix import Matrix
from dualsym.backends.protocol import Backend, WeightedQR
from dualsym.decompositions.results import Equation, Factors, Parts, orthonormal
from dualsym.decompositions.stacks import stackable
from dualsym.errors import CannotCompute, InvalidInput
from dualsym.stacks.stack import Stack
from dualsym_numeric.dense import Dense, Zero, hstack
from dualsym_numeric.elimination import ZeroPivot
from dualsym_numeric.permutation import Permutation


@dataclass(frozen=True, eq=False, repr=False)
class QR(Factors):
    Q: Matrix
    R: Matrix

    def _equations(self) -> Iterator[Equation]:
        yield Equation("A = Q R", [self._inputs], [[self.Q, self.R]])
        yield orthonormal("Q", self.Q)


@dataclass(frozen=True, eq=False, repr=False)
class PivotedQR(Factors):
    Q: Matrix
    R: Matrix
    P: Matrix

    def _equations(self) -> Iterator[Equation]:
        yield Equation("A = Q R P^T", [self._inputs], [[self.Q, self.R, self.P.T]])
        yield orthonormal("Q", self.Q)

    def _unique_parts(self, reference: Self) -> Parts:
        yield "Q R P^T", self.Q @ self.R.triu() @ self.P.T
        yield "Q^H Q", self.Q.H @ self.Q


class _Span:
    """Orthogonal columns, which need not be normalized until the end."""

    def __init__(self, factors: WeightedQR) -> None:
        _, self.basis, self.upper, self.weights = factors
        self.is_whole = self.basis.shape[0] == self.basis.shape[1]

    def weighted(self, rows: Dense) -> Dense:
        return rows if self.weights is None else self.weights.T * rows

    def unweighted(self, rows: Dense) -> Dense:
        return rows if self.weights is None else rows / self.weights.T

    def coordinates(self, matrix: Dense) -> Dense:
        return self.unweighted(self.basis.H @ matrix)

    def outside(self, matrix: Dense) -> Dense:
        if self.is_whole:
            return matrix.zeros_like()
        return matrix - self.basis @ self.coordinates(matrix)

    def normalized(self, Q: Dual, R: Dual) -> tuple[Dual, Dual]:
        if self.weights is None:
            return Q, R
        lengths = self.weights.sqrt()
        return Q.map(lambda part: part / lengths), R.map(lambda part: lengths.T * part)


def _tangent(backend: Backend, span: _Span, E: Dense) -> tuple[Dual, Dual, Dense]:
    """Q, R, and what E leaves outside their reach.

    QᴴQ_i + R_iR⁻¹ = QᴴE R⁻¹. The first term is skew-Hermitian and the second is upper triangular
    with a real diagonal, which fixes both.
    """
    k, kernels = span.basis.shape[1], backend.kernels
    corner, inside = span.upper.first_columns(k), span.coordinates(E)
    M = span.weighted(kernels.divide_upper(inside.first_columns(k), corner))
    below = M.tril(-1)
    turn = below - below.H
    if M.field != "real":
        turn = turn + M.diagonal().as_diagonal().skew_part()
    turn = span.unweighted(turn)
    upper = (inside - kernels.multiply_upper(turn, span.upper)).triu()
    if upper.field != "real":
        upper = upper.with_diagonal(upper.diagonal().real)
    moved = span.basis @ turn
    if span.is_whole:
        rest: Dense = Zero(E.arithmetic, E.field, (k, E.shape[1] - k))
    else:
        outside = span.outside(E)
        leaving = span.outside(kernels.divide_upper(outside.first_columns(k), corner))
        moved, rest = moved + leaving, outside[:, k:] - leaving @ span.upper[:, k:]
    return *span.normalized(Dual(span.basis, moved), Dual(span.upper, upper)), rest


def dual_qr(backend: Backend, A: Dual) -> tuple[Dual, Dual]:
    try:
        factors = backend.qr(A.std, pivot=False)
    except ZeroPivot:
        raise CannotCompute(
            "the leading columns of the standard part are dependent, so they do not determine Q; "
            f"pass pivot=True{backend.advice()}"
        ) from None
    return _tangent(backend, _Span(factors), A.inf)[:2]


def _pivoted_qr(backend: Backend, A: Dual) -> tuple[Dual, Dual, Dual]:
    factors = backend.qr(A.std, pivot=True)
    order, span, k = factors.order, _Span(factors), factors.basis.shape[1]
    Q, R, rest = _tangent(backend, span, A.inf[:, order])
    terms = backend.size(span.outside(Q.inf)) * backend.size(A.std)
    if not backend.is_zero(rest, backend.size(A.inf), terms):
        # What is left is purely infinitesimal: it gets more columns of Q, and rows εR₂ of R.
        second = backend.qr(rest, pivot=True, scale=backend.size(A.inf) + terms)
        extra = _Span(backend.qr(span.outside(span.outside(second.basis)), pivot=False))
        more = extra.basis if extra.weights is None else extra.basis / extra.weights.sqrt()
        rows = (more.H @ rest[:, second.order]).triu()
        rows = hstack(Dense.zeros(backend.arithmetic, rows.shape[0], k), rows)
        shuffle = np.concatenate([np.arange(k), k + second.order])
        Q = dual_block([[Q, Dual(more, -Q.std @ (Q.inf.H @ more))]])
        R = dual_block([[R[:, shuffle]], [Dual(rows.zeros_like(), rows)]])
        order = order[shuffle]
    return Q, R, Dual(Permutation(backend.arithmetic, order))


@overload
def qr(A: Stack, pivot: bool = ..., *, rtol: float | None = ...) -> Any: ...
@overload
def qr(A: MatrixLike, pivot: Literal[False] = ..., *, rtol: float | None = ...) -> QR: ...
@overload
def qr(A: MatrixLike, pivot: Literal[True], *, rtol: float | None = ...) -> PivotedQR: ...
@stackable(lambda pivot, **_: None if pivot else dual_qr)
def qr(A: MatrixLike, pivot: bool = False, *, rtol: float | None = None) -> QR | PivotedQR:
    """Q, R with A == Q @ R; Q has min(m, n) orthonormal columns and R a positive diagonal.

    With `pivot=True` it is Q, R, P with A @ P == Q @ R, which exists for every A. Q then has
    rank A_s + rank N(A) columns, and the rows of R beyond rank A_s are purely infinitesimal.
    """
    if pivot not in (True, False):
        raise InvalidInput(f"pivot is {pivot!r}; give True or False")
    A = as_matrix(A)
    if pivot:
        return PivotedQR._from(compute(_pivoted_qr, A, rtol=rtol), A)
    return QR._from(compute(dual_qr, A, rtol=rtol), A)
