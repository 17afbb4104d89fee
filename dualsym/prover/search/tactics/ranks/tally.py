"""Linear arithmetic on ranks and other numbers. A proof is written only once it is needed."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from dualsym.prover.kernel.polynomials import Poly, Rational, Terms, collect
from dualsym.prover.kernel.trees import Tree
from dualsym.prover.search.bases.cone import nonnegative_weights, rational_roots, vanishing_weights
from dualsym.prover.search.bases.span import Span
from dualsym.prover.search.facts import Fact, combination, quotient
from dualsym.prover.search.tactics.ranks.inner import InnerTheory
from dualsym.prover.spelling import sum_tree

Form = Terms  # a linear form in `Rank`s and in words of size 1×1
Proof = Callable[[], list[Fact]]

ONE: Form = {"": 1}


@dataclass(eq=False)
class Rank:
    matrix: Poly


@dataclass(eq=False)
class Equation:
    """The form is 0. The proof is that one fact, or none if the form multiplies out to 0."""

    form: Form
    proof: Proof
    is_given: bool = False  # it rests on a hypothesis about numbers


@dataclass(eq=False)
class Bound:
    """The form is nonnegative. `attained` gives what follows from the fact that it is 0."""

    form: Form
    proof: Proof
    attained: Callable[[list[Fact]], list[Fact]] | None = None
    is_given: bool = False


def linear(parts: Iterable[tuple[Rational, Form]]) -> Form:
    return collect((key, c * d) for c, form in parts for key, d in form.items())


class Tally:
    def __init__(self, inner: InnerTheory) -> None:
        self._inner, self._algebra, self._budget = inner, inner.algebra, inner.budget
        self._equations: Span[Equation] = Span(inner.budget)
        self._bounds: list[Bound] = []
        self.bound(Bound(ONE, lambda: inner.law("positive_number", (), ("scalar", "1", 1))))

    def equate(self, form: Form, proof: Proof, is_given: bool = False) -> None:
        self._equations.add(Equation(form, cache(proof), is_given), form)

    def bound(self, bound: Bound) -> None:
        bound.proof = cache(bound.proof)
        self._bounds.append(bound)

    def tree(self, form: Form) -> Tree:
        spelling = self._inner.theory.spelling

        def factors(key: Rank | str) -> list[Tree]:
            if isinstance(key, Rank):
                return [("rank", spelling.poly(key.matrix))]
            return list(map(spelling.letter, key))

        return sum_tree(((c, factors(key)) for key, c in form.items()), 1, 1)

    def number(self, form: Form) -> Poly:
        return self._inner.meaning.value(self.tree(form)).std

    def zero(self, form: Form) -> Equation | None:
        """That the form is 0, if the equations say so."""
        weights = self._equations.express(form)
        if weights is None:
            return None

        def proof() -> list[Fact]:
            products = [(c, "", fact, "") for x, c in weights.items() for fact in x.proof()]
            number = self.number(form)
            return [combination(number, products)] if number.terms else []

        return Equation(form, proof, any(x.is_given for x in weights))

    def nonnegative(self, form: Form) -> list[Fact] | None:
        """The facts that make the form semidefinite."""
        target = self._equations.remainder(form)
        weights = nonnegative_weights(self._slack(), target, self._budget)
        if weights is None:
            return None
        support = self._sum_is(form, weights).proof() + [x for b in weights for x in b.proof()]
        terms = [
            tree
            for bound, weight in weights.items()
            for root in rational_roots(weight)
            for tree in (self.tree(bound.form), ("scalar", str(root), 1))
        ]
        return self._inner.law("gram_sum", support, self.tree(form), *terms)

    def _sum_is(self, form: Form, weights: Mapping[Bound, Rational]) -> Equation:
        equation = self.zero(linear([(1, form), *((-c, x.form) for x, c in weights.items())]))
        assert equation is not None
        return equation

    def _slack(self) -> dict[Bound, Form]:
        """The bounds modulo the equations, each once."""
        first: dict[frozenset[object], tuple[Bound, Form]] = {}
        for bound in self._bounds:
            if rest := self._equations.remainder(bound.form):
                first.setdefault(frozenset(rest.items()), (bound, rest))
        return dict(first.values())

    def tighten(self) -> None:
        """Nonnegative numbers that add up to 0 are each 0."""
        while not self.zero(ONE) and (weights := vanishing_weights(self._slack(), self._budget)):
            total = self._sum_is({}, weights)
            is_given = total.is_given or any(x.is_given for x in weights)
            for bound in weights:
                self.equate(bound.form, self._squeezed(bound, weights, total), is_given)

    def _squeezed(self, bound: Bound, weights: Mapping[Bound, Rational], total: Equation) -> Proof:
        """Each number is RᴴR for its root R, so the rule of squares applies."""
        a = self._algebra

        def root_of(x: Bound) -> tuple[str, Fact, Fact]:
            tree = self.tree(x.form)
            r = self._inner.meaning.value(("sqrtm", tree)).std
            known = {f.poly: f for f in (*x.proof(), *self._inner.law("root", (), tree))}
            is_real, squared = a.minus(a.adjoint(r), r), a.minus(a.times(r, r), self.number(x.form))
            return str(*r.terms), known[is_real], known[squared]

        def proof() -> list[Fact]:
            roots = {x: root_of(x) for x in (bound, *weights)}
            products = [(quotient(-1, 1), "", fact, "") for fact in total.proof()]
            for x, (r, is_real, squared) in roots.items():
                products += [(weights[x], "", is_real, r), (weights[x], "", squared, "")]
            squares = [(weights[x], a.word(r)) for x, (r, _, _) in roots.items()]
            grams = [
                combination(a.sum([(c, a.times(a.adjoint(y), y)) for c, y in squares]), products)
            ]
            r, _, squared = roots[bound]
            vanishes = Fact(a.word(r), "squares", (grams, squares), grams)
            number = self.number(bound.form)
            return [combination(number, [(1, r, vanishes, ""), (-1, "", squared, "")])]

        return proof

    def consequences(self) -> Iterator[list[Fact]]:
        """What follows, for the first time, from the bounds that the hypotheses make equalities."""
        for bound in self._bounds:
            if bound.attained and (equation := self.zero(bound.form)) and equation.is_given:
                attained, bound.attained = bound.attained, None
                yield attained(equation.proof())
