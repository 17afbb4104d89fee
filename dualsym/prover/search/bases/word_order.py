"""Which of two words is the greater, and so is rewritten to the other."""

from collections.abc import Collection
from typing import NamedTuple

from dualsym.prover.kernel.free import FreeAlgebra
from dualsym.prover.kernel.statement import Statement
from dualsym.prover.kernel.trees import leaves

ELIMINATION_WEIGHT = 8
_RANKS = {"scalar": 0, "scale": 0, "eye": 1, "inclusion": 1, "std": 2, "inf": 2, "pinv": 3}


_PLAIN_PROPERTIES = {"dual", "real", "complex", "symmetric", "hermitian", "eta-hermitian"}


class Order(NamedTuple):
    is_reversed: bool  # whether it ranks matrices the other way round
    eliminated: frozenset[str]  # the matrices that are rewritten to others wherever they can be


PLAIN = Order(False, frozenset())


def orders(statement: Statement, auxiliary: Collection[str] = ()) -> list[Order]:
    """The plain one, one without what is factored, and one without what no goal mentions.

    The last comes first where a proof has brought in `auxiliary` matrices of its own.
    """
    related = leaves("matrix", *(x for x in statement.assume if x[0] == "="))
    properties = (x for x in statement.assume if len(x) == 2 and x[0] not in _PLAIN_PROPERTIES)
    factors = {x[1] for _, x in properties if x[0] == "matrix"}
    factored = (
        [Order(False, frozenset(related - factors))]
        if related & factors and related - factors
        else []
    )
    unasked = {d.name for d in statement.let} - leaves("matrix", *statement.show)
    reduced = Order(True, frozenset(unasked))
    return (
        [reduced, PLAIN, *factored]
        if unasked.intersection(auxiliary)
        else [PLAIN, *factored, reduced]
    )


class WordOrder(dict[int, str]):
    """A weighted degree order, as a table for `str.translate`.

    Scalars are least, so they move to the front. A function of a word outweighs the word, so it
    is rewritten to the word where the two are equal.
    """

    def __init__(self, algebra: FreeAlgebra, order: Order) -> None:
        super().__init__()
        self._letters, self._reverse = algebra.letters, order.is_reversed
        self._heavy = {(part, x) for x in order.eliminated for part in ("std", "inf")}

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
