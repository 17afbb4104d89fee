"""Conversions to NumPy, SymPy and mpmath."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dualsym.algebra.dual import Dual
from dualsym.algebra.value import Value, dual_in, dual_of
from dualsym.backends.kinds import bits_for, mpmath_number
from dualsym_numeric.arithmetic import Array
from dualsym_numeric.dense import Dense
from dualsym_numeric.float64 import FLOAT64
from dualsym_numeric.multiprecision import Multiprecision
from dualsym_numeric.shared import exclusive

_FLOAT_BITS = 53


def numpy_array(matrix: Dense) -> Array:
    if matrix.field == "quaternion":
        return np.stack([component.parts[0] for component in matrix.components()], axis=-1)
    return matrix.parts[0].copy()


def numpy_pair(value: Value[Any]) -> tuple[Array, Array]:
    dual = dual_in(value, FLOAT64)
    return numpy_array(dual.std), numpy_array(dual.inf)


def _pair(dual: Dual, convert: Callable[[Array], Any]) -> tuple[Any, Any]:
    def part(matrix: Dense) -> Any:
        if matrix.field == "quaternion":
            return tuple(convert(component.parts[0]) for component in matrix.components())
        return convert(matrix.parts[0])

    return part(dual.std), part(dual.inf)


def first_entries(pair: tuple[Any, Any]) -> tuple[Any, Any]:
    std, inf = (tuple(c[0, 0] for c in p) if isinstance(p, tuple) else p[0, 0] for p in pair)
    return std, inf


@exclusive
def _promised_bits(value: Value[Any]) -> int:
    import mpmath

    if value.dps is not None:
        return bits_for(value.dps)
    return _FLOAT_BITS if value.backend == "float" else int(mpmath.mp.prec)


def _rounded(value: Value[Any], bits: int) -> Dual:
    return dual_of(value) if value.backend == "mp" else dual_in(value, Multiprecision(bits + 32))


def mpmath_pair(value: Value[Any]) -> tuple[Any, Any]:
    import mpmath

    bits = _promised_bits(value)

    def convert(array: Array) -> Any:
        matrix = mpmath.matrix(*array.shape)
        for place, entry in np.ndenumerate(array):
            matrix[place] = mpmath_number(entry, bits)
        return matrix

    return _pair(_rounded(value, bits), convert)


def sympy_pair(value: Value[Any]) -> tuple[Any, Any]:
    import sympy

    from dualsym.exact_numbers.reading import to_sympy

    bits = _promised_bits(value)

    def number(ball: Any) -> Any:
        parts = (mpmath_number(part, bits) for part in (ball.real, ball.imag))
        real, imaginary = (sympy.Float(p, precision=bits) if p else sympy.S.Zero for p in parts)
        return real + sympy.I * imaginary

    exact = value.backend == "exact"
    entry = to_sympy if exact else number
    return _pair(
        dual_of(value) if exact else _rounded(value, bits),
        lambda array: sympy.Matrix(*array.shape, [entry(x) for x in array.flat]),
    )
