"""What is known about the matrices of one claim over one field, for all sizes."""

from collections.abc import Iterable, Iterator
from typing import Any

from dualsym.prover.budget import Budget
from dualsym.prover.kernel.free import FreeAlgebra, adjoint_word
from dualsym.prover.kernel.meaning import Meaning
from dualsym.prover.kernel.polynomials import REAL, Poly, Rejected, TooLarge
from dualsym.prover.kernel.rules import Rules
from dualsym.prover.kernel.statement import Statement
from dualsym.prover.search.facts import Fact
from dualsym.prover.search.word_basis import WordBasis
from dualsym.prover.search.word_order import WordOrder
from dualsym.prover.spelling import WordSpelling


def base_letter(letter: str) -> str:
    """The one of a letter and its adjoint that bears the name."""
    return min(letter, adjoint_word(letter))


class Theory:
    def __init__(self, statement: Statement, field: str, budget: Budget, alternative: bool) -> None:
        self.budget = budget
        self.algebra = FreeAlgebra(budget.spend)
        self.meaning = Meaning(self.algebra, statement, field)
        self.spelling = WordSpelling(self.algebra, self.meaning)
        self.rules = Rules(self.meaning)
        order = WordOrder(self.algebra, statement, alternative)
        self.basis = WordBasis(self.algebra, budget, order.sort_key)
        self.alphabet: dict[str, None] = {}  # the letters in use, without their adjoints
        self.axioms: list[Fact] = []
        self._applied: set[tuple[Any, ...]] = set()
        for index, hypothesis in enumerate(self.meaning.hypotheses):
            if hypothesis.terms:
                self._assert("hypothesis", index)

    def names(self, kind: str) -> list[tuple[str, Any]]:
        """The letters in use of one kind, each with its name."""
        named = ((letter, self.algebra.letters[letter].name) for letter in self.alphabet)
        return [(letter, name) for letter, name in named if name[0] == kind]

    def letters(self) -> Iterator[Poly]:
        """The letters in use and their adjoints, but for those that a rule removes."""
        for letter in list(self.alphabet):
            for word in (letter, adjoint_word(letter)):
                if self.basis.match(word) is None:
                    yield self.algebra.word(word)

    def reduced(self, *factors: Poly) -> Poly:
        return self.basis.normal_form(self.algebra.times(*factors))

    def is_zero(self, poly: Poly) -> bool:
        return not self.reduced(poly).terms

    def introduce(self, polys: Iterable[Poly]) -> None:
        """Put the letters of these polynomials to use, with the laws that they obey."""
        for letter in [a for poly in polys for word in poly.terms for a in word]:
            base = base_letter(letter)
            if base not in self.alphabet:
                self.alphabet[base] = None
                self._state_laws(base)

    def _state_laws(self, letter: str) -> None:
        kind, *details = self.algebra.letters[letter].name
        if kind == "pinv":
            for index in range(4):
                self._assert("penrose", details[0], index)
        elif kind == "scalar":
            for index in range(2):
                self._assert("constant", *details, index)
        elif kind == "inclusion":
            parts, first = details
            self._assert("partition", parts)
            for second in range(len(parts)):
                self._assert("blocks", parts, first, second)
        elif kind in ("conj", "below"):
            self.introduce([self.algebra.word(details[0])])
        for constant in dict.fromkeys(name[1] for _, name in self.names("scalar")):
            for other in list(self.alphabet) if kind == "scalar" else [letter]:
                self._assert("commute", constant, self.algebra.word(other))

    def _assert(self, rule: str, *arguments: Any) -> None:
        if fact := self.infer(rule, *arguments):
            self.axioms.append(fact)
            self.introduce([fact.poly])

    def infer(self, rule: str, *arguments: Any) -> Fact | None:
        """Apply a rule, if it has not been, its side conditions hold and its premises reduce."""
        if (rule, *arguments) in self._applied:
            return None
        try:
            premises, conclusion = getattr(self.rules, rule)(*arguments)
        except TooLarge:
            raise
        except Rejected:
            return None
        support = self.explain(premises)
        if support is None:
            return None
        self._applied.add((rule, *arguments))
        return self.learn(Fact(conclusion, rule, arguments, support))

    def explain(self, polys: Iterable[Poly]) -> list[Fact] | None:
        support = []
        for poly in polys:
            facts = self.basis.explain(poly)
            if facts is None:
                return None
            support += facts
        return support

    def learn(self, fact: Fact) -> Fact:
        self.basis.add(fact)
        return fact

    def image(self, rule: str, fact: Fact) -> Fact:
        """The fact under adjoint, conjugate or below."""
        return Fact(getattr(self.algebra, rule)(fact.poly), rule, (fact,), [fact])

    def conjugate_axioms(self) -> None:
        """Conjugates matter only once a conjugate occurs."""
        done = 0
        while self.names("conj") and done < len(self.axioms):
            fact, done = self.axioms[done], done + 1
            key = ("conjugate", fact.poly)
            if key not in self._applied and self.algebra.field(fact.poly) != REAL:
                self._applied.add(key)
                image = self.learn(self.image("conjugate", fact))
                letters = (letter for word in image.poly.terms for letter in word)
                triangles = [x for x in letters if self.algebra.letters[x].name[0] == "below"]
                self.introduce(map(self.algebra.word, triangles))
