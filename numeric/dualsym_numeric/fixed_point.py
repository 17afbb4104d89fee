"""Real and complex matrices as integers over one power of two.

Where all entries share a scale, as in an orthonormal basis, integer products are several times
faster than those of floating-point balls.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpz, fmpz_mat

from dualsym_numeric.arithmetic import Array
from dualsym_numeric.dense import Dense
from dualsym_numeric.float64 import FLOAT64
from dualsym_numeric.multiprecision import Multiprecision, map_entries, object_array, power_of_two
from dualsym_numeric.shared import lazy

_FLOAT_BITS = 60


@dataclass(frozen=True)
class Fixed:
    """(parts[0] + i·parts[1]) / 2^bits; a real matrix has one part."""

    parts: Sequence[Array]
    bits: int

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
        unit = arithmetic.zeros((1, 1))
        unit.fill(power_of_two(-self.bits))
        arrays = (arithmetic.apply(np.multiply, part, unit) for part in self.parts)
        return Dense.from_components([Dense(arithmetic, "real", array) for array in arrays])

    def map(self, function: Callable[[Array], Array]) -> Fixed:
        return Fixed([function(part) for part in self.parts], self.bits)

    def at(self, bits: int) -> Fixed:
        """With this many bits after the point."""
        shift = bits - self.bits
        if not shift:
            return self
        return Fixed([part << shift if shift > 0 else part >> -shift for part in self.parts], bits)

    def lengths(self) -> Array:
        """The bits of each entry's integer."""
        counts = [list(map(fmpz.bit_length, part.ravel().tolist())) for part in self.parts]
        lengths: Array = np.max(counts, axis=0).reshape(self.parts[0].shape)
        return lengths

    @lazy
    def _matrices(self) -> list[Any]:
        return [fmpz_mat(*part.shape, part.ravel().tolist()) for part in self.parts]

    @property
    def H(self) -> Fixed:
        return Fixed([self.parts[0].T, *(-part.T for part in self.parts[1:])], self.bits)

    def __add__(self, other: Fixed) -> Fixed:
        pairs = zip(self.parts, other.at(self.bits).parts, strict=True)
        return Fixed([a + b for a, b in pairs], self.bits)

    def __matmul__(self, other: Fixed) -> Fixed:
        """Exact, so it has the bits of both."""
        return Fixed(_product(self._matrices, other._matrices), self.bits + other.bits)

    def adjoint_times(self, other: Fixed) -> Fixed:
        real, *imaginary = (matrix.transpose() for matrix in self._matrices)
        adjoint = [real, *(-matrix for matrix in imaginary)]
        return Fixed(_product(adjoint, other._matrices), self.bits + other.bits)


def _product(left: list[Any], right: list[Any]) -> list[Array]:
    products = [left[0] * right[0]]
    if len(left) > 1:
        # Three products serve for four.
        imaginary, mixed = left[1] * right[1], (left[0] + left[1]) * (right[0] + right[1])
        products = [products[0] - imaginary, mixed - products[0] - imaginary]
    return [object_array(p.entries(), (p.nrows(), p.ncols())) for p in products]
