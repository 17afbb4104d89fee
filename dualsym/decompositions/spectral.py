"""Steps that the eigenvalue, Takagi and singular value decompositions share."""

from collections.abc import Sequence

import numpy as np

from dualsym.algebra.dual import Dual
from dualsym.backends.protocol import Backend
from dualsym_numeric.arithmetic import Array, Magnitude
from dualsym_numeric.dense import Dense, small_constant

#: A cluster, the unitary that turns its vectors, and the ε parts of its values after that.
Turn = tuple[slice, Dense, Dense]

ALL = slice(None)


def diagonalizing_turns(
    backend: Backend, coupling: Dense, clusters: Sequence[slice], descending: bool = False
) -> list[Turn]:
    """Within a cluster any basis serves A_s, so the eigenvectors of the ε block are taken."""
    if len(clusters) == coupling.shape[0]:
        return []
    order = slice(None, None, -1 if descending else 1)
    turns = []
    for cluster in clusters:
        if cluster.stop - cluster.start > 1:
            vectors, values = backend.eigh(coupling[cluster, cluster].hermitian_part())
            turns.append((cluster, vectors[:, order], values[:, order]))
    return turns


def turned(matrix: Dense, turns: Sequence[Turn]) -> Dense:
    """The matrix times the block-diagonal unitary of the turns."""
    return matrix.replaced([((ALL, at), matrix[:, at] @ unitary) for at, unitary, _ in turns])


def turned_rows(matrix: Dense, turns: Sequence[Turn]) -> Dense:
    """The adjoint of that unitary times the matrix."""
    return matrix.replaced([((at, ALL), unitary.H @ matrix[at, :]) for at, unitary, _ in turns])


def dual_values(values: Dense, coupling: Dense, turns: Sequence[Turn]) -> Dual:
    slopes = coupling.diagonal().real.replaced([((ALL, at), own) for at, _, own in turns])
    return Dual(values, slopes)


def across(coupling: Dense, divisors: Dense, clusters: Sequence[slice]) -> Dense:
    """coupling / divisors, and 0 within each of the clusters. Only the last may be empty."""
    count = len(clusters) - (bool(clusters) and clusters[-1].start == clusters[-1].stop)
    if not count:
        return coupling / divisors
    if count == coupling.shape[0]:
        zero, one = small_constant(divisors.arithmetic, 0), small_constant(divisors.arithmetic, 1)
        return (coupling / divisors.writable().with_diagonal(one)).with_diagonal(zero)
    outside: Array = np.ones(coupling.shape, dtype=bool)
    for cluster in clusters:
        outside[cluster, cluster] = False
    return (coupling / divisors.where(outside, otherwise=1)).where(outside)


def without_noise(
    backend: Backend, values: Dense, scale: Magnitude = 0, quiet: bool = False
) -> tuple[Dense, int]:
    """Descending nonnegative values with the negligible ones made zero, and how many are left."""
    count = values.shape[1] - backend.signs(values, scale, quiet).count(0)
    if count == values.shape[1]:
        return values, count
    return values.where(np.arange(values.shape[1]) < count), count


def split_spectrum(backend: Backend, values: Dense) -> tuple[Dense, list[slice], slice]:
    """Descending values made equal in each cluster; the positive clusters; the null one."""
    values, rank = without_noise(backend, values)
    positive, clusters = backend.clusters(values[:, :rank])
    return (
        values.replaced([((ALL, slice(0, rank)), positive)]),
        clusters,
        slice(rank, values.shape[1]),
    )
