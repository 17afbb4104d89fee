"""Which words to try as the Y of a congruence YᴴPY."""

from collections.abc import Iterator, Sequence
from itertools import islice

from dualsym.prover.kernel.free import adjoint_word
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.search.bases.span import Span
from dualsym.prover.search.theory import Theory

MAX_LEVELS = 3
TRIALS_A_SIDE = 6


class Sides:
    """The ends of some words come first, and then those with ever more letters before them."""

    def __init__(self, theory: Theory, seeds: Sequence[Sequence[str]], letters: list[str]) -> None:
        self._theory, self._algebra = theory, theory.algebra
        self._letters = [x for x in letters if not theory.basis.match(x)]
        usable = {*letters}
        ends = (
            sorted(
                dict.fromkeys(
                    x[n:] for w in words for x in (w, adjoint_word(w)) for n in range(len(x))
                ),
                key=len,
            )
            for words in seeds
        )
        self._ends = [x for group in ends for x in group if usable.issuperset(x)]
        self._words: dict[tuple[Size, int], list[Poly]] = {}

    def words(self, cols: Size, most: int) -> list[Poly]:
        if (cols, most) not in self._words:
            self._words[cols, most] = list(islice(self._all(cols), most))
        return self._words[cols, most]

    def _all(self, cols: Size) -> Iterator[Poly]:
        a, seen = self._algebra, {""}
        level = [x for x in self._ends if a.letters[x[-1]].cols == cols]
        yield a.identity(cols)
        for depth in range(MAX_LEVELS + 1):
            fresh = [] if depth else [""]
            for word in level:
                if word not in seen:
                    seen.add(word)
                    for x in self._theory.reduced(a.word(word)).terms:
                        if x == word or x not in seen:
                            seen.add(x)
                            fresh.append(x)
                            yield a.word(x)
            level = [
                x + word
                for word in fresh
                for x in self._letters
                if a.letters[x].cols == (a.letters[word[0]].rows if word else cols)
            ]

    def independent(self, middle: Poly, cols: Size, most: int) -> list[Poly]:
        """Words whose products with the middle are independent."""
        span: Span[Poly] = Span(self._theory.budget)
        fitting = (y for y in self.words(cols, TRIALS_A_SIDE * most) if y.rows == middle.cols)
        new = (y for y in fitting if span.add(y, self._theory.reduced(middle, y).terms) is None)
        return list(islice(new, most))
