"""Real and complex arrays as integers over one power of two.

Where all entries share a scale, as in an orthonormal basis, integers are several times faster than
floating-point balls.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import methodcaller
from typing import Any

import numpy as np
from flint import acb_mat, arb_mat, fmpz, fmpz_mat

from dualsym_numeric.arithmetic import Array
from dualsym_numeric.dense import Dense
from dualsym_numeric.float64 import FLOAT64
from dualsym_numeric.midpoints import Midpoints
from dualsym_numeric.multiprecision import Multiprecision, map_entries, power_of_two
from dualsym_numeric.packed import array_of

_FLOAT_BITS, _SPARE_BITS = 60, 16


@dataclass(frozen=True)
class Fixed:
    """(parts[0] + i·parts[1]) / 2^bits; a real array has one part."""

    parts: Sequence[Array]
    bits: int

    @staticmethod
    def of(matrix: Fixed) -> Fixed:
        return matrix

    @staticmethod
    def of_float(matrix: Dense) -> Fixed:
        """For entries of modulus at most 2."""
        whole = ((c.parts[0] * 2.0**_FLOAT_BITS).astype(np.int64) for c in matrix.components())
        return Fixed([map_entries(fmpz, part) for part in whole], _FLOAT_BITS)

    @staticmethod
    def of_balls(matrix: Dense, bits: int) -> Fixed:
        def whole(ball: Any) -> Any:
            mantissa, exponent = ball.man_exp()
            shift = int(exponent) + bits
            return mantissa << shift if shift >= 0 else mantissa >> -shift

        return Fixed([map_entries(whole, c.parts[0]) for c in matrix.components()], bits)

    def to_float(self) -> Dense:
        """A multiple of the matrix, with entries of modulus up to about 1."""
        shift = max(int(self.lengths().max()) - _FLOAT_BITS, 0)
        arrays = ((part >> shift).astype(np.float64) / 2.0**_FLOAT_BITS for part in self.parts)
        return Dense.from_components([Dense(FLOAT64, "real", array) for array in arrays])

    def to_balls(self, arithmetic: Multiprecision) -> Dense:
        with arithmetic.rounding():
            real, *imaginary = (arb_mat(fmpz_mat(part.tolist())) for part in self.parts)
            whole = acb_mat(imaginary[0]) * 1j + real if imaginary else real
            balls = (whole * power_of_two(-self.bits)).mid()
        return Midpoints(arithmetic, "complex" if imaginary else "real", [balls])

    def map(self, function: Callable[[Array], Array]) -> Fixed:
        return Fixed([function(part) for part in self.parts], self.bits)

    def picked(self, rows: Array | slice, columns: Array | slice) -> Fixed:
        return self.map(lambda part: part[rows, columns])

    def with_columns(self, place: slice, columns: Fixed) -> Fixed:
        copy = self.map(np.copy)
        for part, own in zip(copy.parts, columns.at(self.bits).parts, strict=True):
            part[:, place] = own
        return copy

    def at(self, bits: int) -> Fixed:
        """With this many bits after the point."""
        shift = bits - self.bits
        if not shift:
            return self
        return Fixed([part << shift if shift > 0 else part >> -shift for part in self.parts], bits)

    def lengths(self) -> Array:
        """The bits of each entry's integer."""
        counts = [list(map(methodcaller("bit_length"), part.flat)) for part in self.parts]
        lengths: Array = np.max(counts, axis=0).reshape(self.parts[0].shape)
        return lengths

    @property
    def H(self) -> Fixed:
        return Fixed([self.parts[0].T, *(-part.T for part in self.parts[1:])], self.bits)

    def __add__(self, other: Fixed) -> Fixed:
        pairs = zip(self.parts, other.at(self.bits).parts, strict=True)
        return Fixed([a + b for a, b in pairs], self.bits)

    def times(self, other: Fixed, bits: int) -> Fixed:
        """The matrix product, to within a unit of its last bit."""
        # Bits that cannot reach the result are left out, as when the other factor is small.
        needed = bits + max(int(other.lengths().max()) - other.bits, -bits) + _SPARE_BITS
        first = self.at(min(self.bits, needed))
        left, right = ([fmpz_mat(part.tolist()) for part in m.parts] for m in (first, other))
        products = [left[0] * right[0]]
        if len(left) > 1:
            # Three products serve for four.
            imaginary, mixed = left[1] * right[1], (left[0] + left[1]) * (right[0] + right[1])
            products = [products[0] - imaginary, mixed - products[0] - imaginary]
        return Fixed(list(map(array_of, products)), first.bits + other.bits).at(bits)
