"""Numbers that are not zero, determinants of a known size, and natural numbers."""

from collections.abc import Iterator

from dualsym.prover.kernel.formulas import quantified
from dualsym.prover.kernel.laws.determinants import MAX_EXPANDED
from dualsym.prover.kernel.logic import Sequent, law_instance
from dualsym.prover.kernel.notation import FALSE, Term, conjuncts, given
from dualsym.prover.kernel.trees import Tree, bound_by, leaves, subtrees
from dualsym.prover.search.deduction import Deduction
from dualsym.prover.search.problem import Attempt, Step, Steps, is_atoms

MAX_SPLITS = 2  # on one branch


def _nodes(s: Sequent, *operators: str) -> list[Tree]:
    """The expressions with these operators, outside quantifiers."""
    nodes = dict.fromkeys(x for x in subtrees(("and", s.goal, *s.known)) if x[0] in operators)
    return [x for x in nodes if leaves("matrix", x) <= set(s.scope.declared)]


def _difference(s: Sequent, equation: Tree) -> Term:
    x, y = (Term(side, s.scope) for side in equation[1:])
    return x if y.tree[0] == "zero" else x - y


def _inequations(d: Deduction, s: Sequent) -> Iterator[tuple[Tree, Term]]:
    for formula in s.known:
        is_negation = formula[0] == "implies" and formula[2] == FALSE
        if is_negation and formula[1][0] == "=" and ("nonzero", formula) not in d.spent:
            yield formula, _difference(s, formula[1])


def _zero_or_invertible(x: Term) -> Step:
    if (x.rows, x.cols) == (1, 1):
        return ("law", "division", (x.tree,))
    return ("law", "some_length", ((x.H if x.rows == 1 else x).tree,))


def divide(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    """A standard number that is not zero has an inverse, and so has vᴴv for such a vector."""
    for formula, x in _inequations(d, s):
        is_counted = any(y[0] == "rank" for y in subtrees(x.tree))
        if 1 in (x.rows, x.cols) and not s.scope.may_be_dual(x.tree) and not is_counted:
            yield _divide(d.having_tried(("nonzero", formula)), s, formula, x)
            return


def _divide(d: Deduction, s: Sequent, negation: Tree, x: Term) -> Attempt:
    law = _zero_or_invertible(x)
    either = law_instance(law[1], law[2], s.scope)
    _, zero, invertible = either
    same = yield from d.algebra(Sequent(s.scope, (zero,), negation[1]))
    rest = (yield from d.prove(s.knowing(invertible))) if same else None
    if not (same and rest):
        return None
    absurd = [("conclude", negation), *same, ("known",)]
    return [("have", invertible), law, ("cases", either), *absurd, ("known",), *rest]


def divide_by_parts(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    """The same for a matrix, by its length, and for each part of what is dual."""
    for formula, x in _inequations(d, s):
        if 1 in (x.rows, x.cols) or _nodes(s, "scale", "kron", "trace"):
            onward = d.having_tried(("nonzero", formula))
            if s.scope.may_be_dual(x.tree):
                yield onward.by(s, *map(_zero_or_invertible, (x.std, x.inf)))
            elif 1 not in (x.rows, x.cols):
                yield _divide(onward, s, formula, x)
            return


def split_on_numbers(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    """A number is zero or invertible. Try that on a goal, and on the numbers in determinants."""
    splits = sum(isinstance(key, tuple) and key[0] == "split" for key in d.spent)
    if splits >= MAX_SPLITS or not is_atoms(s.goal):
        return
    dets, numbers = _nodes(s, "det"), []
    if dets or any(x[0] == "implies" and x[2] == FALSE for x in s.known) or _nodes(s, "scale"):
        equations = [x for x in conjuncts(s.goal) if x[0] == "=" and x != FALSE]
        numbers = [x for x in (_difference(s, y) for y in equations) if x.rows == x.cols == 1]
    factors = [x[1] for det in dets for x in subtrees(det) if x[0] == "scale"]
    numbers = [Term(x, s.scope) for x in dict.fromkeys(factors)] + numbers
    numbers += [Term(x, s.scope) for x in dets if s.goal[0] != "=" or s.goal == FALSE]
    for x in numbers:
        is_counted = any(y[0] == "rank" for y in subtrees(x.tree))
        if ("split", x.tree) not in d.spent and not is_counted:
            yield d.having_tried(("split", x.tree)).by(s, _zero_or_invertible(x))


def expand_determinants(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    small = [x for x in _nodes(s, "det") if s.scope.shape(x[1])[0] in range(1, MAX_EXPANDED + 1)]
    if new := [x for x in small if ("expanded", x) not in d.spent]:
        laws = (("law", "det_expansion", (x[1],)) for x in new)
        yield d.having_tried(*(("expanded", x) for x in new)).by(s, *laws)


def induct(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    """Induct on an exponent: in the goal alone, then in the hypotheses about it too, and then for
    all values of the matrices that are under no power."""
    powers = _nodes(s, "raise")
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


def take_natural(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    """Try the exponents at hand, and a size, which bounds the index of a matrix."""
    if s.goal[0] != "exists" or [x.properties for x in bound_by(s.goal)] != [("natural",)]:
        return
    declared = s.scope.declared.values()
    values: list[Tree] = [("matrix", x.name) for x in declared if "natural" in x.properties]
    sizes = [("size", x.rows) for x in declared if x.rows == x.cols != 1]
    values += [*sizes, *(("add", x, x) for x in (*values, *sizes))]
    for value in dict.fromkeys([*values, *(("scalar", str(n), 1) for n in range(3))]):
        yield d.by(s, ("take", (value,)))
