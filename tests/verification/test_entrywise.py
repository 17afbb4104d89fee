import pytest

import dualsym as ds
from tests.prover.helpers import claim

GIVEN = "let D: n x n real diagonal | let B: n x n"
GAPS = f"{GIVEN} | find K: n x n | find C: n x n = B - K*D + D*K"
SUMS = f"{GIVEN} | find K: n x n | find C: n x n = B - K*D - D*K"
ROOT = "let R: n x n real diagonal"
DIVIDED = {"K": "B"}


def decide(body, **quotients):
    return ds.Entrywise(claim(body), "D", **quotients).decide(60)


def test_true_identities():
    assert decide(f"over real, quaternion | {GAPS} | show C*D = D*C", by_gaps=DIVIDED).holds
    assert decide(f"{SUMS} | show C*D = -D*C", by_sums=DIVIDED).holds
    assert decide(f"{ROOT} | {SUMS} | assume D = R*R | show C*D = 0", by_sums=DIVIDED).holds


@pytest.mark.parametrize(
    ("body", "quotients", "place"),
    [
        (f"{GAPS} | show diagonal(C)", {"by_gaps": DIVIDED}, "(a, a)"),
        (f"{GAPS} | show C*D = D*C", {"by_sums": DIVIDED}, "(a, b)"),
        (f"{SUMS} | show C*D = 0", {"by_sums": DIVIDED}, "(a, -a)"),
        (f"let R: n x n | {SUMS} | assume D = R*R | show C*D = 0", {"by_sums": DIVIDED}, "(a, -a)"),
        (f"{ROOT} | {SUMS} | assume D = R*R | show C = 0", {"by_sums": DIVIDED}, "(a, 0)"),
        (f"over real, complex | {GIVEN} | show B^T = B^H", {}, "over complex"),
        (f"over quaternion | {GIVEN} | show eta*i*D = i*eta*D", {}, "over quaternion"),
        (f"over complex | {GIVEN} symmetric | show hermitian(B)", {}, "over complex"),
    ],
)
def test_a_claim_that_fails_in_one_case_fails(body, quotients, place):
    step = decide(body, **quotients)
    assert step.holds is False
    assert place in step.details[-1]


@pytest.mark.parametrize(
    ("body", "quotients"),
    [
        # True at size 2 and false beyond it.
        (f"{GIVEN} skew-symmetric | let C: n x n skew-symmetric | show B*C = C*B", {}),
        (f"{GIVEN} | show tril(B, -1)^2 = 0", {}),
        (f"{GIVEN} | show pinv(pinv(B)) = B", {}),
        (f"{GIVEN} | show unitary(B)", {}),
        (f"{GIVEN} | find K: n x n = B*B | show K = K", {}),
        (f"{GIVEN} dual | show inf(B) = 0", {}),
        (f"{GIVEN} | let C: n x m | show D*C = D*C", {}),
        ("let D: n x n real | let B: n x n | show D*B = D*B", {}),
        (f"{GAPS} | show C = C", {}),
        (f"{GAPS} | show C = C", {"by_gaps": {"K": "C"}}),
        (f"{GAPS} | show C = C", {"by_gaps": DIVIDED, "by_sums": DIVIDED}),
    ],
)
def test_what_one_pair_of_indices_cannot_settle_is_refused(body, quotients):
    with pytest.raises(ds.InvalidInput, match="cannot be checked entrywise"):
        ds.Entrywise(claim(body), "D", **quotients)


def test_notes_are_kept():
    step = decide(f"{GIVEN} | show (D*B)^H = B^H*D")
    assert step.holds
    assert "no field was named" in step.details[-1]
    assert step.verdict.notes


def test_an_expected_refutation_is_looked_for():
    assert decide(f"{GIVEN} | show D*B = B*D | expect refuted").method == "counterexample"
    assert decide(f"{GAPS} | show C*D = D*C | expect refuted", by_gaps=DIVIDED).holds is False
