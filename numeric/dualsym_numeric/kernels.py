"""The standard factorizations in rounded arithmetic, over ℝ, ℂ and ℍ.

A subclass brings the real and complex eigensolver and SVD. Everything over ℍ, and Takagi's
factorization, is derived from those here.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np

from dualsym_numeric.arithmetic import Indices, Magnitude
from dualsym_numeric.blocked import Blocked
from dualsym_numeric.dense import Dense, hstack
from dualsym_numeric.elimination import Triangles, eliminate, largest_entry
from dualsym_numeric.embedding import embed, takagi_operator, takagi_vectors, unembed_columns
from dualsym_numeric.householder import column_lengths, householder_qr, phases


def runs(separated: Indices, count: int) -> Iterator[slice]:
    """The runs of `count` items, where run ends after each item listed in `separated`."""
    bounds = [0, *(separated + 1).tolist(), count] if count else []
    return (slice(start, stop) for start, stop in pairwise(bounds))


def singletons(count: int) -> list[slice]:
    return list(_singletons(count))


@lru_cache(maxsize=16)
def _singletons(count: int) -> tuple[slice, ...]:
    return tuple(slice(place, place + 1) for place in range(count))


def neighbour_gaps(values: Dense) -> Dense:
    return values[:, 1:] - values[:, :-1]


class Kernels(Blocked, ABC):
    """Values come as a real row, and each belongs to the column of vectors at its place."""

    #: Across a relative gap this large, two eigenvectors mix by no more than rounding.
    harmless_gap = 0.1

    @abstractmethod
    def commutative_eigh(self, matrix: Dense) -> tuple[Dense, Dense]:
        """W and ascending d with matrix = W diag(d) Wᴴ, over ℝ or ℂ."""

    @abstractmethod
    def commutative_svd(self, matrix: Dense, full: bool) -> tuple[Dense, Dense, Dense]:
        """U, descending d and V with matrix = U diag(d) Vᴴ, over ℝ or ℂ."""

    @abstractmethod
    def schur(self, matrix: Dense) -> tuple[Dense, Dense]:
        """Unitary Q and upper triangular T, both complex, with matrix = Q T Qᴴ, over ℝ or ℂ."""

    def eigh(self, matrix: Dense) -> tuple[Dense, Dense]:
        if not matrix.shape[0]:
            return matrix, matrix.real.diagonal()
        if matrix.field != "quaternion":
            return self.commutative_eigh(matrix)
        vectors, values = self.commutative_eigh(embed(matrix))
        return self._one_of_each_pair(unembed_columns(vectors), values)

    def takagi(self, matrix: Dense) -> tuple[Dense, Dense]:
        """W and descending d ≥ 0 with matrix = W diag(d) takagi_adjoint(W)."""
        size = matrix.shape[0]
        if not size:
            return matrix, matrix.real.diagonal()
        vectors, signed = self.commutative_eigh(takagi_operator(matrix))
        candidates = takagi_vectors(vectors[:, ::-1], matrix.field)
        signed = signed[:, ::-1]
        # The vectors of d and −d are told apart only where d is well above the rounding error.
        clear = int(np.count_nonzero(signed.parts[0] > self._mixing_distance(signed)))
        if clear == size:
            basis, sizes = candidates[:, :size], signed.magnitudes()[0]
            unmixed = sizes[size - 1] > sizes[0] * self.harmless_gap
            return basis if unmixed else self.orthonormalized(basis), signed[:, :size]
        mixed = slice(clear, 2 * size - clear)
        negative = np.asarray(signed[:, mixed].parts[0] < 0, dtype=bool)
        ones = Dense.constant(matrix.arithmetic, 1, (1, 2 * (size - clear)))
        flips = Dense.from_halves(ones.where(~negative), ones.where(negative), matrix.field)
        pool, moduli = candidates[:, mixed] * flips, abs(signed[:, mixed])
        chosen = self.independent_columns(pool, size - clear)
        chosen = chosen[np.argsort(moduli.parts[0][0, chosen])[::-1]]
        basis = self.orthonormalized(hstack(candidates[:, :clear], pool[:, chosen]))
        return basis, hstack(signed[:, :clear], moduli[:, chosen])

    def svd(self, matrix: Dense, full: bool) -> tuple[Dense, Dense, Dense]:
        """U, d and V; with `full`, U and V are square."""
        height, width = matrix.shape
        if height < width:
            right, values, left = self.svd(matrix.H, full)
            return left, values, right
        if not width:
            left = Dense.identity(matrix.arithmetic, height, height if full else 0)
            return left.widened(matrix.field), matrix.real.diagonal(), matrix[:0, :]
        if matrix.field != "quaternion":
            return self.commutative_svd(matrix, full)
        _, values, vectors = self.commutative_svd(embed(matrix), False)
        right, values = self._one_of_each_pair(unembed_columns(vectors), values)
        return self.qr(matrix @ right, full)[0], values, right

    @abstractmethod
    def rough_singular_values(self, matrix: Dense, threshold: Magnitude | None = None) -> Dense:
        """Descending; each is right to a few digits or to the rounding error of the largest.

        Those far from a given `threshold`, relative to the largest, may be only lower bounds.
        """

    @abstractmethod
    def probes(self, like: Dense, size: int) -> Dense:
        """The same four Gaussian vectors at every call, in the arithmetic of `like`."""

    def packed_solver(self, matrix: Dense) -> tuple[Callable[[Dense], Dense], Dense] | None:
        """`solver` and the U of its LU, where they come quicker than the two triangles."""
        return None

    def qr(self, matrix: Dense, full: bool = False) -> tuple[Dense, Dense]:
        """Q, and R with min(m, n) rows and a real nonnegative diagonal."""
        steps = min(matrix.shape)
        unitary, upper = householder_qr(matrix, matrix.shape[0] if full else steps)
        signs = phases(upper.diagonal())
        upper = signs.H * upper
        upper = upper.with_diagonal(abs(upper.diagonal()))
        return hstack(unitary[:, :steps] * signs, unitary[:, steps:]), upper

    def independent_columns(self, matrix: Dense, count: int) -> Indices:
        """`count` columns, each the farthest from the span of those before it."""
        chosen: list[int] = []
        for _ in range(count):
            lengths = column_lengths(matrix)
            candidates = np.setdiff1d(np.arange(matrix.shape[1]), chosen)
            best = int(candidates[np.argmax(lengths.parts[0][0, candidates])])
            chosen.append(best)
            if lengths.parts[0][0, best] > 0:
                unit = matrix[:, [best]] / lengths[:, [best]]
                matrix = matrix - unit * (unit.H @ matrix)
        return np.array(chosen, dtype=np.intp)

    def complete_lu(self, matrix: Dense, rank: int) -> Triangles:
        """At most `rank` steps, each on the largest entry left."""
        return eliminate(matrix, lambda rest, steps: _pivot(rest, steps < rank))

    def cholesky_order(self, matrix: Dense, rank: int) -> Indices:
        """The order in which `rank` steps of Cholesky take the largest diagonal entry left."""

        def rule(rest: Dense, steps: int) -> tuple[int, int] | None:
            place = _pivot(rest.diagonal(), steps < rank)
            return None if place is None else (place[1], place[1])

        return eliminate(matrix, rule).rows

    def orthonormalized(self, basis: Dense) -> Dense:
        """Gram-Schmidt, from left to right, of columns that are far from dependent."""
        identity = Dense.identity(basis.arithmetic, basis.shape[1])
        while True:
            gram = basis.H @ basis
            basis = self.divide_upper(basis, self.cholesky(gram).H)
            # A pass loses the square of the condition number, so repeat it if that was not near 1.
            if not (gram - identity).norm() > 0.5:
                return basis

    def _mixing_distance(self, values: Dense) -> object:
        """Values closer than this may have vectors that overlap noticeably."""
        return values.magnitudes().max() * values.arithmetic.epsilon**0.5

    def _one_of_each_pair(self, vectors: Dense, values: Dense) -> tuple[Dense, Dense]:
        """The embedding lists each quaternion vector twice; keep an orthonormal half.

        Two vectors overlap by about the rounding error over their gap, so removing the overlap
        changes a residual by about the rounding error.
        """
        gaps = neighbour_gaps(values).magnitudes()[0, 1::2]
        separated = np.flatnonzero(gaps > self._mixing_distance(values))
        chosen: list[int] = []
        for run in runs(separated, values.shape[1] // 2):
            first, count = 2 * run.start, run.stop - run.start
            if count == 1:
                chosen.append(first)
            else:
                pool = vectors[:, first : first + 2 * count]
                chosen.extend(sorted(first + self.independent_columns(pool, count)))
        return self.orthonormalized(vectors[:, chosen]), values[:, chosen]


def _pivot(candidates: Dense, wanted: bool) -> tuple[int, int] | None:
    return largest_entry(candidates) if wanted and candidates.norm() > 0 else None
