"""Eigenvectors to any precision, by Ogita and Aishima's refinement of those from float64."""

import numpy as np
from flint import fmpz

from dualsym_numeric import progress
from dualsym_numeric.arithmetic import Array
from dualsym_numeric.fixed_point import Fixed
from dualsym_numeric.kernels import runs
from dualsym_numeric.lapack import LAPACK

# Values are refined apart once their gap has this many bits more than the error.
_SEPARATION_BITS = 20
_SPARE_BITS = 12
_FIRST_STEP_BITS = 90


def _rough_eigenvectors(matrix: Fixed) -> Fixed:
    return Fixed.of_float(LAPACK.commutative_eigh(matrix.to_float())[0])


def _from_upper(entries: Fixed, size: int, sign: int) -> Fixed:
    """The Hermitian matrix, or for sign −1 the skew one, with these entries above its diagonal."""
    above, parts = np.triu_indices(size, 1), []
    for part, mirror in zip(entries.parts, (sign, -sign), strict=False):
        parts.append(np.full((size, size), fmpz(0), dtype=object))
        parts[-1][above], parts[-1].T[above] = part, part if mirror > 0 else -part
    return Fixed(parts, entries.bits)


def _step(matrix: Fixed, basis: Fixed, bits: int) -> tuple[Fixed, Array, int]:
    """A better basis for a matrix of norm about 1, its values, and the bits now right.

    With G = XᴴX and S = XᴴAX, X gains X·((I − G)/2 + K), where K is the coupling
    S − G·(λ_j + λ_k)/2 over the gaps. Values too close for that share a block, which float64
    diagonalizes after a shift has brought their differences to its own scale.
    """
    basis, size = basis.at(bits), basis.parts[0].shape[0]
    gram = basis.adjoint_times(basis)
    projected = basis.adjoint_times((matrix.at(bits) @ basis).at(bits))
    values = (projected.parts[0].diagonal() << bits) // gram.parts[0].diagonal()
    order = np.argsort(values, kind="stable")
    basis, values = basis.map(lambda part: part[:, order]), values[order]

    # Both are Hermitian, so the entries above the diagonal say all.
    rows, columns = np.triu_indices(size, 1)
    shrinking = ((fmpz(1) << 2 * bits) - gram.parts[0].diagonal()[order]) >> bits + 1
    gram, projected = (
        m.map(lambda part: part[order[rows], order[columns]]).at(bits) for m in (gram, projected)
    )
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
    turn = coupling.map(lambda part: np.where(turning, (part << bits) // gaps, fmpz(0)))
    correction = _from_upper(turn, size, -1) + _from_upper(gram.map(lambda g: -g >> 1), size, 1)
    np.fill_diagonal(correction.parts[0], shrinking)

    # The correction is small, so the product needs only the bits that survive the sum.
    change = int(correction.lengths().max())
    basis = basis + basis.at(min(bits, change + _SPARE_BITS)) @ correction
    mixed = set(group_of[rows[strong & together]].tolist())
    if mixed:
        inner = _from_upper(coupling, size, 1)
        for number, group in enumerate(runs(np.flatnonzero(apart), size)):
            if number in mixed:
                _diagonalize(basis, inner, values, group)
    return basis, values, 0 if mixed else 2 * (bits - change)


def _diagonalize(basis: Fixed, coupling: Fixed, values: Array, group: slice) -> None:
    """Turn the group's columns of the basis, in place."""
    block = coupling.map(lambda part: part[group, group])
    np.fill_diagonal(block.parts[0], values[group] - values[group.start])
    turned = (basis.map(lambda part: part[:, group]) @ _rough_eigenvectors(block)).at(basis.bits)
    for part, own in zip(basis.parts, turned.parts, strict=True):
        part[:, group] = own


def refined_eigh(matrix: Fixed, wanted: int) -> tuple[Fixed, Fixed]:
    """Vectors and ascending values, right to `wanted` bits; the matrix has a few more."""
    precisions = [matrix.bits]
    while precisions[-1] > _FIRST_STEP_BITS:
        precisions.append(precisions[-1] // 2 + _SPARE_BITS)
    basis = _rough_eigenvectors(matrix)
    # Even values that part one at a time gain over _SPARE_BITS a step.
    for _ in range(matrix.bits // _SPARE_BITS + 2 * len(precisions)):
        bits = precisions.pop() if precisions else matrix.bits
        progress.report("refining to bit", bits - 1, matrix.bits)
        basis, values, reached = _step(matrix, basis, bits)
        if bits == matrix.bits and reached >= wanted:
            return basis, Fixed([values[np.newaxis, :]], bits)
    raise np.linalg.LinAlgError("the refinement of the eigenvectors did not converge")
