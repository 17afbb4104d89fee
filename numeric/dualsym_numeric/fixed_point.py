"""Real and complex arrays as integers over one power of two.

Where all entries share a scale, as in an orthonormal basis, integers are several times faster than
floating-point balls. Products are those of `Limbs`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import methodcaller
from typing import Any

import numpy as np
from flint import acb_mat, arb_mat, fmpz_mat

from dualsym_numeric.arithmetic import Array
from dualsym_numeric.dense import Dense
from dualsym_numeric.float64 import FLOAT64
from dualsym_numeric.midpoints import Midpoints
from dualsym_numeric.multiprecision import Multiprecision, map_entries, power_of_two

_FLOAT_BITS = 60


@dataclass(frozen=True)
class Fixed:
    """(parts[0] + i·parts[1]) / 2^bits; a real array has one part."""

    parts: Sequence[Array]
    bits: int

    @staticmethod
    def of_balls(matrix: Dense, bits: int) -> Fixed:
        def whole(ball: Any) -> int:
            mantissa, exponent = ball.man_exp()
            shift = int(exponent) + bits
            return int(mantissa) << shift if shift >= 0 else int(mantissa) >> -shift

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

    def lengths(self) -> Array:
        """The bits of each entry's integer."""
        counts = [list(map(methodcaller("bit_length"), part.flat)) for part in self.parts]
        lengths: Array = np.max(counts, axis=0).reshape(self.parts[0].shape)
        return lengths

    @property
    def H(self) -> Fixed:
        return Fixed([self.parts[0].T, *(-part.T for part in self.parts[1:])], self.bits)

    def __add__(self, other: Fixed) -> Fixed:
        """Both have the same bits."""
        return Fixed([a + b for a, b in zip(self.parts, other.parts, strict=True)], self.bits)
