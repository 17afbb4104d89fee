"""Solve equations that are linear in the real components of some matrices."""

from collections.abc import Sequence
from random import Random
from typing import Any

from flint import fmpq_mat

from dualsym.prover.arithmetic.small import Components, Small
from dualsym.prover.instances.evaluation import Instance
from dualsym.prover.instances.terms import Term

MAX_UNKNOWNS = 300

Slot = tuple[str, int, int]  # a name, a part, and the place of a component in it


class LinearSystem:
    """The equations as functions of the listed parts: (name, 0) is standard, (name, 1) is ε.

    The other parts keep the values that they have in the instance. The coefficients are found by
    evaluation, so they are right only if the equations really are linear.
    """

    def __init__(
        self,
        instance: Instance,
        equations: Sequence[Term],
        parts: Sequence[tuple[str, int]],
        random: Random | None = None,
    ) -> None:
        self._instance, self._equations = instance, equations
        self._start = {name: instance.matrices[name].parts() for name, _ in parts}
        self._slots = [(x, part, n) for x, part in parts for n in range(len(self._start[x][part]))]
        self._rows: list[Components] = []
        if not self.is_known:
            return
        if random:
            random.shuffle(self._slots)  # so that different components are left free
        count = len(self._slots)
        constant = self._defect([0] * count)
        units = ([int(m == n) for m in range(count)] for n in range(count))
        columns = [fmpq_mat(1, len(constant), self._defect(unit)) for unit in units]
        offset = fmpq_mat(1, len(constant), constant)
        entries = [x for column in columns for x in (column - offset).entries()]
        system = fmpq_mat(count + 1, len(constant), entries + constant).transpose()
        echelon, rank = system.rref()
        self._rows = echelon.tolist()[:rank]

    @property
    def is_solvable(self) -> bool:
        return not self._rows or any(self._rows[-1][:-1])

    @property
    def freedom(self) -> int:
        """The dimension of the solutions, if there are any."""
        return len(self._slots) - len(self._rows)

    @property
    def is_known(self) -> bool:
        """A system with too many unknowns is not looked at, and seems to allow anything."""
        return len(self._slots) <= MAX_UNKNOWNS

    def solved_components(self) -> dict[Slot, tuple[Any, list[tuple[Any, Slot]]]]:
        """Each that is not free, as a constant and multiples of the free ones after it."""
        solved = {}
        for *row, constant in self._rows:
            if terms := [(-c, slot) for c, slot in zip(row, self._slots, strict=True) if c]:
                solved[terms[0][1]] = (-constant, terms[1:])
        return solved

    def _bind(self, values: Sequence[Any]) -> None:
        parts = {name: [list(part) for part in start] for name, start in self._start.items()}
        for (name, part, n), value in zip(self._slots, values, strict=True):
            parts[name][part][n] = value
        for name, (std, inf) in parts.items():
            old = self._instance.matrices[name]
            self._instance.bind(name, Small.of(old.rows, old.cols, old.d, std, inf))

    def _defect(self, values: Sequence[Any]) -> Components:
        self._bind(values)
        defects = [x for equation in self._equations for x in self._instance.defects(equation)]
        return [value for x in defects for part in x.parts() for value in part]

    def bind_solution(self, random: Random) -> None:
        """Bind a solution whose free components are mostly 0 and otherwise small."""
        density = random.choice((0.15, 0.4, 0.8))
        values: Components = [
            random.choice((1, 1, -1, 2)) if random.random() < density else 0 for _ in self._slots
        ]
        pivots = [next(n for n, c in enumerate(row) if c) for row in self._rows]
        free = [n for n, value in enumerate(values) if value and n not in pivots]
        self._instance.budget.spend(len(pivots) * len(values) // 4)
        for pivot, row in zip(pivots, self._rows, strict=True):
            values[pivot] = -row[-1] - sum(row[n] * values[n] for n in free)
        self._bind(values)
