"""Fixed-point matrices cut into short digits, so that a product is a few dozen in float64.

BLAS is exact on integers below 2⁵³, and so no digit is lost. Up to several hundred decimals this is
quicker than python-flint, and no entry becomes a Python object between two products.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, repeat
from typing import Literal

import numpy as np

from dualsym_numeric.arithmetic import Array
from dualsym_numeric.dense import Dense
from dualsym_numeric.fixed_point import Fixed
from dualsym_numeric.multiprecision import object_array

_BYTES = 3
LIMB_BITS = 8 * _BYTES
_HALF = 1 << LIMB_BITS - 1
# So many products of two limbs have a sum that float64 holds exactly.
_MOST_TERMS = 2**53 // _HALF**2
# With more limbs or fewer rows, python-flint wins. The sums of limbs overflow from 256 on.
_MOST_LIMBS, _LEAST_ORDER = 60, 12
# Products this many limbs below the last one kept are still summed, for their carries.
_GUARD_LIMBS = 2
_LITTLE: Iterator[Literal["little"]] = repeat("little")
_FLOAT_BITS = 3 * LIMB_BITS


def whole_limbs(bits: int) -> int:
    """The least multiple of `LIMB_BITS` that is as many bits."""
    return bits + -bits % LIMB_BITS


def _offset(count: int) -> int:
    """Adding it makes every limb nonnegative."""
    return int.from_bytes(_HALF.to_bytes(_BYTES, "little") * count, "little")


def _cut(integers: Array) -> Array:
    entries = list(map(int, integers.ravel().tolist()))
    count = (max(map(int.bit_length, entries)) + 1) // LIMB_BITS + 1
    raised = map(_offset(count).__add__, entries)
    data = b"".join(map(int.to_bytes, raised, repeat(count * _BYTES), _LITTLE))
    words = np.ndarray((count, len(entries)), "<u4", data + b"\0", 0, (_BYTES, count * _BYTES))
    limbs: Array = (words & 2 * _HALF - 1).astype(np.int64) - _HALF
    return limbs.reshape(count, *integers.shape)


def _joined(limbs: Array) -> Array:
    # A negated limb may be just out of range.
    limbs = _carried_sum(limbs)
    count, shape = len(limbs), limbs.shape[1:]
    words = (limbs.reshape(count, limbs[0].size).T + _HALF).astype("<u4", order="C")
    data = np.empty((*words.shape, _BYTES), np.uint8)
    for place in range(_BYTES):
        data[..., place] = words.view(np.uint8)[:, place::4]
    strings = data.reshape(-1).view(f"V{count * _BYTES}").tolist()
    raised = map(int.from_bytes, strings, _LITTLE)
    return object_array(list(map(_offset(count).__rsub__, raised)), shape)


def _carried_sum(*terms: Array) -> Array:
    """With each limb back in its range, for terms whose limbs sum to less than 2⁶²."""
    total = np.full((max(map(len, terms)) + 2, *terms[0].shape[1:]), _HALF, dtype=np.int64)
    for term in terms:
        total[: len(term)] += term
    for lower, higher in pairwise(total):
        higher += lower >> LIMB_BITS
    total &= 2 * _HALF - 1
    total -= _HALF
    count = len(total)
    while count > 1 and not total[count - 1].any():
        count -= 1
    return total[:count]


def _shifted(limbs: Array, places: int) -> Array:
    """Times so many powers of the base, to within a unit."""
    if places <= 0 and len(limbs) > -places:
        return limbs[-places:]
    zeros = np.zeros((max(places, 1), *limbs.shape[1:]), dtype=np.int64)
    return np.concatenate([zeros, limbs]) if places > 0 else zeros


def _product(left: Array, right: Array, skipped: int) -> Array:
    """Without the lowest `skipped` limbs or their carries. Its own limbs are not yet carried."""
    inner = left.shape[2]
    if inner > _MOST_TERMS:
        halves = slice(inner // 2), slice(inner // 2, None)
        return _carried_sum(*(_product(left[:, :, at], right[:, at], skipped) for at in halves))
    count = max(len(left) + len(right) - 1 - skipped, 1)
    total = np.zeros((count, left.shape[1], right.shape[2]), dtype=np.int64)
    factor = right.astype(np.float64, order="C")
    for place, limb in enumerate(left.astype(np.float64, order="C"), -skipped):
        products = limb @ factor[max(-place, 0) :]
        total[max(place, 0) :][: len(products)] += products.astype(np.int64)
    return total


@dataclass(frozen=True)
class Limbs:
    """As `Fixed`, but a part has a first axis of signed digits, the lowest first.

    `bits` is a multiple of `LIMB_BITS`.
    """

    parts: Sequence[Array]
    bits: int

    @staticmethod
    def suits(matrix: Fixed) -> bool:
        return len(matrix.parts[0]) >= _LEAST_ORDER and matrix.bits <= _MOST_LIMBS * LIMB_BITS

    @staticmethod
    def of(matrix: Fixed) -> Limbs:
        return Limbs([_cut(part) for part in matrix.parts], matrix.bits)

    @staticmethod
    def of_float(matrix: Dense) -> Limbs:
        """For entries of modulus at most 2."""
        wholes = ((c.parts[0] * 2.0**60).astype(np.int64) for c in matrix.components())
        lowest = 60 - 2 * LIMB_BITS
        parts = [
            _carried_sum(np.array([whole % 2**lowest << LIMB_BITS - lowest, whole >> lowest]))
            for whole in wholes
        ]
        return Limbs(parts, _FLOAT_BITS)

    def picked(self, rows: Array | slice, columns: Array | slice) -> Fixed:
        return Fixed([_joined(part[:, rows, columns]) for part in self.parts], self.bits)

    def with_columns(self, place: slice, columns: Limbs) -> Limbs:
        parts = []
        for part, own in zip(self.parts, columns.at(self.bits).parts, strict=True):
            parts.append(np.pad(part, [(0, max(len(own) - len(part), 0)), (0, 0), (0, 0)]))
            parts[-1][..., place] = 0
            parts[-1][: len(own), :, place] = own
        return Limbs(parts, self.bits)

    def map(self, function: Callable[[Array], Array]) -> Limbs:
        return Limbs([function(part) for part in self.parts], self.bits)

    def at(self, bits: int) -> Limbs:
        """With this many bits after the point."""
        return Limbs([_shifted(part, (bits - self.bits) // LIMB_BITS) for part in self.parts], bits)

    @property
    def H(self) -> Limbs:
        return Limbs([self.parts[0].mT, *(-part.mT for part in self.parts[1:])], self.bits)

    def __add__(self, other: Limbs) -> Limbs:
        pairs = zip(self.parts, other.at(self.bits).parts, strict=True)
        return Limbs([_carried_sum(a, b) for a, b in pairs], self.bits)

    def times(self, other: Limbs, bits: int) -> Limbs:
        """The matrix product, to within a unit of its last bit."""
        skipped = max((self.bits + other.bits - bits) // LIMB_BITS - _GUARD_LIMBS, 0)
        products = [_product(a, b, skipped) for a in self.parts for b in other.parts]
        if len(self.parts) == 1:
            parts = [_carried_sum(*products)]
        else:
            parts = [_carried_sum(products[0], -products[3]), _carried_sum(*products[1:3])]
        return Limbs(parts, self.bits + other.bits - skipped * LIMB_BITS).at(bits)
