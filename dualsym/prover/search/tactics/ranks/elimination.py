"""Block elimination, after Marsaglia and Styan: a pivot need not be square or invertible."""

from collections.abc import Iterator
from typing import NamedTuple

from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.search.facts import Fact, quotient
from dualsym.prover.search.tactics.ranks.layout import Layout
from dualsym.prover.search.tactics.ranks.ledger import Ledger, weight

MAX_WEIGHT = 1500  # of a matrix that is left by a step
MAX_STEPS = 12
PIVOTS_COMPARED = 3


class Block(NamedTuple):
    """The entry is left · matrix · right."""

    left: Poly
    entry: Poly
    right: Poly


class Pivot(NamedTuple):
    block: Block
    inverse: Poly
    reflexive: list[Fact]  # that GAG = G, where the basis does not know
    rest: Poly


class Elimination:
    def __init__(self, ledger: Ledger, work: int) -> None:
        self._ledger, self._inner, self._algebra = ledger, ledger.inner, ledger.algebra
        self._layout, self._work = Layout(ledger.inner), work
        self._done: set[Poly] = set()

    def run(self, x: Poly, every_start: bool) -> None:
        if x in self._done or not (self._layout.has_blocks(x) and self._inner.reduced(x).terms):
            return
        rows, cols = self._layout.rows(x), self._layout.cols(x)
        self._done.add(x)
        for start in self._blocks(x, rows, cols) if every_start else [None]:
            matrix, chosen = x, [start] if start else []
            for _ in range(MAX_STEPS):
                blocks = chosen or self._blocks(matrix, rows, cols)[:PIVOTS_COMPARED]
                pivot = self._best(matrix, blocks, rows, cols)
                if pivot is None or weight(pivot.rest) > MAX_WEIGHT:
                    break
                self._record(matrix, pivot)
                if pivot.rest in self._done:
                    break
                matrix, chosen = pivot.rest, []
                self._done.add(matrix)

    def _blocks(self, x: Poly, rows: list[Poly], cols: list[Poly]) -> list[Block]:
        """The nonzero ones, the most promising first."""
        grid = (Block(u, self._inner.reduced(u, x, v), v) for u in rows for v in cols)
        blocks = [block for block in grid if block.entry.terms]

        def cost(b: Block) -> tuple[bool, int, int]:
            beside = sum(other.left is b.left for other in blocks) - 1
            below = sum(other.right is b.right for other in blocks) - 1
            return list(b.entry.terms) != [""], beside * below, weight(b.entry)

        return sorted(blocks, key=cost)

    def _best(
        self, x: Poly, blocks: list[Block], rows: list[Poly], cols: list[Poly]
    ) -> Pivot | None:
        """The pivot that leaves least. One whose inverse cancels is taken at once."""
        options = []
        for pivot in self._pivots(x, blocks):
            letter = str(*pivot.inverse.terms)
            if not letter or not any(letter in word for word in pivot.rest.terms):
                return pivot
            left = len(self._blocks(pivot.rest, rows, cols))
            options.append((left, weight(pivot.block.entry), pivot))
        return min(options, key=lambda option: option[:2])[2] if options else None

    def _pivots(self, x: Poly, blocks: list[Block]) -> Iterator[Pivot]:
        a, inner = self._algebra, self._inner
        for left, entry, right in blocks:
            c, known = self._ledger.multiple_of(entry) or (1, entry)
            block, reflexive = Block(a.sum([(quotient(1, c), left)]), known, right), []
            if list(known.terms) == [""]:
                inverse = Poly(known.rows, known.cols, {"": quotient(1, known.terms[""])})
            else:
                is_new = known not in inner.inverted
                inverse, reflexive = inner.invert(known), [inner.penrose(known, n) for n in (0, 1)]
                inner.basis.complete(self._work if is_new else 0)
            column, row = inner.reduced(x, right), inner.reduced(block.left, x)
            rest = inner.reduced(a.minus(x, a.times(column, inverse, row)))
            yield Pivot(block, inverse, reflexive, rest)

    def _record(self, x: Poly, pivot: Pivot) -> None:
        a, (u, entry, v), g = self._algebra, pivot.block, pivot.inverse
        self._ledger.equate(
            "rank-pivot",
            [(1, x), (-1, entry), (-1, pivot.rest)],
            [(entry, a.times(u, x, v)), (pivot.rest, a.minus(x, a.times(x, v, g, u, x)))],
            pivot.reflexive,
            M=x,
            U=u,
            V=v,
            A=entry,
            G=g,
            N=pivot.rest,
        )
