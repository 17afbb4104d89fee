"""Prove goals about ranks and sizes, and turn hypotheses about them into facts about matrices."""

from collections.abc import Callable, Sequence
from functools import partial

from dualsym.prover.kernel.laws.counting import is_whole
from dualsym.prover.kernel.meaning import standard_pinv
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.sizes import summands
from dualsym.prover.kernel.trees import Tree, leaves, subtrees
from dualsym.prover.search.facts import Fact
from dualsym.prover.search.tactics.ranks.cycles import Cycles
from dualsym.prover.search.tactics.ranks.divisions import Divisions
from dualsym.prover.search.tactics.ranks.elimination import Elimination
from dualsym.prover.search.tactics.ranks.inequalities import Inequalities
from dualsym.prover.search.tactics.ranks.inner import InnerTheory
from dualsym.prover.search.tactics.ranks.layout import Layout
from dualsym.prover.search.tactics.ranks.ledger import Ledger, weight
from dualsym.prover.search.tactics.ranks.tally import ONE, Bound, Form, linear
from dualsym.prover.search.theory import Theory, base_letter

EFFORT = 8  # times the work of a round, since nothing else can settle these goals
MAX_INVERTED_WEIGHT = 60
MAX_COMPARED = 40  # matrices that are compared in pairs

_SIGNS = ("semidefinite", "nonnegative", "positive", "definite")


def _is_number(x: Poly) -> bool:
    return (x.rows, x.cols) == (1, 1)


