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
from dualsym_numeric.dense import Dense, hstack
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
        self.basis, self.upper = factors.basis, factors.upper
        ones = Dense.constant(self.basis.arithmetic, 1, (1, self.basis.shape[1]))
        self.weights = ones if factors.weights is None else factors.weights
        self.lengths = self.weights.sqrt()

    def coordinates(self, matrix: Dense) -> Dense:
        return self.basis.H @ matrix / self.weights.T

    def outside(self, matrix: Dense) -> Dense:
        if self.basis.shape[0] == self.basis.shape[1]:
            return matrix.zeros_like()
        return matrix - self.basis @ self.coordinates(matrix)


def _tangent(backend: Backend, span: _Span, E: Dense) -> tuple[Dual, Dual, Dense]:
    """Q, R, and what E leaves outside their reach.

    QᴴQ_i + R_iR⁻¹ = QᴴE R⁻¹. The first term is skew-Hermitian and the second is upper triangular
    with a real diagonal, which fixes both.
    """
    k, divide = span.basis.shape[1], backend.kernels.divide_upper
    corner, inside, outside = span.upper[:, :k], span.coordinates(E), span.outside(E)
    M = span.weights.T * divide(inside[:, :k], corner)
    turn = (M.tril(-1) - M.tril(-1).H + M.diagonal().as_diagonal().skew_part()) / span.weights.T
    leaving = span.outside(divide(outside[:, :k], corner))
    upper = inside - turn @ span.upper
    upper = upper.triu().with_diagonal(upper.diagonal().real)
    Q = Dual(span.basis, span.basis @ turn + leaving).map(lambda part: part / span.lengths)
    R = Dual(span.upper, upper).map(lambda part: span.lengths.T * part)
    return Q, R, outside[:, k:] - leaving @ span.upper[:, k:]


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
        more = extra.basis / extra.lengths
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
