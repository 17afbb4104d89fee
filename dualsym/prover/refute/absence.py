"""Prove what a counterexample needs of all matrices of some fixed sizes: that none will do.

The statement gives values to its `let` matrices by equations. Generic entries settle most of
these, and the general search gets the rest.
"""

from collections.abc import Generator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from dualsym.prover.arithmetic.small import Undefined, Unwieldy, zeros
from dualsym.prover.budget import Budget
from dualsym.prover.claim import Claim
from dualsym.prover.instances.evaluation import UNITS, Instance
from dualsym.prover.instances.linear import LinearSystem, Slot
from dualsym.prover.instances.terms import TermTable
from dualsym.prover.kernel import certificate
from dualsym.prover.kernel.logic import Sequent
from dualsym.prover.kernel.notation import conjuncts
from dualsym.prover.kernel.polynomials import Rational
from dualsym.prover.kernel.rejection import Rejected
from dualsym.prover.kernel.statement import Statement, check_statement
from dualsym.prover.kernel.trees import Declaration, Tree, leaves
from dualsym.prover.search.algebra import Record, guarded
from dualsym.prover.search.deduction import Deduction
from dualsym.prover.search.fixed_sizes import FixedSizesSearch
from dualsym.prover.search.portfolio import ProofSearch
from dualsym.prover.search.problem import Attempt, Setting, is_atoms
from dualsym.prover.search.scheduling import finish, within
from dualsym.prover.search.strategies import connectives
from dualsym.prover.search.writing import Proof, certificate_text
from dualsym.prover.spelling import UNIT_FACTORS, sum_tree

_DECISIVE = (connectives.introduce, connectives.eliminate, connectives.split_goals)
_TENTATIVE = (connectives.settle, connectives.choose, connectives.use_implications)


@dataclass
class Effort:
    """The work that each search may do, and what the general one has done."""

    on_entries: int
    in_general: int
    spent_in_general: int = 0


def certify(statement: Statement, budget: Budget, effort: Effort) -> str | None:
    """A certificate of the statement that the kernel has accepted."""
    with suppress(Rejected):
        check_statement(statement)
        claim = Claim("absence", "", statement)
        text = _on_entries(claim, budget, effort.on_entries)
        if text is None and effort.in_general:
            start = budget.work
            text = finish(within(budget, effort.in_general, _in_general(claim, budget)))
            effort.spent_in_general = budget.work - start
        if text and certificate.check(text, budget.spend) == (statement, ()):
            return text
    return None


def _in_general(claim: Claim, budget: Budget) -> Generator[None, None, str | None]:
    for text in ProofSearch(claim, budget).rounds():
        if text:
            return text
        yield
    return None


def _on_entries(claim: Claim, budget: Budget, work: int) -> str | None:
    (field,) = claim.fields
    deduction = _OnEntries(Setting(field, budget), claim, Record(), _DECISIVE, _TENTATIVE)
    attempt = deduction.prove(certificate.opening(claim.statement, field))
    steps = finish(within(budget, work, attempt))
    return certificate_text(Proof(claim.statement, {field: steps})) if steps else None


class _OnEntries(Deduction):
    def algebra(self, s: Sequent) -> Attempt:
        claim = self.problem(s)
        if claim is None:
            return None
        problem, terms = claim.statement, TermTable()
        values = self.claim.statement.assume
        facts = [f for f in problem.assume if is_atoms(f) and f not in values]
        used = leaves("matrix", *facts, *problem.show)
        given = [f for f in values if leaves("matrix", f) <= used]
        fixed = {d.name for d in self.claim.statement.let}
        varying = [d for d in problem.let if d.name not in fixed]
        witnesses = _affine_witnesses(problem, varying, values, self.setting)
        if witnesses is None:
            return None
        # The linear equations are often enough, and the others would only slow them down.
        linear = [f for f in facts if terms[f].degree([d.name for d in varying]) <= 1]
        for chosen in [linear] * (0 < len(linear) < len(facts)) + [facts]:
            narrowed = problem._replace(assume=(*given, *chosen))
            asked = replace(claim, statement=narrowed, witnesses=witnesses)
            search = FixedSizesSearch(asked, s.scope.field, self.budget)
            if steps := (yield from guarded(search.attempt(), self.record)):
                return steps
        return None


def _affine_witnesses(
    problem: Statement, varying: list[Declaration], values: tuple[Tree, ...], setting: Setting
) -> tuple[tuple[str, Tree], ...] | None:
    """Solve the linear goals for the `find` matrices, in terms of the entries of the others."""
    if not problem.find:
        return ()
    instance, terms = Instance(setting.field, {}, UNITS["j"], setting.budget), TermTable()
    unknowns = {d.name: d for d in (*problem.find, *varying)}
    for d in unknowns.values():
        instance.bind(d.name, zeros(int(d.rows), int(d.cols), instance.d))
    for _, left, right in values:
        value = instance.value(terms[right])
        if left[0] == "matrix":
            instance.bind(left[1], value)
        else:
            instance.eta = tuple(value.parts()[0])
    goals = (terms[f] for f in conjuncts(*problem.goals()))
    linear = [goal for goal in goals if goal.degree(unknowns) == 1]
    parts = [(x, n) for x, d in unknowns.items() for n in range(1 + ("dual" in d.properties))]
    try:
        solved = LinearSystem(instance, linear, parts).solved_components()
    except (Undefined, Unwieldy):
        return None

    def component(slot: Slot) -> Tree:
        name, part, n = slot
        place = (*divmod(n // instance.d, int(unknowns[name].cols)), n % instance.d)
        return ("entry", (("std", "inf")[part], ("matrix", name)), *place)

    def entry(name: str, n: int) -> Tree:
        sums: list[tuple[Rational, list[Tree]]] = []
        for part, unit in product((0, 1), range(instance.d)):
            factors = UNIT_FACTORS[unit] + [("scalar", "eps", 1)] * part
            constant, others = solved.get((name, part, n * instance.d + unit), (0, []))
            sums += [(Fraction(str(constant)), factors)] if constant else []
            free = (x for x in others if unknowns[x[1][0]] in varying)
            sums += [(Fraction(str(c)), [component(slot), *factors]) for c, slot in free]
        return sum_tree(sums, 1, 1)

    return tuple(
        (d.name, ("block", d.cols, *(entry(d.name, n) for n in range(int(d.rows) * int(d.cols)))))
        for d in problem.find
    )
