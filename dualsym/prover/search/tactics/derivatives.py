"""A proof about standard parts that uses only ring laws holds for the dual matrices too.

Its ε part is found by the product rule, step by step, which is far quicker than a search.
"""

from collections.abc import Iterator, Sequence

from dualsym.prover.kernel.free import adjoint_word
from dualsym.prover.kernel.polynomials import Poly, Rational, Terms, collect
from dualsym.prover.operators import OPERATORS
from dualsym.prover.search.facts import Fact, Product, combination
from dualsym.prover.search.theory import Theory

MAX_DEPTH = 200
SHORT_RULES = 40


class Derivatives:
    def __init__(self, theory: Theory) -> None:
        self._theory, self._algebra = theory, theory.algebra
        self._letters: dict[str, Terms] = {}
        self._lifted: dict[Fact, Fact | None] = {}
        self._failed: set[Fact] = set()

    def advance(self, goals: Sequence[Poly], work: int) -> None:
        theory = self._theory
        self._find_letters()
        if not self._letters:
            return
        self._failed.clear()
        short = sorted(theory.basis.rules.values(), key=lambda rule: len(rule.lead))[
            : SHORT_RULES + work // 500
        ]
        reached = [x for p in goals if self._is_standard(p) for x in theory.basis.explain(p) or ()]
        with theory.budget.at_most(4 * work):
            for fact in (*reached, *(x.fact for x in short if self._is_standard(x.fact.poly))):
                if (
                    fact not in self._lifted
                    and self._lift(fact, 0)
                    and (lifted := self._lifted[fact])
                ):
                    theory.learn(lifted)

    def _find_letters(self) -> None:
        for tree, value in self._theory.meaning.values.items():
            word = next(iter(value.std.terms), "")
            is_named = tree[0] == "matrix" or (
                tree[0] in OPERATORS and not OPERATORS[tree[0]].linear
            )
            if is_named and value.inf.terms and value.std.terms == {word: 1} and len(word) == 1:
                self._letters.setdefault(word, value.inf.terms)
                self._letters.setdefault(adjoint_word(word), self._algebra.adjoint(value.inf).terms)

    def _is_standard(self, p: Poly) -> bool:
        names = self._algebra.letters
        return not any(names[x].name[0].endswith("inf") for word in p.terms for x in word)

    def _of_word(self, word: str) -> Iterator[tuple[str, Rational]]:
        for n, letter in enumerate(word):
            for middle, c in self._letters.get(letter, {}).items():
                yield word[:n] + middle + word[n + 1 :], c

    def _lift(self, fact: Fact, depth: int) -> bool:
        """Whether its derivative is known to vanish. It is None in the table where it is 0."""
        if fact in self._lifted or fact in self._failed or depth > MAX_DEPTH:
            return fact in self._lifted
        p = fact.poly
        self._theory.budget.spend(sum(map(len, p.terms)))
        terms = collect((v, c * d) for u, c in p.terms.items() for v, d in self._of_word(u))
        wanted = Poly(p.rows, p.cols, terms)
        if (support := self._theory.basis.explain(wanted)) is not None:
            self._lifted[fact] = next(iter(support), None)
        elif fact.rule not in ("combine", "adjoint") or not all(
            self._lift(x, depth + 1) for x in fact.premises
        ):
            self._failed.add(fact)
        elif fact.rule == "adjoint":
            self._lifted[fact] = (
                Fact(wanted, "adjoint", (inner,), [inner])
                if (inner := self._lifted[fact.premises[0]])
                else None
            )
        else:
            self._lifted[fact] = combination(wanted, list(self._product_rule(fact.arguments[0])))
        return fact in self._lifted

    def _product_rule(self, products: Sequence[Product]) -> Iterator[Product]:
        for c, u, fact, v in products:
            self._theory.budget.spend(len(u) + len(v))
            yield from ((c * d, w, fact, v) for w, d in self._of_word(u))
            yield from ((c * d, u, fact, w) for w, d in self._of_word(v))
            if lifted := self._lifted[fact]:
                yield c, u, lifted, v
