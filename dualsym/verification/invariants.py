"""What is unique in each kind of result, so that two correct results agree in it."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from dualsym.algebra.construct import matrix
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.scalar import Scalar, as_scalar
from dualsym.decompositions.cholesky import PivotedCholesky
from dualsym.decompositions.eigh import Eigh
from dualsym.decompositions.equivalence import Equivalence
from dualsym.decompositions.lowrank import LowRank
from dualsym.decompositions.lu import LU, lu
from dualsym.decompositions.norm import distance
from dualsym.decompositions.pinv import pinv
from dualsym.decompositions.polar import Polar
from dualsym.decompositions.qr import PivotedQR
from dualsym.decompositions.rank_factor import RankFactorization
from dualsym.decompositions.results import Factors
from dualsym.decompositions.svd import SVD
from dualsym.decompositions.takagi import Takagi
from dualsym.errors import DoesNotExist, InvalidInput

#: A name, the value in the result, and the value in the reference.
Pair = tuple[str, Matrix, Matrix]


class Mismatch(Exception):
    """The two results differ in type or shape, so that no digits can be compared."""


def _groups(values: Sequence[Scalar]) -> list[slice]:
    """The runs of equal values."""
    starts = [0]
    for place, value in enumerate(values[1:], 1):
        starts.append(starts[-1] if not value - values[place - 1] else place)
    return [slice(start, start + len(list(run))) for start, run in groupby(starts[: len(values)])]


def _spectral(result: Any, S: Matrix) -> Iterator[tuple[str, Matrix]]:
    """`S` is the reference's, whose exact values say where the clusters are."""
    V, values = result.V, S.diagonal()
    U = result.U if isinstance(result, SVD) else V

    def adjoint(columns: Matrix) -> Matrix:
        if not isinstance(result, Takagi):
            return columns.H
        return columns.T if result._eta is None else columns.eta_H(result._eta.value)

    yield "values", result.S
    # Null vectors of a rectangular matrix may be chosen freely, and with them the projector.
    determined = [bool(value.std) or U.shape == V.shape for value in values]
    for at in _groups([value.std for value in values]):
        name = f"cluster {at.start}:{at.stop}"
        yield f"part of A in {name}", U[:, at] @ result.S[at, at] @ adjoint(V[:, at])
        if determined[at.start]:
            yield f"projector of {name}", V[:, at] @ V[:, at].H
        if values[at.start].std:
            yield f"isometry of {name}", U[:, at] @ adjoint(V[:, at])
    for at in _groups(values):
        if values[at.start]:
            yield f"standard projector of values {at.start}:{at.stop}", (V[:, at] @ V[:, at].H).std


def _unique_parts(result: Any, reference: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(result, Eigh | Takagi | SVD):
        yield from _spectral(result, reference.S)
    elif isinstance(result, LU):
        yield "P L U Q", result.P @ result.L @ result.U @ result.Q
        yield "N(A)", result.obstruction
    elif isinstance(result, PivotedCholesky):
        yield "P L L^H P^T", result.P @ result.L.tril() @ result.L.tril().H @ result.P.T
    elif isinstance(result, PivotedQR):
        yield "Q R P^T", result.Q @ result.R.triu() @ result.P.T
        yield "Q^H Q", result.Q.H @ result.Q
    elif isinstance(result, RankFactorization):
        yield "B C", result.B @ result.C
        yield "projector on B", result.B @ pinv(result.B)
    elif isinstance(result, Polar):
        yield "H", result.H
        yield "U H", result.U @ result.H
    elif isinstance(result, LowRank) and not reference.unique:
        yield "standard distance", distance(result._inputs[0], result).std
    elif isinstance(result, Factors):
        yield from result._named_factors()
    elif isinstance(result, Equivalence):
        yield "conditions", matrix([[int(condition.holds) for condition in result]])
    elif isinstance(result, DoesNotExist):
        yield "obstruction", result.obstruction
    elif isinstance(result, tuple | list):
        for place, (own, other) in enumerate(zip(result, reference, strict=True)):
            yield from ((f"{name} {place}", part) for name, part in _unique_parts(own, other))
    else:
        yield "result", result


def _as_matrix(value: Any) -> Matrix:
    if isinstance(value, Matrix):
        return value
    if as_scalar(value) is None:
        raise InvalidInput(
            f"crosscheck cannot compare a {type(value).__name__}; give it a function that "
            "returns matrices, scalars or the result of a decomposition"
        )
    return matrix([[value]])


def _outline(result: Any) -> Any:
    if isinstance(result, Factors | tuple | list):
        return type(result), [_outline(part) for part in result]
    return result.shape if isinstance(result, Matrix) else isinstance(result, DoesNotExist)


def comparable(result: Any, reference: Any) -> Iterator[Pair]:
    if _outline(result) != _outline(reference):
        failed = [r for r in (result, reference) if isinstance(r, DoesNotExist)]
        raise Mismatch(f"only one says: {failed[0]}" if failed else "the ranks or shapes differ")
    parts = zip(_unique_parts(result, reference), _unique_parts(reference, reference), strict=True)
    for (name, own), (_, other) in parts:
        yield name, _as_matrix(own), _as_matrix(other)
    if isinstance(result, LU):
        yield from _triangles(result, reference)


def _triangles(result: LU, reference: LU) -> Iterator[Pair]:
    """L and U are unique once the pivots are fixed, so the reference is redone with the same."""
    whole = reference.P @ reference.L @ reference.U @ reference.Q
    P, Q = (factor.to(whole.backend, dps=whole.dps) for factor in (result.P, result.Q))
    try:
        redone = lu(P.T @ whole @ Q.T, pivot="none")
    except DoesNotExist:
        raise Mismatch("one of its pivots is zero in the reference") from None
    yield "L", result.L, redone.L
    yield "U", result.U, redone.U
