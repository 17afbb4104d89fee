"""The Kronecker and Hadamard products, and stacking columns."""

import operator
from collections.abc import Callable, Iterator
from typing import Self

import numpy as np

from dualsym.algebra.assemble import block, diag
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual, dimensions
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.value import combined, wrap
from dualsym.decompositions.results import Equation, MatrixResult, identity_like
from dualsym.decompositions.stacks import stackable
from dualsym.errors import InvalidInput
from dualsym.limits import require_few_entries


class _Arranged(MatrixResult):
    """A result that decides nothing, and so keeps the exact source of an mp matrix."""

    @classmethod
    def _by(cls, operation: Callable[[Dual, Dual], Dual], *inputs: Matrix) -> Self:
        result = wrap(cls, *combined(operation, inputs[0], inputs[-1]))
        result._inputs = inputs
        return result


class KroneckerProduct(_Arranged):
    def _equations(self) -> Iterator[Equation]:
        A, B = self._inputs
        left, right = identity_like(A, B.shape[0]), identity_like(A, A.shape[1])
        yield Equation("X = kron(A, I) kron(I, B)", [[self]], [[kron(A, left), kron(right, B)]])


class HadamardProduct(_Arranged):
    def _equations(self) -> Iterator[Equation]:
        A, B = self._inputs
        columns = [diag(A[:, k]) @ B[:, k] for k in range(A.shape[1]) if A.shape[0]]
        scaled = block([columns]) if columns else A
        yield Equation("X e_k = diag(A e_k) B e_k", [[self]], [[scaled]])


class StackedColumns(_Arranged):
    def _equations(self) -> Iterator[Equation]:
        (A,) = self._inputs
        height, width = A.shape
        columns = [self[k * height : (k + 1) * height, :] for k in range(width)]
        yield Equation("block k of X = A e_k", [[block([columns]) if width else A]], [[A]])


def _kron(A: Dual, B: Dual) -> Dual:
    rows, columns = (
        np.indices(sizes).reshape(2, -1) for sizes in zip(A.shape, B.shape, strict=True)
    )
    return A[rows[0], columns[0]] * B[rows[1], columns[1]]


@stackable()
def kron(A: MatrixLike, B: MatrixLike) -> KroneckerProduct:
    """The matrix whose block (j, k) is A[j, k] * B, in that order."""
    A, B = as_matrix(A), as_matrix(B)
    require_few_entries((A.shape[0] * B.shape[0], A.shape[1] * B.shape[1]))
    return KroneckerProduct._by(_kron, A, B)


@stackable()
def hadamard(A: MatrixLike, B: MatrixLike) -> HadamardProduct:
    """The matrix whose entry (j, k) is A[j, k] * B[j, k], in that order."""
    A, B = as_matrix(A), as_matrix(B)
    if A.shape != B.shape:
        raise InvalidInput(
            f"A is {dimensions(A)} and B is {dimensions(B)}; give them the same shape"
        )
    return HadamardProduct._by(operator.mul, A, B)


@stackable()
def vec(A: MatrixLike) -> StackedColumns:
    """The columns of A, one below the other."""

    def stacked(A: Dual, _: Dual) -> Dual:
        return A.map(lambda part: part.map(lambda entries: entries.T.reshape(entries.size, 1)))

    return StackedColumns._by(stacked, as_matrix(A))
