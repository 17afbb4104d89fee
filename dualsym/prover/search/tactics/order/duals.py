"""A sum of congruences for a standard part usually holds for the dual matrices too."""

from collections.abc import Callable, Iterable

from dualsym.prover.kernel.free import adjoint_word
from dualsym.prover.kernel.notation import Term
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.trees import Tree, leaves
from dualsym.prover.search.bases.cone import rational_roots
from dualsym.prover.search.facts import Fact
from dualsym.prover.search.tactics.order.signs import Sign, Signs
from dualsym.prover.search.tactics.order.sums import Summand, Sums
from dualsym.prover.spelling import sum_tree


class Duals:
    def __init__(self, signs: Signs, sums: Sums) -> None:
        self._signs, self._sums, self._theory = signs, sums, signs.theory
        self._written: dict[Poly, list[Term]] = {}
        self._letters: dict[str, Tree] = {}
        scope = self._theory.scope
        for tree, (std, inf) in self._theory.meaning.values.items():
            if inf.terms and leaves("matrix", tree) <= scope.declared.keys():
                self._written.setdefault(std, []).append(Term(tree, scope))
                word = next(iter(std.terms), "")
                if std.terms == {word: 1} and len(word) == 1:
                    self._letters.setdefault(word, tree)
                    self._letters.setdefault(adjoint_word(word), ("H", tree))

    def compared(self, std: Poly) -> list[Term]:
        """The dual matrices with this standard part that a formula calls semidefinite."""
        values = self._theory.meaning.values
        return [x for x in self._written.get(std, ()) if ("sqrtm", ("std", x.tree)) in values]

    def lift(
        self, x: Term, summands: Iterable[Summand], prove: Callable[[Poly], Sign | None]
    ) -> list[Fact]:
        """That X is semidefinite. What the dual summands leave of its ε part must be so too."""
        signs = self._signs
        pairs: list[tuple[Term, Term]] = []
        given: list[Fact] = []
        for weight, family, side in summands:
            (p, facts), y = self._sign(family.middle), self._term(side)
            if family.is_traced or family.factor:
                p, facts = y.H @ p @ y, signs.law("gram_sum", y.H @ p @ y, p, y, given=facts)
                if family.is_traced:
                    p, facts = p("trace"), signs.law("trace_sign", p, given=facts)
                if family.factor:
                    c, more = self._sign(family.factor)
                    p, facts = c("kron", p), signs.law("kron_sign", c, p, given=facts + more)
                y = p.one
            given += facts
            pairs += [(p, str(c) * y) for c in rational_roots(weight)]
        rest = signs.meaning.value(sum((-(y.H @ p @ y) for p, y in pairs), x).tree)
        if (support := self._sums.explain(rest.inf)) is None:
            if (sign := prove(rest.inf)) is None:
                return []
            pairs.append(("eps" * self._theory.term(rest.inf), x.one))
            support = sign.proof()
        given += support + (self._sums.explain(rest.std) or [])
        return signs.law("gram_sum", x, *(z for pair in pairs for z in pair), given=given)

    def _term(self, p: Poly) -> Term:
        spell = self._theory.spelling.letter
        terms = ((c, [self._letters.get(x) or spell(x) for x in w]) for w, c in p.terms.items())
        return Term(sum_tree(terms, p.rows, p.cols), self._theory.scope)

    def _sign(self, sign: Sign) -> tuple[Term, list[Fact]]:
        """A dual matrix that is semidefinite and has this standard part, with the proof."""
        for x in self._written.get(sign.matrix, ()):
            null = x.one - x.std @ x.std("pinv")
            facts = sign.proof() + self._signs.law("gram_sum", null @ x.inf @ null)
            if facts := self._signs.law("gram_sum", x, x, x.one, given=facts):
                return x, facts
        return self._theory.term(sign.matrix), sign.proof()
