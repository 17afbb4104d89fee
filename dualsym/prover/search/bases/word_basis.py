"""Gröbner bases of noncommuting words. Only words whose sizes agree ever arise."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from dualsym.prover.budget import Budget
from dualsym.prover.kernel.free import FreeAlgebra
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.search.bases.basis import Basis, Match, Rule
from dualsym.prover.search.facts import Fact

SECOND_ORDER_DELAY = 3  # in degrees
_END = ""  # the key in a trie node for the rule whose lead ends there


class _EpsParts(dict[int, str]):
    """A table for `str.translate` that drops every other letter."""

    def __init__(self, algebra: FreeAlgebra) -> None:
        super().__init__()
        self._letters = algebra.letters

    def __missing__(self, code: int) -> str:
        self[code] = "ε" * self._letters[chr(code)].name[0].endswith("inf")
        return self[code]


class WordBasis(Basis):
    def __init__(self, algebra: FreeAlgebra, budget: Budget, sort_key: Callable[[str], str]):
        super().__init__(budget, sort_key)
        self.degree = 2  # pairs with a longer common multiple are put off
        self._algebra = algebra
        self._put_off: defaultdict[int, list[tuple[int, Match, Match]]] = defaultdict(list)
        self._eps_parts = _EpsParts(algebra)
        self._trie: dict[str, Any] = {}
        # (an end of a lead, the length of the lead): rules
        self._by_prefix: defaultdict[tuple[str, int], list[Rule]] = defaultdict(list)
        self._by_suffix: defaultdict[tuple[str, int], list[Rule]] = defaultdict(list)

    def _join(self, left: str, middle: str, right: str) -> str:
        return left + middle + right

    def _divides(self, lead: str, word: str) -> bool:
        return lead in word

    def _multiples(self, lead: str) -> list[str]:
        return [word for word in self.rules if lead in word]

    def _shape(self, word: str) -> tuple[Size, Size]:
        return self._algebra.letters[word[0]].rows, self._algebra.letters[word[-1]].cols

    def _search(self, word: str) -> Match | None:
        trie = self._trie
        for start, first in enumerate(word):
            node: Any = trie.get(first)
            at = start + 1
            while node:
                if _END in node:
                    return word[:start], node[_END], word[at:]
                node = node.get(word[at : at + 1] or None)
                at += 1
        return None

    def rule_at_start(self, word: str) -> Rule | None:
        node: Any = self._trie
        for letter in word:
            node = node.get(letter)
            if node is None or _END in node:
                break
        return node.get(_END) if node else None

    def _node(self, word: str) -> dict[str, Any]:
        node = self._trie
        for letter in word:
            node = node.setdefault(letter, {})
        return node

    def _unindex(self, rule: Rule) -> None:
        del self._node(rule.lead)[_END]

    def _index(self, rule: Rule) -> None:
        lead = rule.lead
        self._node(lead)[_END] = rule
        for cut in range(1, len(lead)):
            self._by_prefix[lead[:cut], len(lead)].append(rule)
        for degree in range(len(lead) + 1, self.degree + 1):
            self._queue_overlaps(rule, degree)
            for cut in range(1, len(lead)):
                for other in self._by_suffix.get((lead[:cut], degree - len(lead) + cut), ()):
                    self._queue_overlap(other, rule, cut)
        for cut in range(1, len(lead)):
            self._by_suffix[lead[cut:], len(lead)].append(rule)
        # The order is not symmetric under the adjoint, so the mirror image is often news.
        fact = rule.fact
        self.add(Fact(self._algebra.adjoint(fact.poly), "adjoint", (fact,), [fact]))

    def _queue_overlaps(self, rule: Rule, degree: int) -> None:
        """The pairs of this degree in which the rule's lead comes first."""
        self.budget.spend(1 + len(rule.lead) // 4)
        for shared in range(1, len(rule.lead)):
            place = (rule.lead[-shared:], degree - len(rule.lead) + shared)
            for other in self._by_prefix.get(place, ()):
                self._queue_overlap(rule, other, shared)

    def _queue_overlap(self, first: Rule, second: Rule, shared: int) -> None:
        if not (first.retired or second.retired):
            left, right = first.lead[:-shared], second.lead[shared:]
            word = first.lead + right
            pair = (len(word), ("", first, right), (left, second, ""))
            if self._is_second_order(word, first, second):
                self._put_off[self.degree + SECOND_ORDER_DELAY].append(pair)
            else:
                self._queue_pair(*pair)

    def _is_second_order(self, word: str, first: Rule, second: Rule) -> bool:
        """Whether it joins the ε parts of two rules, which few proofs need."""
        order = self._order_in_eps
        return order(word) > 1 and order(first.lead) == order(second.lead) == 1

    def _order_in_eps(self, word: str) -> int:
        return len(word.translate(self._eps_parts))

    def _refill(self) -> bool:
        if self.degree >= 2 * max(map(len, self.rules), default=0) - 1 and not self._put_off:
            return False
        self.degree += 1
        for pair in self._put_off.pop(self.degree, ()):
            self._queue_pair(*pair)
        for rule in self.rules.values():
            self._queue_overlaps(rule, self.degree)
        return True

    def _is_redundant(self, word: str, pair: tuple[Match, Match]) -> bool:
        # A third lead strictly inside splits the overlap into two shorter ones.
        return self._search(word[1:-1]) is not None
