"""Guess the matrices of a `find` claim, as polynomials in the given ones."""

from collections.abc import Iterator
from copy import copy
from itertools import groupby, islice

from dualsym.prover.kernel.meaning import Dual, Meaning, standard_pinv
from dualsym.prover.kernel.polynomials import Poly, Rational, Terms, collect
from dualsym.prover.kernel.statement import Statement
from dualsym.prover.kernel.trees import Tree, leaves, map_operands, subtrees
from dualsym.prover.search.bases.span import Span
from dualsym.prover.search.theory import Theory, base_letter
from dualsym.prover.search.witnesses.ansatz import Ansatz, length
from dualsym.prover.trees import on_duals

Assignment = dict[str, Poly]  # by the letter of the unknown

NONLINEAR = 2


def spelled_out(witness: Tree, statement: Statement) -> Tree:
    """The witness with a formula for each dual pinv that the statement does not say exists.

    The formula repeats its argument, so it is not put inside another.
    """
    unknown = set(statement.conditions([witness])) - set(statement.hypotheses())

    def spell(tree: Tree) -> Tree:
        if tree[0] == "pinv" and ("has-pinv", tree[1]) in unknown:
            return pinv_formula(tree[1])
        return map_operands(spell, tree)

    return spell(witness)


def pinv_formula(x: Tree) -> Tree:
    """2G − GXG + GGᴴE(I − X_sG) + (I − GX_s)EGᴴG, with G = X_s† and E = (X − X_s)ᴴ."""
    g, xh = ("pinv", ("std", x)), ("H", ("add", x, ("neg", ("std", x))))
    left, right = ("mul", g, ("H", g), xh), ("mul", xh, ("H", g), g)
    return (
        "add",
        *(g, g, ("neg", ("mul", g, x, g))),
        *(left, ("neg", ("mul", left, ("std", x), g))),
        *(right, ("neg", ("mul", g, ("std", x), right))),
    )


