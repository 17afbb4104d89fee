"""Eigenvectors to any precision, by Ogita and Aishima's refinement of those from float64."""

from typing import TypeVar

import numpy as np

from dualsym_numeric import progress
from dualsym_numeric.arithmetic import Array
from dualsym_numeric.fixed_point import Fixed
from dualsym_numeric.kernels import runs
from dualsym_numeric.lapack import LAPACK
from dualsym_numeric.limbs import Limbs, whole_limbs

# Values are refined apart once their gap has this many bits more than the error.
_SEPARATION_BITS = 20
_SPARE_BITS = 12
_FIRST_STEP_BITS = 96
_ALL = slice(None)

Basis = TypeVar("Basis", Fixed, Limbs)


def _rough_eigenvectors(matrix: Fixed, kind: type[Basis]) -> Basis:
    return kind.of_float(LAPACK.commutative_eigh(matrix.to_float())[0])


def _from_upper(entries: Fixed, size: int, sign: int) -> Fixed:
    """The Hermitian matrix, or for sign −1 the skew one, with these entries above its diagonal."""
    above, parts = np.triu_indices(size, 1), []
    for part, mirror in zip(entries.parts, (sign, -sign), strict=False):
        parts.append(np.full((size, size), 0, dtype=object))
        parts[-1][above], parts[-1].T[above] = part, part if mirror > 0 else -part
    return Fixed(parts, entries.bits)


def _step(matrix: Basis, basis: Basis, bits: int) -> tuple[Basis, Array, int]:
    """A better basis for a matrix of norm about 1, its values, and the bits now right.

    With G = XᴴX and S = XᴴAX, X gains X·((I − G)/2 + K), where K is the coupling
    S − G·(λ_j + λ_k)/2 over the gaps. Values too close for that share a block, which float64
    diagonalizes after a shift has brought their differences to its own scale.
    """
    size = basis.parts[0].shape[1]
    grams = basis.H.times(basis, bits), basis.H.times(matrix.times(basis, bits), bits)
    squares, quotients = (m.picked(*np.diag_indices(size)).parts[0] for m in grams)
    values = (quotients << bits) // squares
    order = np.argsort(values, kind="stable")
    basis, values = basis.map(lambda part: part[..., order]), values[order]

    # Both are Hermitian, so the entries above the diagonal say all.
    rows, columns = np.triu_indices(size, 1)
    gram, projected = (m.picked(order[rows], order[columns]) for m in grams)
    sums = values[rows] + values[columns]
    coupling = projected + gram.map(lambda part: -(part * sums >> bits + 1))
    noise, strengths = size.bit_length() + 3, coupling.lengths()
    error = max(noise, int(strengths.max(initial=0)))
    apart = np.diff(values) >> error + _SEPARATION_BITS > 0
    group_of = np.concatenate([[0], np.cumsum(apart)])
    # Chasing rounding noise across a small gap would never end.
    strong, together = strengths > noise, group_of[rows] == group_of[columns]
    turning = strong & ~together
    gaps = np.where(turning, values[columns] - values[rows], 1)
    turn = coupling.map(lambda part: np.where(turning, (part << bits) // gaps, 0))
    correction = _from_upper(turn, size, -1) + _from_upper(gram.map(lambda g: -g >> 1), size, 1)
    np.fill_diagonal(correction.parts[0], ((1 << bits) - squares[order]) >> 1)

    change = int(correction.lengths().max())
    basis = basis.at(bits) + basis.times(basis.of(correction), bits)
    mixed = set(group_of[rows[strong & together]].tolist())
    if mixed:
        inner = _from_upper(coupling, size, 1)
        for number, group in enumerate(runs(np.flatnonzero(apart), size)):
            if number in mixed:
                basis = _diagonalized(basis, inner, values, group)
    return basis, values, 0 if mixed else 2 * (bits - change)


def _diagonalized(basis: Basis, coupling: Fixed, values: Array, group: slice) -> Basis:
    """With the group's columns turned."""
    block = coupling.map(lambda part: part[group, group])
    np.fill_diagonal(block.parts[0], values[group] - values[group.start])
    columns, turn = (
        basis.map(lambda part: part[..., group]),
        _rough_eigenvectors(block, type(basis)),
    )
    return basis.with_columns(group, columns.times(turn, basis.bits))


def refined_eigh(matrix: Fixed, wanted: int) -> tuple[Fixed, Fixed]:
    """Vectors and ascending values, right to `wanted` bits; the matrix has a few more.

    Its bits are a whole number of limbs.
    """
    return (
        _refined(matrix, Limbs, wanted) if Limbs.suits(matrix) else _refined(matrix, Fixed, wanted)
    )


def _refined(matrix: Fixed, kind: type[Basis], wanted: int) -> tuple[Fixed, Fixed]:
    precisions = [matrix.bits]
    while precisions[-1] > _FIRST_STEP_BITS:
        precisions.append(whole_limbs(precisions[-1] // 2 + _SPARE_BITS))
    held, basis = kind.of(matrix), _rough_eigenvectors(matrix, kind)
    # Even values that part one at a time gain over _SPARE_BITS a step.
    for _ in range(matrix.bits // _SPARE_BITS + 2 * len(precisions)):
        bits = precisions.pop() if precisions else matrix.bits
        progress.report("refining to bit", bits - 1, matrix.bits)
        basis, values, reached = _step(held, basis, bits)
        if bits == matrix.bits and reached >= wanted:
            return basis.picked(_ALL, _ALL), Fixed([values[np.newaxis, :]], bits)
    raise np.linalg.LinAlgError("the refinement of the eigenvectors did not converge")
