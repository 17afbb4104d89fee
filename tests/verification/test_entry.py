import numpy as np
import pytest

import dualsym as ds

WITNESS = ds.Counterexample({"A": ds.matrix("[eps]")})


@pytest.mark.parametrize(
    ("evidence", "expect", "verdict"),
    [
        (True, "reproduced", "reproduced"),
        ([ds.Check("a", np.True_), True], "proved", "proved"),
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


def test_an_entry_that_raises_fails_and_one_that_cannot_decide_is_undecided():
    assert ds.statement("entry")(lambda: ds.inv("[eps]"))().verdict == "failed"
    assert ds.statement("entry")(lambda: ds.scalar("x") > 0)().verdict == "undecided"


def test_the_decorator_needs_an_id_and_a_known_verdict():
    with pytest.raises(ds.InvalidInput, match="no id"):
        ds.statement(lambda: True)
    with pytest.raises(ds.InvalidInput, match="expect"):
        ds.statement("entry", expect="true")
