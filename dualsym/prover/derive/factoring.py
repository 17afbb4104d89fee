"""Write a sum of words briefly, by collecting the terms that make up a product of two sums."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from math import gcd, lcm

from dualsym.prover.budget import Budget
from dualsym.prover.derive.sums import EPS, Sum, Word, length, product, spread, words_length
from dualsym.prover.kernel.grammar import Scope
from dualsym.prover.kernel.polynomials import Rational
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.kernel.trees import Tree, subtrees
from dualsym.prover.spelling import sum_tree

TERMS_FOR_A_SEARCH = 14  # a longer sum takes the best product at each step
CHOICES = 3

Summand = tuple[Rational, tuple[Tree, ...]]  # a coefficient and factors


def _cuts(word: Word) -> Iterator[tuple[Word, Word]]:
    scalars, letters = word
    for n in range(len(scalars) + 1):
        for m in range(len(letters) + 1):
            yield Word(scalars[:n], letters[:m]), Word(scalars[n:], letters[m:])


def _joined(u: Word, v: Word) -> Word:
    return Word(u.scalars + v.scalars, u.letters + v.letters)


def _length(x: Sum) -> int:
    return sum(words_length(u.scalars + u.letters) + 2 or 5 for u in x)


class Factoring:
    """`known` may replace a sum by a shorter one that is equal to it."""

    def __init__(
        self, scope: Scope, budget: Budget, known: Callable[[Sum, Size, Size], Sum]
    ) -> None:
        self._scope, self._budget, self._known = scope, budget, known
        self._best: dict[tuple[frozenset[tuple[Word, Rational]], Size, Size], list[Summand]] = {}

    def tree(self, x: Sum, rows: Size, cols: Size) -> Tree:
        c, factors = self._as_factors(x, rows, cols)
        if c < 0 and len(self._summands(x, rows, cols)) > 1 and abs(c) == 1:
            return self._written(self._summands(x, rows, cols), rows, cols)
        return self._written([(c, factors)] if x else [], rows, cols)

    def _written(self, summands: list[Summand], rows: Size, cols: Size) -> Tree:
        def order(summand: Summand) -> tuple[bool, bool, int]:
            c, factors = summand
            has_eps = any(x[:2] == EPS[:2] for x in factors)
            return has_eps, bool(factors) and c < 0, words_length(factors)

        terms = []
        for c, factors in sorted(summands, key=order):
            whole = product(factors, rows)
            terms.append((c, list(whole[1:] if whole[0] == "mul" else [whole] * bool(factors))))
        return sum_tree(terms, rows, cols)

    def _as_factors(self, x: Sum, rows: Size, cols: Size) -> Summand:
        """The sum as one term, with its common number in front."""
        summands = self._summands(self._known(x, rows, cols), rows, cols)
        if len(summands) <= 1:
            return summands[0] if summands else (0, ())
        numbers = [Fraction(c) for c, _ in summands]
        common = Fraction(
            gcd(*(c.numerator for c in numbers)), lcm(*(c.denominator for c in numbers))
        )
        if sum(abs(c) != common for c in numbers) + 1 > sum(abs(c) != 1 for c in numbers):
            common = Fraction(1)
        is_negative = all(c < 0 for c in numbers) or any(c < 0 and not f for c, f in summands)
        common *= -1 if is_negative else 1
        inner: list[Summand] = [(c / common, factors) for c, factors in summands]
        if rows != 1 and not any(word.letters for word in x):
            return common, (spread(self.tree({u: c / common for u, c in x.items()}, 1, 1), rows),)
        return common, (self._written(inner, rows, cols),)

    def _summands(self, x: Sum, rows: Size, cols: Size) -> list[Summand]:
        key = (frozenset(x.items()), rows, cols)
        if key not in self._best:
            options = [
                [(c, (*(spread(s, rows) for s in u.scalars), *u.letters)) for u, c in x.items()]
            ]
            choices = CHOICES if len(x) <= TERMS_FOR_A_SEARCH else 1
            is_number = all(y[0] == "scalar" for u in x for y in u.scalars + u.letters)
            for left, right in self._products(x)[: 0 if is_number else choices]:
                covered = {_joined(u, v) for u in left for v in right}
                rest = {u: c for u, c in x.items() if u not in covered}
                last = next(iter(left)).letters
                middle = self._scope.shape(last[-1])[1] if last else rows
                c, first = self._as_factors(left, rows, middle)
                d, second = self._as_factors(right, middle, cols)
                term = [(c * d, self._scalars_first(first + second, rows))] * (c * d != 0)
                options.append([*term, *self._summands(rest, rows, cols)])
            self._best[key] = min(options, key=lambda y: self._measure(y, rows, cols))
        return self._best[key]

    def _measure(self, summands: list[Summand], rows: Size, cols: Size) -> int:
        tree = self._written(summands, rows, cols)
        self._budget.spend(len(subtrees(tree)) // 8)
        return length(tree)

    def _scalars_first(self, factors: tuple[Tree, ...], rows: Size) -> tuple[Tree, ...]:
        """ε stands in front, where a paper has it."""
        others = tuple(x for x in factors if x[:2] != EPS[:2])
        return (spread(EPS, rows),) * (len(factors) - len(others)) + others

    def _products(self, x: Sum) -> list[tuple[Sum, Sum]]:
        """Pairs of sums whose product is a part of this one, those that save most first."""
        after: dict[Word, Sum] = defaultdict(dict)
        before: dict[Word, list[Word]] = defaultdict(list)
        for word, c in x.items():
            for u, v in _cuts(word):
                after[u][v] = c
                before[v].append(u)
        rights: dict[frozenset[Word], Sum] = {}
        for u, ends in after.items():
            groups: dict[tuple[Word, Fraction], Sum] = defaultdict(dict)
            for v, c in ends.items():
                for other in before[v]:
                    groups[other, Fraction(after[other][v]) / c][v] = c
                if before[v][1:]:
                    rights.setdefault(frozenset([v]), {v: 1})
            self._budget.spend(len(groups) // 2 + 1)
            for (other, _), right in groups.items():
                if len(right) > 1 and not u == other == Word():
                    rights.setdefault(frozenset(right), right)
        pairs = [(self._left_of(right, after, before), right) for right in rights.values()]
        scored = []
        for left, right in pairs:
            covered = {_joined(u, v): 1 for u in left for v in right}
            is_proper = Word() not in left or len(left) > 1
            is_proper &= Word() not in right or len(right) > 1
            if is_proper and len(covered) == len(left) * len(right) > 1:
                scored.append(
                    (_length(left) + _length(right) - _length(dict(covered)), left, right)
                )
        return [(left, right) for _, left, right in sorted(scored, key=lambda pair: pair[0])]

    def _left_of(self, right: Sum, after: dict[Word, Sum], before: dict[Word, list[Word]]) -> Sum:
        first, c = next(iter(right.items()))
        ratios = {u: Fraction(after[u][first]) / c for u in before[first]}
        return {
            u: ratio
            for u, ratio in ratios.items()
            if all(after[u].get(v) == ratio * d for v, d in right.items())
        }
