"""QR by recursive block reflectors (Elmroth and Gustavson), in any field and rounded numbers."""

from dualsym_numeric.dense import Dense, block, hstack, vstack


def column_lengths(matrix: Dense) -> Dense:
    """The Euclidean length of each column, as a row."""
    largest = matrix.arithmetic.balance(matrix.parts, by_column=True)
    if largest is None:
        return matrix.abs_squared().column_sums().sqrt()
    scale = Dense(matrix.arithmetic, "real", largest)
    return (matrix / scale).abs_squared().column_sums().sqrt() * scale


def phases(matrix: Dense) -> Dense:
    """Each entry over its modulus, and 1 for a zero."""
    safe = matrix.where(matrix.magnitudes() > 0, otherwise=1)
    # Twice, because the modulus of a subnormal entry has few correct digits.
    rough = safe / abs(safe)
    return rough / abs(rough)


def _reflectors(tall: Dense) -> tuple[Dense, Dense, Dense]:
    """Y, T and R with (I − Y T Yᴴ)ᴴ @ tall = [R; 0]."""
    arithmetic, width = tall.arithmetic, tall.shape[1]
    if width == 1:
        if not tall[1:, :].norm() > 0:
            return tall * 0, Dense.zeros(arithmetic, 1, 1), tall[:1, :]
        length = column_lengths(tall)
        unit = tall / length
        sign = phases(unit[:1, :])
        vector = vstack(unit[:1, :] + sign, unit[1:, :])
        weight = Dense.constant(arithmetic, 2) / (vector.H @ vector).real
        return vector, weight, -sign * length
    half = width // 2
    first, first_t, first_r = _reflectors(tall[:, :half])
    right = tall[:, half:] - first @ (first_t.H @ (first.H @ tall[:, half:]))
    second, second_t, second_r = _reflectors(right[half:, :])
    coupling = -first_t @ (first[half:, :].H @ second) @ second_t
    zero = Dense.zeros(arithmetic, width - half, half)
    return (
        hstack(first, vstack(zero.T, second)),
        block([[first_t, coupling], [zero, second_t]]),
        block([[first_r, right[:half, :]], [zero, second_r]]),
    )


def householder_qr(matrix: Dense, columns: int) -> tuple[Dense, Dense]:
    """The first `columns` columns of Q, at least min(m, n), and R with min(m, n) rows."""
    height = matrix.shape[0]
    steps = min(matrix.shape)
    identity = Dense.identity(matrix.arithmetic, height, columns).widened(matrix.field)
    if steps == 0:
        return identity, matrix[:0, :]
    vectors, weights, corner = _reflectors(matrix[:, :steps])
    unitary = identity - vectors @ (weights @ vectors[:columns, :].H)
    return unitary, hstack(corner, unitary[:, :steps].H @ matrix[:, steps:])
