import re
import sys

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
