"""The kernels at any precision: float64 starts them, and Newton steps add the digits."""

import numpy as np

from numeric.arithmetic import Array
from numeric.dense import Dense
from numeric.float64 import FLOAT64
from numeric.householder import column_lengths
from numeric.kernels import Kernels, neighbour_gaps, runs
from numeric.lapack import LAPACK
from numeric.multiprecision import Multiprecision, binary_exponent, power_of_two

# Values are refined apart once their gap is this many times the error; until then, together.
_SEPARATION = 2**20
_FLOAT_BITS = 53
_SPARE_BITS = 16
# float64 gives a usable condition number up to here.
_FLOAT_CONDITION = 1e12


def bits_of(matrix: Dense) -> int:
    assert isinstance(matrix.arithmetic, Multiprecision)
    return matrix.arithmetic.bits


def rounded(matrix: Dense, bits: int) -> Dense:
    arithmetic = Multiprecision(bits)
    parts = (arithmetic.apply(np.positive, part) for part in matrix.parts)
    return Dense(arithmetic, matrix.field, *parts)


def _at(matrix: Dense, bits: int) -> Dense:
    """The same entries, with what is computed from them rounded to `bits`."""
    return Dense(Multiprecision(bits), matrix.field, *matrix.parts)


def _shifted(matrix: Dense, exponent: int) -> Dense:
    factor = np.full((1, 1), power_of_two(exponent), dtype=object)
    return matrix * Dense(matrix.arithmetic, "real", factor)


def _in_float(matrix: Dense) -> Dense:
    """A float64 multiple of the matrix with a norm near 1."""
    norm = matrix.norm()
    scaled = _shifted(matrix, -binary_exponent(norm)) if norm > 0 else matrix
    return Dense(FLOAT64, matrix.field, *map(Multiprecision.to_float, scaled.parts))


def _rough_eigenvectors(matrix: Dense) -> Dense:
    vectors = LAPACK.commutative_eigh(_in_float(matrix))[0]
    return Dense(matrix.arithmetic, matrix.field, Multiprecision.from_float(vectors.parts[0]))


def _newton_step(matrix: Dense, basis: Dense) -> tuple[Dense, Dense, int]:
    """A better eigenbasis of a matrix of norm about 1, its values, and the bits it got right.

    This is the step of Ogita and Aishima. Values too close to refine apart share a block, which
    float64 diagonalizes after a shift has brought their differences to its own scale.
    """
    arithmetic, bits, size = matrix.arithmetic, bits_of(matrix), matrix.shape[0]
    noise = arithmetic.epsilon * (4 * size)
    adjoint = basis.H
    gram, projected = adjoint @ basis, adjoint @ (matrix @ basis)
    values = projected.diagonal().real / gram.diagonal().real
    order = np.argsort(values.parts[0][0], kind="stable")
    basis, values = basis[:, order], values[:, order]
    gram, projected = gram[order, order], projected[order, order]

    coupling = (projected - gram * ((values + values.T) / 2)).hermitian_part()
    strengths = coupling.magnitudes()
    error = max(strengths.max(), noise)
    gaps = neighbour_gaps(values).magnitudes()[0]
    groups = list(runs(np.flatnonzero(gaps > error * _SEPARATION), size))
    # Chasing rounding noise across a small gap would never end.
    apart: Array = np.asarray(strengths > noise, dtype=bool)
    for group in groups:
        apart[group, group] = False
    turn = (coupling / (values - values.T).where(apart, otherwise=1)).where(apart)
    correction = turn + (Dense.identity(arithmetic, size) - gram) / 2
    change = correction.magnitudes().max()
    right_bits = min(bits, -binary_exponent(change)) if change > 0 else bits
    # The correction is small, so the product needs only the bits that survive the sum.
    short = max(_FLOAT_BITS, bits - right_bits + _SPARE_BITS)
    basis = basis + rounded(basis, short) @ rounded(correction, short)

    rotated = []
    for group in groups:
        if group.stop - group.start > 1 and strengths[group, group].max() > noise:
            spread = values[:, group] - values[:, group][:, :1]
            inner = coupling[group, group] + spread.as_diagonal()
            rotated.append(((slice(None), group), basis[:, group] @ _rough_eigenvectors(inner)))
    return basis.replaced(rotated), values, 0 if rotated else 2 * right_bits


class Refinement(Kernels):
    def commutative_eigh(self, matrix: Dense) -> tuple[Dense, Dense]:
        bits, size, norm = bits_of(matrix), matrix.shape[0], matrix.norm()
        if not norm > 0:
            identity = Dense.identity(matrix.arithmetic, size).widened(matrix.field)
            return identity, matrix.real.diagonal()
        exponent = binary_exponent(norm)
        target = bits + _SPARE_BITS + size.bit_length()
        scaled = _shifted(_at(matrix, target), -exponent).hermitian_part()
        basis = _rough_eigenvectors(scaled)
        current = _FLOAT_BITS
        # Even values that part one at a time gain over _SPARE_BITS a step.
        for _ in range(target // _SPARE_BITS + 2 * target.bit_length()):
            current = min(target, 2 * current)
            basis, values, reached = _newton_step(rounded(scaled, current), _at(basis, current))
            if current == target and reached >= bits:
                return rounded(basis, bits), rounded(_shifted(values, exponent), bits)
        raise np.linalg.LinAlgError("the refinement of the eigenvectors did not converge")

    def commutative_svd(self, matrix: Dense, full: bool) -> tuple[Dense, Dense, Dense]:
        """Through AᴴA, with the extra bits that squaring the condition number costs."""
        bits = bits_of(matrix)
        rough = LAPACK.rough_singular_values(_in_float(matrix)).parts[0][0]
        tame = bool(rough[-1] * _FLOAT_CONDITION > rough[0])
        extra = 2 * binary_exponent(rough[0] / rough[-1]) if tame else bits
        wide = _at(matrix, bits + extra + _SPARE_BITS)
        right = self.commutative_eigh(wide.H @ wide)[0][:, ::-1]
        images = wide @ right
        values = column_lengths(images)
        order = np.argsort(values.parts[0][0], kind="stable")[::-1]
        images, values, right = images[:, order], values[:, order], right[:, order]
        if tame and not (full and matrix.shape[0] > matrix.shape[1]):
            left = images / values
        else:
            left = self.qr(rounded(images, bits + _SPARE_BITS), full)[0]
        return rounded(left, bits), rounded(values, bits), rounded(right, bits)

    def rough_singular_values(self, matrix: Dense) -> Dense:
        norm = matrix.norm()
        if not norm > 0:
            return matrix.real.diagonal()
        rough = LAPACK.rough_singular_values(_in_float(matrix)).parts[0]
        if not rough[0, -1] * _FLOAT_CONDITION > rough[0, 0]:
            return self.svd(matrix, False)[1]
        values = Dense(matrix.arithmetic, "real", Multiprecision.from_float(rough))
        return _shifted(values, binary_exponent(norm))

    def probes(self, like: Dense, size: int) -> Dense:
        entries = Multiprecision.from_float(LAPACK.probes(like, size).parts[0])
        return Dense(like.arithmetic, "real", entries)


REFINEMENT = Refinement()
