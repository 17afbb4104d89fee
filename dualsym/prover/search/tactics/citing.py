"""Instances of laws and lemmas in bulk, for tactics that try many and keep few."""

from collections.abc import Mapping

from dualsym.prover.kernel.logic import law_instance
from dualsym.prover.kernel.meaning import Dual, Meaning
from dualsym.prover.kernel.notation import Term, conjuncts
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.rejection import Rejected, TooLarge
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.kernel.trees import Tree, leaves
from dualsym.prover.search.facts import Fact, Source
from dualsym.prover.search.problem import citation
from dualsym.prover.search.theory import Theory

WORK_ON_AN_INSTANCE = 60
Operand = Term | Poly


class Citing:
    """It evaluates apart from the theory, whose tactics look at every expression evaluated."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._meaning = Meaning(theory.algebra, theory.setting.field, theory.problem.let)
        self._open: dict[object, list[tuple[Source, int]]] = {}

    def term(self, x: Operand) -> Term:
        return x if isinstance(x, Term) else self._theory.term(x)

    def eye(self, size: Size) -> Term:
        return Term(("eye", size, size), self._theory.scope)

    def written(self, operator: str) -> list[Term]:
        """The expressions with this operator that the theory has met, if free of witnesses."""
        scope = self._theory.scope
        trees = [tree for tree in self._theory.meaning.values if tree[0] == operator]
        return [Term(x, scope) for x in trees if leaves("matrix", x) <= scope.declared.keys()]

    def value(self, x: Term) -> Dual:
        return self._meaning.value(x.tree)

    def reduced(self, x: Term) -> Dual:
        return Dual(*map(self._theory.basis.normal_form, self.value(x)))

    def holds(self, formula: Tree) -> bool:
        return all(map(self._theory.is_zero, self._meaning.equations(formula)))

    def facts(self, name: str, *operands: Operand) -> list[Fact]:
        """The conclusions of a law whose premises reduce to zero, each the first time only."""
        key = (name, *(x.tree if isinstance(x, Term) else x for x in operands))
        if key not in self._open:
            trees = tuple(self.term(x).tree for x in operands)
            try:
                self._add(
                    key, law_instance(name, trees, self._theory.scope), [("law", name, trees)]
                )
            except TooLarge:
                raise
            except Rejected:  # such as sizes that are equal, but not written alike
                self._open[key] = []
        return self._draw(key)

    def law(self, name: str, *operands: Operand) -> bool:
        return self.learn(self.facts(name, *operands))

    def repeated(self, zero: Fact, size: Size) -> Fact:
        """From c = 0, that cI = 0."""
        trees = (self.eye(1).tree, self.term(zero.poly).tree, self.eye(size).tree)
        formula = law_instance("repeated_zero", trees, self._theory.scope)
        source = Source(
            formula, self._meaning.inferences(formula), [("law", "repeated_zero", trees)]
        )
        return Fact(source.inferences[0][1], "hypothesis", (source, 0), [zero])

    def lemma(self, name: str, sizes: Mapping[str, Size], **values: Term) -> bool:
        lemma, trees = self._theory.setting.library(name), {k: x.tree for k, x in values.items()}
        if lemma is None or self._theory.setting.field not in lemma.fields:
            return False
        if (key := (name, *trees.values())) not in self._open:
            steps, formula = citation(lemma, sizes, trees, self._theory.scope)
            self._add(key, formula, steps)
        return self.learn(self._draw(key))

    def learn(self, facts: list[Fact]) -> bool:
        for fact in facts:
            self._theory.learn(fact)
            self._theory.introduce([fact.poly])
        return bool(facts)

    def _add(self, key: object, formula: Tree, steps: list[Tree]) -> None:
        self._theory.budget.spend(WORK_ON_AN_INSTANCE)
        sources = (Source(x, self._meaning.inferences(x), steps) for x in conjuncts(formula))
        self._open[key] = [
            (x, n) for x in sources for n, (_, p) in enumerate(x.inferences) if p.terms
        ]

    def _draw(self, key: object) -> list[Fact]:
        facts: dict[Poly, Fact] = {}
        supports: dict[tuple[Poly, ...], list[Fact] | None] = {}
        for source, index in self._open[key]:
            premises, p = source.inferences[index]
            if p not in facts:
                if tuple(premises) not in supports:
                    supports[tuple(premises)] = self._theory.explain(premises)
                if (support := supports[tuple(premises)]) is not None:
                    facts[p] = Fact(p, "hypothesis", (source, index), support)
        self._open[key] = [(x, n) for x, n in self._open[key] if x.inferences[n][1] not in facts]
        return list(facts.values())
