"""A sum of congruences for a standard part usually holds for the dual matrices too."""

from dualsym.prover.kernel.free import adjoint_word
from dualsym.prover.kernel.notation import Term
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.trees import Tree, leaves, operands
from dualsym.prover.search.bases.cone import rational_roots
from dualsym.prover.search.facts import Fact
from dualsym.prover.search.tactics.order.signs import Sign
from dualsym.prover.search.tactics.order.stock import Stock
from dualsym.prover.spelling import sum_tree

_LAWS = {
    "kron": "kron_sign",
    "hadamard": "hadamard_sign",
    "det": "det_sign",
    "diag": "diagonal_sign",
}


class Duals:
    def __init__(self, stock: Stock) -> None:
        self._stock, self._sums = stock, stock.sums
        self._signs, self._theory = stock.signs, stock.signs.theory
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

    def prove(self, x: Term) -> list[Fact]:
        """That X is semidefinite. What the dual summands leave of its ε part must be so too."""
        summands = self._stock.decomposition(self._signs.meaning.value(x.tree).std)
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
            if (sign := self._stock.prove(rest.inf)) is None:
                return []
            pairs.append(("eps" * self._theory.term(rest.inf), x.one))
            support = sign.proof()
        given += support + (self._sums.explain(rest.std) or [])
        return signs.law("gram_sum", x, *(z for pair in pairs for z in pair), given=given)

    def _term(self, p: Poly) -> Term:
        spell = self._theory.spelling.letter
        terms = ((c, [self._letters.get(x) or spell(x) for x in w]) for w, c in p.terms.items())
        return Term(sum_tree(terms, p.rows, p.cols), self._theory.scope)

    def _by_law(self, x: Term) -> list[Fact]:
        parts, given = [x.of(y) for y in operands(x.tree)], []
        for y in parts:
            sign = self._stock.prove(self._signs.meaning.value(y.tree).std, quickly=True)
            given += sign.proof() + self.prove(y) if sign else []
        name = _LAWS[x.tree[0]]
        return self._signs.law(name, *parts * (1 + (name == "det_sign")), given=given)

    def _sign(self, sign: Sign) -> tuple[Term, list[Fact]]:
        """A dual matrix that is semidefinite and has this standard part, with the proof."""
        for x in self._written.get(sign.matrix, ()):
            if x.tree[0] in _LAWS and (facts := self._by_law(x)):
                return x, facts
            null = x.one - x.std @ x.std("pinv")
            facts = sign.proof() + self._signs.law("gram_sum", null @ x.inf @ null)
            if facts := self._signs.law("gram_sum", x, x, x.one, given=facts):
                return x, facts
        return self._theory.term(sign.matrix), sign.proof()
