"""Exact linear programming: write a vector as a sum of others with nonnegative weights."""

from collections.abc import Hashable, Iterator, Mapping
from itertools import count
from math import isqrt
from typing import Generic, TypeVar

from dualsym.prover.budget import Budget
from dualsym.prover.kernel.polynomials import Rational, Terms
from dualsym.prover.search.bases.span import add_multiple
from dualsym.prover.search.facts import quotient

Label = TypeVar("Label", bound=Hashable)

_TARGET = -1  # the column of the right-hand side
GREEDY_PIVOTS = 100  # after these, Bland's rule, which is slower but cannot cycle


def nonnegative_weights(
    vectors: Mapping[Label, Terms], target: Terms, budget: Budget
) -> dict[Label, Rational] | None:
    """Positive weights for some of the vectors that add up to the target, if there are any.

    To work modulo a subspace, pass each vector's `Span.remainder`.
    """
    return _Simplex(vectors, target, budget).solve()


def vanishing_weights(
    vectors: Mapping[Label, Terms], budget: Budget
) -> dict[Label, Rational] | None:
    """Positive weights for at least one of the vectors that add up to zero, if there are any."""
    total = object()
    return nonnegative_weights({x: v | {total: 1} for x, v in vectors.items()}, {total: 1}, budget)


def rational_roots(weight: Rational) -> Iterator[Rational]:
    """Rationals whose squares add up to the weight."""
    rest = weight.numerator * weight.denominator
    while rest:
        yield quotient(isqrt(rest), weight.denominator)
        rest -= isqrt(rest) ** 2


class _Simplex(Generic[Label]):
    """The first phase of the simplex method. Each row starts with an artificial variable."""

    def __init__(self, vectors: Mapping[Label, Terms], target: Terms, budget: Budget) -> None:
        self._labels, self._budget = list(vectors), budget
        rows: dict[Hashable, Terms] = {}
        for column, vector in (*enumerate(vectors.values()), (_TARGET, target)):
            budget.spend(1 + len(vector) // 4)
            for key, c in vector.items():
                if c:
                    rows.setdefault(key, {})[column] = -c if target.get(key, 0) < 0 else c
        self._rows = list(rows.values())
        self._basic = [-2 - n for n in range(len(rows))]  # artificial ones are negative
        self._shortfall: Terms = {}
        for row in self._rows:
            add_multiple(self._shortfall, 1, row)

    def solve(self) -> dict[Label, Rational] | None:
        pivots = count()
        while self._shortfall.get(_TARGET):
            helpful = [n for n, c in self._shortfall.items() if c > 0 and n != _TARGET]
            if not helpful:
                return None
            is_greedy = next(pivots) < GREEDY_PIVOTS
            self._enter(
                max(helpful, key=self._shortfall.__getitem__) if is_greedy else min(helpful)
            )
        pairs = zip(self._basic, self._rows, strict=True)
        return {self._labels[n]: row[_TARGET] for n, row in pairs if _TARGET in row}

    def _enter(self, column: int) -> None:
        *_, place = min(
            (quotient(row.get(_TARGET, 0), row[column]), self._basic[n], n)
            for n, row in enumerate(self._rows)
            if row.get(column, 0) > 0
        )
        scale = self._rows[place][column]
        pivot = self._rows[place] = {n: quotient(c, scale) for n, c in self._rows[place].items()}
        self._basic[place] = column
        for row in (*self._rows, self._shortfall):
            if row is not pivot and column in row:
                self._budget.spend(1 + len(pivot) // 4)
                add_multiple(row, -row[column], pivot)
