"""Sparse linear algebra that remembers which vectors make up a combination."""

from collections.abc import Hashable
from typing import Generic, TypeVar

from dualsym.prover.budget import Budget
from dualsym.prover.kernel.polynomials import Rational, Terms
from dualsym.prover.search.facts import quotient

Label = TypeVar("Label", bound=Hashable)


def add_multiple(target: Terms, c: Rational, source: Terms) -> None:
    for key, d in source.items():
        total = target[key] = target.get(key, 0) + c * d
        if not total:
            del target[key]


class Span(Generic[Label]):
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        # pivot: (its age, a vector with 1 there and 0 at older pivots, that vector by labels)
        self._rows: dict[Hashable, tuple[int, Terms, dict[Label, Rational]]] = {}

    def _eliminate(self, vector: Terms) -> tuple[Terms, dict[Label, Rational]]:
        rest = dict(vector)
        used: dict[Label, Rational] = {}
        while pivots := [key for key in rest if key in self._rows]:
            pivot = min(pivots, key=lambda key: self._rows[key][0])
            _, row, labels = self._rows[pivot]
            self._budget.spend(len(rest) // 4 + len(row) + len(labels))
            c = rest[pivot]
            add_multiple(rest, -c, row)
            add_multiple(used, c, labels)
        return rest, used

    def remainder(self, vector: Terms) -> Terms:
        """The vector modulo the span. This is linear, and zero exactly on the span."""
        return self._eliminate(vector)[0]

    def express(self, vector: Terms) -> dict[Label, Rational] | None:
        """The vector as a combination of those added, with a preference for the early ones."""
        rest, used = self._eliminate(vector)
        return None if rest else used

    def add(self, label: Label, vector: Terms) -> dict[Label, Rational] | None:
        """Add a vector, or express it if it is in the span already."""
        rest, used = self._eliminate(vector)
        if not rest:
            return used
        pivot, c = next(iter(rest.items()))
        labels = {label: quotient(1, c)} | {key: quotient(-d, c) for key, d in used.items()}
        row = {key: quotient(d, c) for key, d in rest.items()}
        self._rows[pivot] = (len(self._rows), row, labels)
        return None
