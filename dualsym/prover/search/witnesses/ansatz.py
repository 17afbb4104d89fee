"""The polynomials that a witness may be a combination of."""

from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.search.theory import Theory, base_letter

MAX_WORD_LENGTH = 9


def length(poly: Poly) -> int:
    return max(map(len, poly.terms))


class Ansatz:
    def __init__(self, theory: Theory) -> None:
        self._theory, self._algebra = theory, theory.algebra
        self._alphabet = set(theory.alphabet)  # without what only a failed guess brings in
        self.max_words = 0

    def allow(self, polys: list[Poly]) -> None:
        """Build guesses from the letters of these too, and from their conjugates if any occur."""
        theory = self._theory
        before = set(theory.alphabet)
        theory.introduce(polys)
        if theory.names("conj"):
            polys = polys + list(map(self._algebra.conjugate, polys))
            theory.introduce(polys)
        self._alphabet |= set(theory.alphabet) - before
        self._alphabet.update(base_letter(a) for p in polys for word in p.terms for a in word)

    def guesses(
        self, rows: Size, cols: Size, field: int, properties: tuple[str, ...]
    ) -> list[Poly]:
        """The simple ones first. For a triangular matrix, each guess is triangular."""
        a = self._algebra
        if "diagonal" in properties:
            guesses = [a.minus(self._tril(w), a.below(w)) for w in self._words(rows, cols, field)]
        elif "lower" in properties:
            guesses = self._lower_guesses(rows, cols, field)
        elif "upper" in properties:
            guesses = list(map(a.adjoint, self._lower_guesses(cols, rows, field)))
        else:
            guesses = self._words(rows, cols, field)
        return [guess for guess in guesses if guess.terms]

    def _letters(self, field: int) -> list[Poly]:
        allowed = (x for x in self._theory.letters() if base_letter(*x.terms) in self._alphabet)
        return [x for x in allowed if self._algebra.field(x) <= field]

    def _words(self, rows: Size, cols: Size, field: int) -> list[Poly]:
        """The irreducible words of a size and field, the short ones first."""
        letters = self._letters(field)
        paths = [self._algebra.identity(rows)]
        for path in paths:
            if len(paths) > 3 * self.max_words or length(path) == MAX_WORD_LENGTH:
                break
            longer = (self._algebra.times(path, x) for x in letters if x.rows == path.cols)
            paths += [p for p in longer if self._theory.basis.match(*p.terms) is None]
        return [p for p in paths if p.cols == cols][: self.max_words]

    def _lower_guesses(self, rows: Size, cols: Size, field: int) -> list[Poly]:
        """A lower letter, or none, times a triangle of a word."""
        a = self._algebra
        letters = (x for x in self._letters(field) if x.rows == rows)
        lower = [a.identity(rows), *(x for x in letters if self._theory.is_zero(a.above(x)))]
        guesses = [x for x in lower if x.cols == cols]
        for x in lower:
            for word in self._words(x.cols, cols, field):
                guesses += [a.times(x, self._tril(word)), a.times(x, a.below(word))]
        return guesses

    def _tril(self, word: Poly) -> Poly:
        # The adjoint is reduced first, so that equal triangles get one letter.
        a = self._algebra
        return a.minus(word, a.adjoint(a.below(self._theory.reduced(a.adjoint(word)))))
