"""Try instances of a claim, the small ones first, until one refutes it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf
from random import Random

from flint import fmpq

from dualsym.prover.budget import Budget, OutOfTime
from dualsym.prover.claim import Claim
from dualsym.prover.kernel import certificate
from dualsym.prover.kernel.statement import Tree, leaves, subtrees
from dualsym.prover.refute.arithmetic import TooManyDigits, Undefined
from dualsym.prover.refute.evaluation import UNITS, Instance, TermTable
from dualsym.prover.refute.existence import Existence
from dualsym.prover.refute.literals import Example, example_of
from dualsym.prover.refute.recheck import Recheck
from dualsym.prover.refute.shrinking import shrink
from dualsym.prover.refute.solving import Solver
from dualsym.prover.shapes import size_names, size_value

LARGEST_SIZE = 5  # of a size that is a name
LARGEST_MATRIX = 24
ROUNDS = 200
TRIALS_FOR_SMALLER = 150
WORK_FOR_SMALLER = 600_000
NONLINEAR_WORK = 10_000
ETAS = (UNITS["j"], UNITS["i"], UNITS["k"], (0, fmpq(2, 3), fmpq(2, 3), fmpq(1, 3)))


@dataclass(frozen=True)
class Refutation:
    example: Example
    failed_goal: Tree | None  # None when what is to be found does not exist
    certificate: str | None = None  # which shows that


def _has_root(tree: Tree) -> bool:
    """The fast arithmetic is rational, so a square root is left to the second look."""
    return any(name.startswith("sqrt") for name in leaves("scalar", tree))


class CounterexampleSearch:
    def __init__(self, claim: Claim, budget: Budget) -> None:
        self._claim, self._budget = claim, budget
        statement = self._statement = claim.statement
        self._random, terms = Random(0), TermTable()
        self._sizes = size_names(claim)
        found = {d.name for d in statement.find}
        formulas = statement.hypotheses() + statement.goals()
        hints = [*claim.steps, *(tree for _, tree in claim.witnesses)]
        self._irrational = any(map(_has_root, formulas))
        self._with_eta = any(
            node[0] in ("etaH", "eta-hermitian") or node[:2] == ("scalar", "eta")
            for tree in formulas + hints
            for node in subtrees(tree)
        )
        self._hypotheses = [terms[f] for f in statement.hypotheses() if not _has_root(f)]
        self._all_goals = [terms[goal] for goal in statement.goals()]
        self._goals = [goal for goal in self._all_goals if not goal.names & found]
        self._solver = Solver(statement.let, self._hypotheses, self._random)
        self._existence = Existence(statement, terms, self._random) if found else None
        checkable = not self._irrational and not any(map(_has_root, hints))
        complete = checkable and len(claim.witnesses) == len(found)
        self._witnesses = [(x, terms[tree]) for x, tree in claim.witnesses] if complete else []
        self._steps = [terms[s] for s in claim.steps if checkable and not terms[s].names & found]
        self._doubted: set[str] = set()
        self.instances = 0  # that satisfied the hypotheses
        self.largest = 0
        self.has_nonzero_instance = False
        self.false_steps: dict[Tree, Example] = {}
        self.witness_failure: Example | None = None

    def rounds(self) -> Iterator[Refutation | None]:
        """None after each batch of trials that fails, then a refutation if one is found."""
        for number in range(ROUNDS if self._statement.let or self._sizes else 3):
            for level in range(1, min(LARGEST_SIZE, 2 + number // 2) + 1):
                for field in self._statement.over:
                    refutation = self._batch(field, level, (10, 20, 20, 8, 5)[level - 1])
                    if refutation:
                        yield self._smallest(refutation)
                        return
                    yield None

    def _batch(self, field: str, level: int, trials: int) -> Refutation | None:
        for _ in range(trials):
            refutation = self._trial(field, self._random_sizes(level))
            if refutation:
                return refutation
        return None

    def _random_sizes(self, level: int) -> dict[str, int]:
        random = self._random
        sizes = {name: random.choice((level, random.randint(1, level))) for name in self._sizes}
        return sizes | {random.choice(self._sizes): level} if sizes else sizes

    def _smallest(self, refutation: Refutation) -> Refutation:
        """Look again, for longer, at the sizes below those of a counterexample."""
        field, top = refutation.example.field, max(refutation.example.sizes.values(), default=1)
        end = self._budget.work + WORK_FOR_SMALLER
        try:
            for level in range(top - 1, 0, -1):
                smaller = None
                for _ in range(TRIALS_FOR_SMALLER * level**2 // 4):
                    if not smaller and self._budget.work < end:
                        smaller = self._trial(field, self._random_sizes(level))
                if smaller:
                    return self._smallest(smaller)
        except OutOfTime:
            pass  # the one in hand still refutes the claim
        return refutation

    def _trial(self, field: str, sizes: dict[str, int]) -> Refutation | None:
        declared = self._statement.let + self._statement.find
        if any(size_value(size, sizes) > LARGEST_MATRIX for d in declared for size in d[1:3]):
            return None
        eta = self._random.choice(ETAS) if self._with_eta else ETAS[0]
        instance = Instance(field, sizes, eta, self._budget)
        try:
            if not self._solver.satisfy(instance):
                return None
            return self._examine_slowly(instance) if self._irrational else self._examine(instance)
        except TooManyDigits:
            return None

    def _count(self, instance: Instance) -> None:
        self.instances += 1
        self.largest = max(self.largest, *instance.sizes.values(), 0)
        matrices = [instance.matrices[d.name] for d in self._statement.let]
        self.has_nonzero_instance |= not matrices or not all(x.is_zero() for x in matrices)

    def _examine(self, instance: Instance) -> Refutation | None:
        self._count(instance)
        for step in self._steps:
            if step.tree not in self.false_steps and not instance.holds(step):
                self.false_steps[step.tree] = self._example(instance)
        if self._fails_goal(instance):
            return self._confirm(self._shrunk(instance, self._fails_goal))
        if self._existence is None or self._witnesses_work(instance):
            return None
        if self._existence.fails_linearly(instance):
            smallest = self._shrunk(instance, self._existence.fails_linearly)
            return self._confirm_absence(self._existence, smallest, inf)
        key = repr(self._example(instance))
        if key not in self._doubted:
            self._doubted.add(key)
            if self._existence.is_doubtful(instance):
                work = NONLINEAR_WORK + 50 * self.instances
                return self._confirm_absence(self._existence, instance, work)
        return None

    def _examine_slowly(self, instance: Instance) -> Refutation | None:
        key = repr(self._example(instance))
        if key in self._doubted:
            return None
        self._doubted.add(key)
        return self._confirm(instance)

    def _fails_goal(self, instance: Instance) -> bool:
        return not all(map(instance.holds, self._goals))

    def _witnesses_work(self, instance: Instance) -> bool:
        if not self._witnesses:
            return False
        try:
            for name, witness in self._witnesses:
                instance.bind(name, instance.value(witness))
        except Undefined:
            work = False
        else:
            work = all(map(instance.holds, self._all_goals))
        if not work and self.witness_failure is None:
            self.witness_failure = self._example(instance)
        return work

    def _shrunk(self, instance: Instance, fails: Callable[[Instance], bool]) -> Instance:
        instance.matrices = {d.name: instance.matrices[d.name] for d in self._statement.let}
        return shrink(
            instance,
            self._statement.let,
            lambda x: all(map(x.holds, self._hypotheses)) and fails(x),
        )

    def _example(self, instance: Instance) -> Example:
        return example_of(instance, [d.name for d in self._statement.let], self._with_eta)

    def _confirm(self, instance: Instance) -> Refutation | None:
        example = self._example(instance)
        recheck = Recheck(example, self._budget)
        if not recheck.satisfies_hypotheses(self._statement):
            return None
        if self._irrational:
            self._count(instance)
        failed = next((goal.tree for goal in self._goals if not recheck.holds(goal.tree)), None)
        return Refutation(example, failed) if failed else None

    def _confirm_absence(
        self, existence: Existence, instance: Instance, work: float
    ) -> Refutation | None:
        example = self._example(instance)
        contradiction = existence.contradiction(instance, example, work)
        if contradiction is None:
            return None
        text, substitutions = contradiction
        certificate.check(text, self._budget.spend)
        recheck = Recheck(example, self._budget)
        if recheck.satisfies_hypotheses(self._statement) and all(map(recheck.holds, substitutions)):
            return Refutation(example, None, text)
        return None
