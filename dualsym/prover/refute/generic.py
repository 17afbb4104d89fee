"""Guess expressions in the entries of matrices of fixed sizes, for a proof on generic entries."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import Any

from flint import fmpq_mat

from dualsym.prover.arithmetic.small import Small, Undefined, Unwieldy, zeros
from dualsym.prover.budget import Budget
from dualsym.prover.instances.evaluation import UNITS, Instance
from dualsym.prover.instances.linear import LinearSystem, Slot
from dualsym.prover.instances.literals import literal
from dualsym.prover.instances.terms import TermTable
from dualsym.prover.kernel.grammar import Scope
from dualsym.prover.kernel.notation import conjuncts
from dualsym.prover.kernel.statement import Statement
from dualsym.prover.kernel.trees import Declaration, Tree
from dualsym.prover.spelling import UNIT_FACTORS, sum_tree

MOST_SQUARES = 24
_EPS: Tree = ("scalar", "eps", 1)

Affine = list[tuple[Any, Slot | None]]  # multiples of components, and of 1


class Generic:
    """The hypotheses of the statement give its matrices values. The rest of the scope varies."""

    def __init__(self, statement: Statement, scope: Scope, budget: Budget) -> None:
        self._terms, self._declared = TermTable(), dict(scope.declared)
        self._instance = instance = Instance(scope.field, {}, UNITS["j"], budget)
        for _, left, right in statement.assume:
            value = instance.value(self._terms[right])
            if left[0] == "matrix":
                instance.bind(left[1], value)
            else:
                instance.eta = tuple(value.parts()[0])
        self.varying = [name for name in scope.declared if name not in instance.matrices]

    def _zero(self, d: Declaration) -> Small:
        return zeros(int(d.rows), int(d.cols), self._instance.d)

    def _slots(self, d: Declaration) -> list[Slot]:
        places = range(int(d.rows) * int(d.cols) * self._instance.d)
        return [(d.name, part, n) for part in range(1 + ("dual" in d.properties)) for n in places]

    def _with_ones(self, d: Declaration, slots: Iterable[Slot | None]) -> Small:
        x = self._zero(d)
        parts = x.parts()
        for name, part, n in filter(None, slots):
            if name == d.name:
                parts[part][n] += 1
        return Small.of(x.rows, x.cols, x.d, *parts)

    def units(self, d: Declaration) -> Iterator[Tree]:
        """Zero, and a basis over ℝ. A natural gets the first few values."""
        if "natural" in d.properties:
            return (("scalar", str(n), 1) for n in range(4))
        return (literal(self._with_ones(d, [slot])) for slot in (None, *self._slots(d)))

    def _spelled(self, terms: Affine, factors: list[Tree]) -> Iterator[tuple[Any, list[Tree]]]:
        for c, slot in terms:
            if c:
                yield Fraction(str(c)), [*([self._component(slot)] if slot else []), *factors]

    def _component(self, slot: Slot) -> Tree:
        name, part, n = slot
        cell, unit = divmod(n, self._instance.d)
        source = (("std", "inf")[part], ("matrix", name))
        return ("entry", source, *divmod(cell, int(self._declared[name].cols)), unit)

    def affine_witnesses(
        self, find: Sequence[Declaration], goals: Sequence[Tree]
    ) -> tuple[tuple[str, Tree], ...] | None:
        """Solve the linear goals, in terms of the entries of the matrices that vary."""
        if not find:
            return ()
        unknowns = {d.name: d for d in (*find, *(self._declared[x] for x in self.varying))}
        instance = self._instance.variant({x: self._zero(d) for x, d in unknowns.items()})
        linear = [x for f in conjuncts(*goals) if (x := self._terms[f]).degree(unknowns) == 1]
        parts = list(dict.fromkeys(s[:2] for d in unknowns.values() for s in self._slots(d)))
        try:
            solved = LinearSystem(instance, linear, parts).solved_components()
        except (Undefined, Unwieldy):
            return None

        def entry(name: str, cell: int) -> Tree:
            terms: list[tuple[Any, list[Tree]]] = []
            for part, unit in product((0, 1), range(instance.d)):
                constant, others = solved.get((name, part, cell * instance.d + unit), (0, []))
                value: Affine = [(constant, None), *(x for x in others if x[1][0] in self.varying)]
                terms += self._spelled(value, UNIT_FACTORS[unit] + [_EPS] * part)
            return sum_tree(terms, 1, 1)

        def witness(d: Declaration) -> Tree:
            return ("block", d.cols, *(entry(d.name, n) for n in range(int(d.rows) * int(d.cols))))

        return tuple((d.name, witness(d)) for d in find)

    def squares(self, number: Tree) -> list[tuple[Tree, Tree]] | None:
        """Weights and terms that have it as their sum of squares, if it is such a quadratic."""
        term = self._terms[number]
        varying = [self._declared[name] for name in self.varying if name in term.names]
        slots = [None, *(slot for d in varying for slot in self._slots(d))]

        def at(*ones: Slot | None) -> Any:
            instance = self._instance.variant({d.name: self._with_ones(d, ones) for d in varying})
            return instance.value(term).std[0, 0]

        def coefficient(u: Slot | None, v: Slot | None) -> Any:
            if u and v:
                return (at(u, v) - at(u) - at(v) + at()) / 2
            return (at(u, v) - at() - coefficient(u or v, u or v)) / 2 if u or v else at()

        with suppress(Undefined, Unwieldy):
            if len(slots) <= MOST_SQUARES:
                return self._completed(
                    fmpq_mat([[coefficient(u, v) for v in slots] for u in slots]), slots
                )
        return None

    def _completed(self, form: Any, slots: list[Slot | None]) -> list[tuple[Tree, Tree]] | None:
        squares: list[tuple[Tree, Tree]] = []
        for n in range(len(slots)):
            pivot, row = form[n, n], fmpq_mat([form.tolist()[n]])
            if pivot > 0:
                form -= row.transpose() * row / pivot
                terms = list(zip((row / pivot).entries(), slots, strict=True))
                squares.append(
                    (("scalar", str(pivot), 1), sum_tree(self._spelled(terms, []), 1, 1))
                )
        return None if any(form.entries()) else squares
