"""Jacobi's eigenvalue method on a stack of small real symmetric matrices.

Each step is one operation on an entry of all members, where LAPACK would be called for each member.
"""

from itertools import combinations

import numpy as np

from dualsym_numeric.arithmetic import Array

_MOST_SWEEPS = 12
_EPSILON, _TINY = np.finfo(float).eps, np.finfo(float).tiny
# Once no more than this share of the members is left, they go on without the others.
_FEW = 0.5


def _turn(first: Array, second: Array, cosine: Array, sine: Array) -> None:
    moved = first * sine
    first *= cosine
    first -= second * sine
    second *= cosine
    second += moved


def _rotate(upper: Array, vectors: Array, p: int, q: int) -> None:
    """Make the entry (p, q) zero, by the smaller of the two angles that do."""
    entry, half_gap = upper[p, q], (upper[q, q] - upper[p, p]) * 0.5
    radius = np.sqrt(half_gap * half_gap + entry * entry + _TINY)
    tangent = entry / (half_gap + np.copysign(radius, half_gap))
    cosine = 1 / np.sqrt(1 + tangent * tangent)
    sine, shift = tangent * cosine, tangent * entry
    upper[p, p] -= shift
    upper[q, q] += shift
    upper[p, q] = 0
    for r in range(len(upper)):
        if r not in (p, q):
            _turn(upper[min(r, p), max(r, p)], upper[min(r, q), max(r, q)], cosine, sine)
    _turn(vectors[p], vectors[q], cosine, sine)


def _diagonalize(upper: Array, vectors: Array, negligible: Array, sweeps: int) -> None:
    # Pairs that share no index come together, which takes fewer sweeps than going by rows.
    pairs = sorted(combinations(range(len(upper)), 2), key=lambda pair: -(pair[0] ^ pair[1]))
    for sweep in range(sweeps):
        left = np.flatnonzero(sum(upper[pair] ** 2 for pair in pairs) > negligible)
        if not len(left):
            return
        if len(left) <= _FEW * len(negligible):
            rest = upper.take(left, axis=-1), vectors.take(left, axis=-1)
            _diagonalize(*rest, negligible[left], sweeps - sweep)
            upper[..., left], vectors[..., left] = rest
            return
        for pair in pairs:
            _rotate(upper, vectors, *pair)
    raise np.linalg.LinAlgError("Jacobi's method did not converge")


def jacobi_eigh(stack: Array) -> tuple[Array, Array]:
    """As `numpy.linalg.eigh`, for entries whose squares are well within the range of a float."""
    count, size, _ = stack.shape
    upper, places = stack.transpose(1, 2, 0).copy(), np.arange(size)
    vectors = np.zeros((size, size, count))
    vectors[places, places] = 1
    negligible = np.einsum("ijn,ijn->n", upper, upper) * (_EPSILON / 2) ** 2
    _diagonalize(upper, vectors, negligible, _MOST_SWEEPS)
    values = upper[places, places]
    ranks = np.zeros((size, count), dtype=np.intp)
    for p, q in combinations(range(size), 2):
        exchanged = values[p] > values[q]
        ranks[p] += exchanged
        ranks[q] += ~exchanged
    targets = ranks * count + np.arange(count)
    ascending, columns = np.zeros(size * count), np.zeros((size, size * count))
    ascending[targets] = values
    for row in range(size):
        columns[row][targets] = vectors[:, row]
    return ascending.reshape(size, count).T, columns.reshape(size, size, count).transpose(2, 0, 1)
