"""Matrices of every size at once: a term is a word, and a word is a product of letters.

A letter is one character. Letters come in pairs, 2n and 2n + 1, each the adjoint of the other.
The empty word is the identity.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

from .polynomials import (
    COMPLEX,
    REAL,
    SCALAR_FIELDS,
    Algebra,
    Poly,
    Rational,
    Size,
    Terms,
    TooLarge,
    collect,
    total_size,
)

MAX_LETTERS = 50_000
MAX_WORD = 1024


class Letter(NamedTuple):
    name: Any  # (kind, ...); the same for a letter and its adjoint
    rows: Size
    cols: Size
    field: int


def adjoint_word(word: str) -> str:
    return "".join([chr(ord(letter) ^ 1) for letter in reversed(word)])


class FreeAlgebra(Algebra):
    def __init__(self, spend: Callable[[int], None]) -> None:
        super().__init__(spend)
        self.letters: dict[str, Letter] = {}
        self._named: dict[Hashable, str] = {}

    def unknown(self, name: Hashable, rows: Size, cols: Size, field: int) -> Poly:
        if name not in self._named:
            if len(self.letters) > MAX_LETTERS:
                raise TooLarge(f"the proof needs more than {MAX_LETTERS} letters")
            letter = self._named[name] = chr(len(self.letters))
            self.letters[letter] = Letter(name, rows, cols, field)
            self.letters[adjoint_word(letter)] = Letter(name, cols, rows, field)
        return Poly(rows, cols, {self._named[name]: 1})

    def word(self, word: str) -> Poly:
        """A word that is not empty, as a polynomial."""
        return Poly(self.letters[word[0]].rows, self.letters[word[-1]].cols, {word: 1})

    def scalar(self, name: str, size: Size) -> Poly:
        return self.unknown(("scalar", name, size), size, size, SCALAR_FIELDS.get(name, REAL))

    def eye(self, rows: Size, cols: Size) -> Poly:
        if rows == cols:
            return Poly(rows, cols, {"": 1})
        if str(rows) > str(cols):
            return self.adjoint(self.eye(cols, rows))
        return self.unknown(("eye", rows, cols), rows, cols, REAL)

    def inclusion(self, parts: tuple[Size, ...], index: int) -> Poly:
        if len(parts) == 1:
            return self.identity(parts[0])
        return self.unknown(("inclusion", parts, index), total_size(parts), parts[index], REAL)

    def _products(self, p: Poly, q: Poly) -> Iterable[tuple[str, Rational]]:
        length = max(map(len, p.terms), default=0) + max(map(len, q.terms), default=0)
        if length > MAX_WORD:
            raise TooLarge(f"a product has more than {MAX_WORD} factors")
        for u, c in p.terms.items():
            self.spend(1 + len(q.terms) * (1 + length // 32))
            for v, d in q.terms.items():
                yield u + v, c * d

    def adjoint(self, p: Poly) -> Poly:
        self.spend(sum(1 + len(word) // 8 for word in p.terms))
        return Poly(p.cols, p.rows, {adjoint_word(word): c for word, c in p.terms.items()})

    def conjugate(self, p: Poly) -> Poly:
        return self._linear(self._conjugate_word, p)

    def below(self, p: Poly) -> Poly:
        return self._linear(self._below_word, p)

    def _linear(self, image: Callable[[str], Terms], p: Poly) -> Poly:
        self.spend(sum(1 + len(word) for word in p.terms))
        pairs = ((v, c * d) for u, c in p.terms.items() for v, d in image(u).items())
        return Poly(p.rows, p.cols, collect(pairs))

    def _opaque(self, kind: str, word: str) -> Poly:
        """A new letter for a function of a word that keeps its size and field."""
        p = self.word(word)
        return self.unknown((kind, word), p.rows, p.cols, self.field(p))

    def _conjugate_word(self, word: str) -> Terms:
        unreal = [self.letters[a].field for a in word if self.letters[a].field != REAL]
        if not unreal:
            return {word: 1}
        # conj(XY) = conj(X) conj(Y) needs the entries of X to commute with those of Y.
        if len(unreal) == 1 or max(unreal) == COMPLEX:
            return self.times(*map(self._conjugate_letter, word)).terms
        if ("conj", word) not in self._named and ("conj", adjoint_word(word)) in self._named:
            return self.adjoint(self._opaque("conj", adjoint_word(word))).terms
        return self._opaque("conj", word).terms

    def _conjugate_letter(self, letter: str) -> Poly:
        name, _, _, field = self.letters[letter]
        if field == REAL:
            return self.word(letter)
        if ord(letter) % 2:
            return self.adjoint(self._conjugate_letter(adjoint_word(letter)))
        if name[0] == "scalar":
            return self.sum([(-1, self.word(letter))])
        if name[0] == "conj":
            return self.word(name[1])
        if name[0] == "below":
            return self.below(self.conjugate(self.word(name[1])))
        return self._opaque("conj", letter)

    def _below_word(self, word: str) -> Terms:
        kinds = [self.letters[letter].name[0] for letter in word]
        if set(kinds) <= {"scalar", "eye"} or self.letters[word[0]].rows == 1:
            return {}
        if kinds == ["below"]:  # strictly lower already, or the adjoint of such a matrix
            return {} if ord(word) % 2 else {word: 1}
        return self._opaque("below", word).terms

    def field(self, p: Poly) -> int:
        return max((self.letters[a].field for word in p.terms for a in word), default=REAL)

    def real_trace(self, p: Poly) -> Terms:
        # Re tr XY = Re tr YX and Re tr X = Re tr Xᴴ, over the quaternions too.
        def least_rotation(word: str) -> Hashable:
            self.spend(1 + len(word) * (1 + len(word) // 32))
            turns = (w[n:] + w[:n] for w in (word, adjoint_word(word)) for n in range(len(w)))
            return min(turns) if word else ("size", p.rows)

        return collect((least_rotation(word), c) for word, c in p.terms.items())

    def components(self, p: Poly) -> list[Poly]:
        return [p]
