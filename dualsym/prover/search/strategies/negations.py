"""Classical logic: move a known negation inwards, and prove an existence by contradiction."""

from collections.abc import Iterator

from dualsym.prover.kernel.formulas import quantified
from dualsym.prover.kernel.logic import Sequent, opened
from dualsym.prover.kernel.notation import FALSE, all_of, conjuncts, given, negation
from dualsym.prover.kernel.trees import Tree, bound_by
from dualsym.prover.search.deduction import WAIT, Deduction
from dualsym.prover.search.problem import Attempt, Steps, is_atoms
from dualsym.prover.search.scheduling import first_of
from dualsym.prover.search.strategies.quantifiers import likely_values

GUESSES = 12


def _inwards(denied: Tree, d: Deduction, s: Sequent) -> tuple[Tree, Steps] | None:
    """What follows from its negation, with the steps that show it."""
    by_absurdity: Steps = [("conclude", negation(denied))]
    end: Steps = [("known",), ("known",)]
    if denied[0] == "or":
        proofs = (
            [("suppose",), *by_absurdity, ("choose", n), *end] for n in range(len(denied) - 1)
        )
        return ("and", *map(negation, denied[1:])), [
            ("each",),
            *(x for proof in proofs for x in proof),
        ]
    if denied[0] == "implies":
        premise, conclusion = denied[1:]
        first = [
            ("contradiction",),
            *by_absurdity,
            ("suppose",),
            ("conclude", negation(premise)),
            *end,
            ("known",),
        ]
        second = [("suppose",), *by_absurdity, ("suppose",), *end]
        return ("and", premise, negation(conclusion)), [("each",), *first, *second]
    if denied[0] not in ("exists", "forall"):
        return None
    names = d.fresh(s, bound_by(denied))
    bound, body = opened(denied, names)
    take = ("take", tuple(("matrix", name) for name in names))
    if denied[0] == "forall":
        example = quantified("exists", bound, negation(body))
        inner = [("contradiction",), ("conclude", negation(example)), take, *end]
        return example, [("contradiction",), *by_absurdity, ("fix", names), *inner, ("known",)]
    parts = list(conjuncts(body))
    last = next((x for x in parts if x[2:] == (FALSE,)), None)
    premises, conclusion = ([x for x in parts if x != last], last[1]) if last else (parts, FALSE)
    opening: Steps = [
        ("fix", names),
        *[("suppose",)] * bool(premises),
        *[("contradiction",)] * bool(last),
    ]
    return quantified("forall", bound, given(premises, conclusion)), [
        *opening,
        *by_absurdity,
        take,
        *end,
    ]


def move_inwards(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    denials = (x for x in s.known if x[0] == "implies" and x[2] == FALSE and x not in d.spent)
    for formula in denials:
        if _is_opaque(formula[1]) and (moved := _inwards(formula[1], d, s)):
            yield _with(d.having_tried(formula), s, *moved)
            return


def _is_opaque(denied: Tree) -> bool:
    """To deny that equations have a solution is best left as it is, since that can be aimed at."""
    return denied[0] != "exists" or not is_atoms(denied[-1])


def _with(d: Deduction, s: Sequent, lemma: Tree, steps: Steps) -> Attempt:
    rest = yield from d.prove(s.knowing(lemma))
    return rest and [("have", lemma), *steps, *rest]


def exists_beyond_algebra(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    if s.goal[0] != "exists" or d.problem(s):
        return
    inner = [x for x in conjuncts(s.goal[-1]) if x[0] == "exists"]
    if inner:
        yield _merged(d, s)
        return
    if any(x[2:] == (FALSE,) for x in conjuncts(s.goal[-1])):
        yield d.by(s, ("contradiction",))
    choices = likely_values(s, s.goal, GUESSES)
    yield first_of(d.budget, *(d.by(s, ("take", terms)) for terms in choices), wait=WAIT // 8)


def _merged(d: Deduction, s: Sequent) -> Attempt:
    """Find the matrices of the inner quantifiers together with the outer ones."""
    bound, body = opened(s.goal, d.fresh(s, bound_by(s.goal)))
    outer = tuple(("matrix", x.name) for x in bound)
    parts, takes = [], []
    for part in conjuncts(body):
        if part[0] == "exists":
            more, inner = opened(
                part, d.fresh(s._replace(scope=s.scope.extended(bound)), bound_by(part))
            )
            takes += [("have", part), ("take", tuple(("matrix", x.name) for x in more)), ("known",)]
            bound, part = [*bound, *more], inner
        parts.append(part)
    whole = quantified("exists", bound, all_of(*parts))
    proof = yield from d.prove(s.showing(whole))
    obtain = ("obtain", whole, tuple(x.name for x in bound))
    return proof and [("have", whole), *proof, obtain, *takes, ("take", outer), ("known",)]
