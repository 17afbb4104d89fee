"""Which of two words is the greater, and so is rewritten to the other."""

from dualsym.prover.kernel.free import FreeAlgebra
from dualsym.prover.kernel.statement import Statement
from dualsym.prover.kernel.trees import leaves

ELIMINATION_WEIGHT = 8
_RANKS = {"scalar": 0, "scale": 0, "eye": 1, "inclusion": 1, "std": 2, "inf": 2, "pinv": 3}


class WordOrder(dict[int, str]):
    """A weighted degree order, as a table for `str.translate`.

    Scalars are least, so they move to the front. A function of a word outweighs the word, so it
    is rewritten to the word where the two are equal. The alternative order ranks matrices the
    other way round, and eliminates those that no goal mentions.
    """

    def __init__(self, algebra: FreeAlgebra, statement: Statement, alternative: bool) -> None:
        super().__init__()
        self._letters, self._reverse = algebra.letters, alternative
        unasked = {d.name for d in statement.let} - leaves("matrix", *statement.show)
        self._heavy = {(part, x) for x in unasked for part in ("std", "inf") if alternative}

    def __missing__(self, code: int) -> str:
        name = self._letters[chr(code)].name
        weight = len(name[1].translate(self)) if name[0] in ("conj", "below") else 1
        weight *= ELIMINATION_WEIGHT if name in self._heavy else 1
        rank = _RANKS.get(name[0], 4)
        if self._reverse and rank in (2, 3):
            rank, code_in_rank = 5 - rank, 0xFFFF - (code ^ 1)
        else:
            code_in_rank = code
        spelling = self[code] = chr(0x10FFFF - (rank << 16) - code_in_rank) * weight
        return spelling

    def sort_key(self, word: str) -> str:
        spelled = word.translate(self)
        return chr(0x10FFFF - min(len(spelled), 0xFFFFF)) + spelled
