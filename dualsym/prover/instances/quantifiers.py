"""Judge a quantifier at an instance, by linear algebra and by looking for a witness."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from random import Random

from dualsym.prover.arithmetic.small import Small, Undefined, Unwieldy, zeros
from dualsym.prover.instances.cases import alternatives, linear_consequences, negated
from dualsym.prover.instances.evaluation import Instance, Truth, every
from dualsym.prover.instances.linear import LinearSystem
from dualsym.prover.instances.solving import Solver
from dualsym.prover.instances.terms import Term, TermTable
from dualsym.prover.kernel.notation import all_of
from dualsym.prover.kernel.trees import Declaration, Tree, bound_by
from dualsym.prover.trees import at_sizes

SOLUTIONS_TO_TRY = 6
ATTEMPTS_TO_SOLVE = 4

Values = dict[str, Small]


def sought(formula: Tree) -> Tree:
    """The "exists" whose witness shows an "exists" or a "unique", or refutes a "forall"."""
    name, *bound, body = formula
    return ("exists", *bound, negated(body) if name == "forall" else body)


def first_name(name: str) -> str:
    return name + "'"


def another(unique: Tree) -> Tree:
    """That there is a second witness, where the first goes by `first_name`."""
    _, *bound, body = unique
    same = (("=", ("matrix", x[1]), ("matrix", first_name(x[1]))) for x in bound)
    return ("exists", *bound, ("and", body, ("not", all_of(*same))))


@lru_cache(maxsize=256)
def _alternatives(formula: Tree) -> list[list[Tree]]:
    declared = (f for d in bound_by(formula) for f in d.formulas())
    return alternatives(("and", *declared, formula[-1]))


class Quantifiers:
    def __init__(self, terms: TermTable) -> None:
        self._terms, self._random = terms, Random(1)

    def truth(self, instance: Instance, formula: Term) -> Truth:
        truth, values = self.search(instance, sought(formula.tree))
        if formula.tree[0] == "unique" and values:
            first = instance.variant({first_name(name): x for name, x in values.items()})
            return min(truth, self.search(first, another(formula.tree))[0].opposite)
        return truth.opposite if formula.tree[0] == "forall" else truth

    def search(self, instance: Instance, formula: Tree, effort: int = 1) -> tuple[Truth, Values]:
        """The truth of an "exists", and a witness if it seems true."""
        bound = [at_sizes(d, instance.sizes) for d in bound_by(formula)]
        names, best = [d.name for d in bound], Truth.FALSE
        for parts in _alternatives(formula):
            terms = [self._terms[part] for part in parts]
            fixed = every(instance.truth(x) for x in terms if x.names.isdisjoint(names))
            if not fixed.seems_true:
                best = max(best, fixed)
                continue
            terms = [x for x in terms if not x.names.isdisjoint(names)]
            earlier = instance.witnesses.get(formula, {})
            for values in self._candidates(instance, bound, terms, earlier, effort):
                best = Truth.UNLIKELY
                with suppress(Unwieldy):
                    truth = min(fixed, every(map(instance.variant(values).truth, terms)))
                    if truth.seems_true:
                        instance.witnesses[formula] = values
                        return truth, values
        return best, {}

    def _candidates(
        self,
        instance: Instance,
        bound: Sequence[Declaration],
        terms: Sequence[Term],
        earlier: Values,
        effort: int,
    ) -> Iterator[Values]:
        """There is none exactly when the linear equations alone have no solution."""
        names = [d.name for d in bound]
        origin = {d.name: zeros(int(d.rows), int(d.cols), instance.d) for d in bound}
        inner = instance.variant(origin)
        free = [d for d in bound if "natural" not in d.properties]
        naturals = set(names) - {d.name for d in free}
        implied = (self._terms[x] for term in terms for x in linear_consequences(term.tree))
        linear = [x for x in (*terms, *implied) if x.degree(names) == 1 and not x.names & naturals]
        parts = [(d.name, part) for d in free for part in range(1 + ("dual" in d.properties))]
        try:
            system = LinearSystem(inner, linear, parts, self._random)
        except Undefined:  # in a part that has no unknown
            return
        if not system.is_solvable:
            return
        if _shapes(earlier) == _shapes(origin) and all(x.d == instance.d for x in earlier.values()):
            yield earlier
        for _ in range(SOLUTIONS_TO_TRY * effort):
            system.bind_solution(self._random)
            yield {name: inner.matrices[name] for name in names}
        solver = Solver(bound, terms, self._terms, self._random, Truth.LIKELY)
        for _ in range(ATTEMPTS_TO_SOLVE * effort):
            inner, solved = instance.variant({}), False
            with suppress(Unwieldy):
                solved = solver.satisfy(inner)
            if solved:
                yield {name: inner.matrices[name] for name in names}


def _shapes(values: Values) -> dict[str, tuple[int, int]]:
    return {name: (x.rows, x.cols) for name, x in values.items()}
