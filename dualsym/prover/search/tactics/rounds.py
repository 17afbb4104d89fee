"""Alternate between growing the Gröbner basis and the rules that lie outside it."""

from collections.abc import Sequence
from contextlib import nullcontext

from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.search.tactics import cancellation, inverses
from dualsym.prover.search.tactics.congruence import identify_values
from dualsym.prover.search.tactics.conjectures import Conjectures
from dualsym.prover.search.tactics.derivatives import Derivatives
from dualsym.prover.search.tactics.drazin import Fitting
from dualsym.prover.search.tactics.mirrored_triangles import transpose_diagonals
from dualsym.prover.search.tactics.order.tactic import Inequalities
from dualsym.prover.search.tactics.quotients import divide_entries, separate
from dualsym.prover.search.tactics.ranks.tactic import Ranks
from dualsym.prover.search.tactics.scalars import Scalars
from dualsym.prover.search.tactics.triangles import Triangles
from dualsym.prover.search.theory import Theory

WORK_BEFORE_CONJECTURES = 5000  # most claims are settled in smaller rounds
SHARES = 3


class Tactics:
    def __init__(self, theory: Theory, conjectures: Conjectures) -> None:
        self.theory = theory
        self._conjectures = conjectures
        self._ranks = Ranks(theory)
        self._inequalities = Inequalities(theory)
        self._triangles = Triangles(theory)
        self._derivatives = Derivatives(theory)
        self._fitting = Fitting(theory, conjectures.oracle, self._derivatives)
        self._scalars = Scalars(theory)
        self._spent_on_tactics = 0
        self._congruences: set[Poly] = set()

    def advance(self, goals: Sequence[Poly], work: int) -> bool:
        """One round of about this much work for each tactic. False when no more can be learnt.

        The round ends early once every goal is reached, if there are goals.
        """
        theory, basis = self.theory, self.theory.basis
        known = len(basis.history)
        theory.introduce(goals)
        self._inequalities.prepare()
        theory.conjugate_axioms()
        basis.absorb()
        complete, start = False, theory.budget.work

        def grow() -> None:
            nonlocal complete, start
            # However many tactics apply, the basis gets its share.
            complete = basis.complete(max(work, self._spent_on_tactics // SHARES))
            start = theory.budget.work

        stages = (
            lambda: self._ranks.advance(goals, work),
            grow,
            lambda: self._derivatives.advance(goals, work),
            lambda: self._scalars.advance(goals, work),
            lambda: inverses.swap_in_statement(theory),
            lambda: inverses.swap_through(theory, work),
            lambda: inverses.identify_pinvs(theory, self._open(goals)),
            self._apply_functions,
            lambda: [theory.draw(source) for source in theory.waiting],
            lambda: identify_values(theory),
            lambda: self._inequalities.advance(goals, work),
            lambda: divide_entries(theory),
            lambda: separate(theory, self._open(goals)),
            lambda: self._fitting.advance(self._open(goals), work),
            lambda: cancellation.cancel_gram_sums(theory),
            lambda: self._triangles.advance(max_chains=100 + work // 100),
            lambda: transpose_diagonals(theory, goals),
            lambda: self._cancel_goals(goals, work),
            lambda: self._examine_rules(work),
            lambda: self._try_conjectures(work),
        )
        for stage in stages:
            if goals and not self._open(goals):
                break
            stage()
            basis.absorb()
        self._spent_on_tactics = theory.budget.work - start
        return not complete or len(basis.history) > known

    def _open(self, goals: Sequence[Poly]) -> list[Poly]:
        return [goal for goal in goals if not self.theory.is_zero(goal)]

    def _apply_functions(self) -> None:
        """Equal words have equal conjugates and equal triangles."""
        theory = self.theory
        for kind, rule in (("conj", "conjugate"), ("below", "below")):
            for _, (_, word) in theory.names(kind):
                argument = theory.algebra.word(word)
                zero = theory.algebra.minus(argument, theory.reduced(argument))
                if zero not in self._congruences:
                    self._congruences.add(zero)
                    for fact in theory.basis.explain(zero) or ():
                        theory.learn(theory.image(rule, fact))

    def _cancel_goals(self, goals: Sequence[Poly], work: int) -> None:
        theory = self.theory
        end = theory.budget.work + 2 * work
        for goal in self._open(goals):
            rest = theory.reduced(goal)
            if rest.terms and theory.budget.work < end:
                others = [theory.reduced(other) for other in goals]
                is_bounded = self._scalars.is_crowded()
                with theory.budget.at_most(10 * work) if is_bounded else nullcontext():
                    if not cancellation.cancel_goal(theory, rest, others):
                        cancellation.cancel_by_trace(theory, rest)
                theory.basis.absorb()

    def _examine_rules(self, work: int) -> None:
        """The short rules are looked at again each round, as more reduces to zero by then."""
        theory = self.theory
        end = theory.budget.work + work
        for rule in sorted(theory.basis.rules.values(), key=lambda rule: len(rule.lead)):
            if theory.budget.work > end:
                break
            if not rule.retired:
                inverses.swap_in_rule(theory, rule)
                cancellation.cancel_rule(theory, rule)

    def _try_conjectures(self, work: int) -> None:
        theory = self.theory
        guesses = self._conjectures.guess(work) if work > WORK_BEFORE_CONJECTURES else []
        for attempt in cancellation.ATTEMPTS:
            end = theory.budget.work + work
            for guess in guesses:
                if theory.budget.work < end and (rest := theory.reduced(guess)).terms:
                    attempt(theory, rest)
                    theory.basis.absorb()
