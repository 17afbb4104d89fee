"""Exact sums of squares: a semidefinite G of the greatest rank with Σ G_jk·v_jk = 0.

Such a G is singular as a rule, so rounding it would spoil it. Its range is rounded instead, and
the problem is posed again there, until G is definite and can be factored as LDLᵀ.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction
from itertools import combinations_with_replacement, product

import numpy as np

from dualsym.prover.budget import Budget
from dualsym.prover.kernel.polynomials import Rational, Terms
from dualsym.prover.search.bases.interior import Array, most_definite, null_space
from dualsym.prover.search.bases.span import Span, add_multiple
from dualsym.prover.search.facts import quotient

Place = tuple[int, int]  # j ≤ k
Entries = dict[Place, Terms]  # v_jj, and v_jk + v_kj. G is 0 at the places left out.
Square = tuple[Rational, dict[int, Rational]]  # c and y, for the summand c·yyᵀ of G

MAX_FACES = 3
MAX_DENOMINATOR = 64
NEGLIGIBLE = 1e-13


def vanishing_squares(
    entries: Entries, budget: Budget, most: int, needed: int | None = None
) -> list[Square] | None:
    """`most` bounds the unknowns of one program, and the index `needed` must take part."""
    return _solve(entries, budget, most, needed, MAX_FACES)


def _solve(
    entries: Entries, budget: Budget, most: int, needed: int | None, faces: int
) -> list[Square] | None:
    live = _possible(entries, budget)
    if not live or (needed is not None and (needed, needed) not in live):
        return None
    groups = _groups(live)
    while sum(len(x) * (len(x) + 1) // 2 for x in groups) > most:
        last = max(groups, key=len)[-1]
        live = _possible({x: v for x, v in live.items() if last not in x}, budget)
        groups = _groups(live)
    indices = [j for group in groups for j in group]
    if not live or (needed is not None and needed not in indices):
        return None
    guess = most_definite(_space(live, indices, budget), budget)
    if guess is None:
        return None
    guess = guess / guess.diagonal().max()
    if needed is not None and guess.diagonal()[indices.index(needed)] < 1e-7:
        return None
    values = np.maximum(np.linalg.eigvalsh(guess), NEGLIGIBLE)
    if values[0] > 1e-6 and (squares := _rounded(live, indices, guess, budget)):
        return squares
    ratios = values[:-1] / values[1:]
    for cut in np.argsort(ratios)[: 2 if faces else 0]:
        if ratios[cut] > 0.02:
            break
        floor, error = (values[cut] * values[cut + 1]) ** 0.5, 4 * ratios[cut] ** 0.5
        face = _face(guess, indices, groups, floor, min(0.05, max(1e-4, error)))
        within = _restricted(entries, face, budget)
        if squares := _solve(within, budget, most, needed, faces - 1):
            return [(c, _combined(y, face)) for c, y in squares]
    return None


def _possible(entries: Entries, budget: Budget) -> Entries:
    """Without the places that one equation forces to be 0, and the rows of such diagonal ones."""
    equations: defaultdict[Hashable, dict[Place, Rational]] = defaultdict(dict)
    crossing: defaultdict[int, list[Place]] = defaultdict(list)
    for place, vector in entries.items():
        budget.spend(1 + len(vector) // 4)
        for j in place:
            crossing[j].append(place)
        for key, c in vector.items():
            equations[key][place] = c
    live, waiting = dict(entries), list(equations)
    while waiting:
        equation = equations[waiting.pop()]
        signs = {c > 0 if j == k else None for (j, k), c in equation.items()}
        if len(equation) == 1 or signs in ({True}, {False}):
            for place in [x for j, k in equation for x in (crossing[j] if j == k else [(j, k)])]:
                for key in live.pop(place, ()):
                    del equations[key][place]
                    waiting.append(key)
    return live


def _groups(entries: Entries) -> list[list[int]]:
    """The diagonal blocks of G."""
    group = {j: [j] for j, k in entries if j == k}
    for j, k in entries:
        if group[j] is not group[k]:
            joined = sorted(group[j] + group[k])
            group |= dict.fromkeys(joined, joined)
    return [x for j, x in group.items() if j == x[0]]


def _space(entries: Entries, indices: list[int], budget: Budget) -> Array:
    """The symmetric matrices that satisfy the equations."""
    rows = {key: n for n, key in enumerate(dict.fromkeys(x for v in entries.values() for x in v))}
    equations = np.zeros((len(rows), len(entries)))
    for column, vector in enumerate(entries.values()):
        for key, c in vector.items():
            equations[rows[key], column] = c
    solutions = null_space(equations / np.abs(equations).max(axis=1, keepdims=True), budget)
    first, second = ([indices.index(place[side]) for place in entries] for side in (0, 1))
    space = np.zeros((len(solutions), len(indices), len(indices)))
    space[:, first, second] = space[:, second, first] = solutions
    return space


def _face(
    guess: Array, indices: list[int], groups: list[list[int]], floor: float, error: float
) -> dict[int, Terms]:
    """A rational basis of the range in echelon form, by pivots."""
    face = {}
    for group in groups:
        places = [indices.index(j) for j in group]
        values, vectors = np.linalg.eigh(guess[np.ix_(places, places)])
        rows, pivots = vectors[:, values > floor].T.copy(), []
        for n in range(len(rows)):
            lengths = np.linalg.norm(rows[n:], axis=0)
            pivots.append(pivot := int(np.argmax(lengths > 0.3 * lengths.max())))
            best = n + int(np.argmax(np.abs(rows[n:, pivot])))
            rows[[n, best]] = rows[[best, n]]
            row = rows[n] / rows[n, pivot]
            rows -= np.outer(rows[:, pivot], row)
            rows[n] = row
        for pivot, row in zip(pivots, rows, strict=True):
            near = {j: _nearby(float(c), error) for j, c in zip(group, row, strict=True)}
            face[group[pivot]] = {j: c for j, c in near.items() if c}
    return face


def _nearby(x: float, error: float) -> Rational:
    fits = (d for d in range(1, MAX_DENOMINATOR) if abs(x - round(x * d) / d) < error)
    denominator = next(fits, MAX_DENOMINATOR)
    return quotient(round(x * denominator), denominator)


def _restricted(entries: Entries, face: dict[int, Terms], budget: Budget) -> Entries:
    within: Entries = {}
    for m, n in combinations_with_replacement(sorted(face), 2):
        pairs = [((min(j, k), max(j, k)), j, k) for j, k in product(face[m], face[n])]
        if all(place in entries for place, _, _ in pairs):
            total = within[m, n] = {}
            for place, j, k in pairs:
                budget.spend(1 + len(entries[place]) // 2)
                share = quotient(1 + (j == k), 1 + (m == n))
                add_multiple(total, share * face[m][j] * face[n][k], entries[place])
    return {(m, n): v for (m, n), v in within.items() if (m, m) in within and (n, n) in within}


def _combined(y: dict[int, Rational], face: dict[int, Terms]) -> Terms:
    total: Terms = {}
    for j, c in y.items():
        add_multiple(total, c, face[j])
    return total


def _rounded(
    entries: Entries, indices: list[int], guess: Array, budget: Budget
) -> list[Square] | None:
    """Round the entries that are free, ever more finely, and solve for the others."""
    span: Span[Place] = Span(budget)
    relations = {x: span.add(x, entries[x]) for x in sorted(entries, key=lambda x: x[0] != x[1])}
    for scale in (2, 8, 64, 4096, 2**24):
        gram: Terms = {}
        for (j, k), relation in relations.items():
            c = round(scale * guess[indices.index(j), indices.index(k)])
            if relation is not None and c:
                add_multiple(gram, c, {(j, k): 1} | {x: -d for x, d in relation.items()})
        budget.spend(len(gram) * len(indices))
        if len(squares := list(_factored(gram, sorted(indices)))) == len(indices):
            return squares
    return None


def _factored(gram: Terms, indices: list[int]) -> Iterator[Square]:
    """LDLᵀ, for as long as the pivots are positive."""
    for j in indices:
        if (pivot := gram.get((j, j), 0)) <= 0:
            return
        y = {k: quotient(gram[j, k], pivot) for k in indices if gram.get((j, k))}
        yield Fraction(pivot), y
        add_multiple(gram, -pivot, {(k, m): y[k] * y[m] for k in y for m in y if k <= m})