class WitnessSearch:
    """Each part of a matrix to be found is a letter, until a polynomial is chosen for it."""

    def __init__(self, theory: Theory, statement: Statement, given: dict[str, Tree]) -> None:
        self.theory, self.algebra = theory, theory.algebra
        self._statement, self._given = statement, given
        self._generic = {d: theory.meaning.generic(d) for d in statement.find if d[0] not in given}
        parts = [value[part] for part in (0, 1) for value in self._generic.values()]
        self._unknowns = [letter for part in parts for letter in part.terms]
        self._ansatz = Ansatz(theory)
        self._degrees: dict[str, int] = {}
        self._guesses: dict[str, list[Poly]] = {}
        self._end = 0

    def allow_given_matrices(self, lemmas: list[Poly]) -> None:
        """Build guesses from the claim's matrices, and all in it that depends on no unknown."""
        letters = {a: None for p in self._equations({}) for word in p.terms for a in word}
        known = [self.algebra.word(a) for a in letters if not self._degree(a)]
        self._ansatz.allow(
            [*(p for value in self._given_matrices() for p in value), *known, *lemmas]
        )

    def allow_pinvs(self) -> None:
        """A witness often needs an inverse that the claim does not mention."""
        values = [*self._given_matrices(), *map(self.theory.meaning.value, self._coefficients())]
        self._ansatz.allow([standard_pinv(self.algebra, x.std) for x in values if any(x.std.terms)])

    def _coefficients(self) -> Iterator[Tree]:
        """The known factors that stand beside an unknown in a product."""
        found = {d.name for d in self._statement.find}
        products = [n for goal in self._statement.show for n in subtrees(goal) if n[0] == "mul"]
        for product in (p for p in products if found & leaves("matrix", p)):
            for is_known, run in groupby(product[1:], lambda x: not found & leaves("matrix", x)):
                factors = [x for x in run if x[0] != "scalar"]
                if is_known:
                    yield from (x for x in factors if x[0] == "add" or len(factors) == 1)
                    yield from [("mul", *factors)] if len(factors) > 1 else []

    def _given_matrices(self) -> list[Dual]:
        return [self.theory.meaning.values["matrix", d.name] for d in self._statement.let]

    def bound(self, assignment: Assignment) -> tuple[Meaning, list[Tree]]:
        """The claim's meaning with these values in place, and the witnesses as expressions."""
        meaning = self._meaning(assignment)
        values = [meaning.values["matrix", d.name] for d in self._statement.find]
        return meaning, list(map(self.theory.spelling.dual, values))

    def _meaning(self, assignment: Assignment) -> Meaning:
        meaning = copy(self.theory.meaning)
        meaning.values = dict(meaning.values)
        for d in self._statement.find:
            if d.name in self._given:
                meaning.bind(d, meaning.value(self._given[d.name]))
            else:
                parts = (assignment.get(next(iter(p.terms), ""), p) for p in self._generic[d])
                meaning.bind(d, Dual(*parts))
        return meaning

    def _equations(self, assignment: Assignment) -> list[Poly]:
        meaning = self._meaning(assignment)
        return [p for goal in self._statement.goals() for p in meaning.equations(goal) if p.terms]

    def _degree(self, word: str) -> int:
        """The degree in the unknowns, as far as a linear ansatz can follow it."""
        for letter in word:
            if letter not in self._degrees:
                self._degrees[letter] = self._letter_degree(letter)
        return sum(self._degrees[letter] for letter in word)

    def _letter_degree(self, letter: str) -> int:
        kind, *details = self.algebra.letters[letter].name
        if kind in ("std", "inf"):
            return int(base_letter(letter) in self._unknowns)
        if kind == "conj" and details[0] in self._unknowns:
            return 1
        inside = {"conj": details, "below": details}.get(kind, [])
        if kind in ("re-trace", "im-trace"):
            inside = details
        polys = (
            p for x in details for p in (x if isinstance(x, Dual) else [x]) if isinstance(p, Poly)
        )
        inside = [*inside, *(word for p in polys for word in p.terms)]
        return NONLINEAR * any(map(self._degree, inside))

    def candidates(self, work: int) -> Iterator[Assignment]:
        self._guesses.clear()
        self._ansatz.max_words = 30 + work // 60
        self._end = self.theory.budget.work + 4 * work
        return self._extend({})

    def _extend(self, assignment: Assignment) -> Iterator[Assignment]:
        equations = self._equations(assignment)
        degrees = [max(map(self._degree, p.terms)) for p in equations]
        if any(n == 0 and self._fails(p) for p, n in zip(equations, degrees, strict=True)):
            return
        remaining = [x for x in self._unknowns if x not in assignment]
        if not remaining:
            yield assignment
            return
        linear = [p for p, n in zip(equations, degrees, strict=True) if n == 1]
        solution = self._solve(linear, assignment)
        if solution is None:
            # The ε parts may be too long to guess until the standard parts are known.
            standard_only = [p for p in linear if self._unknown_kinds(p) == {"std"}]
            partial = self._solve(standard_only, assignment) if standard_only != linear else None
            yield from self._extend(assignment | partial) if partial else ()
            return
        if max(degrees, default=0) < NONLINEAR:
            yield from self._extend({x: self._zero(x) for x in remaining} | solution | assignment)
            return
        # Once the standard parts are chosen, what is left is linear in the ε parts.
        standard = {x: p for x, p in solution.items() if self.algebra.letters[x].name[0] == "std"}
        if solution:
            yield from self._extend(assignment | (standard or solution))
        first = remaining[0]
        for guess in [
            self._zero(first),
            *islice(self._guesses_for(first), self._ansatz.max_words // 2),
        ]:
            if self.theory.budget.work < self._end:
                yield from self._extend(assignment | {first: guess})

    def _unknown_kinds(self, equation: Poly) -> set[str]:
        unknowns = (self._unknown_in(a) for a in "".join(equation.terms) if self._degree(a))
        return {self.algebra.letters[x].name[0] for x in unknowns}

    def _derivative(self, unknown: str, assignment: Assignment) -> list[Poly]:
        """For an ε part: what the formula for the standard part gives on the dual matrices."""
        for value in self._generic.values():
            if unknown in value.inf.terms and (std := assignment.get(*value.std.terms)):
                formula = spelled_out(on_duals(self.theory.spelling.poly(std)), self._statement)
                return [p for p in [self.theory.meaning.value(formula).inf] if p.terms]
        return []

    def _zero(self, unknown: str) -> Poly:
        return Poly(self.algebra.letters[unknown].rows, self.algebra.letters[unknown].cols, {})

    def _fails(self, equation: Poly) -> bool:
        """Whether it stays nonzero with no new letter or triangle that a tactic could remove."""
        letters = {base_letter(a) for word in self.theory.reduced(equation).terms for a in word}
        settled = all(
            a in self.theory.alphabet and self.algebra.letters[a].name[0] != "below"
            for a in letters
        )
        return settled and not self.theory.is_zero(equation)

    def _guesses_for(self, unknown: str) -> list[Poly]:
        if unknown not in self._guesses:
            (_, name), rows, cols, field = self.algebra.letters[unknown]
            properties = next(d.properties for d in self._statement.find if d.name == name)
            self._guesses[unknown] = self._ansatz.guesses(rows, cols, field, properties)
        return self._guesses[unknown]

    def _solve(self, equations: list[Poly], assignment: Assignment) -> Assignment | None:
        """The simplest solution of equations that are linear in the unknowns."""
        constant: Terms = {}
        uses: dict[str, list[tuple[int, str, str, str, Rational]]] = {}
        for n, p in enumerate(equations):
            fixed = {word: c for word, c in p.terms.items() if not self._degree(word)}
            constant |= {(n, word): -c for word, c in self.theory.basis.reduce(fixed)[0].items()}
            for word, c in p.terms.items():
                for at in (at for at, letter in enumerate(word) if self._degree(letter)):
                    use = (n, word[:at], word[at], word[at + 1 :], c)
                    uses.setdefault(self._unknown_in(word[at]), []).append(use)
        span: Span[tuple[str, Poly]] = Span(self.theory.budget)
        columns = [(x, guess) for x in uses for guess in self._guesses_for(x)]
        columns.sort(key=lambda column: length(column[1]))
        likeliest = [(x, guess) for x in uses for guess in self._derivative(x, assignment)]
        for x, guess in likeliest + columns:
            column = collect(
                ((n, word), c * d)
                for n, left, letter, right, c in uses[x]
                for word, d in self._substituted(left, letter, right, guess).items()
            )
            span.add((x, guess), column)
        weights = span.express(constant)
        if weights is None:
            return None
        chosen = {x: [(c, guess) for (y, guess), c in weights.items() if y == x] for x in uses}
        return {x: self.algebra.sum([(1, self._zero(x)), *parts]) for x, parts in chosen.items()}

    def _unknown_in(self, letter: str) -> str:
        kind, inner = self.algebra.letters[letter].name
        return str(inner) if kind == "conj" else base_letter(letter)

    def _substituted(self, left: str, letter: str, right: str, guess: Poly) -> Terms:
        if self.algebra.letters[letter].name[0] == "conj":
            guess = self.algebra.conjugate(guess)
        if ord(letter) % 2:
            guess = self.algebra.adjoint(guess)
        return self.theory.basis.reduce({left + w + right: c for w, c in guess.terms.items()})[0]
