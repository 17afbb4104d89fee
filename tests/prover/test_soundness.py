"""The prover against the counterexample search, on claims that nobody chose."""

from collections import Counter
from contextlib import suppress
from itertools import islice
from random import Random

from dualsym.prover.budget import Budget
from dualsym.prover.kernel import certificate
from dualsym.prover.kernel.rejection import TooLarge
from dualsym.prover.refute.counterexamples import CounterexampleSearch
from dualsym.prover.search.portfolio import ProofSearch
from tests.prover.helpers import random_claim


def test_what_is_proved_holds_on_exact_instances_and_is_never_refuted():
    random, tally = Random(1), Counter()
    for _ in range(120):
        claim = random_claim(random)
        proof = None
        with suppress(TooLarge):
            proof = next(filter(None, islice(ProofSearch(claim, Budget(60)).rounds(), 3)), None)
        refuter = CounterexampleSearch(claim, Budget(60))
        refutation = next(filter(None, islice(refuter.rounds(), 4)), None)
        if proof:
            assert certificate.check(proof).statement == claim.statement
            assert refutation is None, f"{claim}\n{refutation.example.literals()}"
            tally["proved, with instances"] += refuter.instances > 10
        tally["refuted"] += refutation is not None
    assert tally["proved, with instances"] > 25
    assert tally["refuted"] > 25
