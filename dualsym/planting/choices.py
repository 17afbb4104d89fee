"""Where a construction gets its choices: from a seed, or from whatever subclass shrinks them."""

from numbers import Integral

import numpy as np

from dualsym.errors import InvalidInput
from dualsym_numeric.arithmetic import Array


class Choices:
    """Zero is the simplest answer to each question."""

    #: Whether to seek deficient ranks, repeated values and zeros.
    seeks_degenerate = False

    def __init__(self, seed: object = None) -> None:
        if isinstance(seed, np.random.Generator):
            self._bits = seed.bit_generator
        elif seed is None or (isinstance(seed, Integral) and int(seed) >= 0):
            self._bits = np.random.PCG64(None if seed is None else int(seed))
        else:
            raise InvalidInput(f"seed is {seed!r}; give an integer from 0 up, or a NumPy Generator")

    def _raw(self, count: int, limit: int) -> Array:
        # NumPy keeps the raw stream the same from one version to the next, and no other.
        return (self._bits.random_raw(count) % np.uint64(limit)).astype(np.int64)

    def below(self, limit: int) -> int:
        return int(self._raw(1, limit)[0])

    def integers(self, count: int, bound: int) -> Array:
        """From −bound to bound."""
        return self._raw(count, 2 * bound + 1) - bound

    def signs(self, count: int) -> Array:
        """±1, or also 0 where degenerate cases are sought."""
        return self.integers(count, 1) if self.seeks_degenerate else 1 - 2 * self._raw(count, 2)

    def degenerate(self, one_in: int) -> bool:
        return self.seeks_degenerate and self.below(one_in) == 0

    def order(self, count: int) -> list[int]:
        left = list(range(count))
        return [left.pop(self.below(len(left))) for _ in range(count)]
