"""Circulant matrices, whose eigenvectors are known whatever their entries are."""

from fractions import Fraction

import numpy as np
from flint import fmpq

from dualsym.backends.exact.arithmetic import EXACT, all_rational
from dualsym.exact_numbers.cyclotomic import cosine, sine, turned
from dualsym.exact_numbers.element import ZERO, Exact, is_zero, real_and_imaginary
from dualsym.exact_numbers.radicals import sqrt
from dualsym.exact_numbers.unity import has_small_field
from dualsym_numeric.arithmetic import Array
from dualsym_numeric.dense import Dense
from dualsym_numeric.multiprecision import object_array

# Up to here the characteristic polynomial of a rational circulant gives radicals too.
_LARGEST_WITH_RADICALS = 6


def is_circulant(matrix: Dense) -> bool:
    """Leaving out those that the general method does as well: small ones, and multiples of I."""
    array, size = matrix.parts[0], matrix.shape[0]
    if (
        size < 3
        or not has_small_field(size)
        or (size <= _LARGEST_WITH_RADICALS and all_rational(array))
    ):
        return False
    if any(entry != 0 for part in matrix.parts[1:] for entry in part.flat):
        return False
    pairs = zip(array.flat, np.roll(array, (1, 1), (0, 1)).flat, strict=True)
    return all(is_zero(a - b) for a, b in pairs) and not all(map(is_zero, array[0, 1:]))


def is_real_symmetric(matrix: Dense) -> bool:
    """For a circulant matrix."""
    first = matrix.parts[0][0]
    return _is_real(first) and all(map(is_zero, first[1:] - first[:0:-1]))


def _is_real(row: Array) -> bool:
    return all(is_zero(real_and_imaginary(entry)[1]) for entry in row)


def values(matrix: Dense) -> list[Exact]:
    """The Fourier transform of the first row."""
    size, first = matrix.shape[0], matrix.parts[0][0]
    roots = [turned(Fraction(step, size)) for step in range(size)]
    return [
        sum((entry * roots[mode * place % size] for place, entry in enumerate(first)), ZERO)
        for mode in range(size)
    ]


def eigenpairs(matrix: Dense) -> tuple[Dense, list[Exact]]:
    """For a Hermitian one: orthonormal Fourier modes, real if it is real, and their values."""
    size, first = matrix.shape[0], matrix.parts[0][0]
    real = _is_real(first)
    turns = [Fraction(step, size) for step in range(size)]
    roots, cosines, sines = ([f(turn) for turn in turns] for f in (turned, cosine, sine))
    columns = []
    for mode in range(size):
        places = [mode * row % size for row in range(size)]
        wave = roots if not real else cosines if 2 * mode <= size else sines
        scale = sqrt(fmpq(2 if real and 2 * mode % size else 1, size))
        columns += [wave[place] * scale for place in places]
    vectors = object_array(columns, (size, size)).T
    return Dense(EXACT, "real" if real else "complex", vectors).widened(matrix.field), values(
        matrix
    )
