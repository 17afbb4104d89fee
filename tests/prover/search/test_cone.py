import random

import pytest
from scipy.optimize import linprog

from dualsym.prover.budget import Budget
from dualsym.prover.search.bases import cone


def total(vectors, weights, length):
    return [sum(c * vectors[x][n] for x, c in weights.items()) for n in range(length)]


@pytest.mark.parametrize("greedy", [0, 100])
def test_weights_are_exact_and_found_whenever_highs_finds_some(greedy, monkeypatch):
    monkeypatch.setattr(cone, "GREEDY_PIVOTS", greedy)
    rng, outcomes = random.Random(greedy), set()
    for _ in range(80):
        length = rng.randint(1, 5)
        target, *columns = (
            {n: rng.choice([0, 0, 1, -1, 2, -3]) for n in range(length)}
            for _ in range(rng.randint(2, 10))
        )
        vectors = dict(enumerate(columns))
        weights = cone.nonnegative_weights(vectors, target, Budget(60))
        matrix = [[v[n] for v in columns] for n in range(length)]
        expected = linprog([0] * len(columns), A_eq=matrix, b_eq=list(target.values())).success
        assert (weights is not None) == expected
        outcomes.add(expected)
        if expected:
            assert all(c > 0 for c in weights.values())
            assert total(vectors, weights, length) == list(target.values())
    assert outcomes == {True, False}


def test_a_vanishing_sum_is_not_empty():
    vectors = {"a": {0: 1}, "b": {0: -2, 1: 1}, "c": {1: -1}, "d": {2: 1}}
    weights = cone.vanishing_weights(vectors, Budget(60))
    assert {x: 4 * c for x, c in weights.items()} == {"a": 2, "b": 1, "c": 1}
    del vectors["c"]
    assert cone.vanishing_weights(vectors, Budget(60)) is None
