"""Try instances of a claim, the small ones first, until one refutes it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice, product
from math import inf

from dualsym.errors import DualError
from dualsym.prover.arithmetic.small import Undefined, Unwieldy
from dualsym.prover.budget import Budget, OutOfTime
from dualsym.prover.claim import Claim
from dualsym.prover.instances.evaluation import Instance, Truth
from dualsym.prover.instances.literals import Example
from dualsym.prover.instances.trials import Trials, has_root
from dualsym.prover.kernel import certificate
from dualsym.prover.kernel.rejection import Rejected
from dualsym.prover.kernel.trees import Tree
from dualsym.prover.refute.existence import Existence
from dualsym.prover.refute.recheck import Recheck
from dualsym.prover.refute.shrinking import shrink
from dualsym.prover.trees import written_trees

TRIALS_A_BATCH = {1: 10, 2: 20, 3: 20, 4: 8, 5: 5}  # by the largest value of a size name
ROUNDS = 300
TRIALS_FOR_SMALLER = 30
MOST_SMALLER_SIZES = 4096
LEAST_FOR_SMALLER, MOST_FOR_SMALLER = 60_000, 1_600_000  # units of work
SHARES_FOR_SMALLER = 12  # no one size gets more than a share
LARGEST_IRRATIONAL = 6
NONLINEAR_WORK = 10_000


@dataclass(frozen=True)
class Refutation:
    example: Example
    failed_goal: Tree | None  # None when what is to be found does not exist


def _sizes_below(sizes: tuple[int, ...]) -> list[tuple[int, ...]]:
    """The least first: by the largest size, and then by the total."""

    def extent(values: tuple[int, ...]) -> tuple[int, int]:
        return max(values, default=0), sum(values)

    choices = product(range(1, max(sizes, default=0) + 1), repeat=len(sizes))
    below = (v for v in islice(choices, MOST_SMALLER_SIZES) if extent(v) < extent(sizes))
    return sorted(below, key=extent)


class CounterexampleSearch:
    def __init__(self, claim: Claim, budget: Budget) -> None:
        self._budget = budget
        statement = self._statement = claim.statement
        self._trials = Trials(claim, budget, Truth.LIKELY)
        terms, found = self._trials.terms, {d.name for d in statement.find}
        self._irrational = any(map(has_root, statement.hypotheses() + statement.goals()))
        self._all_goals = [terms[goal] for goal in statement.goals()]
        self._goals = [goal for goal in self._all_goals if not goal.names & found]
        self._existence = Existence(statement, terms, self._trials.random) if found else None
        checkable = not any(map(has_root, written_trees(claim)))
        complete = checkable and len(claim.witnesses) == len(found)
        self._witnesses = [(x, terms[tree]) for x, tree in claim.witnesses] if complete else []
        self._steps = [terms[s] for s in claim.steps if checkable and not terms[s].names & found]
        self._seen: set[str] = set()
        self.instances = 0  # that satisfied the hypotheses
        self.largest = 0
        self.has_nonzero_instance = False
        self.false_steps: dict[Tree, Example] = {}
        self.witness_failure: Example | None = None

    def rounds(self) -> Iterator[Refutation | None]:
        """None after each batch of trials that fails, then a refutation if one is found."""
        for number in range(ROUNDS if self._statement.let or self._trials.size_names else 3):
            for largest, trials in list(TRIALS_A_BATCH.items())[: 2 + number // 2]:
                for field in self._statement.over:
                    refutation = self._batch(field, largest, trials)
                    if refutation:
                        yield self._smallest(refutation)
                        return
                    yield None

    def _batch(self, field: str, largest: int, trials: int) -> Refutation | None:
        self._budget.spend(1)
        attempts = (self._attempt(self._trials.draw(field, largest)) for _ in range(trials))
        return next(filter(None, attempts), None)

    def _attempt(self, instance: Instance | None) -> Refutation | None:
        examine = self._examine_slowly if self._irrational else self._examine
        with suppress(Unwieldy, DualError):  # what cannot be evaluated refutes nothing
            return examine(instance) if instance else None
        return None

    def _smallest(self, refutation: Refutation) -> Refutation:
        """Look again, for longer, at the sizes below those of a counterexample."""
        field, sizes = refutation.example.field, refutation.example.sizes
        # A counterexample that was hard to find is worth a longer look, and needs one.
        allowance = min(max(2 * self._budget.work, LEAST_FOR_SMALLER), MOST_FOR_SMALLER)
        end = self._budget.work + allowance
        with suppress(OutOfTime):  # the one in hand still refutes the claim
            for values in _sizes_below(tuple(sizes.values())):
                stop = min(end, self._budget.work + allowance // SHARES_FOR_SMALLER)
                if smaller := self._search_at(field, dict(zip(sizes, values, strict=True)), stop):
                    return smaller
        return refutation

    def _search_at(self, field: str, sizes: dict[str, int], end: int) -> Refutation | None:
        """Stop early where the hypotheses seem to have no instance."""
        before = self.instances
        for number in range(TRIALS_FOR_SMALLER * max(sizes.values()) ** 2):
            is_barren = number == TRIALS_FOR_SMALLER and self.instances == before
            if is_barren or self._budget.work > end:
                break
            if refutation := self._attempt(self._trials.draw_at(field, sizes)):
                return refutation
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
                self.false_steps[step.tree] = self._trials.example(instance)
        if self._fails_goal(instance):
            return self._settle(instance, self._fails_goal, self._confirm)
        existence = self._existence
        if existence is None or self._witnesses_work(instance):
            return None
        if existence.fails_linearly(instance):
            confirm = partial(self._confirm_absence, existence, inf)
            return self._settle(instance, existence.fails_linearly, confirm)
        work = NONLINEAR_WORK + 50 * self.instances

        def is_unsolvable(x: Instance) -> bool:
            example = self._trials.example(x)
            return existence.is_doubtful(x) and bool(existence.contradiction(x, example, work))

        if self._is_new(instance) and is_unsolvable(instance):
            confirm = partial(self._confirm_absence, existence, work)
            return self._settle(instance, is_unsolvable, confirm)
        return None

    def _examine_slowly(self, instance: Instance) -> Refutation | None:
        # One step of that arithmetic cannot be interrupted, so it is given small matrices only.
        is_small = all(
            max(x.rows, x.cols) <= LARGEST_IRRATIONAL for x in instance.matrices.values()
        )
        return self._confirm(instance) if is_small and self._is_new(instance) else None

    def _is_new(self, instance: Instance) -> bool:
        count = len(self._seen)
        self._seen.add(repr(self._trials.example(instance)))
        return len(self._seen) > count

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
            self.witness_failure = self._trials.example(instance)
        return work

    def _settle(
        self,
        instance: Instance,
        fails: Callable[[Instance], bool],
        confirm: Callable[[Instance], Refutation | None],
    ) -> Refutation | None:
        """Confirm a counterexample before shrinking it, so that a timeout cannot lose it."""

        def refutes(candidate: Instance) -> bool:
            with suppress(Undefined):
                return all(map(candidate.holds, self._trials.hypotheses)) and fails(candidate)
            return False

        refutation = confirm(instance)
        with suppress(OutOfTime, Unwieldy):
            smaller = shrink(instance, self._statement.let, refutes) if refutation else instance
            if smaller is not instance:
                return confirm(smaller) or refutation
        return refutation

    def _confirm(self, instance: Instance) -> Refutation | None:
        example = self._trials.example(instance)
        recheck = Recheck(example, self._budget)
        if not recheck.satisfies_hypotheses(self._statement):
            return None
        if self._irrational:
            self._count(instance)
        failed = next((goal.tree for goal in self._goals if not recheck.holds(goal.tree)), None)
        return Refutation(example, failed) if failed else None

    def _confirm_absence(
        self, existence: Existence, work: float, instance: Instance
    ) -> Refutation | None:
        example = self._trials.example(instance)
        contradiction = existence.contradiction(instance, example, work)
        if contradiction is None:
            return None
        text, substitutions = contradiction
        try:
            certificate.check(text, self._budget.spend)
        except Rejected:
            return None
        recheck = Recheck(example, self._budget)
        if recheck.satisfies_hypotheses(self._statement) and all(map(recheck.holds, substitutions)):
            return Refutation(example, None)
        return None