class Ranks:
    """It does nothing unless a rank or a size is spoken of."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._counts: list[Tree] = []
        self._searches: list[RankSearch] = []
        self._rounds = 0

    def advance(self, goals: Sequence[Poly], work: int) -> None:
        theory = self._theory
        if not self._rounds:
            self._counts = [x for x in theory.meaning.values if x[0] in ("rank", "size")]
        if self._counts and self._rounds < 2:
            self._searches.append(RankSearch(theory, self._counts, is_direct=self._rounds == 1))
        self._rounds += 1
        for search in reversed(self._searches):
            if not (goals and all(map(theory.is_zero, goals))):
                search.advance(goals, EFFORT * work)


class RankSearch:
    """A direct search inverts the stated matrices as they are, and nothing else."""

    def __init__(self, theory: Theory, counts: list[Tree], is_direct: bool) -> None:
        self._is_direct = is_direct
        self._theory, self._algebra = theory, theory.algebra
        self._inner = InnerTheory(theory)
        self._ledger = Ledger(self._inner)
        self._tally, self._inequalities = self._ledger.tally, Inequalities(self._ledger)
        self._layout = Layout(self._inner)
        self._round = self._read = 0
        problem = theory.problem
        nodes = dict.fromkeys(subtrees(("and", *problem.assume, *problem.show)))
        self._signs = [x for x in nodes if x[0] in _SIGNS and self._is_plain_number(x[1])]
        self._assumed: set[Tree] = set()
        self._written = [x[1] for x in counts if x[0] == "rank" and self._is_in_scope(x)]
        self._written += [side for x in problem.assume if x[0] == "=" for side in x[1:]]
        ranked = [theory.meaning.value(x[1]).std for x in counts if x[0] == "rank"]
        self._stated = [x for x in dict.fromkeys(ranked) if x.terms]
        self._has_hypotheses = any(map(self._inner.is_about_numbers, theory.hypotheses))
        self._has_hypotheses |= bool(theory.waiting)
        theory.introduce(self._stated)
        self._catch_up()
        for x in self._stated:
            form = self._ledger.form([(1, x)])
            self._tally.equate(linear([(1, form), (-1, self._tally.number(form).terms)]), list)
        sizes = [x[1] for x in counts if x[0] == "size"]
        sizes += [size for d in problem.let for size in (d.rows, d.cols)]
        for name in dict.fromkeys(x for n in sizes for x in summands(n) if isinstance(x, str)):
            self._count(("size", name), 1)
        for d in (d for d in problem.let if "natural" in d.properties):
            self._count(("matrix", d.name), 0)

    def _is_in_scope(self, tree: Tree) -> bool:
        return leaves("matrix", tree) <= set(self._theory.scope.declared)

    def _is_plain_number(self, tree: Tree) -> bool:
        if not self._is_in_scope(tree) or self._theory.scope.shape(tree) != (1, 1):
            return False
        return not self._inner.meaning.value(tree).inf.terms

    def _form(self, tree: Tree, less: int = 0) -> Form:
        return linear([(1, self._inner.meaning.value(tree).std.terms), (-less, ONE)])

    def _count(self, tree: Tree, least: int) -> None:
        proof = partial(self._inner.law, "least_count", (), tree)
        self._tally.bound(Bound(self._form(tree, least), proof))

    def _catch_up(self) -> None:
        """Take in what the theory has learnt."""
        theory = self._theory
        self._inner.copy_facts()
        for fact in theory.learnt[self._read :]:
            if _is_number(fact.poly) and fact.rule != "penrose":
                self._tally.equate(fact.poly.terms, partial(list, [fact]), is_given=True)
        self._read = len(theory.learnt)
        learnt = {fact.poly: fact for fact in theory.learnt}
        for atom in (x for x in self._signs if x not in self._assumed):
            equations = [p for p in self._inner.meaning.equations(atom) if p.terms]
            if not all(p in learnt for p in equations):
                continue
            self._assumed.add(atom)
            support = [learnt[p] for p in equations]
            self._tally.bound(Bound(self._form(atom[1]), partial(list, support), is_given=True))
            if atom[0] == "positive" and is_whole(atom[1], theory.scope):
                proof = partial(self._inner.law, "whole_number", support, atom[1])
                self._tally.bound(Bound(self._form(atom[1], 1), proof, is_given=True))

    def advance(self, goals: Sequence[Poly], work: int) -> None:
        theory, inner = self._theory, self._inner
        premises = [p for x in theory.waiting for polys, _ in x.inferences for p in polys]
        wanted = [p for p in dict.fromkeys([*goals, *premises]) if p.terms]
        matrices = [p for p in (*wanted, *theory.hypotheses) if not inner.is_about_numbers(p)]
        named = list(inner.pinv_arguments([*matrices, *self._stated]))
        for x in named:
            self._ledger.enter(x)
            inner.invert(x, fully=True)
        self._catch_up()
        for stage in self._stages(wanted, named, work):
            stage()
            self._conclude(wanted)
            if goals and all(map(theory.is_zero, goals)):
                break
        self._round += 1

    def _stages(self, wanted: list[Poly], named: list[Poly], work: int) -> list[Callable[[], None]]:
        """From round to round they bring more matrices into play."""
        ledger, inner, rules = self._ledger, self._inner, self._inequalities
        is_direct = self._is_direct
        elimination = Elimination(ledger, work // 8)

        def plain(matrices: Sequence[Poly]) -> list[Poly]:
            return [x for x in matrices if not self._layout.has_blocks(x)]

        def eliminate() -> None:
            inner.basis.complete(work // 2)
            ledger.refresh()
            for x in () if is_direct else (*self._stated, *named, *self._mirrored()):
                elimination.run(x, every_start=self._round > 0)
            for x in self._stated if is_direct else plain(self._stated):
                inner.invert(x, fully=self._has_adjoints() and self._round > 0 and weight(x) <= 2)
            self._equate(wanted, work)

        def factor() -> None:
            for tree in self._written:
                rules.written(tree)
            for x in plain([*self._stated, *inner.inverted]):
                rules.common_factors(x)
            for x in ledger.matrices():
                elimination.run(x, every_start=False)
            for x in plain(ledger.matrices()):
                if weight(x) <= (2, 6, MAX_INVERTED_WEIGHT)[min(self._round, 2)]:
                    inner.invert(x)
            if self._has_hypotheses:
                for x in map(ledger.name, wanted):
                    if 0 < weight(x) <= MAX_INVERTED_WEIGHT and not inner.is_about_numbers(x):
                        ledger.enter(x)
                        inner.invert(x) if self._round else None
            compare()

        def compare() -> None:
            for x in [*self._stated, *plain(ledger.matrices())]:
                rules.sizes(x)
            self._equate(wanted, work)
            matrices = plain(ledger.matrices())[:MAX_COMPARED]
            rules.inclusions(matrices)
            rules.sums(matrices if self._round else self._stated + self._identities())

        def divide() -> None:
            divisions = Divisions(ledger, rules, self._stated, 8 << min(self._round, 4), 2 * work)
            divisions.factorize([*self._stated, *plain(ledger.matrices())], self._stated)
            divisions.split_products()
            divisions.select(self._stated)
            divisions.cover(self._stated)

        def widen() -> None:
            blocks = [x for x in self._stated if self._layout.has_blocks(x)]
            for x, y, _ in list(rules.combinations(plain(self._stated))) if blocks else ():
                rules.sum_as_product(x, y)
            for x in ledger.matrices():
                elimination.run(x, every_start=False)
            for x in blocks:
                rules.pieces(x)

        def project() -> None:
            rules.projections(plain(self._stated))
            compare()

        if is_direct:
            return [ledger.refresh, eliminate, eliminate]
        return [ledger.refresh, eliminate, factor, divide, widen, project][: 4 + self._round]

    def _has_adjoints(self) -> bool:
        polys = [*self._stated, *self._theory.hypotheses]
        matrices = (x for x in polys if not self._inner.is_about_numbers(x))
        letters = {a for x in matrices for word in x.terms for a in word if ord(a) % 2}
        return any(self._algebra.letters[a].name[0] != "inclusion" for a in letters)

    def _mirrored(self) -> list[Poly]:
        """The adjoints of the stated matrices, which are eliminated by other pivots."""
        return list(map(self._algebra.adjoint, self._stated)) if self._has_adjoints() else []

    def _identities(self) -> list[Poly]:
        return [x for x in self._ledger.matrices() if list(x.terms) == [""]]

    def _equate(self, wanted: list[Poly], work: int) -> None:
        a, inner, ledger = self._algebra, self._inner, self._ledger
        for x in self._identities():
            inner.invert(x)
        inner.basis.complete(work)
        ledger.refresh()
        for x in ledger.matrices():
            self._inequalities.mirrors(x)
        ranked = [x for x in inner.inverted if x.terms]
        sizes = dict.fromkeys(size for x in ranked for size in (x.rows, x.cols))
        numbers = [(a.trace(x).terms, x) for x in map(a.identity, sizes)]
        numbers += [(ledger.form([(1, x)]), a.times(x, standard_pinv(a, x))) for x in ranked]
        for tree, value in list(self._theory.meaning.values.items()):
            if tree[0] == "trace" and tree[1][0] != "eye" and not self._is_in_a_rank(tree):
                twice = a.plus(value.std, a.conjugate(value.std))
                numbers.append((twice.terms, a.sum([(2, self._theory.meaning.value(tree[1]).std)])))
        Cycles(inner, self._tally).equate(numbers, work)

    def _is_in_a_rank(self, trace: Tree) -> bool:
        match trace:
            case (_, ("mul", ("std", x), ("pinv", ("std", y)))):
                return bool(x == y)
        return False

    def _conclude(self, wanted: list[Poly]) -> None:
        theory, tally = self._theory, self._tally
        tally.tighten()
        for form in (ONE, *(p.terms for p in wanted if _is_number(p) and not theory.is_zero(p))):
            if equation := tally.zero(form):
                self._learn(equation.proof())
        for tree in self._roots(wanted):
            if not theory.holds(("semidefinite", tree)):
                self._learn(tally.nonnegative(self._form(tree)) or [])
        for name, tree in self._signs:
            is_strict = name == "positive" and is_whole(tree, theory.scope)
            is_open = is_strict and not theory.holds((name, tree))
            if is_open and (support := tally.nonnegative(self._form(tree, 1))):
                self._learn(self._inner.law("whole_number", support, tree))
        for facts in tally.consequences():
            self._learn(facts)
            self._catch_up()

    def _roots(self, wanted: list[Poly]) -> list[Tree]:
        """The numbers that are to be nonnegative."""
        letters = dict.fromkeys(base_letter(a) for p in wanted for word in p.terms for a in word)
        names = (self._algebra.letters[a].name for a in letters)
        numbers = (x[1] for x in names if x[0] == "sqrtm" and _is_number(x[1]) and x[1].terms)
        return list(map(self._theory.spelling.poly, numbers))

    def _learn(self, facts: list[Fact]) -> None:
        theory = self._theory
        for fact in [x for whole in facts for x in self._layout.entries(whole)]:
            theory.learn(fact)
            if not self._inner.is_about_numbers(fact.poly):
                theory.introduce([fact.poly])
        theory.basis.absorb()
