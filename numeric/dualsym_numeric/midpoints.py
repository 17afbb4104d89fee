"""Floating-point matrices of any precision, kept as python-flint's `arb_mat` and `acb_mat`."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from typing import Any, Self

from flint import acb, acb_mat, arb_mat

from dualsym_numeric import progress
from dualsym_numeric.arithmetic import Arithmetic, Field
from dualsym_numeric.dense import Dense
from dualsym_numeric.elimination import ZeroPivot
from dualsym_numeric.embedding import embed, embed_columns, unembed_columns
from dualsym_numeric.packed import Packed, array_of


def ball_matrices(matrix: Dense) -> list[Any]:
    """One for each part."""
    if isinstance(matrix, Midpoints):
        return matrix.matrices
    is_real = matrix.field == "real" and not isinstance(matrix.parts[0].flat[0], acb)
    kind = arb_mat if is_real else acb_mat
    return [kind(*part.shape, part.ravel().tolist()) for part in matrix.parts]


class Midpoints(Packed):
    """`matrices` stand for the `parts`, and have no radii."""

    __slots__ = ("matrices",)

    def __init__(self, arithmetic: Arithmetic, field: Field, matrices: Iterable[Any]) -> None:
        self.arithmetic, self.field, self.matrices = arithmetic, field, list(matrices)
        self.shape, self._norm = (self.matrices[0].nrows(), self.matrices[0].ncols()), None

    @classmethod
    def of(cls, matrix: Dense) -> Self:
        if isinstance(matrix, cls):
            return matrix
        return cls(matrix.arithmetic, matrix.field, ball_matrices(matrix))

    def _written(self) -> Dense:
        return Dense(self.arithmetic, self.field, *map(array_of, self.matrices))

    def _each(self, operation: Callable[..., Any], *others: Midpoints) -> Dense:
        with self.arithmetic.rounding():
            balls = map(operation, self.matrices, *(other.matrices for other in others))
            return Midpoints(self.arithmetic, self.field, (ball.mid() for ball in balls))

    def _times(self, other: Midpoints) -> Dense:
        progress.report()
        (a, *b), (c, *d) = self.matrices, other.matrices
        with self.arithmetic.rounding():
            # As in `Dense`: (a + bj)(c + dj) = (ac − b·conj d) + (ad + b·conj c)j.
            balls = [a * c, *(a * part for part in d)]
            if b:
                twisted = b[0] * (c if other.field == "real" else c.conjugate())
                first = balls[0] - b[0] * d[0].conjugate() if d else balls[0]
                balls = [first, balls[1] + twisted if d else twisted]
            field = other.field if self.field == "real" or d else self.field
            return Midpoints(self.arithmetic, field, (ball.mid() for ball in balls))

    def _plus(self, other: Midpoints, subtract: bool) -> Dense:
        return self._each(operator.sub if subtract else operator.add, other)

    def __neg__(self) -> Dense:
        return self._each(operator.neg)

    def rounded(self) -> Dense:
        return self._each(lambda part: part * 1)

    def __truediv__(self, other: Dense | int) -> Dense:
        if isinstance(other, int):
            return self._each(lambda part: part / other)
        return super().__truediv__(other)

    def conj(self) -> Dense:
        if self.field == "real":
            return self
        first, *others = self.matrices
        with self.arithmetic.rounding():
            negated = [(-part).mid() for part in others]
        return Midpoints(self.arithmetic, self.field, [first.conjugate(), *negated])

    @property
    def T(self) -> Dense:
        return Midpoints(self.arithmetic, self.field, (part.transpose() for part in self.matrices))


def solved(matrix: Dense, right: Dense) -> Dense:
    """By python-flint's elimination with partial pivoting. Raises `ZeroPivot`."""
    progress.report()
    matrix, right = matrix.widened(right.field), right.widened(matrix.field)
    if 0 in right.shape:
        return right
    if matrix.field == "quaternion":
        return unembed_columns(solved(embed(matrix), embed_columns(right)))
    (left,), (target,) = ball_matrices(matrix), ball_matrices(right)
    with right.arithmetic.rounding():
        try:
            solution = left.solve(target, algorithm="approx")
        except ZeroDivisionError:
            raise ZeroPivot from None
    return Midpoints(right.arithmetic, matrix.field, [solution.mid()])


def relabelled(matrix: Dense, arithmetic: Arithmetic) -> Dense:
    """The same entries, with what is computed from them rounded as `arithmetic` rounds."""
    if isinstance(matrix, Midpoints) and arithmetic.packing is Midpoints:
        return Midpoints(arithmetic, matrix.field, matrix.matrices)
    return Dense(arithmetic, matrix.field, *matrix.parts)
