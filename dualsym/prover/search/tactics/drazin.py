"""Drazin inverses and nilpotent matrices: look for a Y with Y = XYZ, which XXᴰ must then fix."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations

from dualsym.prover.kernel.definitions import INVERSES
from dualsym.prover.kernel.notation import Term, all_of
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.search.bases.span import Span
from dualsym.prover.search.oracle import Oracle
from dualsym.prover.search.theory import Theory

MAX_TERMS = 40


class Fitting:
    def __init__(self, theory: Theory, oracle: Oracle) -> None:
        self._theory, self._algebra, self._oracle = theory, theory.algebra, oracle
        self._rounds = 0
        self._doubted: dict[Poly, bool] = {}

    def advance(self, goals: Sequence[Poly], work: int) -> None:
        theory = self._theory
        self._rounds += 1
        self._core_inverses()
        for letter, (_, x) in theory.names("drazin"):
            if theory.names("below"):
                theory.law("strict_triangle", theory.spelling.poly(x))
            null = self._algebra.minus(
                self._algebra.identity(x.rows), self._algebra.times(x, self._algebra.word(letter))
            )
            for is_left in (True, False):
                self._fix(x, null, goals, is_left, work)

    def _core_inverses(self) -> None:
        """Their three equations suffice because matrices are finite, which algebra cannot see."""
        theory = self._theory
        for kind in ("core", "core-inf"):
            for letter, _ in theory.names(kind):
                tree = theory.spelling.letter(letter)
                x = tree[1] if kind == "core" else tree[1][1]
                theory.lemma("core-equations", {"n": theory.scope.shape(x)[0]}, A=x)
        squares = [
            Term(("matrix", d.name), theory.scope) for d in theory.problem.let if d.rows == d.cols
        ]
        for x, g in permutations(squares if self._rounds == 3 else [], 2):
            if x.rows == g.rows and theory.holds(all_of(*INVERSES["core"](x, g))):
                theory.law("unique_inverse", x("core").tree, g.tree)

    def _fix(self, x: Poly, null: Poly, goals: Sequence[Poly], is_left: bool, work: int) -> None:
        theory, a = self._theory, self._algebra

        def times(*factors: Poly) -> Poly:
            return theory.reduced(*(factors if is_left else reversed(factors)))

        residuals = sorted(
            (q for p in goals for q in (p, a.adjoint(p))), key=lambda p: len(p.terms)
        )
        words = self._words(work // 200)
        ordered = [*(p for p in words if len(*p.terms) < 2), *residuals, *words]
        candidates = (times(null, w) for w in ordered if (w.rows if is_left else w.cols) == x.rows)
        seen, left = set(), 2 * work
        for y in candidates:
            if left < 0:
                break
            if 0 < len(y.terms) <= MAX_TERMS and y not in seen and not self._is_nonzero(y):
                seen.add(y)
                before = theory.budget.work
                if z := self._cofactor(times(x, y), y, is_left, before + work // 3):
                    law = "core_range" if is_left else "core_corange"
                    theory.law(law, *map(theory.spelling.poly, (x, y, z)))
                    theory.basis.complete(work // 8)
                left -= theory.budget.work - before

    def _cofactor(self, moved: Poly, y: Poly, is_left: bool, end: int) -> Poly | None:
        """A Z that takes XY to Y. Only words that have led somewhere new are made longer."""
        theory, a = self._theory, self._algebra
        letters = [p for p in self._letters() if "inf" not in a.letters[str(*p.terms)].name[0]]
        if not any(ord(letter) % 2 for word in y.terms for letter in word):
            letters = [p for p in letters if not ord(str(*p.terms)) % 2]
        size = y.cols if is_left else y.rows
        spans: defaultdict[Size, Span[Poly]] = defaultdict(lambda: Span(theory.budget))
        queue = [(a.identity(size), moved)]
        for z, image in queue:
            far = z.cols if is_left else z.rows
            image = theory.reduced(image)
            if theory.budget.work > end:
                break
            if spans[far].add(z, image.terms) is not None:
                continue
            if far == size and (weights := spans[far].express(y.terms)):
                return a.sum([(c, p) for p, c in weights.items()])
            if is_left:
                queue += [(a.times(z, p), a.times(image, p)) for p in letters if p.rows == far]
            else:
                queue += [(a.times(p, z), a.times(p, image)) for p in letters if p.cols == far]
        return None

    def _letters(self) -> list[Poly]:
        """Inverses first."""
        names = self._algebra.letters
        return sorted(
            self._theory.letters(), key=lambda p: names[str(*p.terms)].name[0] in ("std", "inf")
        )

    def _is_nonzero(self, y: Poly) -> bool:
        if y not in self._doubted:
            self._doubted[y] = self._oracle.refutes(self._theory.term(y).vanishes())
        return self._doubted[y]

    def _words(self, most: int) -> list[Poly]:
        """Irreducible words, the short ones first."""
        theory, a, letters = self._theory, self._algebra, self._letters()
        words = [a.identity(size) for size in dict.fromkeys(p.rows for p in letters)]
        for word in words:
            if len(words) > most + len(letters):
                break
            longer = (a.times(word, p) for p in letters if p.rows == word.cols)
            words += [p for p in longer if theory.basis.match(*p.terms) is None]
        return words
