"""Gaussian elimination with derivations: a rule rewrites a whole word, and never a part of one."""

from dualsym.prover.kernel.sizes import Size
from dualsym.prover.search.bases.basis import Basis, Match, Rule


class LinearBasis(Basis):
    """Its facts are 1×1."""

    def _join(self, left: str, middle: str, right: str) -> str:
        return middle

    def _search(self, word: str) -> Match | None:
        return ("", self.rules[word], "") if word in self.rules else None

    def _divides(self, lead: str, word: str) -> bool:
        return False

    def _index(self, rule: Rule) -> None:
        """The table of rules is the index, and there are no critical pairs."""

    def _unindex(self, rule: Rule) -> None:
        """No rule is ever retired."""

    def _shape(self, word: str) -> tuple[Size, Size]:
        return 1, 1
