"""Natural exponents: induction on them, and witnesses for statements about them."""

from collections.abc import Iterator
from itertools import product

from dualsym.prover.kernel.formulas import quantified
from dualsym.prover.kernel.logic import Sequent
from dualsym.prover.kernel.notation import conjuncts, given
from dualsym.prover.kernel.trees import Declaration, Tree, bound_by, leaves, subtrees
from dualsym.prover.search.deduction import Deduction
from dualsym.prover.search.problem import Attempt, Steps
from dualsym.prover.search.strategies.numbers import nodes_of


def induct(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    """Induct on an exponent: in the goal alone, then in the hypotheses about it too, and then for
    all values of the matrices that are under no power."""
    powers = nodes_of(s, "raise")
    free = sorted(leaves("matrix", s.goal) & s.scope.declared.keys() - leaves("matrix", *powers))
    for name in (
        sorted(leaves("matrix", *(x[2] for x in powers))) if "induction" not in d.spent else ()
    ):
        onward = d.having_tried("induction")
        if name in leaves("matrix", s.goal):
            yield _induct(onward, s, name, [], [])
        if about := [x for x in s.known if name in leaves("matrix", x)]:
            yield _induct(onward, s, name, about, [])
        if free and not any(s.scope.declared[x].properties for x in free):
            about = [x for x in s.known if not leaves("matrix", x).isdisjoint([name, *free])]
            yield _induct(onward, s, name, about, free)


def _induct(d: Deduction, s: Sequent, name: str, premises: list[Tree], free: list[str]) -> Attempt:
    body = given(premises, s.goal)
    inner = quantified("forall", [s.scope.declared[x] for x in free], body)
    general = quantified("forall", [s.scope.declared[name]], inner)
    others = tuple(x for x in s.known if leaves("matrix", x).isdisjoint([name, *free]))
    proof = yield from d.by(Sequent(s.scope, others, general), ("induction",))
    ending: Steps = [("apply", general, (("matrix", name),))]
    ending += [("apply", inner, tuple(("matrix", x) for x in free))] * bool(free)
    ending += [("conclude", body), ("known",)] * bool(premises)
    return proof and [("have", general), *proof, *ending, ("known",)]


def take_exponents(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    """For an exponent, and for a matrix that is to commute with one whose power is taken."""
    if s.goal[0] == "exists" and any(x[0] == "raise" for x in subtrees(s.goal)):
        options = (
            _naturals(s) if "natural" in x.properties else _drazin_inverses(s, x)
            for x in bound_by(s.goal)
        )
        for values in product(*options):
            yield d.by(s, ("take", values))


def _naturals(s: Sequent) -> list[Tree]:
    """Those at hand, and a size, which bounds the index of a matrix."""
    declared = s.scope.declared.values()
    values: list[Tree] = [("matrix", x.name) for x in declared if "natural" in x.properties]
    values += [("size", x.rows) for x in declared if x.rows == x.cols != 1]
    values += [("add", x, x) for x in values]
    return list(dict.fromkeys([*values, *(("scalar", str(n), 1) for n in range(3))]))


def _drazin_inverses(s: Sequent, wanted: Declaration) -> list[Tree]:
    x, equations = ("matrix", wanted.name), [f[1:] for f in conjuncts(s.goal[-1]) if f[0] == "="]
    bases = dict.fromkeys(node[1] for node in subtrees(s.goal) if node[0] == "raise")
    return [
        ("drazin", m)
        for m in bases
        if leaves("matrix", m) <= s.scope.declared.keys()
        and any(set(sides) == {("mul", m, x), ("mul", x, m)} for sides in equations)
    ]
