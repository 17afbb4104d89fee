import pytest

import dualsym as ds
from dualsym.reports.terminal import table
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


def finding_of(*parts):
    return ds.statement("entry", expect="proved", claims=parts)(lambda: True)()


def test_a_derivation_has_one_certificate_that_names_what_was_given():
    step = derive().steps[0]
    replayed = ds.check_certificate(step.verdict.certificate)
    assert replayed.statement == claim(THEOREM).statement
    assert [axiom.statement for axiom in replayed.axioms] == [claim(ROOT).statement]


def test_a_false_theorem_is_not_derived_from_a_given_that_is_hard_to_refute():
    theorem, false, step = ds.parse_claims("""
    claim theorem
      over complex
      let A: n x n
      assume A^2 = 0
      show A = 0
    claim diagonalizable
      over complex
      let A: n x n
      find P: n x n invertible
      find D: n x n diagonal
      show A*P = P*D
    claim step
      over complex
      let A: n x n
      let P: n x n invertible
      let D: n x n diagonal
      assume A^2 = 0, A*P = P*D
      have D*D = 0, D = 0
      show A = 0
    """)
    assert finding_of(ds.Derivation(theorem, [ds.Given(false), step])).verdict == "failed"


def test_the_table_shows_a_hypothesis_that_a_derivation_adds():
    theorem = claim("let A: n x n | show inv(A)*A = I")
    lines = list(table([finding_of(ds.Derivation(theorem, [theorem]))]))
    assert [line.strip() for line in lines].count("assuming: invertible(A)") == 2


def test_an_axiom_is_listed_but_proves_nothing_alone():
    axiom, theorem = ds.parse_claims("""
    axiom square "A square"
      let A: n x n symmetric
      show symmetric(A*A)
    claim mine
      let B: n x n symmetric
      use spectral with A = B giving W, D
      find V: n x n orthogonal = W
      show diagonal(V^T*B*V)
    """)
    assert finding_of(axiom).verdict == "reproduced"
    found = finding_of(axiom, theorem)
    assert (found.verdict, found.given) == ("proved", ("A square", "The spectral theorem"))
    assert found.to_json()["axioms"] == ["square", "spectral"]


def test_an_axiom_of_a_catalogue_is_an_entry(tmp_path):
    (tmp_path / "a.claims").write_text("axiom same\nlet A: n x n\nshow A = A\n")
    (found,) = ds.verify(catalogue=tmp_path)
    assert (found.verdict, found.as_expected) == ("given", True)
    assert list(table([found]))[-1] == "1 given; all as expected"
