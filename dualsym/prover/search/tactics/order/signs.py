"""Proofs that a matrix is semidefinite, kept outside the basis, which their roots would swell."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from dualsym.prover.kernel.logic import law_instance
from dualsym.prover.kernel.meaning import Meaning
from dualsym.prover.kernel.notation import Term, conjuncts
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.kernel.trees import Tree
from dualsym.prover.search.facts import Fact, Source
from dualsym.prover.search.problem import Steps, citation
from dualsym.prover.search.theory import Theory

WORK_ON_AN_INSTANCE = 60


@dataclass(frozen=True, eq=False)
class Sign:
    """A standard matrix is semidefinite. `proof` gives the equations that the basis may lack."""

    matrix: Poly
    proof: Callable[[], list[Fact]]
    law: tuple[str, Sequence[Poly], Sequence["Sign"]] | None = None  # its operands and premises


class Signs:
    def __init__(self, theory: Theory) -> None:
        self.theory, self.algebra = theory, theory.algebra
        self.meaning = Meaning(theory.algebra, theory.setting.field, theory.problem.let)
        self._sources: dict[Tree, Source] = {}

    def law(self, name: str, *operands: Term | Poly, given: Iterable[Fact] = ()) -> list[Fact]:
        """The conclusions whose premises are given or reduce to zero. Nothing is learnt."""
        trees = tuple(map(self._tree, operands))
        formula = law_instance(name, trees, self.theory.scope)
        return self._draw(formula, [("law", name, trees)], given)

    def lemma(
        self,
        name: str,
        sizes: Mapping[str, Size],
        given: Iterable[Fact] = (),
        **values: Term | Poly,
    ) -> list[Fact]:
        lemma = self.theory.setting.library(name)
        if lemma is None or self.theory.setting.field not in lemma.fields:
            return []
        trees = {key: self._tree(x) for key, x in values.items()}
        steps, formula = citation(lemma, sizes, trees, self.theory.scope)
        return self._draw(formula, steps, given)

    def _tree(self, x: Term | Poly) -> Tree:
        return x.tree if isinstance(x, Term) else self.theory.spelling.poly(x)

    def _draw(self, formula: Tree, steps: Steps, given: Iterable[Fact]) -> list[Fact]:
        self.theory.budget.spend(WORK_ON_AN_INSTANCE)
        at_hand = {fact.poly: fact for fact in given}

        @cache
        def support(*premises: Poly) -> list[Fact] | None:
            rest = self.theory.explain(p for p in premises if p not in at_hand)
            return None if rest is None else rest + [at_hand[p] for p in premises if p in at_hand]

        facts = []
        for part in conjuncts(formula):
            if part not in self._sources:
                self._sources[part] = Source(part, self.meaning.inferences(part), steps)
            for n, (premises, p) in enumerate(self._sources[part].inferences):
                if p.terms and (used := support(*premises)) is not None:
                    facts.append(Fact(p, "hypothesis", (self._sources[part], n), used))
        return facts

    def learn(self, facts: Iterable[Fact]) -> None:
        for fact in facts:
            if not self.theory.is_zero(fact.poly):
                self.theory.introduce([self.theory.learn(fact).poly])
        self.theory.basis.absorb()

    def value(self, operator: str, *operands: Poly) -> Poly:
        return self.meaning.value((operator, *map(self._tree, operands))).std

    def by_law(self, matrix: Poly, name: str, *operands: Poly, using: Sequence[Sign] = ()) -> Sign:
        proof = cache(lambda: self.law(name, *operands, given=proofs(using)))
        return Sign(matrix, proof, (name, operands, using) if using else None)

    def stated(self, matrix: Poly) -> Sign:
        """The basis knows that it is Hermitian and the square of its root."""
        zero = Poly(matrix.rows, matrix.cols, {})
        return self.by_law(matrix, "gram_sum", zero)

    def identity(self, size: Size) -> Sign:
        one = self.theory.term(self.algebra.identity(size)).of(("scalar", "1", size))
        return Sign(self.algebra.identity(size), cache(lambda: self.law("positive_number", one)))

    def root(self, matrix: Poly) -> Sign:
        return self.by_law(self.value("sqrtm", matrix), "root", matrix)

    def congruence(self, p: Sign, y: Poly) -> Sign:
        matrix = self.algebra.times(self.algebra.adjoint(y), p.matrix, y)
        return self.by_law(matrix, "gram_sum", matrix, p.matrix, y, using=[p])

    def trace(self, p: Sign) -> Sign:
        return self.by_law(self.algebra.trace(p.matrix), "trace_sign", p.matrix, using=[p])

    def product(self, operator: str, p: Sign, q: Sign) -> Sign:
        """A Kronecker or a Hadamard product. A multiple is the first of these."""
        matrix = self.value(operator, p.matrix, q.matrix)
        return self.by_law(matrix, f"{operator}_sign", p.matrix, q.matrix, using=[p, q])


def proofs(signs: Iterable[Sign]) -> list[Fact]:
    return [fact for sign in signs for fact in sign.proof()]
