import pytest

from dualsym.prover.budget import Budget
from dualsym.prover.instances.trials import Trials
from dualsym.prover.operators import PROPERTIES, PUBLIC_PROPERTIES
from tests.prover.helpers import claim

DRAWS = 40


def drawn(body, field="quaternion", **sizes):
    trials = Trials(claim(f"over {field} | {body} | show A = A"), Budget(60))
    return list(filter(None, (trials.draw_at(field, sizes) for _ in range(DRAWS))))


@pytest.mark.parametrize("name", PUBLIC_PROPERTIES)
def test_each_property_is_sampled_with_an_eps_part(name):
    size = "1 x 1" if PROPERTIES[name].size == "1 1" else "n x n"
    values = [x.matrices["A"] for x in drawn(f"let A: {size} dual {name}", n=3)]
    assert sum(x.rank() > 0 and not x.infinitesimal().is_zero() for x in values) >= 5


@pytest.mark.parametrize("sort", ["", "dual"])
@pytest.mark.parametrize(
    "hypothesis",
    [
        "A <= B",
        "0 <= A, A < B",
        "range(A) <= range(B)",
        "kernel(A) = kernel(B)",
        "rank(A*B) = rank(A)",
        "exists(group(A)), exists(core(B))",
        "A*B = B*A",
        "idempotent(A + B), nilpotent(A)",
        "exists(X: n x n, A = B*X*B)",
        "A*B = 0 or A = B^H, not A = B",
    ],
)
def test_hypotheses_have_degenerate_instances_that_are_not_zero(hypothesis, sort):
    instances = drawn(f"let A, B: n x n {sort} | assume {hypothesis}", "complex", n=3)
    ranks = [[x.rank() for x in instance.matrices.values()] for instance in instances]
    assert len(ranks) >= 10
    assert sum(0 < min(pair) < 3 for pair in ranks) >= 3


def test_a_natural_is_a_whole_number_whatever_equation_it_is_in():
    instances = drawn("let A: scalar | let p: natural | assume 2*p = A + 1, p >= 1", "real")
    values = {str(x.matrices["p"].std[0, 0]) for x in instances}
    assert {"1", "2", "3"} <= values <= set("1234567")
