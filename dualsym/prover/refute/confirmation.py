"""Confirm that the hypotheses hold at an instance and that a goal fails.

The fast arithmetic only says which way to go, and offers values. An atom is judged by the second
check, an "exists" by a witness that passes it, and "there is none" by the kernel.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import permutations

from dualsym.prover.instances.evaluation import UNITS, Instance
from dualsym.prover.instances.literals import Example, literal
from dualsym.prover.instances.quantifiers import another, first_name, sought
from dualsym.prover.instances.terms import Term, explicit, inside
from dualsym.prover.instances.trials import Trials, has_root
from dualsym.prover.kernel.grammar import Scope
from dualsym.prover.kernel.notation import FALSE, all_of
from dualsym.prover.kernel.statement import Statement, conditions, is_bare
from dualsym.prover.kernel.trees import (
    QUANTIFIERS,
    SIZE_PLACES,
    Declaration,
    Tree,
    bound_by,
    leaves,
    map_operands,
    operands,
    resized,
)
from dualsym.prover.refute.absence import Effort, certify
from dualsym.prover.refute.recheck import Recheck
from dualsym.prover.refute.refutation import Refutation
from dualsym.prover.trees import at_sizes

TRUE: Tree = ("=", ("zero", 1, 1), ("zero", 1, 1))
WORK_ON_A_CHECK = 2000  # the second check does not count its own

Way = list[tuple[Tree, bool]]  # parts of a formula, each with the truth that it is to have


class _Unconfirmed(Exception):
    """The second check does not bear the search out."""


def separate_goals(statement: Statement) -> list[Tree]:
    """The goals, of which those that speak of `find` matrices make one "exists"."""
    found, asked = {d.name for d in statement.find}, statement.asked()
    joint = [goal for goal in asked if found & leaves("matrix", goal)]
    exists = ("exists", *(d.bound() for d in statement.find), all_of(*joint or [TRUE]))
    return [goal for goal in asked if goal not in joint] + [exists] * bool(found)


def _ways(formula: Tree, wanted: bool) -> list[Way]:
    """A connective has the wanted truth exactly when its parts are as one of these says."""
    name, *parts = formula
    if name == "iff":
        if wanted:
            return [[(part, truth) for part in parts] for truth in (True, False)]
        return [[(p, True), (q, False)] for p, q in permutations(parts, 2)]
    turned = name in ("not", "implies")
    signed = [(part, wanted != (turned and n == 0)) for n, part in enumerate(parts)]
    return [signed] if (name == "and") == wanted else [[pair] for pair in signed]


def _is_atomic(formula: Tree) -> bool:
    return is_bare(formula) or formula[0] == "defined"


@dataclass(frozen=True)
class _Place:
    """The values of the matrices in scope. Its methods raise unless they succeed."""

    instance: Instance
    recheck: Recheck
    scope: Scope
    trials: Trials
    kept_names: frozenset[str]  # which a certificate may use for their values
    absences: list[Tree] = field(default_factory=list)  # closed formulas that are still to prove
    witnesses: list[tuple[str, Tree]] = field(default_factory=list)

    def seems(self, formula: Tree) -> bool:
        return self.instance.truth(self._term(formula)).seems_true

    def _term(self, formula: Tree) -> Term:
        return self.trials.terms[explicit(formula, self.scope, True)]

    def way(self, formula: Tree, wanted: bool) -> Way:
        """The one that the fast arithmetic is surest of."""

        def truth(way: Way) -> int:
            trees = (part if truth else ("not", part) for part, truth in way)
            return self.instance.truth(self._term(("and", *trees)))

        return max(_ways(formula, wanted), key=truth)

    def require(self, formula: Tree, wanted: bool = True) -> None:
        if _is_atomic(formula):
            if all(map(self.recheck.holds, _atoms(formula, self.scope))) != wanted:
                raise _Unconfirmed
        elif formula[0] not in QUANTIFIERS:
            for part, truth in self.way(formula, wanted):
                self.require(part, truth)
        elif formula[0] == "unique":
            self._require_unique(formula, wanted)
        elif wanted == (formula[0] == "exists"):
            self._witness(formula, wanted)
        else:
            closed = self._closed(formula, self.scope)
            self.absences.append(closed if wanted else ("not", closed))

    def _witness(self, formula: Tree, wanted: bool) -> dict[str, Tree]:
        """Values of the bound matrices at which the body has the wanted truth."""
        values = self.trials.quantifiers.search(self.instance, sought(self._term(formula).tree))[1]
        if not values:
            raise _Unconfirmed
        literals = {name: literal(x) for name, x in values.items()}
        self.witnesses.extend(literals.items())
        inner = replace(
            self,
            instance=self.instance.variant(values),
            recheck=self.recheck.extended(literals),
            scope=inside(formula, self.scope),
        )
        inner.require_declared(bound_by(formula))
        inner.require(formula[-1], wanted)
        return literals

    def require_declared(self, declarations: Iterable[Declaration]) -> None:
        for d in declarations:
            if not self.recheck.is_of_its_sort(d):
                raise _Unconfirmed
            for formula in d.formulas():
                self.require(formula)

    def _require_unique(self, formula: Tree, wanted: bool) -> None:
        exists = ("exists", *formula[1:])
        if not wanted and not self.seems(exists):
            self.require(exists, False)
            return
        # The first witness gets names of its own, which have its sizes whatever those are called.
        first = self._witness(exists, True)
        values = self.instance.witnesses[self._term(exists).tree]
        renamed = [d._replace(name=first_name(d.name)) for d in bound_by(formula)]
        replace(
            self,
            instance=self.instance.variant({first_name(n): x for n, x in values.items()}),
            recheck=self.recheck.extended({first_name(n): x for n, x in first.items()}),
            scope=Scope(self.scope.field, [*self.scope.declared.values(), *renamed]),
        ).require(another(formula), not wanted)

    def _is_fixed(self, tree: Tree) -> bool:
        return self.trials.terms[tree].names <= self.scope.declared.keys()

    def _closed(self, formula: Tree, scope: Scope) -> Tree:
        """What a formula says here, with numbers for the sizes and the matrices that are fixed."""
        if formula[0] in QUANTIFIERS:
            bound = (resized(x, self.instance.sizes) for x in formula[1:-1])
            return (formula[0], *bound, self._closed_part(formula[-1], inside(formula, scope)))
        if _is_atomic(formula):
            return self._closed_atom(formula, scope)
        parts = [self._closed_part(part, scope) for part in formula[1:]]
        if formula[0] == "and":
            return all_of(*dict.fromkeys([x for x in parts if x != TRUE] or [TRUE]))
        return (formula[0], *parts)

    def _closed_part(self, formula: Tree, scope: Scope) -> Tree:
        if not self._is_fixed(formula):
            return self._closed(formula, scope)
        truth = self.seems(formula)
        self.require(formula, truth)
        return TRUE if truth else FALSE

    def _closed_atom(self, formula: Tree, scope: Scope) -> Tree:
        *needed, own = _atoms(formula, scope)
        own = formula if own[0] == "positive" else own  # but 1×1 matrices would pass for numbers
        if any(self._closed_part(c, scope) == FALSE for c in needed if self._is_fixed(c)):
            return FALSE
        # The kernel adds the other conditions again, but asks less of a root that seems standard.
        kept = (c for c in needed if c[0] == "definite" and not self._is_fixed(c))
        return all_of(*(map_operands(self._valued, atom) for atom in (*kept, own)))

    def _valued(self, tree: Tree) -> Tree:
        if tree[0] == "matrix" and tree[1] in self.kept_names:
            return tree
        is_spelled = tree[0] in ("scalar", "eye", "zero") or has_root(tree)
        if is_spelled or not self._is_fixed(tree):
            node = map_operands(self._valued, tree) if operands(tree) else tree
            return resized(node, self.instance.sizes) if tree[0] in SIZE_PLACES else node
        value = literal(self.instance.value(self.trials.terms[tree]))
        if not self.recheck.holds(("=", tree, value)):
            raise _Unconfirmed
        return value if len(value) > 3 else value[2]  # an exponent must look like a number


def _atoms(formula: Tree, scope: Scope) -> Iterator[Tree]:
    """That the inverses in an atom or a relation exist, and last the formula."""
    yield from conditions(formula, scope)
    if formula[0] == "<":
        name = "positive" if scope.shape(formula[1]) == (1, 1) else "definite"
        formula = (name, ("add", formula[2], ("neg", formula[1])))
    yield formula


def confirm(
    statement: Statement,
    goal: Tree,
    instance: Instance,
    trials: Trials,
    effort: Effort,
    keep_names: bool = False,
) -> Refutation | None:
    """With `keep_names`, a certificate calls the matrices as the claim does. That is slower."""
    instance.budget.spend(WORK_ON_A_CHECK)
    example = trials.example(instance)
    recheck, scope = Recheck(example, instance.budget), Scope(instance.field, statement.let)
    shown = [d for d in statement.let if d.name not in UNITS or instance.field == "real"]
    kept = frozenset(d.name for d in shown if keep_names and "natural" not in d.properties)
    place = _Place(instance, recheck, scope, trials, kept)
    failed = goal
    try:
        place.require_declared(statement.let)
        for hypothesis in (*statement.assume, *statement.added_hypotheses()):
            place.require(hypothesis)
        place.witnesses.clear()
        while failed[0] == "and":
            ((failed, _),) = place.way(failed, False)
        if is_direction := failed[0] == "iff":
            failed = ("implies", *(part for part, _ in place.way(failed, False)))
        place.require(failed, False)
    except _Unconfirmed:
        return None
    if not recheck.has_valid_eta():
        return None
    text = None
    if place.absences:
        text = certify(_at_example(example, shown, place.absences), instance.budget, effort)
        if text is None:
            return None
    return Refutation(example, goal, failed, is_direction, tuple(place.witnesses), text)


def _at_example(example: Example, let: list[Declaration], absences: list[Tree]) -> Statement:
    sized = (at_sizes(d, example.sizes) for d in let)
    plain = tuple(d._replace(properties=("dual",) * ("dual" in d.properties)) for d in sized)
    values: list[Tree] = [("=", ("matrix", d.name), example.matrices[d.name]) for d in let]
    values += [("=", ("scalar", "eta", 1), example.eta)] if example.eta else []
    return Statement((example.field,), plain, tuple(values), (), tuple(dict.fromkeys(absences)))
