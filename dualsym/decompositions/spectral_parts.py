"""What is unique in U S V*, whichever basis each cluster of values was given."""

from collections.abc import Callable, Sequence
from itertools import groupby

from dualsym.algebra.matrix import Matrix
from dualsym.algebra.scalar import Scalar
from dualsym.decompositions.results import Parts


def equal_runs(values: Sequence[Scalar]) -> list[slice]:
    """The runs of equal values."""
    starts = [0]
    for place, value in enumerate(values[1:], 1):
        starts.append(starts[-1] if not value - values[place - 1] else place)
    return [slice(start, start + len(list(run))) for start, run in groupby(starts[: len(values)])]


def spectral_parts(
    U: Matrix,
    S: Matrix,
    V: Matrix,
    reference: Matrix,
    adjoint: Callable[[Matrix], Matrix] = lambda columns: columns.H,
) -> Parts:
    """`reference` is another S, whose exact values say where the clusters are."""
    values = reference.diagonal()
    yield "values", S
    # Null vectors of a rectangular matrix may be chosen freely, and with them the projector.
    determined = [bool(value.std) or U.shape == V.shape for value in values]
    for at in equal_runs([value.std for value in values]):
        name = f"cluster {at.start}:{at.stop}"
        yield f"part of A in {name}", U[:, at] @ S[at, at] @ adjoint(V[:, at])
        if determined[at.start]:
            yield f"projector of {name}", V[:, at] @ V[:, at].H
        if values[at.start].std:
            yield f"isometry of {name}", U[:, at] @ adjoint(V[:, at])
    for at in equal_runs(values):
        if values[at.start]:
            yield f"standard projector of values {at.start}:{at.stop}", (V[:, at] @ V[:, at].H).std
