import json

import pytest

from dualsym.cli.main import main

SCRIPT = """
import dualsym as ds

@ds.statement("holds", "ε² = 0", expect="proved")
def holds():
    return ds.eps * ds.eps == 0

@ds.statement("is-false", expect="refuted")
def is_false():
    "Every nonzero matrix has a nonzero square."
    A = ds.matrix("[eps]")
    yield ds.Check("A ≠ 0 and A² = 0", A != 0 and A @ A == 0)
    yield ds.Counterexample({"A": A})

@ds.statement("surprise")
def surprise():
    yield ds.Check("ε is zero", ds.eps == 0)
"""


@pytest.fixture
def script(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(SCRIPT, encoding="utf-8")
    return path


def test_ids_and_json(capsys):
    assert main(["verify", "example-hankel", "eta-example", "--json"]) == 0
    records = json.loads(capsys.readouterr().out)
    assert [(r["id"], r["verdict"]) for r in records] == [
        ("example-hankel", "reproduced"),
        ("eta-example", "proved"),
    ]
    assert all(record["seconds"] >= 0 for record in records)


def test_a_surprise_exits_with_1_and_shows_the_false_check(script, capsys):
    assert main(["verify", "--catalogue", str(script.parent)]) == 1
    output = capsys.readouterr().out
    assert "A = [eps]" in output
    assert "ε is zero" in output
    assert "1 not as expected" in output


def test_a_refutation_has_its_counterexample_in_json(script, capsys):
    assert main(["verify", "is-false", "--json", "--catalogue", str(script)]) == 0
    assert json.loads(capsys.readouterr().out)[0]["counterexample"] == {"A": "[eps]"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["example-hankle"], "did you mean example-hankel"),
        (["--catalogue", "no-such"], "no catalogue"),
    ],
)
def test_bad_input_exits_with_2(arguments, message, capsys):
    assert main(["verify", *arguments]) == 2
    assert message in capsys.readouterr().err
