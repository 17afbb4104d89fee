"""The bare algebra: a pair of ordinary matrices with ε² = 0."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

from dualsym.backends.kinds import converted
from dualsym_numeric.arithmetic import Arithmetic, Field
from dualsym_numeric.dense import Dense, Selector, block


class Dual:
    """std + ε·inf, both in one field. As for `Dense`, `*` and `/` work entry by entry."""

    __slots__ = ("inf", "std")

    def __init__(self, std: Dense, inf: Dense | None = None) -> None:
        if inf is None:
            inf = std.zeros_like()
        elif inf.field != std.field:
            std, inf = std.widened(inf.field), inf.widened(std.field)
        self.std, self.inf = std, inf

    @property
    def shape(self) -> tuple[int, int]:
        return self.std.shape

    @property
    def field(self) -> Field:
        return self.std.field

    def map(self, linear: Callable[[Dense], Dense]) -> Dual:
        """The same linear map on both parts."""
        return Dual(linear(self.std), linear(self.inf))

    def to(self, arithmetic: Arithmetic) -> Dual:
        return self.map(lambda part: converted(part, arithmetic))

    def is_finite(self) -> bool:
        return self.std.is_finite() and self.inf.is_finite()

    def __add__(self, other: Dual) -> Dual:
        return Dual(self.std + other.std, self.inf + other.inf)

    def __sub__(self, other: Dual) -> Dual:
        return Dual(self.std - other.std, self.inf - other.inf)

    def __neg__(self) -> Dual:
        return Dual(-self.std, -self.inf)

    def __matmul__(self, other: Dual) -> Dual:
        return Dual(self.std @ other.std, self.std @ other.inf + self.inf @ other.std)

    def __mul__(self, other: Dual) -> Dual:
        return Dual(self.std * other.std, self.std * other.inf + self.inf * other.std)

    def __truediv__(self, other: Dual) -> Dual:
        quotient = self.std / other.std
        return Dual(quotient, (self.inf - quotient * other.inf) / other.std)

    def __getitem__(self, key: tuple[Selector, Selector]) -> Dual:
        return Dual(self.std[key], self.inf[key])

    @property
    def T(self) -> Dual:
        return Dual(self.std.T, self.inf.T)

    @property
    def H(self) -> Dual:
        return Dual(self.std.H, self.inf.H)

    def widened(self, field: Field) -> Dual:
        return Dual(self.std.widened(field), self.inf)


def dual_block(rows: Sequence[Sequence[Dual]]) -> Dual:
    std = block([[piece.std for piece in row] for row in rows])
    return Dual(std, block([[piece.inf for piece in row] for row in rows]))


class _Shaped(Protocol):
    @property
    def shape(self) -> tuple[int, int]: ...


def dimensions(matrix: _Shaped) -> str:
    return "{}×{}".format(*matrix.shape)
