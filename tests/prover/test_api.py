import json
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest

import dualsym as ds
from dualsym.prover.search import portfolio
from tests.prover.helpers import claim, decide

TRUE = "let A: m x n | show pinv(pinv(A)) = A"
FALSE = "let A, B: n x n | show A*B = B*A"
# True at every size below 9, so that no search can settle it.
OPEN = "let A: n x n | assume A^9 = 0 | show A^8 = 0"


def test_truth_values():
    assert decide(TRUE)
    assert not decide(FALSE)
    verdict = decide(OPEN, timeout=0.3)
    assert verdict.status == "undecided"
    assert "no counterexample among" in verdict.tried[0]
    with pytest.raises(ds.Undecidable):
        bool(verdict)
    with pytest.raises(ds.InvalidInput, match="no proof"):
        verdict.proof()


@pytest.mark.parametrize(
    "body",
    [
        "let A, B, C: n x n | show (A + B + C)^200 = (C + B + A)^200",
        "over quaternion | let A, B: 12 x 12 dual | show inv(A*B)^90*(A*B)^90 = I",
        "let A, B: 1000 x 1000 | show A*B = B*A",
    ],
)
def test_a_long_step_ends_undecided(body):
    assert decide(body, timeout=0.3).status == "undecided"


def test_nothing_is_proved_unless_the_kernel_accepts_it(monkeypatch):
    other = decide("let A: m x n | show A = A").certificate
    for text in (other, other.replace('"proofs"', '"proof"')):
        monkeypatch.setattr(portfolio, "certificate_text", lambda *_, text=text: text)
        assert decide(TRUE, timeout=0.2).status == "undecided"


def test_added_hypotheses_are_listed():
    verdict = decide("let A: n x n dual | let B: n x n | show pinv(A)*A*inv(B)*B = pinv(A)*A")
    assert verdict.added_hypotheses == ("pinv(A) exists", "invertible(B)")
    assert "given invertible(B)" in str(verdict)
    assert decide(TRUE).added_hypotheses == ()


@pytest.mark.parametrize(
    ("body", "note"),
    [
        ("let A, B: n x n | assume A*B - B*A = I | show A = B", "contradict each other"),
        ("let A: n x n | assume A^2 = 0 | show inv(A) = A", "contradict each other"),
        ("let A: 1 x 1 | assume A^2 = -1 | show A = A", "contradict each other"),
        ("let A: m x n | assume A^T*A = 0 | show A = 2*A", "force every matrix to be zero"),
        ("let A: n x n | assume A^2 = 7*I, lower(A) | show A^4 = 49*I", "may be vacuous"),
    ],
)
def test_a_proof_from_empty_hypotheses_says_so(body, note):
    verdict = decide(body)
    assert verdict.status == "proved"
    assert note in verdict.notes[0]


def test_a_false_step_is_neither_assumed_nor_held_against_the_claim():
    start = "let A, B: n x n | have A*B = B*A | show (A + B)^2 = A^2 + B^2 +"
    assert decide(f"{start} 2*A*B").status == "refuted"
    verdict = decide(f"{start} A*B + B*A")
    assert verdict.status == "proved"
    assert verdict.notes[0].startswith("the step A*B = B*A is false at A = ")


def test_an_inverse_in_a_step_adds_no_hypothesis():
    assert decide("let A: n x n | have inv(A)*A = I | show pinv(A)*A = I").status == "refuted"


def test_a_step_brings_in_a_matrix_that_the_witness_needs():
    verdict = decide(
        "let A, B: n x n | have hermitian((A + B)*pinv(A + B)) | find X: n x n"
        "| show A*X*A + A*X*B + B*X*A + B*X*B = A + B"
    )
    assert (verdict.status, verdict.notes) == ("proved", ())


def test_a_wrong_witness_leaves_a_true_claim_undecided():
    verdict = decide("let A: n x n | find X: n x n = A^T | show A*X*A = A", timeout=1)
    assert verdict.status == "undecided"
    assert verdict.notes[0].startswith("the witness given does not work at A = ")


def test_proofs_print_as_text_and_latex():
    verdict = decide("let A_1: m x n | let X: n x p | assume A_1^T*A_1*X = 0 | show A_1*X = 0")
    assert "(1) A_1^H*A_1*X = 0\n      a hypothesis" in verdict.proof(raw=True)
    assert r"\item[(1)] $\mathit{A\_1}^{\mathsf{H}}" in verdict.proof(latex=True, raw=True)
    assert r"\mathit{A\_1} \, X = 0" in verdict.statement(latex=True)


@pytest.mark.parametrize(
    "pool", [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(1, get_context("spawn"))]
)
def test_many_claims_on_an_executor(pool):
    claims, seen = [claim(TRUE), claim(FALSE), claim(TRUE)], []
    with pool() as executor:
        verdicts = ds.prove_all(claims, executor=executor, progress=seen.append)
    alone = ds.prove_all(claims)
    assert [v.status for v in verdicts] == ["proved", "refuted", "proved"]
    assert [(v.certificate, v.literals) for v in verdicts] == [
        (v.certificate, v.literals) for v in alone
    ]
    assert len(seen) == 3


def test_runs_do_not_depend_on_the_hash_seed():
    bodies = [FALSE, "let A: n x n | assume A^2*pinv(A) = A | show pinv(A)*A^2 = A"]
    script = (
        "import json, sys; from tests.prover.helpers import decide;"
        "print(json.dumps([(v.certificate, v.literals) for v in map(decide, sys.argv[1:])]))"
    )
    environment = os.environ | {"PYTHONHASHSEED": "12345", "PYTHONPATH": os.pathsep.join(sys.path)}
    output = subprocess.check_output([sys.executable, "-c", script, *bodies], env=environment)
    assert json.loads(output) == [[v.certificate, v.literals] for v in map(decide, bodies)]


@pytest.mark.parametrize(
    "call",
    [
        lambda: ds.prove(claim(TRUE), timeout=0),
        lambda: ds.prove(claim(TRUE), timeout=float("nan")),
        lambda: ds.prove(claim(TRUE), over="complex"),
        lambda: ds.prove_all([TRUE]),
        lambda: ds.parse_claims(None),
        lambda: ds.load_claims(None),
        lambda: ds.check_certificate(None),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(ds.InvalidInput):
        call()
