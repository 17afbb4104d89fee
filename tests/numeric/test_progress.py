import re
import sys
import time

import pytest

import dualsym as ds
from dualsym_numeric import progress


@pytest.mark.parametrize("name", ["exact", "mp"])
@pytest.mark.parametrize("terminal", [True, False])
def test_a_long_run_shows_progress_on_a_terminal_only(name, terminal, monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    ds.eigh(ds.matrix("[1, 1; 1, eps]", backend=name))
    printed, shown = capsys.readouterr()
    assert printed == ""
    assert (f"dualsym, 2×2 ({name}" in shown) == terminal
    assert shown.split("\r")[-2:][0].strip() == ""


@pytest.mark.parametrize("call", [ds.inv, lambda A: A @ A, str])
def test_a_long_exact_call_names_a_way_out_in_a_log(call, monkeypatch, capsys):
    A = ds.matrix("[x, 1; 1, y + eps]")
    monkeypatch.setattr(progress, "QUIET_LOG_SECONDS", 0)
    call(A)
    printed, shown = capsys.readouterr()
    assert printed == ""
    assert re.fullmatch(r"(dualsym, .*: \d+ s.*; numbers .*\n)+", shown)


def written_once_it_holds(capsys, text):
    shown, deadline = "", time.monotonic() + 60
    while text not in shown and time.monotonic() < deadline:
        time.sleep(0.01)
        printed, more = capsys.readouterr()
        assert printed == ""
        shown += more
    return shown


@pytest.mark.parametrize("limit", ["QUIET_SECONDS", "QUIET_LOG_SECONDS"])
def test_a_batch_names_the_task_in_hand_and_its_steps_say_nothing(limit, monkeypatch, capsys):
    monkeypatch.setattr(progress, limit, 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: limit == "QUIET_SECONDS")
    with progress.counted("work", ["first", "second", "third"]) as done:
        done("first")
        done("third")
        ds.eigh(ds.matrix("[1, 1; 1, eps]"))
        shown = written_once_it_holds(capsys, "at second")
    assert re.search(r"work: \d+ s, 2 of 3 done, at second", shown)
    assert "dualsym" not in shown


def test_a_log_hears_nothing_of_a_run_that_a_terminal_would_show(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_REFRESH_SECONDS", 0.001)
    with progress.counted("work", ["only"]):
        time.sleep(0.05)
    assert capsys.readouterr().err == ""


def test_proving_many_claims_names_the_next(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_LOG_SECONDS", 0)
    claims = ds.parse_claims("".join(f"claim {x}\n let A: n x n\n show A = A\n" for x in "pq"))
    shown = []
    ds.prove_all(
        claims,
        progress=lambda v: v.id == "p" and shown.append(written_once_it_holds(capsys, "at q")),
    )
    assert "1 of 2 done, at q" in shown[0]
