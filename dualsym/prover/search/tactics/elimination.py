"""Block row and column operations that make a matrix of four blocks triangular."""

from collections.abc import Iterator
from typing import NamedTuple

from dualsym.prover.kernel.notation import Term
from dualsym.prover.kernel.trees import operands
from dualsym.prover.search.tactics.citing import Citing
from dualsym.prover.search.tactics.squares import (
    factors_of,
    inverse_of,
    number_of,
    product,
    summands_of,
)
from dualsym.prover.search.theory import Theory


class Elimination(NamedTuple):
    """left · M · right = triangle, and all three are block triangular."""

    left: Term
    right: Term
    triangle: Term


def _zero(x: Term) -> Term:
    return x.of(("zero", x.rows, x.cols))


def _block(*blocks: Term, flipped: bool = False) -> Term:
    return blocks[0].of(("block", 2, *(x.tree for x in (blocks[::-1] if flipped else blocks))))


def eliminations(theory: Theory, citing: Citing, matrix: Term) -> Iterator[Elimination]:
    """[I 0; −L S]·[A B; C D]·[I 0; K I] for some S, L and K, and the same from the other corner."""
    blocks = list(map(matrix.of, operands(matrix.tree)))
    for flipped in (False, True):
        a, b, c, d = blocks[::-1] if flipped else blocks
        for scale, row, column in _multipliers(theory, citing, a, b, c, d):
            pivot = a if column.tree[0] == "zero" else a + b @ column
            if citing.holds((scale @ (c + d @ column)).equals(row @ pivot)):
                yield Elimination(
                    _block(a.one, _zero(b), -row, scale, flipped=flipped),
                    _block(a.one, _zero(b), column, d.one, flipped=flipped),
                    _block(pivot, b, _zero(c), scale @ d - row @ b, flipped=flipped),
                )
                break


def _multipliers(
    theory: Theory, citing: Citing, a: Term, b: Term, c: Term, d: Term
) -> Iterator[tuple[Term, Term, Term]]:
    none = _zero(c)
    if inverse := inverse_of(theory, citing, a):
        yield d.one, c @ inverse, none
    if number := number_of(theory, citing, a):
        yield d.of(("scale", number.tree, d.rows)), c, none
    for pinv in citing.written("pinv"):
        yield from [(d.one, c @ pinv, none)] if pinv.tree[1] == a.tree else []
        yield from [(d.one, none, -pinv @ c)] if pinv.tree[1] == d.tree else []
    if a.rows == d.rows:
        signs = [d.one, -d.one]
        for unit in signs + ["i" * x for x in signs if theory.names("scalar")] * (
            theory.setting.field == "complex"
        ):
            yield from ((d.one, unit, unit), (d.one, unit, none), (d.one, none, unit))
        if inverse := inverse_of(theory, citing, b):
            column = inverse @ (a.one - a)
            yield d.one, c + d @ column, column


def borderings(theory: Theory, citing: Citing, x: Term) -> Iterator[Term]:
    """For X = A + UV, the matrix [A −U; V I], whose two Schur complements give Sylvester's rule."""
    summands = summands_of(x)
    updates = [factors_of(y) for y in summands]
    outer = {n: k for n, ys in enumerate(updates) for k, y in enumerate(ys[:-1], 1) if y.cols == 1}
    if 1 < len(outer) < len(summands) and x.rows != 1:  # several of rank one are one of that rank
        first, *others = (y for n, y in enumerate(summands) if n not in outer)
        u = x.of(("block", len(outer), *(product(*updates[n][:k]).tree for n, k in outer.items())))
        v = x.of(("block", 1, *(product(*updates[n][k:]).tree for n, k in outer.items())))
        yield _block(sum(others, first), -u, v, v.one)
    for n, summand in enumerate(summands if summands[1:] else ()):
        first, *others = summands[:n] + summands[n + 1 :]
        rest, factors = sum(others, first), factors_of(summand)
        places = [k for k, y in enumerate(factors) if not number_of(theory, citing, y)]
        if places[1:] and (number_of(theory, citing, rest) or inverse_of(theory, citing, rest)):
            cuts = [k for k in places[1:] if factors[k].rows != x.rows] or places[1:]
            for cut in cuts:
                u, v = product(*factors[:cut]), product(*factors[cut:])
                yield _block(rest, -u, v, v.one)
