"""Solve linear matrix equations by elimination.

An unknown that stands in an equation as A·X·B is removed with inner inverses of A and B. That
leaves conditions on the other unknowns, and two parameters. An unknown that also appears as its
adjoint, transpose or conjugate is first split in two, and the halves are averaged at the end.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any

from dualsym.prover.kernel.polynomials import Poly, Rational, collect
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.kernel.trees import Declaration, leaves
from dualsym.prover.search.facts import quotient
from dualsym.prover.search.theory import Theory, base_letter
from dualsym.prover.search.witnesses.inner_inverses import InnerInverses

MAX_STEPS = 24
MAX_TERMS = 1500

Involution = Callable[[Poly], Poly]


@dataclass
class Solution:
    """`values`, with any `parameters`, are all the solutions of `conditions` and `unsolved`.

    The conditions are about the given matrices alone, and the unsolved equations are about the
    parameters. Unknowns and parameters are named by their letters.
    """

    values: dict[str, Poly]
    parameters: list[str]
    conditions: list[Poly]
    unsolved: list[Poly]


class Elimination:
    """The theory learns the pseudoinverses that are used, and its meaning the parameters."""

    def __init__(self, theory: Theory) -> None:
        self.theory, self._algebra = theory, theory.algebra
        self.inverses = InnerInverses(theory)

    def parameter(self, rows: Size, cols: Size) -> str:
        meaning = self.theory.meaning
        taken = {*meaning.scope.declared, *(d.name for d in self.theory.problem.find)}
        name = next(x for n in count(1) if (x := f"W{n}") not in taken)
        declaration = Declaration(name, rows, cols, ())
        meaning.bind(declaration, meaning.generic(declaration))
        return str(*meaning.value(("matrix", name)).std.terms)

    def unknown_in(self, letter: str) -> str:
        """The letter without its adjoint or conjugate."""
        kind, *inside = self._algebra.letters[letter].name
        return base_letter(inside[0] if kind == "conj" and len(inside[0]) == 1 else letter)

    def is_linear(self, p: Poly, unknowns: Collection[str]) -> bool:
        """Whether each word has at most one unknown, and none inside another letter."""
        names = {self._algebra.letters[x].name[1] for x in unknowns}
        others = {x for word in p.terms for x in word if self.unknown_in(x) not in unknowns}
        hidden = names & leaves("matrix", *map(self.theory.spelling.letter, others))
        return not hidden and all(sum(x not in others for x in word) <= 1 for word in p.terms)

    def substitute(self, p: Poly, values: Mapping[str, Poly]) -> Poly:
        """Put values for unknowns, also inside their adjoints and conjugates."""
        images = {}
        for letter in {letter for word in p.terms for letter in word}:
            if (value := values.get(self.unknown_in(letter))) is not None:
                is_conjugate = self._algebra.letters[letter].name[0] == "conj"
                value = self._algebra.conjugate(value) if is_conjugate else value
                images[letter] = self._algebra.adjoint(value) if ord(letter) % 2 else value
        return self._replaced(p, images)

    def _replaced(self, p: Poly, images: Mapping[str, Poly]) -> Poly:
        pairs: list[tuple[str, Rational]] = []
        for word, c in p.terms.items():
            at = next((n for n, letter in enumerate(word) if letter in images), None)
            middles = {"": 1} if at is None else images[word[at]].terms
            left, right = (word, "") if at is None else (word[:at], word[at + 1 :])
            pairs += [(left + middle + right, c * d) for middle, d in middles.items()]
        self.theory.budget.spend(len(pairs))
        return self.theory.reduced(Poly(p.rows, p.cols, collect(pairs)))

    def particular(
        self, solution: Solution, chosen: Mapping[str, Poly] | None = None
    ) -> dict[str, Poly]:
        """The solution with these values of its parameters, and the others zero."""
        zeros = {x: self._algebra.sum([(0, self._algebra.word(x))]) for x in solution.parameters}
        return {
            x: self.substitute(p, zeros | dict(chosen or {})) for x, p in solution.values.items()
        }

    def solve(
        self,
        equations: Sequence[Poly],
        unknowns: Sequence[str],
        kept: Collection[str] = (),
        variant: int = 0,
    ) -> Solution:
        """The unknowns in `kept` stay as parameters. `variant` picks another first step."""
        a = self._algebra
        values = {x: a.word(x) for x in unknowns}
        free = [x for x in unknowns if x not in kept]
        equations = list(map(self.theory.reduced, equations))
        for _ in range(MAX_STEPS):
            pivots = self._pivots(equations, free)
            if sum(len(p.terms) for p in equations) > MAX_TERMS:
                break
            if pivots:
                _, x, equation, left, right = pivots[
                    variant % len(pivots) if len(free) == len(unknowns) - len(kept) else 0
                ]
                value, new, consequences = self._eliminate(x, equation, left, right)
                others = [p for p in equations if p not in (equation, a.adjoint(equation))]
                equations = [self.substitute(p, {x: value}) for p in others] + consequences
                values = {name: self.substitute(p, {x: value}) for name, p in values.items()}
                free = [y for y in free if y != x] + new
            elif halved := self._halves(equations, free):
                equations, means, twins = halved
                values = {name: self.substitute(p, means) for name, p in values.items()}
                free += twins
            else:
                break
            equations = [p for p in dict.fromkeys(map(self.theory.reduced, equations)) if p.terms]
        used = {
            self.unknown_in(x)
            for p in (*values.values(), *equations)
            for word in p.terms
            for x in word
        }
        parameters = [x for x in (*free, *kept) if x in used]
        unsolved = [p for p in equations if self._letters(p, parameters)]
        return Solution(
            values, parameters, [p for p in equations if p.terms and p not in unsolved], unsolved
        )

    def _letters(self, p: Poly, unknowns: Collection[str]) -> list[str]:
        """The forms in which the unknowns appear."""
        letters = dict.fromkeys(letter for word in p.terms for letter in word)
        return [letter for letter in letters if self.unknown_in(letter) in unknowns]

    def _pivots(
        self, equations: list[Poly], free: list[str]
    ) -> list[tuple[Any, str, Poly, Poly, Poly]]:
        """The ways to remove an unknown: first those that leave the least behind."""
        pivots = []
        for equation in equations:
            letters = self._letters(equation, free)
            for letter in letters:
                x = self.unknown_in(letter)
                if base_letter(letter) != x or sum(self.unknown_in(y) == x for y in letters) > 1:
                    continue
                oriented = equation if letter == x else self._algebra.adjoint(equation)
                if sides := self.sides(oriented, x):
                    size = sum(len(word) + 1 for side in sides for word in side.terms)
                    loose = sum(not is_unit for is_unit in self._units(*sides))
                    pivots.append(((loose > 0, len(letters) > 1, loose, size), x, oriented, *sides))
        return sorted(pivots, key=lambda pivot: pivot[0])

    def _units(self, left: Poly, right: Poly) -> tuple[bool, bool]:
        """Whether every right-hand side can be reached, on each side."""
        g, h = self.inverses.simple(left), self.inverses.simple(right)
        return (
            g is not None and list(self.theory.reduced(left, g).terms) == [""],
            h is not None and list(self.theory.reduced(h, right).terms) == [""],
        )

    def sides(self, p: Poly, x: str) -> tuple[Poly, Poly] | None:
        """A and B, if the terms with X add up to A·X·B."""
        table = {word.partition(x)[::2]: c for word, c in p.terms.items() if x in word}
        (u0, v0), c0 = min(table.items(), key=lambda item: len(item[0][1]))
        left = {u: c for (u, v), c in table.items() if v == v0}
        right = {v: quotient(c, c0) for (u, v), c in table.items() if u == u0}
        if table != {(u, v): c * d for u, c in left.items() for v, d in right.items()}:
            return None
        _, rows, cols, _ = self._algebra.letters[x]
        return Poly(p.rows, rows, left), Poly(cols, p.cols, right)

    def _eliminate(
        self, x: str, equation: Poly, left: Poly, right: Poly
    ) -> tuple[Poly, list[str], list[Poly]]:
        """From AXB = C: the value of X, its parameters, and what C must satisfy."""
        a, reduced = self._algebra, self.theory.reduced
        c = Poly(
            equation.rows, equation.cols, {w: -d for w, d in equation.terms.items() if x not in w}
        )
        g, h = self.inverses.of(left), self.inverses.of(right)

        def complement(u: Poly, v: Poly) -> Poly:
            return reduced(a.minus(a.identity(u.rows), a.times(u, v)))

        parts, parameters = [reduced(reduced(g, c), h)], []
        for null, is_left in ((complement(g, left), True), (complement(right, h), False)):
            if null.terms:
                parameters.append(self.parameter(left.cols, right.rows))
                w = a.word(parameters[-1])
                parts.append(a.times(null, w) if is_left else a.times(w, null))
        return (
            a.plus(*parts),
            parameters,
            [a.times(complement(left, g), c), a.times(c, complement(h, right))],
        )

    def _halves(
        self, equations: list[Poly], free: list[str]
    ) -> tuple[list[Poly], dict[str, Poly], list[str]] | None:
        """Call X* a new unknown Y, and add the starred equations. Then (X + Y*)/2 is a solution."""
        a = self._algebra
        letters = [x for p in equations for x in self._letters(p, free)]
        unknowns = list(dict.fromkeys(map(self.unknown_in, letters)))
        stars: list[Involution] = [a.adjoint, a.conjugate, lambda p: a.adjoint(a.conjugate(p))]
        if set(letters) == set(unknowns):
            return None
        for star in stars:
            starred = {x: star(a.word(x)) for x in unknowns}
            if set(letters) <= {*unknowns, *(word for p in starred.values() for word in p.terms)}:
                twins = {x: a.word(self.parameter(p.rows, p.cols)) for x, p in starred.items()}
                images = {str(*starred[x].terms): twins[x] for x in unknowns}
                both = [self._replaced(q, images) for p in equations for q in (p, star(p))]
                half = Fraction(1, 2)
                means = {x: a.sum([(half, a.word(x)), (half, star(twins[x]))]) for x in unknowns}
                return both, means, [str(*y.terms) for y in twins.values()]
        return None
