"""The standard part and the ε part of an expression, in the parts of its symbols alone."""

from typing import NamedTuple

from dualsym.errors import CannotCompute
from dualsym.prover.claim import Use
from dualsym.prover.derive.conditions import is_standard, open_conditions
from dualsym.prover.derive.givens import Certified, Givens, first_certified
from dualsym.prover.derive.shortening import Shortening, candidates
from dualsym.prover.kernel.trees import Tree, map_operands, operands, resized, substitute
from dualsym.prover.language.library import shipped
from dualsym.prover.operators import OPERATORS
from dualsym.prover.printing import TEXT

_ADDITIVE = ("add", "neg", "block", "scale")
_PIECEWISE_CONSTANT = ("rank", "repeats")


class Parts(NamedTuple):
    """The parts are these wherever the conditions hold."""

    std: Tree
    inf: Tree
    conditions: list[Tree]
    proof: Certified


class Splitting:
    """The rule for a function f is the lemma f-parts of the library, which the proof then uses."""

    def __init__(self, givens: Givens) -> None:
        self._scope = givens.scope
        self._givens = givens
        self.conditions: dict[Tree, None] = {}
        self.uses: list[Use] = []
        self._done: dict[Tree, tuple[Tree, Tree]] = {}

    def __call__(self, tree: Tree) -> tuple[Tree, Tree]:
        if tree not in self._done:
            std, inf = map(self._without_zeros, self._split(tree))
            self._done[tree] = std, inf
        return self._done[tree]

    def _std(self, tree: Tree) -> Tree:
        return self(tree)[0]

    def _zero(self, tree: Tree) -> Tree:
        return ("zero", *self._scope.shape(tree))

    def _without_zeros(self, tree: Tree) -> Tree:
        kind, inside = tree[0], operands(tree)
        others = [x for x in inside if x[0] != "zero"]
        if kind == "add" and others:
            return ("add", *others) if others[1:] else others[0]
        is_linear = kind in ("add", "mul", "neg", "scale") or (
            kind in OPERATORS and len(OPERATORS[kind].linear) == len(inside)
        )
        return self._zero(tree) if is_linear and others != inside else tree

    def _split(self, tree: Tree) -> tuple[Tree, Tree]:
        kind, zero = tree[0], self._zero(tree)
        if kind == "matrix":
            return (("std", tree), ("inf", tree)) if self._scope.may_be_dual(tree) else (tree, zero)
        if tree[:2] == ("scalar", "eps"):
            return zero, ("eye", tree[2], tree[2])
        if kind in ("std", "inf"):
            return self(tree[1])[kind == "inf"], zero
        if kind == "power" and tree[1][0] == "norm" and tree[2] >= 2:
            square = self._by_lemma("norm-squared", tree[1][1], ("power", tree[1], 2))
            rest = [("power", tree[1], tree[2] - 2)] * (tree[2] > 2)
            return self(("mul", square, *rest) if rest else square)
        if kind == "power" and tree[2] == 0:
            return ("eye", *zero[1:]), zero
        std = map_operands(self._std, tree)
        if kind in _PIECEWISE_CONSTANT or all(self(x)[1][0] == "zero" for x in operands(tree)):
            if self._scope.may_be_dual(tree) or kind not in ("pinv", "sqrtm"):
                self._require(*self._givens.needs(std))
            return std, zero
        if kind in _ADDITIVE:
            return std, map_operands(lambda x: self(x)[1], tree)
        if kind == "power":
            return std, self._product_rule(("mul", *[tree[1]] * tree[2]), range(tree[2]))
        if kind == "inv":
            self._require(("invertible", std[1]))
            return std, ("neg", ("mul", std, self(tree[1])[1], std))
        places = range(len(tree) - 1) if kind == "mul" else OPERATORS[kind].linear
        if places:
            return std, self._product_rule(tree, places)
        is_number = kind == "sqrtm" and zero[1:] == (1, 1)
        lemma = "root-parts" if is_number else f"{kind}-parts"
        return std, self._std(self._by_lemma(lemma, tree[1], ("inf", tree)))

    def _product_rule(self, tree: Tree, places: range | tuple[int, ...]) -> Tree:
        parts = list(map(self, operands(tree)))
        terms = [
            (tree[0], *(x[n == place] for n, x in enumerate(parts)))
            for place in places
            if parts[place][1][0] != "zero"
        ]
        terms = list(map(self._without_zeros, terms))
        return ("add", *terms) if terms[1:] else terms[0] if terms else self._zero(tree)

    def _by_lemma(self, name: str, x: Tree, wanted: Tree) -> Tree:
        lemma = shipped(name)
        if lemma is None or not set(self._givens.over) <= set(lemma.fields):
            raise CannotCompute(f"the language has no formula for {TEXT.expression(wanted)}")
        (d,) = lemma.statement.let
        shapes = zip((d.rows, d.cols), self._scope.shape(x), strict=True)
        sizes = {own: size for own, size in shapes if isinstance(own, str)}

        def here(tree: Tree) -> Tree:
            return substitute(resized(tree, sizes), {d.name: x})

        for formula in map(here, lemma.statement.assume):
            self._require(map_operands(self._std, formula))
        self.uses.append(Use(lemma, ((d.name, x),), tuple(sizes.items())))
        shown = map(here, lemma.statement.show)
        value: Tree = next(goal[2] for goal in shown if goal[:2] == ("=", wanted))
        return value

    def _require(self, *formulas: Tree) -> None:
        self.conditions |= dict.fromkeys(formulas)


def parts(givens: Givens, tree: Tree) -> Parts:
    split = Splitting(givens)
    raw = split(tree)
    conditions = open_conditions(givens, list(split.conditions))
    givens = givens.assuming(*conditions)
    shortening = Shortening(givens, is_standard(givens))
    answers = list(zip(*(candidates(givens, x, shortening) for x in raw), strict=True))
    claims = [
        givens.claim("parts", [("=", ("std", tree), std), ("=", ("inf", tree), inf)], split.uses)
        for std, inf in answers
    ]
    place, proof = first_certified(claims, givens.budget)
    std, inf = answers[place]
    return Parts(std, inf, conditions, proof)
