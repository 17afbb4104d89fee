import pytest

import dualsym as ds
from tests.prover.helpers import claim

THEOREM = "over real, complex | let A: n x n hermitian | find X: n x n | show A*A = X*X*X*X"
ROOT = "over real, complex | let A: n x n hermitian | find X: n x n | show A*A = (X*X)*(X*X)"
LAST = "over real, complex | let A, X: n x n | assume A*A = (X*X)*(X*X) | show A*A = X*X*X*X"


def derive(theorem=THEOREM, root=ROOT, last=LAST):
    derivation = ds.Derivation(claim(theorem), [ds.Given(claim(root)), claim(last)])
    return ds.statement("entry", expect="proved", claims=derivation)(lambda: None)()


def test_a_chain_proves_its_theorem_and_lists_what_was_given():
    finding = derive()
    assert (finding.verdict, finding.given) == ("proved", ("c",))
    assert [step.method for step in finding.steps] == ["derivation", "given", "certificate"]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"theorem": THEOREM.replace(" hermitian", "")}, "needs hermitian(A)"),
        ({"theorem": THEOREM.replace("hermitian", "dual hermitian")}, "needs standard(A)"),
        ({"theorem": THEOREM.replace("X: n x n", "X: n x n real")}, "needs real(X)"),
        ({"theorem": THEOREM.replace("complex", "quaternion")}, "every field"),
        ({"theorem": THEOREM + ", A = X"}, "needs A = X"),
        ({"theorem": THEOREM + " | find Y: n x n"}, "matrix Y"),
        ({"root": ROOT.replace("X: n x n", "X: n x n dual")}, "needs standard(X)"),
        ({"root": ROOT.replace("n x n", "2 x 2")}, "2 x 2 matrix A"),
        ({"root": "over real, complex | find A, X: n x n | show A*A = (X*X)*(X*X)"}, "is taken"),
        ({"last": LAST + " | assume A = X*X"}, "needs A = X*X"),
        ({"last": LAST + ", inv(X)*X = I"}, "needs invertible(X)"),
        ({"last": LAST + " | let Y: n x n"}, "matrix Y"),
    ],
)
def test_a_gap_in_the_chain_fails(change, reason):
    finding = derive(**change)
    assert finding.verdict == "failed"
    assert reason in finding.steps[0].details[0]


def test_a_false_step_fails_the_chain():
    finding = derive(last=LAST + ", A = X")
    assert (finding.verdict, finding.steps[0].holds) == ("failed", False)


def test_a_theorem_that_is_only_given_is_not_proved():
    derivation = ds.Derivation(claim(ROOT), [ds.Given(claim(ROOT))])
    assert (
        ds.statement("entry", expect="proved", claims=derivation)(lambda: None)().verdict
        == "undecided"
    )


@pytest.mark.parametrize(
    "steps", [[ds.Given("a name alone")], [claim(LAST + " | expect refuted")], ["text"]]
)
def test_what_cannot_be_a_step_is_refused(steps):
    with pytest.raises(ds.InvalidInput):
        ds.Derivation(claim(THEOREM), steps)


def test_a_false_theorem_cannot_be_given():
    theorem, false, step = ds.parse_claims("""
    claim theorem
      let A: n x n
      show A^2 = A^T*A
    claim false
      let A: n x n
      show A = A^T
    claim step
      let A: n x n
      assume A = A^T
      show A^2 = A^T*A
    """)
    derivation = ds.Derivation(theorem, [ds.Given(false), step])
    finding = ds.statement("entry", expect="proved", claims=derivation)(lambda: True)()
    assert finding.verdict == "failed"
    assert finding.steps[1].details[0] == "it is false"
