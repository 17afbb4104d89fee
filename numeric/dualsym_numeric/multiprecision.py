"""Floating point of any length: the midpoints of python-flint's balls."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from operator import attrgetter, methodcaller
from typing import Any

import flint
import numpy as np
from flint import acb, acb_mat, arb, arb_mat, fmpq

from dualsym_numeric import progress
from dualsym_numeric.arithmetic import Arithmetic, Array
from dualsym_numeric.shared import LOCK

_MAGNITUDE_BITS = 53


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    # python-flint keeps one precision for the whole process, so threads take turns with it.
    with LOCK:
        previous = flint.ctx.prec
        flint.ctx.prec = bits
        try:
            yield
        finally:
            flint.ctx.prec = previous


def map_entries(function: Callable[..., Any], *arrays: Array) -> Array:
    """An object array of `function` of the entries."""
    flat = (array.ravel().tolist() for array in arrays)
    return object_array(list(map(function, *flat)), arrays[0].shape)


def object_array(entries: Sequence[Any], shape: tuple[int, ...]) -> Array:
    return np.fromiter(entries, object, len(entries)).reshape(shape)


def binary_exponent(size: Any) -> int:
    """The e with 2^(e-1) <= size < 2^e, for a positive float or arb."""
    mantissa, exponent = arb(size).mid().man_exp()
    return int(exponent) + int(mantissa.bit_length())


def power_of_two(exponent: int) -> Any:
    return arb((1, exponent))


def is_complex(array: Array) -> bool:
    return array.size > 0 and isinstance(array.flat[0], acb)


_midpoint = methodcaller("mid")


class Multiprecision(Arithmetic):
    def __init__(self, bits: int) -> None:
        self.bits = bits
        self.epsilon = power_of_two(1 - bits)

    def number(self, value: int | Fraction) -> Any:
        with working_precision(self.bits):
            return arb(fmpq(value.numerator, value.denominator)).mid()

    def zeros(self, shape: tuple[int, int]) -> Array:
        return np.full(shape, arb(0), dtype=object)

    def apply(self, operation: Callable[..., Array], *arrays: Array) -> Array:
        with working_precision(self.bits):
            return map_entries(_midpoint, operation(*arrays))

    def matmul(self, left: Array, right: Array) -> Array:
        progress.report()
        kind = acb_mat if is_complex(left) or is_complex(right) else arb_mat
        factors = [kind(*array.shape, array.ravel().tolist()) for array in (left, right)]
        with working_precision(self.bits):
            product = (factors[0] * factors[1]).mid()
        return object_array(product.entries(), (left.shape[0], right.shape[1]))

    def conj(self, array: Array) -> Array:
        return map_entries(methodcaller("conjugate", True), array)

    def split(self, array: Array) -> tuple[Array, Array]:
        return map_entries(attrgetter("real"), array), map_entries(attrgetter("imag"), array)

    def join(self, real: Array, imaginary: Array) -> Array:
        return map_entries(acb, real, imaginary)

    def sqrt(self, array: Array) -> Array:
        return self.apply(np.sqrt, array)

    def magnitudes(self, parts: Sequence[Array]) -> Array:
        with working_precision(_MAGNITUDE_BITS):
            lengths = np.abs(parts[0])
            if len(parts) > 1:
                others = np.abs(parts[1])
                lengths = np.sqrt(lengths * lengths + others * others)
            return map_entries(_midpoint, lengths)

    def norm(self, parts: Sequence[Array]) -> Any:
        with working_precision(_MAGNITUDE_BITS):
            total = arb(0)
            for part in parts:
                flat = (np.abs(part) if is_complex(part) else part).ravel().tolist()
                row = arb_mat(1, len(flat), flat)
                total += (row * row.transpose())[0, 0]
            return total.mid().sqrt().mid()

    @staticmethod
    def from_float(array: Array) -> Array:
        return map_entries(acb if array.dtype.kind == "c" else arb, array)

    @staticmethod
    def to_float(array: Array) -> Array:
        return array.astype(np.complex128 if is_complex(array) else np.float64)
