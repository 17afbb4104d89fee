"""Matrices over ℍ and ℂ as matrices of twice the size over the field below."""

import numpy as np

from dualsym_numeric.arithmetic import Field
from dualsym_numeric.dense import Dense, block, vstack


def _interleaving(count: int) -> list[int]:
    order: list[int] = np.arange(2 * count).reshape(2, count).T.ravel().tolist()
    return order


def embed(matrix: Dense) -> Dense:
    """Each entry a + bj as the block [a, b; −conj b, conj a], which respects products and ᴴ."""
    a, b = matrix.halves()
    rows, columns = matrix.shape
    return block([[a, b], [-b.conj(), a.conj()]])[_interleaving(rows), _interleaving(columns)]


def unembed(embedded: Dense) -> Dense:
    """The quaternion matrix whose embedding is nearest to `embedded`."""
    a = embedded[::2, ::2] / 2 + embedded[1::2, 1::2].conj() / 2
    b = embedded[::2, 1::2] / 2 - embedded[1::2, ::2].conj() / 2
    return Dense.from_halves(a, b, "quaternion")


def embed_columns(matrix: Dense) -> Dense:
    """The first column of each block of the embedding, which determines the other."""
    a, b = matrix.halves()
    return vstack(a, -b.conj())[_interleaving(matrix.shape[0]), :]


def unembed_columns(columns: Dense) -> Dense:
    return Dense.from_halves(columns[::2, :], -columns[1::2, :].conj(), "quaternion")


def takagi_adjoint(matrix: Dense) -> Dense:
    """The involution of Takagi's factorization: the transpose over ℂ, and −i·Aᴴ·i over ℍ."""
    if matrix.field != "quaternion":
        return matrix.T
    a, b = matrix.halves()
    return Dense.from_halves(a.H, b.T, "quaternion")


def takagi_operator(matrix: Dense) -> Dense:
    """A Hermitian matrix with eigenvalues ±d, for the Takagi values d of a self-adjoint matrix."""
    a, b = matrix.halves()
    return block([[a, b], [b.H, -a.conj()]])


def takagi_vectors(eigenvectors: Dense, field: Field) -> Dense:
    """Takagi vectors from eigenvectors of `takagi_operator` with eigenvalues d ≥ 0."""
    size = eigenvectors.shape[0] // 2
    return Dense.from_halves(eigenvectors[:size, :], eigenvectors[size:, :].conj(), field)
