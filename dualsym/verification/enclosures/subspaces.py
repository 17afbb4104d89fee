"""Boxes around the eigenvalues of a matrix of balls, and bases of their invariant subspaces."""

from operator import methodcaller
from typing import Any, NamedTuple

import numpy as np
from flint import acb, acb_mat, arb

from dualsym.backends.protocol import Defective
from dualsym.backends.rounded import Rounded
from dualsym.backends.tolerance import Tolerance
from dualsym.verification.enclosures.balls import (
    Unproved,
    bits_of,
    entries,
    from_flint,
    is_nonzero,
    solved,
    to_flint,
)
from dualsym_numeric.dense import Dense, hstack
from dualsym_numeric.multiprecision import (
    Multiprecision,
    map_entries,
    power_of_two,
    working_precision,
)
from dualsym_numeric.refinement import REFINEMENT


class Group(NamedTuple):
    """As many eigenvalues lie in the box as the basis has columns, and it spans their subspace.

    The boxes of a matrix are disjoint. The values in one are not known to be equal.
    """

    box: Any
    basis: Dense


def require_disjoint(boxes: list[Any]) -> None:
    for place, box in enumerate(boxes):
        if not box.is_finite() or any(box.overlaps(other) for other in boxes[:place]):
            raise Unproved


def simple_groups(matrix: Dense) -> list[Group] | None:
    """By python-flint's certified eigenvalues, which succeed only where all of them are simple."""
    if not matrix.shape[0]:
        return []
    if matrix.field == "quaternion" or not matrix.norm().is_finite():
        return None
    try:
        with working_precision(bits_of(matrix)):
            values, vectors = acb_mat(to_flint(matrix.parts[0])).eig(right=True)
        require_disjoint(values)
    except (ValueError, Unproved):
        return None
    basis = Dense(matrix.arithmetic, "complex", from_flint(vectors))
    return [Group(value, basis[:, [place]]) for place, value in enumerate(values)]


def _guessed(matrix: Dense, hermitian: bool) -> tuple[Dense, Dense, list[slice]]:
    """Vectors, values and clusters from the mp kernels. Nothing is assumed about them."""
    bits, size = bits_of(matrix), matrix.shape[0]
    rounded = Multiprecision(bits)
    middle = Dense(
        rounded, matrix.field, *(map_entries(methodcaller("mid"), p) for p in matrix.parts)
    )
    with working_precision(53):
        noise = max(entry.rad() for entry in entries(matrix)) * (16 * size)
        rtol = power_of_two(-bits // 2)
        if middle.norm() > 0:
            rtol = rtol.max(noise / middle.norm()).mid()
        backend = Rounded(rounded, REFINEMENT, Tolerance(rounded.epsilon, size, rtol), 0)
        try:
            if hermitian:
                vectors, values = backend.eigh(middle.hermitian_part())
                values, clusters = backend.clusters(values)
            else:
                vectors, _, values, clusters = backend.eigenspaces(middle, 0, "complex")
        except (Defective, np.linalg.LinAlgError):
            raise Unproved from None
    vectors, values = (Dense(matrix.arithmetic, m.field, *m.parts) for m in (vectors, values))
    return vectors, values, clusters


def groups(matrix: Dense, hermitian: bool) -> list[Group]:
    """Write X⁻¹AX = D + F, with D diagonal, ‖F‖ ≤ f, and gaps of δ > 4f between clusters of D.

    By Bauer and Fike, the eigenvalues of D + tF stay within f of those of D for 0 ≤ t ≤ 1, so
    each cluster keeps its number. On the circle of radius δ/2 around one, the resolvents of D and
    D + F differ by at most (2/δ)²f/(1 − 2f/δ), so their projectors differ by at most 4f/δ < 1.
    The projector of D + F therefore takes the cluster's unit vectors to a basis, and moves no
    entry by more than that.
    """
    X, values, clusters = _guessed(matrix, hermitian)
    with working_precision(bits_of(matrix)):
        f = (solved(X, matrix @ X) - values.as_diagonal().writable()).norm().upper()
        centres = [acb(values.parts[0][0, cluster.start]).mid() for cluster in clusters]
        gaps = [(a - b).abs_lower() for k, a in enumerate(centres) for b in centres[:k]]
        if not all(gap > 4 * f for gap in gaps):
            raise Unproved
        moved = (4 * f / min(gaps)).upper() if gaps else arb(0)
        boxes = [centre + acb(arb(0, f), arb(0, f)) for centre in centres]
    require_disjoint(boxes)
    blank = X.arithmetic.zeros(X.shape)
    error = Dense(X.arithmetic, "real", map_entries(lambda _: arb(0, moved), blank))
    count = len(X.widened(matrix.field).components())
    basis = X + X @ Dense.from_components([error] * count)
    return [Group(box, basis[:, at]) for box, at in zip(boxes, clusters, strict=True)]


def echelon(basis: Dense) -> Dense:
    """The basis of the same span with the identity in its last independent rows.

    It is the one that the exact backend finds. A row that is passed over, though not zero but
    only too small to tell, leaves another basis of that span.
    """
    columns = [basis[:, [place]] for place in range(basis.shape[1])]
    waiting, done = list(range(len(columns))), list[int]()
    for row in reversed(range(basis.shape[0])):
        usable = [place for place in waiting if is_nonzero(columns[place][[row], :])]
        if usable:
            best = max(usable, key=lambda place: columns[place][[row], :].magnitudes()[0, 0])
            pivot = columns[best] / columns[best][[row], :]
            columns = [column - pivot * column[[row], :] for column in columns]
            columns[best] = pivot
            waiting.remove(best)
            done.insert(0, best)
    if waiting:
        raise Unproved
    return hstack(basis[:, :0], *(columns[place] for place in done))
