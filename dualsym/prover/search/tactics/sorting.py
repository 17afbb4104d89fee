"""Move the numbers of a word to its front, in order, and say which commutations that takes."""

from typing import NamedTuple

from dualsym.prover.kernel.polynomials import REAL, Poly, Rational
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.search.facts import Fact, Product
from dualsym.prover.search.tactics.citing import Citing
from dualsym.prover.search.tactics.repeats import numbers_in, unrepeated
from dualsym.prover.search.theory import Theory


class Move(NamedTuple):
    """left·(X·cI − cI·X)·right. Where X is empty, it is left·((cI)ᴴ − cI)·right."""

    left: str
    number: str
    passed: str
    size: Size
    right: str


class Sorted(NamedTuple):
    """The word is numbers·core plus the moves."""

    numbers: tuple[str, ...]
    core: str
    moves: list[Move]


class Sorter:
    """Over ℍ, only the numbers that are known to be real move."""

    def __init__(self, theory: Theory) -> None:
        self._theory, self._algebra, self._citing = theory, theory.algebra, Citing(theory)
        self._sorted: dict[str, Sorted] = {}
        self._central: dict[str, bool] = {}
        self._multiples: dict[tuple[str, Size], str] = {}
        self._facts: dict[tuple[str, str, Size], tuple[Rational, Fact]] = {}

    def forget(self) -> None:
        """More numbers may have been shown to be real."""
        if not all(self._central.values()):
            self._central.clear()
            self._sorted.clear()

    def multiple(self, numbers: tuple[str, ...], size: Size) -> str:
        """The word for their product times the identity."""
        a = self._algebra
        for number in numbers:
            if (number, size) not in self._multiples:
                (self._multiples[number, size],) = a.kron(a.word(number), a.identity(size)).terms
        return "".join(self._multiples[number, size] for number in numbers)

    def sort(self, word: str) -> Sorted:
        if word not in self._sorted:
            self._sorted[word] = self._sort(word)
            self._theory.budget.spend(len(word) + len(self._sorted[word].moves) // 2)
        return self._sorted[word]

    def _sort(self, word: str) -> Sorted:
        letters = self._algebra.letters
        front: tuple[str, ...] = ()
        core, moves = "", []
        for n, letter in enumerate(word):
            rows, size, rest = letters[word[0]].rows, letters[letter].cols, word[n + 1 :]
            number = self._number_ending(core + letter)
            if not number:
                core += letter
                continue
            head = self.multiple(front, rows)
            if size == 1:
                core = (core + letter)[: -len(number)]
            elif self.multiple((number,), size) != letter:
                moves.append(Move(head + core, number, "", size, rest))
            for k in reversed(range(len(core))):
                moves.append(Move(head + core[:k], number, core[k], 1, core[k + 1 :] + rest))
            place = sum(other <= number for other in front)
            for k in reversed(range(place, len(front))):
                parts = (front[:k], front[k : k + 1], front[k + 1 :])
                before, passed, after = (self.multiple(part, rows) for part in parts)
                moves.append(Move(before, number, passed, 1, after + core + rest))
            front = (*front[:place], number, *front[place:])
        return Sorted(front, core, moves)

    def _number_ending(self, word: str) -> str:
        a = self._algebra
        last = a.letters[word[-1]]
        if last.cols == 1:
            number = "".join(numbers_in(a, word)[-1:])
        else:
            found = unrepeated(a, word[-1]) if last.name[0] != "kron" else None
            number = found[1] if found else ""
        return number if number and self._is_central(number) else ""

    def _commutes_by_field(self, c: Poly) -> bool:
        return self._theory.setting.field != "quaternion" or self._algebra.field(c) == REAL

    def _is_central(self, number: str) -> bool:
        if number not in self._central:
            a, c = self._algebra, self._algebra.word(number)
            is_central = self._commutes_by_field(c) or self._theory.is_zero(
                a.minus(c, a.adjoint(c))
            )
            self._central[number] = is_central
        return self._central[number]

    def product(self, c: Rational, move: Move) -> Product:
        key = move[1:4]
        if key not in self._facts:
            self._facts[key] = self._fact(*key)
        sign, fact = self._facts[key]
        return sign * c, move.left, fact, move.right

    def _fact(self, number: str, passed: str, size: Size) -> tuple[Rational, Fact]:
        a, c = self._algebra, self._algebra.word(number)
        x = a.word(passed) if passed else a.identity(size)
        law = "interchange" if passed and self._commutes_by_field(c) else "central"
        later = self.multiple((number,), x.cols)
        word = passed + later if passed else str(*a.adjoint(a.word(later)).terms)
        fact = next(f for f in self._citing.facts(law, c, x) if word in f.poly.terms)
        return fact.poly.terms[word], fact
