"""A lighter copy of a theory, in which X† is mostly known only by XX†X = X.

That is all that a rank needs, and the other three Penrose equations make a basis far larger.
"""

from collections.abc import Iterable, Iterator, Sequence

from dualsym.prover.kernel.logic import law_instance
from dualsym.prover.kernel.meaning import Meaning, standard_pinv
from dualsym.prover.kernel.notation import conjuncts
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.kernel.trees import Tree
from dualsym.prover.search.bases.word_basis import WordBasis
from dualsym.prover.search.facts import Fact, Source
from dualsym.prover.search.problem import Step, citation
from dualsym.prover.search.theory import Theory, base_letter

_NUMBERS = ("re-trace", "im-trace", "size")


class InnerTheory:
    """It shares the letters of the theory, so a fact of either is a fact of both."""

    def __init__(self, theory: Theory) -> None:
        self.theory, self.algebra, self.budget = theory, theory.algebra, theory.budget
        self.basis = WordBasis(self.algebra, self.budget, theory.order.sort_key)
        self.meaning = Meaning(self.algebra, theory.setting.field, theory.problem.let)
        self.inverted: dict[Poly, None] = {}
        self._penrose: dict[tuple[Poly, int], Fact] = {}
        self._stated: set[Fact] = set()
        self._copied = 0

    def copy_facts(self) -> None:
        """Take in what the theory has learnt of matrices."""
        news = [x for x in self.theory.learnt[self._copied :] if x.rule != "penrose"]
        self._copied = len(self.theory.learnt)
        for fact in news:
            if not self.is_about_numbers(fact.poly):
                self.basis.add(fact)
                for x in self.pinv_arguments([fact.poly]):
                    self.invert(x)
        self.basis.absorb()

    def is_about_numbers(self, poly: Poly) -> bool:
        letters = (self.algebra.letters[a] for word in poly.terms for a in word)
        return (poly.rows, poly.cols) == (1, 1) and any(
            x.name[0] in _NUMBERS
            or (x.name[0] in ("sqrtm", "pinv") and self.is_about_numbers(x.name[1]))
            for x in letters
        )

    def pinv_arguments(self, polys: Iterable[Poly]) -> Iterator[Poly]:
        """Each X whose X† occurs in these, at any depth."""
        letters = (base_letter(a) for p in polys for word in p.terms for a in word)
        for name in (self.algebra.letters[a].name for a in dict.fromkeys(letters)):
            if name[0] == "pinv":
                yield from (*self.pinv_arguments([name[1]]), name[1])

    def penrose(self, x: Poly, index: int) -> Fact:
        if (x, index) not in self._penrose:
            poly = self.theory.rules.penrose(x, index)[1]
            self._penrose[x, index] = Fact(poly, "penrose", (x, index))
        return self._penrose[x, index]

    def invert(self, x: Poly, fully: bool = False) -> Poly:
        """X†, with the first of its equations or with all."""
        self.inverted[x] = None
        for fact in (self.penrose(x, index) for index in range(4 if fully else 1)):
            if fact not in self._stated:
                self._stated.add(fact)
                self.basis.add(fact)
        self.basis.absorb()
        return standard_pinv(self.algebra, x)

    def reduced(self, *factors: Poly) -> Poly:
        return self.basis.normal_form(self.algebra.times(*factors))

    def equal(self, *pairs: tuple[Poly, Poly]) -> list[Fact] | None:
        """The facts that each pair is equal, if they reduce."""
        support = []
        for left, right in pairs:
            facts = self.basis.explain(self.algebra.minus(left, right))
            if facts is None:
                return None
            support += facts
        return support

    def can_cite(self, name: str) -> bool:
        lemma = self.theory.setting.library(name)
        return lemma is not None and self.theory.setting.field in lemma.fields

    def lemma(self, name: str, support: Sequence[Fact], **values: Poly) -> list[Fact]:
        """The conclusions of a lemma whose premises are among the support."""
        lemma = self.theory.setting.library(name)
        assert lemma is not None
        sizes: dict[str, Size] = {}
        for d in lemma.statement.let:
            sizes |= {str(d.rows): values[d.name].rows, str(d.cols): values[d.name].cols}
        trees = {key: self.theory.spelling.poly(x) for key, x in values.items()}
        steps, formula = citation(lemma, sizes, trees, self.theory.scope)
        return self._conclusions(formula, steps, support)

    def law(self, name: str, support: Sequence[Fact], *terms: Tree) -> list[Fact]:
        formula = law_instance(name, terms, self.theory.scope)
        return self._conclusions(formula, [("law", name, terms)], support)

    def _conclusions(
        self, formula: Tree, steps: Sequence[Step], support: Sequence[Fact]
    ) -> list[Fact]:
        known, facts = {fact.poly: fact for fact in support}, []
        for part in (x for x in conjuncts(formula) if x[0] != "or"):
            source = Source(part, self.meaning.inferences(part), steps)
            for index, (premises, p) in enumerate(source.inferences):
                needed = [x for x in premises if x.terms]
                if p.terms and all(x in known for x in needed):
                    facts.append(Fact(p, "hypothesis", (source, index), [known[x] for x in needed]))
        return facts
