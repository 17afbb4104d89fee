"""Pairing what is unique in two results, so that correct ones agree in it."""

from collections.abc import Iterator
from typing import Any

from dualsym.algebra.construct import matrix
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.scalar import as_scalar
from dualsym.decompositions.results import Checkable, Factors, Mismatch, Pair, Parts
from dualsym.errors import DoesNotExist, InvalidInput


def _unique_parts(result: Any, reference: Any) -> Parts:
    if hasattr(result, "_unique_parts"):
        yield from result._unique_parts(reference)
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
    if isinstance(result, Checkable):
        yield from result._further_pairs(reference)
