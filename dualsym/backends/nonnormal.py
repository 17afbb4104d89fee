"""Decisions about the eigenvalues of general matrices in rounded arithmetic.

Rounding moves an eigenvalue by up to its condition number times the error, and splits a defective
one widely. So a distance counts by how far the matrix would have to move to close it.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from dualsym.backends.protocol import Defective, Eigenspaces, Singular
from dualsym.backends.tolerance import Tolerance
from dualsym_numeric import triangular
from dualsym_numeric.arithmetic import Array, Field, Indices, Magnitude
from dualsym_numeric.dense import Dense, hstack
from dualsym_numeric.embedding import embed, unembed_columns
from dualsym_numeric.float64 import FLOAT64
from dualsym_numeric.householder import column_lengths, phases
from dualsym_numeric.kernels import Kernels, runs

# The residual of an eigenspace may be this many tolerances, if its projector is as large.
_MOST_AMPLIFICATION = 100
_HUGE_CONDITION = 1e300
_BALANCING_GAIN = 100


def _conditions(upper: Dense, scale: Magnitude) -> Array:
    """‖x‖‖y‖ for the eigenvectors with yᴴx = 1, once equal values are moved a rounding apart."""
    floor = upper.arithmetic.epsilon * scale

    def lengths(triangle: Dense) -> Array:
        values = triangle.diagonal()
        gaps = values - values.T
        wide = np.asarray(gaps.magnitudes() > floor, dtype=bool)
        least = Dense.of_magnitude(upper.arithmetic, floor) * Dense.constant(
            upper.arithmetic, 1, gaps.shape
        )
        gaps = gaps.where(wide) + least.where(~wide)
        vectors = triangular.eigenvectors(triangle, lambda row, j: row / gaps[j : j + 1, :])
        return np.asarray(column_lengths(vectors).magnitudes()[0])

    products = lengths(upper) * lengths(upper.T[::-1, ::-1])[::-1]
    if products.dtype == object:
        return np.asarray(products)
    return np.asarray(np.nan_to_num(products, nan=_HUGE_CONDITION, posinf=_HUGE_CONDITION))


def _normalized(matrix: Dense, scale: Magnitude) -> Dense:
    return matrix / Dense.of_magnitude(matrix.arithmetic, scale)


def _balancing(matrix: Dense, origin: Field) -> Dense | None:
    """The row d of powers of two for which D⁻¹AD has a far smaller norm, if there is one."""
    from scipy.linalg import matrix_balance

    if not matrix.norm() > 0:
        return None
    sizes, repeats = matrix.magnitudes(), 2 if origin == "quaternion" else 1
    sizes = np.hypot(sizes[::2, ::2], sizes[::2, 1::2]) if origin == "quaternion" else sizes
    powers = matrix_balance(sizes, permute=False, separate=True)[1][0]
    units = Dense(FLOAT64, "real", np.repeat(powers, repeats)[np.newaxis, :])
    return units if (matrix * units / units.T).norm() * _BALANCING_GAIN < matrix.norm() else None


def _imaginary_sizes(values: Dense) -> Array:
    return np.asarray(values.halves()[1].magnitudes()[0])


class Nonnormal:
    """For real and complex matrices."""

    def __init__(self, kernels: Kernels, tolerance: Tolerance) -> None:
        self.kernels, self.tolerance = kernels, tolerance

    def _labels(self, values: Dense, conditions: Array) -> Indices:
        """The cluster of each value, for a matrix of unit scale."""
        from scipy.sparse.csgraph import connected_components

        pairs = np.triu_indices(values.shape[1], 1)
        moves = (values - values.T).magnitudes() / np.minimum.outer(conditions, conditions)
        linked = np.zeros(moves.shape, dtype=bool)
        what = "the change that would make two eigenvalues meet"
        linked[pairs] = ~self.tolerance.nonzero(moves[pairs], 1.0, what)
        return np.asarray(connected_components(linked, directed=False)[1], dtype=np.intp)

    def _order(self, values: Dense, conditions: Array) -> list[int]:
        """By real part, and by imaginary part where rounding explains the gap in that."""
        real, imaginary = (half.parts[0][0] for half in values.halves())
        order = np.argsort(real, kind="stable")
        reach = np.maximum(conditions[order][1:], conditions[order][:-1])
        apart = self.tolerance.nonzero(np.diff(real[order]) / reach, 1.0, None)
        ties = (order[run].tolist() for run in runs(np.flatnonzero(apart), len(order)))
        return [place for tie in ties for place in sorted(tie, key=imaginary.__getitem__)]

    def _orthonormal(self, vectors: Dense, structure: Field) -> Dense:
        """A basis of their span, which is real, or the embedding of a quaternion one, if asked.

        One vector gets a positive largest entry.
        """
        count, kernels = vectors.shape[1], self.kernels
        if count == 1:
            vectors = vectors / phases(vectors[[int(np.argmax(vectors.magnitudes()))], :])
            vectors = vectors.real if structure == "real" else vectors
            return vectors / column_lengths(vectors)
        vectors = kernels.qr(vectors)[0]
        if structure == "complex":
            return vectors
        if structure == "real":
            halves = hstack(*vectors.halves())
            return kernels.qr(halves[:, kernels.independent_columns(halves, count)])[0]
        if count % 2:
            raise Defective
        twice = unembed_columns(vectors)
        return embed(kernels.qr(twice[:, kernels.independent_columns(twice, count // 2)])[0])

    def _bases(self, spans: list[Dense], partners: Indices, origin: Field) -> list[Dense]:
        """Those of conjugate values are made mirror images, which rounding alone would not do."""
        bases: list[Dense] = []
        for own, (span, partner) in enumerate(zip(spans, partners.tolist(), strict=True)):
            if 0 <= partner < own and bases[partner].shape == span.shape:
                other = bases[partner]
                mirror = (
                    other.conj() if origin == "real" else embed(unembed_columns(other))[:, 1::2]
                )
                bases.append(mirror)
            else:
                bases.append(self._orthonormal(span, origin if partner == own else "complex"))
        return bases

    def eigenspaces(self, matrix: Dense, scale: Magnitude, origin: Field) -> Eigenspaces:
        """A float matrix that is in doubt only for its bad scaling is judged once it is balanced.

        That is not done at once, since balancing can also spoil a small residual.
        """
        units = None if scale or matrix.arithmetic is not FLOAT64 else _balancing(matrix, origin)
        if units is None:
            return self._eigenspaces(matrix, scale, origin)
        doubts = self.tolerance.doubts
        earlier = len(doubts)
        with suppress(Defective):
            spaces = self._eigenspaces(matrix, scale, origin)
            if len(doubts) == earlier:
                return spaces
        del doubts[earlier:]
        spaces = self._eigenspaces(matrix * units / units.T, scale, origin)
        lengths = column_lengths(units.T * spaces.basis)
        return spaces._replace(
            basis=units.T * spaces.basis / lengths, cobasis=lengths.T * spaces.cobasis / units
        )

    def _eigenspaces(self, matrix: Dense, scale: Magnitude, origin: Field) -> Eigenspaces:
        arithmetic, size = matrix.arithmetic, matrix.shape[0]
        scale = max(scale, matrix.norm())
        if not scale > 0:
            identity = Dense.identity(arithmetic, size)
            return Eigenspaces(identity, identity, matrix.real.diagonal(), [slice(0, size)][:size])
        unitary, upper = self.kernels.schur(matrix)
        values, upper = upper.diagonal(), _normalized(upper, scale)
        conditions = _conditions(upper, 1.0)
        labels = self._labels(upper.diagonal(), conditions)
        members = [np.flatnonzero(labels == label) for label in range(labels.max() + 1)]
        outside = labels[:, np.newaxis] != labels
        gaps = (upper.diagonal() - upper.diagonal().T).where(outside, otherwise=1)
        vectors = unitary @ triangular.eigenvectors(
            upper, lambda row, j: (row / gaps[j : j + 1, :]).where(outside[j : j + 1, :])
        )
        means = hstack(*(mean(values[:, own]) for own in members))
        partners = np.full(len(members), -1)
        if origin != "complex":
            means, partners = _mirrored(means)
        worst = np.array([conditions[own].max() for own in members])
        order = self._order(_normalized(means, scale), worst)
        unsorted = self._bases([vectors[:, own] for own in members], partners, origin)
        bases = [unsorted[cluster] for cluster in order]
        basis = hstack(*bases)
        spaces = Eigenspaces.of(bases, self._inverse(basis), means[:, order])
        self._require_eigenvectors(matrix, spaces, scale)
        self.tolerance.observe(1 / worst, 1.0)
        return spaces

    def _inverse(self, basis: Dense) -> Dense:
        if not basis.is_finite():
            raise Defective
        try:
            return self.kernels.solver(basis)(Dense.identity(basis.arithmetic, basis.shape[0]))
        except ArithmeticError:
            raise Defective from None

    def _require_eigenvectors(self, matrix: Dense, spaces: Eigenspaces, scale: Magnitude) -> None:
        for cluster in spaces.clusters:
            if cluster.stop - cluster.start > 1:
                basis = spaces.basis[:, cluster]
                left_over = (matrix @ basis - basis * spaces.values[:, cluster]).norm() / scale
                amplification = 2 * min(spaces.cobasis[cluster, :].norm(), _MOST_AMPLIFICATION)
                what = "the nilpotent part at a repeated eigenvalue"
                if self.tolerance.nonzero(np.array([left_over]), amplification, what).any():
                    raise Defective

    def touches_negative_axis(self, upper: Dense) -> bool:
        """Whether a triangle is within the tolerance of one with a negative eigenvalue."""
        upper = _normalized(upper, upper.norm())
        values, identity = upper.diagonal(), Dense.identity(upper.arithmetic, upper.shape[0])
        negative = np.flatnonzero(values.real.parts[0][0] < 0)
        if not len(negative):
            return False
        heights = _imaginary_sizes(values)
        for place, least in zip(
            negative, (heights / _conditions(upper, 1.0))[negative], strict=True
        ):
            distance = least if self.tolerance.is_clear(least) else heights[place]
            if self.tolerance.is_clear(heights[place]) and not self.tolerance.is_clear(least):
                shifted = upper - identity * values[:, place : place + 1].real
                distance = self._separation(shifted, upper[:1, :1].zeros_like())
            what = "the change that would make an eigenvalue negative"
            if not self.tolerance.nonzero(np.array([distance]), 1.0, what).all():
                return True
        return False

    def _separation(self, left: Dense, right: Dense) -> Magnitude:
        """The least singular value of X ↦ left X + X right, by a step of inverse iteration."""
        least = (left.diagonal().T + right.diagonal()).magnitudes().min()
        if not least > 0:
            return least
        probes = (self.kernels.probes(left, side.shape[0]) for side in (left, right))
        image = triangular.sylvester(left, right, next(probes) @ next(probes).T)
        growth = triangular.sylvester(right, left, _normalized(image, image.norm()).H).norm()
        return min(least, 1 / growth) if growth > 0 else least * 0

    def observe_separation(self, left: Dense, right: Dense) -> None:
        """Record what solving with these two triangles costs in digits."""
        scale = left.norm() + right.norm()
        self.tolerance.observe(np.array([self._separation(left, right)]), scale)

    def sylvester_solver(self, left: Dense, right: Dense) -> Callable[[Dense], Dense]:
        (U, S), (V, T) = self.kernels.schur(left), self.kernels.schur(right)
        scale = S.norm() + T.norm()
        separation = (
            self._separation(_normalized(S, scale), _normalized(T, scale)) if scale > 0 else 0.0
        )
        what = "the separation of A from -B"
        if not self.tolerance.nonzero(np.array([separation]), 1.0, what).all():
            raise Singular
        return lambda target: U @ triangular.sylvester(S, T, U.H @ target @ V) @ V.H


def _mirrored(values: Dense) -> tuple[Dense, Indices]:
    """Values that come in conjugate pairs, made to exactly, and the partner of each, or −1."""
    places = np.arange(values.shape[1])
    nearest = np.argmin((values.conj().T - values).magnitudes(), axis=1)
    mutual = nearest[nearest] == places
    averaged = values / 2 + values[:, nearest].conj() / 2
    values = averaged.where(mutual[np.newaxis, :]) + values.where(~mutual[np.newaxis, :])
    return values.real if (nearest == places).all() else values, np.where(mutual, nearest, -1)


def mean(values: Dense) -> Dense:
    # Through the differences, so that equal values stay exactly as they are.
    first = values[:, :1]
    return first + (values - first).T.column_sums() / values.shape[1]
