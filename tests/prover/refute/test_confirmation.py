"""Refutations in the whole language: what they say, and what they rest on."""

import pytest

import dualsym as ds
from dualsym.cli.main import main
from dualsym.prover.budget import Budget
from dualsym.prover.instances.evaluation import Truth
from dualsym.prover.instances.quantifiers import Quantifiers
from dualsym.prover.refute.counterexamples import CounterexampleSearch
from tests.prover.helpers import claim, decide

SQUARE = "let A, B: n x n | "
# Each with the least size at which it fails.
BY_VALUES = {
    "show unique(X: n x n, A*X*A = A)": 1,
    "show forall(X: n x n, A*X = X*A)": 2,
    "assume exists(P: n x n invertible, A*P = P*B) | show A*B = B*A": 2,
    "assume exists(p: natural, A^p = 0) | show A^2 = 0": 3,
    "assume A >= 0, A <= B | show A^2 <= B^2": 2,
    "assume exists(group(A)), exists(group(B)) | show exists(group(A*B))": 2,
    "show range(A + eps*B) <= range((A + eps*B)*(A + eps*B)^T)": 1,
    "show rank(A + B) = rank(A) + rank(B) iff A^T*B = 0": 2,
    "show norm(A*B) >= norm(A)*norm(B)": 2,
    "assume A > 0, B > 0 | show sqrtm(A + B) = sqrtm(A) + sqrtm(B)": 1,
    "assume norm([A, B]) = sqrt(2) | show A = B": 1,
}
BY_CERTIFICATE = {
    "find X: n x n | show A*X = I": 1,
    "show unique(X: n x n, A*X = I)": 1,
    "assume invertible(A) | show not unique(X: n x n, A*X = I)": 1,
    "show exists(L: n x n unit-lower, U: n x n upper, A = L*U)": 2,
    "show exists(X: n x n, forall(Y: n x n, A*Y = Y*X))": 2,
    "assume forall(y: n x 1, exists(x: n x 1, A*x = y)) | show symmetric(A)": 2,
    "assume forall(X: n x n symmetric, trace(X*A) = trace(X*B)) | show A = B": 2,
    "show A >= 0 iff forall(v: n x 1, v^T*A*v >= 0)": 2,
    "let p: natural | show exists(X: n x n, A^(p + 1)*X = A^p)": 1,
    "assume A = 0 | show exists(X: n x n, X = A + eps*I or X > A, X = A)": 1,
}


@pytest.mark.parametrize(("body", "size"), (BY_VALUES | BY_CERTIFICATE).items())
def test_refuted_at_the_least_size_with_a_certificate_only_for_an_absence(body, size):
    verdict = decide(SQUARE + body)
    assert (verdict.status, verdict.sizes) == ("refuted", {"n": size})
    if body in BY_VALUES:
        assert verdict.certificate is None
        with pytest.raises(ds.InvalidInput, match="no proof"):
            verdict.proof()
    else:
        stated = str(ds.check_certificate(verdict.certificate))
        assert all(f"assume {x} = {text}" in stated for x, text in verdict.literals.items())


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        (
            "define C = A*B - B*A | show C = 0 iff C^2 = 0",
            "the direction C^2 = 0 implies C = 0 fails",
        ),
        ("define S = A + B | show S = B + A and S = A", "S = A fails"),
        ("show A = 0 iff A^T = 0 iff B*A = 0", "the direction B*A = 0 implies A = 0 fails"),
        ("assume A = 0 | show forall(X: n x n idempotent, X = A)", "X = A) fails, with X = [1]"),
        ("find X, Y: n x n | show X*Y - Y*X = A", "the goals have no solution X, Y"),
    ],
)
def test_the_reason_names_what_fails(body, reason):
    assert decide(SQUARE + body).reason.endswith(reason)


def test_naturals_and_scalars_are_part_of_the_counterexample():
    verdict = decide("let c: scalar positive | let p: natural | show c^p >= c")
    c, p = (verdict.counterexample[name][0, 0] for name in "cp")
    assert 0 < c ** int(verdict.literals["p"][1:-1]) == c**p < c


def test_a_size_that_is_a_product_is_shrunk():
    verdict = decide("let A: m*n x 2*n | assume rank(A) >= 3 | show A = 0")
    assert verdict.sizes == {"m": 2, "n": 2}
    assert verdict.literals["A"].count("1") == 3


def test_the_certificate_of_an_absence_is_written_and_replayed(tmp_path, capsys):
    source = tmp_path / "a.claims"
    source.write_text("claim onto\nlet A: n x n\nshow exists(X: n x n, A*X = I)\nexpect refuted\n")
    assert main(["prove", str(source), "--certificates", str(tmp_path)]) == 0
    assert "certified at these values: not exists(" in capsys.readouterr().out
    assert main(["check", str(tmp_path / "onto.json")]) == 0
    assert "assume A = [0]\n  show not exists(X: 1 x 1, A*X = I)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("body", "truth"),
    [
        ("show exists(X: n x n, X = A)", Truth.FALSE),
        ("show unique(X: n x n, X = A)", Truth.FALSE),
        ("show forall(X: n x n, X + A = A + X)", Truth.TRUE),
        ("show forall(X: n x n, X + A = std(X) + A)", Truth.TRUE),
        ("show forall(X: n x n symmetric, X + A = X^T + A)", Truth.TRUE),
        ("show forall(p: natural, p + norm(A) >= norm(A))", Truth.TRUE),
        ("assume forall(X: n x n, X = A) | show A != A", Truth.FALSE),
    ],
)
def test_a_fault_in_the_search_for_witnesses_cannot_refute(body, truth, monkeypatch):
    def search(self, instance, formula):
        a = instance.matrices["A"]
        values = {"X": a.times_eps() if "std" in body else a, "p": -a}
        name = formula[1][1]
        return truth, {name: values[name]} if truth else {}

    monkeypatch.setattr(Quantifiers, "search", search)
    refuter = CounterexampleSearch(claim("let A: n x n | " + body), Budget(60))
    assert next(refuter.rounds()) is None
    assert refuter.instances > 0


def test_a_witness_that_is_irrational_is_not_taken_for_an_absence():
    stated = claim("let A: 1 x 1 positive | show exists(X: 1 x 1, X^2 = A)")
    refuter = CounterexampleSearch(stated, Budget(60))
    assert next(refuter.rounds()) is None
    assert refuter.instances > 0
