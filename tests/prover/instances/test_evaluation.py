from contextlib import suppress
from random import Random

import pytest

from dualsym.prover.arithmetic.small import Unwieldy
from dualsym.prover.budget import Budget
from dualsym.prover.instances.literals import literal
from dualsym.prover.instances.trials import Trials
from dualsym.prover.refute.recheck import Recheck
from tests.prover.helpers import FIELDS, claim, random_declarations, random_expression


@pytest.mark.parametrize("field", FIELDS)
def test_the_fast_arithmetic_agrees_with_exact_matrices(field):
    random, compared = Random(7), 0
    for _ in range(40):
        x, y = (random_expression(random, field, 3) for _ in range(2))
        declared = random_declarations(random, field)
        stated = claim(f"over {field} | {declared} | show [{x}, {y}] = [A, B]")
        trials, tree = Trials(stated, Budget(60)), stated.statement.show[0][1]
        if instance := trials.draw(field, 3):
            with suppress(Unwieldy):
                recheck = Recheck(trials.example(instance), Budget(60))
                assert recheck.satisfies_hypotheses(stated.statement)
                assert recheck.holds(("=", tree, literal(instance.value(trials.terms[tree]))))
                compared += 1
    assert compared > 15


def test_numbers_that_outgrow_any_use_are_given_up():
    stated = claim(f"show [{'9' * 900}]^9 = 0")
    trials = Trials(stated, Budget(60))
    with pytest.raises(Unwieldy):
        trials.draw("real", 1).holds(trials.terms[stated.statement.show[0]])
