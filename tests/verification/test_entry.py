import numpy as np
import pytest

import dualsym as ds
from tests.prover.helpers import claim

WITNESS = ds.Counterexample({"A": ds.matrix("[eps]")})


@pytest.mark.parametrize(
    ("evidence", "expect", "verdict"),
    [
        (True, "reproduced", "reproduced"),
        ([ds.Check("a", np.True_), True], "proved-at-sizes", "proved-at-sizes"),
        (True, "proved", "reproduced"),
        ([True, ds.Check("b", False)], "proved", "failed"),
        ([True, WITNESS], "refuted", "refuted"),
        ([True, WITNESS], "proved", "refuted"),
        ([False, WITNESS], "refuted", "failed"),
        ([WITNESS], "refuted", "undecided"),
        (True, "refuted", "undecided"),
        (None, "proved", "undecided"),
        ([], "proved", "undecided"),
        ("proved", "proved", "failed"),
        (ds.Check("a residual", 1e-3), "proved", "failed"),
        (ds.Check("a function", lambda: False), "proved", "failed"),
        (ds.eye(1), "proved", "failed"),
        ([True, ds.Counterexample({"A": ds.matrix([[0.5]])})], "refuted", "failed"),
    ],
)
def test_the_verdict_follows_from_the_evidence(evidence, expect, verdict):
    finding = ds.statement("entry", expect=expect)(lambda: evidence)()
    assert finding.verdict == verdict
    assert finding.as_expected == (verdict == expect)


TRUE, FALSE = "let A: m x n | show pinv(pinv(A)) = A", "let A: n x n | show A = A^T"
OPEN = "let A: n x n | assume A^9 = 0 | show A^8 = 0 | expect undecided"


@pytest.mark.parametrize(
    ("bodies", "evidence", "expect", "verdict"),
    [
        ([TRUE], None, "proved", "proved"),
        ([TRUE], False, "proved", "failed"),
        ([TRUE, FALSE], True, "proved", "failed"),
        ([TRUE, OPEN], True, "proved", "undecided"),
        ([TRUE], WITNESS, "refuted", "undecided"),
        ([TRUE + " | expect refuted"], [True, WITNESS], "refuted", "failed"),
        ([FALSE + " | expect refuted"], None, "refuted", "refuted"),
        ([FALSE + " | expect refuted"], None, "proved", "refuted"),
        ([], True, "proved", "reproduced"),
    ],
)
def test_claims_are_evidence_too(bodies, evidence, expect, verdict):
    claims = [ds.Given("A classical theorem"), *map(claim, bodies)]
    entry = ds.statement("entry", expect=expect, claims=claims)(lambda: evidence)
    finding = entry(timeout=0.5 if OPEN in bodies else 60)
    assert (finding.verdict, finding.given) == (verdict, ("A classical theorem",))
    assert bool(finding.counterexample) == (verdict == "refuted")


def test_an_entry_that_raises_fails_and_one_that_cannot_decide_is_undecided():
    assert ds.statement("entry")(lambda: ds.inv("[eps]"))().verdict == "failed"
    assert ds.statement("entry")(lambda: ds.scalar("x") > 0)().verdict == "undecided"


def test_the_decorator_needs_an_id_and_a_known_verdict():
    with pytest.raises(ds.InvalidInput, match="no id"):
        ds.statement(lambda: True)
    with pytest.raises(ds.InvalidInput, match="expect"):
        ds.statement("entry", expect="true")
    with pytest.raises(ds.InvalidInput, match="load_claims"):
        ds.statement("entry", claims="mine.claims")
