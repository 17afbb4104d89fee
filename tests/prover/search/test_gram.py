"""Exact sums of squares, on polynomials in commuting variables."""

import random
from itertools import combinations_with_replacement

import pytest

from dualsym.prover.budget import Budget
from dualsym.prover.kernel.polynomials import collect
from dualsym.prover.search.bases.gram import vanishing_squares

MONOMIALS = dict(enumerate(["", "x", "y", "xx", "xy", "yy"], 1))


def square(weight, y, monomials=MONOMIALS):
    for j in y:
        for k in y:
            yield "".join(sorted(monomials[j] + monomials[k])), weight * y[j] * y[k]


def solve(target, monomials=MONOMIALS):
    entries = {(0, 0): {word: -c for word, c in target.items()}}
    for j, k in combinations_with_replacement(monomials, 2):
        entries[j, k] = {"".join(sorted(monomials[j] + monomials[k])): 1 + (j != k)}
    return vanishing_squares(entries, Budget(60), 500, needed=0)


@pytest.mark.parametrize("seed", range(20))
def test_a_sum_of_squares_is_found_exactly(seed):
    rng = random.Random(seed)
    roots = [{j: rng.randint(-2, 2) for j in MONOMIALS} for _ in range(rng.choice([1, 1, 6]))]
    target = collect(term for y in roots for term in square(1, y))
    squares = solve(target)
    (scale,) = [c for c, y in squares if 0 in y]
    assert all(c > 0 for c, _ in squares)
    total = collect(term for c, y in squares if 0 not in y for term in square(c / scale, y))
    assert total == target


def test_a_polynomial_with_a_negative_value_is_none():
    assert solve({"xx": 1, "xy": 3, "yy": 1}) is None


def test_motzkins_polynomial_is_none():
    cubics = MONOMIALS | dict(enumerate(["xxx", "xxy", "xyy", "yyy"], 7))
    assert solve({"xxxxyy": 1, "xxyyyy": 1, "xxyy": -3, "": 1}, cubics) is None
