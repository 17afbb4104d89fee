"""One round of the search on semidefinite matrices. It is idle where no root is in use."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from dualsym.prover.kernel.free import adjoint_word
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.kernel.trees import leaves, subtrees
from dualsym.prover.search.facts import quotient
from dualsym.prover.search.tactics.order.duals import Duals
from dualsym.prover.search.tactics.order.roots import intertwine
from dualsym.prover.search.tactics.order.sides import Sides
from dualsym.prover.search.tactics.order.signs import Sign, Signs
from dualsym.prover.search.tactics.order.sums import Family, Summand, Sums
from dualsym.prover.search.tactics.traces import TRACES
from dualsym.prover.search.theory import Theory, base_letter

MAX_FACTORS = 4


class Inequalities:
    def __init__(self, theory: Theory) -> None:
        self._theory, self._algebra = theory, theory.algebra
        self._known: dict[Poly, Sign] = {}  # the middles of congruences
        self._shown: dict[Poly, tuple[Sign, list[Summand]]] = {}  # sums of those
        self._met: set[str] = set()
        self._goals: Sequence[Poly] = ()
        self._work = 0

    @cached_property
    def _signs(self) -> Signs:
        return Signs(self._theory)

    @cached_property
    def _sums(self) -> Sums:
        return Sums(self._signs)

    @cached_property
    def _is_about_ranks(self) -> bool:
        return bool(leaves("rank", *self._theory.problem.assume, *self._theory.problem.show))

    def _roots(self) -> list[tuple[str, Poly]]:
        """Comparisons of ranks have a tactic of their own."""
        roots = ((letter, x) for letter, (_, x) in self._theory.names("sqrtm"))
        return [(letter, x) for letter, x in roots if x.rows != 1 or not self._is_about_ranks]

    def prepare(self) -> None:
        """State what holds of every root."""
        theory, a = self._theory, self._algebra
        for source in theory.waiting:
            premises = (p for ps, _ in source.inferences for p in ps)
            letters = dict.fromkeys(x for p in premises for word in p.terms for x in word)
            theory.introduce(a.word(x) for x in letters if a.letters[x].name[0] == "sqrtm")
        for letter, x in self._roots():
            if letter not in self._met:
                self._met.add(letter)
                signs = self._signs
                signs.learn(signs.root(x).proof()[:1])
                if not x.terms:
                    signs.learn(signs.law("unique_root", x, x, given=signs.law("gram_sum", x)))
        for letter, _ in theory.names("sqrtm-inf"):
            theory.law("dual_root", theory.spelling.letter(letter)[1][1])

    def advance(self, goals: Sequence[Poly], work: int) -> None:
        if not any(x.terms for _, x in self._roots()):
            return
        theory = self._theory
        self._goals, self._work = goals, work
        stages = (
            self._gather,
            self._prove_wanted,
            self._use_null_spaces,
            self._identify_roots,
            self._intertwine,
            self._cancel,
        )
        for stage in stages:
            if goals and all(map(theory.is_zero, goals)):
                return
            stage()

    @property
    def _width(self) -> int:
        return 3 + int(self._work**0.5) // 9

    def _is_square(self, letter: str, x: Poly) -> bool:
        a, is_zero = self._algebra, self._theory.is_zero
        return is_zero(a.minus(a.word(2 * letter), x)) and is_zero(a.minus(a.adjoint(x), x))

    def _written_roots(self) -> set[str]:
        """Those that stand for themselves, and not only for a comparison."""
        problem, meaning = self._theory.problem, self._theory.meaning
        nodes = subtrees(("and", *problem.assume, *problem.show))
        trees = [x for x in nodes if x[0] in ("sqrtm", "norm", "matrix") and x in meaning.values]
        polys = (p for tree in trees for p in meaning.values[tree])
        return {base_letter(x) for p in polys for word in p.terms for x in word}

    def _gather(self) -> None:
        self._written = self._written_roots()
        for letter, x in self._roots():
            if x not in self._shown and x not in self._known and self._is_square(letter, x):
                self._known[x] = self._signs.stated(x)
            if letter in self._written:
                self._known.setdefault(self._algebra.word(letter), self._signs.root(x))

    def _middles(self) -> list[Sign]:
        first = {self._theory.reduced(x): sign for x, sign in reversed(self._known.items())}
        return [
            sign for x, sign in reversed(first.items()) if set(x.terms) - {""} or _is_negative(x)
        ]

    def _sides(self, targets: Sequence[Poly], with_roots: bool) -> Sides:
        theory, a = self._theory, self._algebra
        usable = {letter for letter, x in self._roots() if with_roots and x in self._known}
        usable |= self._written
        has_eps = any(a.letters[x].name[0].endswith("inf") for x in self._letters(targets))
        letters = [
            y
            for x in theory.alphabet
            if (kind := a.letters[x].name[0]) != "sqrtm" or x in usable
            if has_eps or not kind.endswith("inf") or self._work > 10_000
            for y in (x, adjoint_word(x))
        ]
        written = [x.std for x in theory.meaning.values.values()]
        groups = ([*targets, *map(theory.reduced, targets)], list(self._known), written)
        seeds = [self._words(polys) for polys in groups]
        return Sides(theory, seeds, letters)

    def _words(self, polys: Sequence[Poly]) -> list[str]:
        """With those under traces, in every turn."""
        words = list(dict.fromkeys(word for p in polys for word in p.terms))
        names = (self._algebra.letters[x].name for x in dict.fromkeys("".join(words)))
        traced = [name[1] for name in names if name[0] in TRACES]
        return words + [w[n:] + w[:n] for w in traced for n in range(len(w))]

    def _letters(self, polys: Sequence[Poly]) -> list[str]:
        return list(dict.fromkeys(map(base_letter, "".join(self._words(polys)))))

    def _sizes(self) -> list[Size]:
        letters = (self._algebra.letters[x] for x in self._theory.alphabet)
        return list(dict.fromkeys(size for x in letters for size in (x.cols, x.rows)))

    def _families(self, size: Size, targets: Sequence[Poly], width: int) -> Iterator[Family]:
        theory, known = self._theory, self._middles()
        middles = [*map(self._signs.identity, dict.fromkeys([size, *self._sizes()])), *known]
        is_traced = size == 1 and any(map(theory.names, TRACES))
        sides = self._sides(targets, with_roots=size != 1 and self._work > 5000)
        plain = [Family(p, sides.independent(p.matrix, size, width)) for p in middles]
        if is_traced:
            sides = self._sides(targets, with_roots=True)
            plain += [
                Family(p, sides.independent(p.matrix, cols, width), is_traced=True)
                for p in middles
                for cols in self._sizes()
                if 1 not in (cols, p.matrix.rows)
            ]
        yield from plain
        for factor in self._factors(size, known)[: MAX_FACTORS + width // 4]:
            for family in plain:
                if family.middle is not factor:
                    yield family._replace(sides=family.sides[: 1 + width // 2], factor=factor)

    def _factors(self, size: Size, known: list[Sign]) -> list[Sign]:
        """The nonnegative numbers that may multiply a matrix of this size."""
        numbers = [x for x in (*known, *(x for x, _ in self._shown.values())) if x.matrix.rows == 1]
        return numbers if size == 1 or self._theory.names("scale") else []

    def _prove(self, x: Poly) -> Sign | None:
        if x in self._known:
            return self._known[x]
        if x not in self._shown:
            self._decompose(x)
        return self._shown[x][0] if x in self._shown else None

    def _decompose(self, x: Poly) -> list[Summand]:
        theory, a = self._theory, self._algebra
        if x.rows != x.cols or self._sums.explain(a.minus(a.adjoint(x), x)) is None:
            return []
        summands: list[Summand] | None = []
        if not theory.is_zero(x):
            families = list(self._families(x.rows, [x], self._width))
            summands = self._sums.find(x, families, self._work)
        if summands is None or (sign := self._sums.sign(x, summands)) is None:
            return []
        self._shown[x] = (sign, summands)
        return summands

    def _prove_wanted(self) -> None:
        theory, signs = self._theory, self._signs
        for letter, x in self._roots():
            if not self._is_square(letter, x) and (sign := self._prove(x)):
                signs.learn(sign.proof())
            duals = Duals(signs, self._sums) if self._is_square(letter, x) else None
            for whole in duals.compared(x) if duals else ():
                if duals and not theory.holds(whole.has("semidefinite")):
                    summands = self._shown[x][1] if x in self._shown else self._decompose(x)
                    signs.learn(duals.lift(whole, summands, self._prove))

    def _use_null_spaces(self) -> None:
        """Where a sum of semidefinite matrices vanishes, each of them does."""
        theory, a = self._theory, self._algebra
        for letter, (_, x) in theory.names("pinv"):
            null = theory.reduced(a.minus(a.identity(x.cols), a.times(a.word(letter), x)))
            if null.terms and (summands := self._decompose(x)):
                self._sums.cancel(summands, null)

    def _identify_roots(self) -> None:
        """What a goal sets equal to a root is that root, if it is semidefinite."""
        theory, a, signs = self._theory, self._algebra, self._signs
        for goal in (*self._goals, *map(theory.reduced, self._goals)):
            for letter, x in self._roots():
                if letter in goal.terms and not theory.is_zero(goal):
                    r = a.sum([(1, a.word(letter)), (quotient(-1, goal.terms[letter]), goal)])
                    support = self._sums.explain(a.minus(a.times(r, r), x))
                    if support is not None and (sign := self._prove(r)):
                        signs.learn(signs.law("unique_root", x, r, given=support + sign.proof()))

    def _intertwine(self) -> None:
        theory = self._theory
        known = [x for x in self._middles() if x.matrix.rows != 1 or len(x.matrix.terms) == 1]
        rests = [x for x in map(theory.reduced, self._goals) if x.terms]
        roots = [self._signs.root(x) for _, x in self._roots() if x in self._known and x.terms]
        known += [x for x in roots if self._work > 3000 and x.matrix not in self._known]
        with theory.budget.at_most(8 * self._work):
            intertwine(self._signs, known, self._sides(rests, True), rests, 3 * self._width)

    def _cancel(self) -> None:
        theory = self._theory
        rests = [x for x in map(theory.reduced, self._goals) if x.terms]
        for size in dict.fromkeys([*self._sizes(), *[1] * any(map(theory.names, TRACES))]):
            families = list(self._families(size, rests, self._width))
            if summands := self._sums.find(None, families, self._work):
                self._sums.cancel(summands)


def _is_negative(x: Poly) -> bool:
    return x.terms.get("", 0) < 0
