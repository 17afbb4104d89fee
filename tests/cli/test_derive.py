import json

import pytest

import dualsym as ds
from dualsym.cli.main import main

QUESTIONS = """
claim linear "AX = B"
  over complex
  let A: m x n
  let B: m x p
  find X: n x p
  show A*X = B
claim calculus
  let A: n x n dual
  let X, B: n x n
  derive parts(inv(A)), simplify(X*B + X*X)
  derive diff(inv(X), X), diff(X^2, X, B), grad(trace(B*X), X)
claim bound
  let A: n x n invertible
  show exists(X: n x n, A*X = I)
claim factors
  let A: n x n dual
  let L: n x n dual unit-lower
  let U: n x n dual upper invertible
  show A = L*U
  derive solve(inf(L), inf(U))
"""


def run(tmp_path, text, *flags, command="derive"):
    (path := tmp_path / "mine.claims").write_text(text)
    return main([command, str(path), *flags])


def test_text(tmp_path, capsys):
    assert run(tmp_path, QUESTIONS, "--certificates", str(tmp_path / "proofs")) == 0
    lines = [line.strip() for line in capsys.readouterr().out.splitlines()]
    assert lines[:4] == [
        "linear  AX = B",
        "X = pinv(A)*B + (I - pinv(A)*A)*W",
        "for any W: n x p",
        "if (I - A*pinv(A))*B = 0",
    ]
    assert {
        "inf(inv(A)) = -inv(std(A))*inf(A)*inv(std(A))",
        "d(inv(X)) = -inv(X)*dX*inv(X)",
        "grad_X(trace(B*X)) = B^T",
        "X = inv(A)",
        "inf(L) = std(L)*tril(inv(std(L))*inf(A)*inv(std(U)), -1)",
    } <= set(lines)
    assert len([ds.check_certificate(path) for path in (tmp_path / "proofs").iterdir()]) == 8


def test_latex_and_json(tmp_path, capsys):
    first = QUESTIONS[: QUESTIONS.index("claim bound")]
    assert run(tmp_path, first, "--latex") == 0
    latex = capsys.readouterr().out
    assert "\\begin{align*}\n& X = A^{\\dagger} \\, B" in latex
    assert r"\nabla_{X}" in latex
    assert run(tmp_path, first, "--json") == 0
    record = json.loads(capsys.readouterr().out)[0]
    assert (record["version"], record["particular"]) == (1, {"X": "pinv(A)*B"})


def test_what_is_not_derived_does_not_stop_the_rest(tmp_path, capsys):
    text = "claim a\n let A: n x n dual\n derive parts(drazin(A)), parts(A^2)"
    assert run(tmp_path, text) == 1
    output = capsys.readouterr().out
    assert "not derived: the language has no formula" in output
    assert "std(A^2) = std(A)^2" in output


@pytest.mark.parametrize(
    ("line", "command", "message"),
    [
        ("show A = A", "derive", "nothing to derive"),
        ("derive expand(A)", "derive", "mine.claims:3:9: derive takes"),
        ("derive A = A", "derive", "derive takes"),
        ("derive grad(trace(A), A^2)", "derive", "the variable must be"),
        ("derive diff(A, A, [A, A])", "derive", "of its own size"),
        ("derive solve(A)", "derive", "after its equations"),
        ("derive simplify(A)", "prove", "run it with `dualsym derive`"),
    ],
)
def test_slips(tmp_path, capsys, line, command, message):
    assert run(tmp_path, f"claim a\n let A: n x n\n {line}", command=command) == 2
    assert message in capsys.readouterr().err


def test_prove_prints_witnesses(tmp_path, capsys):
    text = "claim a\n let A: m x n\n find X: n x m\n show A*X*A = A"
    assert run(tmp_path, text, command="prove") == 0
    assert "with X = pinv(A)" in capsys.readouterr().out
