"""Choose matrices one after another so that given formulas hold."""

from collections.abc import Sequence
from random import Random

from dualsym.prover.arithmetic.small import Undefined
from dualsym.prover.instances.evaluation import Instance, Term
from dualsym.prover.instances.linear import LinearSystem
from dualsym.prover.instances.samples import Sampler
from dualsym.prover.kernel.trees import Declaration
from dualsym.prover.operators import PROPERTIES

SAMPLES_A_MATRIX = 6
SOLUTIONS_A_SYSTEM = 6


class Solver:
    def __init__(
        self, declarations: Sequence[Declaration], formulas: Sequence[Term], random: Random
    ) -> None:
        self._declarations, self._formulas, self._random = declarations, formulas, random

    def satisfy(self, instance: Instance) -> bool:
        """Bind every declared matrix. A formula is dealt with when its last matrix is chosen."""
        order = list(self._declarations)
        if self._random.random() < 0.5:
            self._random.shuffle(order)
        unbound = {d.name for d in order}
        if not all(instance.holds(f) for f in self._formulas if unbound.isdisjoint(f.names)):
            return False
        sampler = Sampler(instance, self._random)
        for declaration in order:
            unbound.remove(declaration.name)
            due = [
                f for f in self._formulas if declaration.name in f.names and not f.names & unbound
            ]
            try:
                if not self._choose(instance, sampler, declaration, due):
                    return False
            except Undefined:
                return False
        return True

    def _choose(
        self, instance: Instance, sampler: Sampler, declaration: Declaration, due: list[Term]
    ) -> bool:
        name = declaration.name
        own = [f for f in due if f.tree[0] in PROPERTIES and f.tree[1] == ("matrix", name)]
        properties = [f.tree[0] for f in own]
        linear = [f for f in due if f.degree([name]) == 1]
        # Samples that satisfy a linear equation by luck are the dull ones, so solve early.
        solve_after = self._random.choice((0, 0, 2, 5)) if set(linear) - set(own) else None
        for attempt in range(SAMPLES_A_MATRIX):
            instance.bind(name, sampler.sample(declaration, properties))
            if attempt == solve_after:
                if self._defined(instance, declaration, linear):
                    return all(map(instance.holds, due))
                parts = [(name, part) for part in range(1 + ("dual" in declaration.properties))]
                system = LinearSystem(instance, linear, parts, self._random)
                if not system.is_solvable:
                    return False
                for _ in range(SOLUTIONS_A_SYSTEM):
                    system.bind_solution(self._random)
                    if self._accept(instance, declaration, due):
                        return True
            elif self._accept(instance, declaration, due):
                return True
        return False

    def _defined(self, instance: Instance, declaration: Declaration, equations: list[Term]) -> bool:
        """Bind the matrix from an equation that reads "matrix = value"."""
        name, is_dual = declaration.name, "dual" in declaration.properties
        for equation in equations:
            sides = equation.parts if equation.tree[0] == "=" else []
            for left, right in zip(sides, sides[::-1], strict=True):
                if left.tree == ("matrix", name) and name not in right.names:
                    value = instance.value(right)
                    instance.bind(name, value if is_dual else value.standard())
                    return True
        return False

    def _accept(self, instance: Instance, declaration: Declaration, due: list[Term]) -> bool:
        if all(map(instance.holds, due)):
            return True
        equations = [f for f in due if f.is_equation]
        if "dual" not in declaration.properties or not equations:
            return False
        # Where the standard parts are right, any equation is linear in the ε part.
        try:
            if not all(x.standard().is_zero() for f in equations for x in instance.defects(f)):
                return False
            system = LinearSystem(instance, equations, [(declaration.name, 1)], self._random)
        except Undefined:
            return False
        if system.is_solvable:
            system.bind_solution(self._random)
        return system.is_solvable and all(map(instance.holds, due))
