"""Gröbner bases of commuting variables. A monomial is a sorted word."""

from dualsym.prover.budget import Budget
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.search.bases.basis import Basis, Match, Rule


def _graded_reverse_lexicographic(monomial: str) -> str:
    return "".join([chr(0x10FFFF - n) for n in (len(monomial), *map(ord, monomial))])


def _without(monomial: str, factor: str) -> str:
    """What is left of the monomial when it is divided by as much of the factor as it can be."""
    for variable in factor:
        monomial = monomial.replace(variable, "", 1)
    return monomial


class MonomialBasis(Basis):
    def __init__(self, budget: Budget) -> None:
        super().__init__(budget, _graded_reverse_lexicographic)
        self._by_first_variable: dict[str, list[Rule]] = {}

    def _join(self, left: str, middle: str, right: str) -> str:
        return "".join(sorted(left + middle + right))

    def _divides(self, lead: str, word: str) -> bool:
        remaining = iter(word)
        return all(variable in remaining for variable in lead)

    def _shape(self, word: str) -> tuple[Size, Size]:
        return 1, 1

    def _search(self, word: str) -> Match | None:
        for variable in dict.fromkeys(word):
            candidates = self._by_first_variable.get(variable, ())
            self.budget.spend(len(candidates) // 3)
            for rule in candidates:
                if rule.lead[-1] in word and self._divides(rule.lead, word):
                    return _without(word, rule.lead), rule, ""
        return None

    def _unindex(self, rule: Rule) -> None:
        self._by_first_variable[rule.lead[0]].remove(rule)

    def _index(self, rule: Rule) -> None:
        self._by_first_variable.setdefault(rule.lead[0], []).append(rule)
        self.budget.spend(len(self.rules) // 2)
        for other in self.rules.values():
            missing = _without(other.lead, rule.lead)
            if other is not rule and missing != other.lead:  # coprime leads need no pair
                second = (_without(rule.lead, other.lead), other, "")
                self._queue_pair(len(missing + rule.lead), (missing, rule, ""), second)

    def _is_redundant(self, word: str, pair: tuple[Match, Match]) -> bool:
        # Buchberger's chain criterion, where both other pairs have a lower degree.
        leads = [rule.lead for _, rule, _ in pair]
        for variable in dict.fromkeys(word):
            for third in self._by_first_variable.get(variable, ()):
                self.budget.spend(1)
                if third.lead not in leads and self._divides(third.lead, word):
                    degrees = (len(third.lead + _without(lead, third.lead)) for lead in leads)
                    if max(degrees) < len(word):
                        return True
        return False
