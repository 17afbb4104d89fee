"""Equations in which semidefinite matrices stand on both sides of an unknown."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.search.bases.span import Span
from dualsym.prover.search.tactics.order.sides import Sides
from dualsym.prover.search.tactics.order.signs import Sign, Signs, proofs


def intertwine(
    signs: Signs, known: Sequence[Sign], sides: Sides, goals: Sequence[Poly], most: int
) -> None:
    """P²X = XQ² gives PX = XQ, and PX + XQ = 0 gives PX = 0."""
    theory, a = signs.theory, signs.algebra
    for first, second in combinations_with_replacement(known, 2):
        p, q = first.matrix, second.matrix
        rests = [theory.reduced(y) for x in goals for y in (x, a.adjoint(x))]
        trials = [
            x for x in (*sides.words(q.rows, most), *rests) if (x.rows, x.cols) == (p.rows, q.rows)
        ]
        sizes, minus_q = {"m": p.rows, "n": q.rows}, a.sum([(-1, q)])
        for x in _solutions(signs, a.times(p, p), a.times(q, minus_q), trials):
            if not theory.is_zero(a.minus(a.times(p, x), a.times(x, q))):
                given = proofs([first, second])
                signs.learn(signs.lemma("intertwining", sizes, given, P=p, Q=q, X=x))
        for x in _solutions(signs, p, q, trials):
            if not theory.is_zero(a.times(p, x)):
                given = proofs([first, second])
                signs.learn(signs.lemma("anticommuting", sizes, given, P=p, Q=q, X=x))


def _solutions(signs: Signs, p: Poly, q: Poly, trials: Sequence[Poly]) -> Iterator[Poly]:
    """Combinations of the trials with PX + XQ = 0."""
    theory, a = signs.theory, signs.algebra
    p, q = theory.reduced(p), theory.reduced(q)
    span: Span[Poly] = Span(theory.budget)
    for x in dict.fromkeys(trials):
        weights = span.add(x, theory.reduced(a.plus(a.times(p, x), a.times(x, q))).terms)
        if weights is not None:
            yield a.sum([(1, x), *((-c, y) for y, c in weights.items())])
