"""Long waits are announced, and what the machine refuses is one line and status 2."""

import os
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import dualsym as ds
from dualsym.cli.main import main
from dualsym_numeric import progress


@pytest.fixture(autouse=True)
def small_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text("4,2\n2,10\n")


def write_table(rows, columns):
    table = np.random.default_rng(0).standard_normal((rows, columns))
    np.savetxt("a.csv", table, fmt="%.4f", delimiter=",")


def failure(line, output, status=2, lines=1):
    root = Path(__file__).parents[2]
    paths = os.pathsep.join(str(root / folder) for folder in ("", "numeric", "proofs"))
    done = subprocess.run(
        [sys.executable, "-m", "dualsym", *line.split()],
        stdout=output,
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, "PYTHONPATH": paths},
    )
    assert (done.returncode, done.stderr.count("\n")) == (status, lines), done.stderr
    return done.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("line", ["factor lu a.csv", "--help"])
def test_a_full_disk(line):
    with Path("/dev/full").open("w") as full:
        assert "make room" in failure(line, full)


def test_a_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        assert failure("factor lu a.csv", pipe, status=141, lines=0) == ""


def raising(error):
    def call(*arguments, **options):
        raise error

    return call


@pytest.mark.parametrize("command", ["factor lu", "prove", "check"])
def test_no_memory(monkeypatch, capsys, command):
    monkeypatch.setattr("dualsym.files.text._within", raising(MemoryError))
    assert main([*command.split(), "a.csv"]) == 2
    assert capsys.readouterr().err.startswith("dualsym: out of memory")


def test_a_small_file_takes_little_memory():
    np.save("a.npy", np.eye(2))
    ds.load("a.npy")
    tracemalloc.start()
    try:
        ds.load("a.npy")
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("shape", "stopped", "options", "announced"),
    [
        ((100, 100), "qr", "", True),
        ((400, 400), "load", "", True),
        ((400, 400), "load", "--backend float", False),
        ((60_000, 3), "load", "", False),
        ((10, 10), "qr", "", False),
    ],
)
def test_exact_work_is_announced_first(monkeypatch, capsys, shape, stopped, options, announced):
    write_table(*shape)
    monkeypatch.setattr(ds, stopped, raising(KeyboardInterrupt))
    assert main(f"factor qr a.csv {options}".split()) == 130
    assert ("or so; --backend float" in capsys.readouterr().err) == announced


def test_progress_covers_reading_and_the_residuals(monkeypatch, capsys):
    write_table(40, 40)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_REFRESH_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["factor", "lu", "a.csv"]) == 0
    printed, shown = capsys.readouterr()
    assert "reading a.csv: 0 s, row 1 of 40" in shown
    assert "product row 40 of 40" in shown.partition("checking the residuals")[2]
    assert ": 0 in the standard part" in printed
