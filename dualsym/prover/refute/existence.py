"""Decide, at one instance, that the matrices of a `find` claim do not exist.

The goals, with the instance put in, become the hypotheses of a new claim about the unknown
matrices. A proof that those are contradictory is searched for on generic entries, and replayed by
the kernel like any other.
"""

from contextlib import suppress
from random import Random

from dualsym.prover.arithmetic.small import zeros
from dualsym.prover.claim import Claim
from dualsym.prover.instances.evaluation import Instance
from dualsym.prover.instances.linear import LinearSystem
from dualsym.prover.instances.literals import Example, literal
from dualsym.prover.instances.solving import Solver
from dualsym.prover.instances.terms import TermTable
from dualsym.prover.kernel.notation import FALSE
from dualsym.prover.kernel.rejection import TooLarge
from dualsym.prover.kernel.statement import Statement
from dualsym.prover.kernel.trees import Declaration, Tree, map_operands
from dualsym.prover.operators import PUBLIC_PROPERTIES
from dualsym.prover.search.fixed_sizes import FixedSizesSearch
from dualsym.prover.search.scheduling import finish, within
from dualsym.prover.search.writing import Proof, certificate_text
from dualsym.prover.trees import size_value

ATTEMPTS_TO_SOLVE = 4
MAX_NONLINEAR_UNKNOWNS = 40


class Existence:
    def __init__(self, statement: Statement, terms: TermTable, random: Random) -> None:
        self._find, self._terms, self._random = statement.find, terms, random
        self._found = [d.name for d in statement.find]
        goals = [terms[goal] for goal in statement.goals() if goal[0] != "standard"]
        self._goals = [goal for goal in goals if goal.degree(self._found)]
        self._linear = [goal for goal in self._goals if goal.degree(self._found) == 1]
        self._solver = Solver(statement.find, self._goals, terms, random)

    def fails_linearly(self, instance: Instance) -> bool:
        """Whether the goals that are linear in the unknowns have no solution already."""
        parts = []
        for d in self._sized(instance):
            instance.bind(d.name, zeros(int(d.rows), int(d.cols), instance.d))
            parts += [(d.name, part) for part in range(1 + ("dual" in d.properties))]
        return not LinearSystem(instance, self._linear, parts, self._random).is_solvable

    def is_doubtful(self, instance: Instance) -> bool:
        """Whether the goals are not all linear, are few, and resist a search for a solution."""
        sizes = [int(d.rows) * int(d.cols) * instance.d for d in self._sized(instance)]
        if len(self._linear) == len(self._goals) or sum(sizes) > MAX_NONLINEAR_UNKNOWNS:
            return False
        return not any(self._solver.satisfy(instance) for _ in range(ATTEMPTS_TO_SOLVE))

    def _sized(self, instance: Instance) -> list[Declaration]:
        return [
            d._replace(
                rows=size_value(d.rows, instance.sizes),
                cols=size_value(d.cols, instance.sizes),
                properties=("dual",) * ("dual" in d.properties),
            )
            for d in self._find
        ]

    def contradiction(
        self, instance: Instance, example: Example, work: float
    ) -> tuple[str, list[Tree]] | None:
        """A certificate that no solution exists, and the equations that it takes on trust.

        Those say that the parts of the goals without an unknown have the values put in for them.
        """
        values: dict[Tree, Tree] = {}

        def substituted(tree: Tree) -> Tree:
            if not self._terms[tree].degree(self._found):
                return values.setdefault(tree, literal(instance.value(self._terms[tree])))
            return map_operands(substituted, tree)

        goals = self._linear if self.fails_linearly(instance) else self._goals
        # A has-pinv comes back by itself, as the hypothesis that its pinv adds.
        assume = [substituted(g.tree) for g in goals if g.tree[0] in ("=", *PUBLIC_PROPERTIES)]
        if example.eta:
            assume.append(("=", ("scalar", "eta", 1), example.eta))
        let = tuple(self._sized(instance))
        statement = Statement((instance.field,), let, tuple(assume), (), (FALSE,))
        search = FixedSizesSearch(Claim("", "", statement), instance.field, instance.budget)
        with suppress(TooLarge):
            if steps := finish(within(instance.budget, work, search.attempt())):
                text = certificate_text(Proof(statement, {instance.field: steps}))
                return text, [("=", *pair) for pair in values.items()]
        return None
