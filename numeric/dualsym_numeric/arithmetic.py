"""What a number type must provide for `Dense` to compute with it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.intp]
Field: TypeAlias = Literal["real", "complex", "quaternion"]
# A nonnegative size, good to a few digits: a float, or an arb where a float's range is too small.
Magnitude: TypeAlias = Any

FIELDS: tuple[Field, ...] = ("real", "complex", "quaternion")


def widest(*fields: Field) -> Field:
    return "quaternion" if "quaternion" in fields else "complex" if "complex" in fields else "real"


class Arithmetic(ABC):
    """Operations on two-dimensional arrays of real or complex numbers of one type."""

    #: The spacing of numbers near 1; zero if nothing is rounded.
    epsilon: Magnitude
    #: The subclass of `Packed` that products are left in, if there is one.
    packing: Any = None

    @abstractmethod
    def number(self, value: int | Fraction) -> Any:
        """The real number nearest to `value`."""

    @abstractmethod
    def zeros(self, shape: tuple[int, int]) -> Array: ...

    @abstractmethod
    def matmul(self, left: Array, right: Array) -> Array:
        """The product of two arrays, neither of them empty."""

    @abstractmethod
    def conj(self, array: Array) -> Array: ...

    @abstractmethod
    def split(self, array: Array) -> tuple[Array, Array]:
        """The real and the imaginary part."""

    @abstractmethod
    def join(self, real: Array, imaginary: Array) -> Array: ...

    @abstractmethod
    def sqrt(self, array: Array) -> Array:
        """The square roots of nonnegative entries."""

    @abstractmethod
    def magnitudes(self, parts: Sequence[Array]) -> Array:
        """Entry by entry, the Euclidean length of the parts taken together."""

    @abstractmethod
    def norm(self, parts: Sequence[Array]) -> Magnitude:
        """The Frobenius norm of the parts taken together, free of overflow in the squares."""

    def rounding(self) -> AbstractContextManager[None]:
        """Within this, operations on the numbers themselves round as this type does."""
        return nullcontext()

    def apply(self, operation: Callable[..., Array], *arrays: Array) -> Array:
        """An entrywise NumPy operation, rounded as this type rounds."""
        return operation(*arrays)

    def filled(self, shape: tuple[int, int], value: int | Fraction) -> Array:
        entries = self.zeros(shape)
        entries.fill(self.number(value))
        return entries

    def identity(self, rows: int, columns: int) -> Array:
        entries = self.zeros((rows, columns))
        np.fill_diagonal(entries, self.number(1))
        return entries

    def concatenate(self, arrays: Sequence[Array], axis: int) -> Array:
        return np.concatenate(arrays, axis)

    def surely_equal(self, left: Array, right: Array) -> bool:
        """False where there is no quick test."""
        return False

    def take_rows(self, array: Array, rows: Indices | list[int]) -> Array:
        return array[rows, :]

    def divide(self, dividend: Array, divisor: Array) -> Array:
        return self.apply(np.true_divide, dividend, divisor)

    def as_complex(self, array: Array) -> Array:
        return self.join(array, self.zeros((array.shape[0], array.shape[1])))

    def balance(self, parts: Sequence[Array], by_column: bool = False) -> Array | None:
        """Divisors for each entry or column that make squaring safe; None if it always is."""
        return None
