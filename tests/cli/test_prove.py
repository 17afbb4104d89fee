import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time

import pytest

import dualsym as ds
from dualsym.cli.batch import workers
from dualsym.cli.main import main

CLAIMS = """
claim yes "Twice is nothing"
  let A: m x n
  show pinv(pinv(A)) = A
claim no
  let A: n x n dual
  assume A^H*A = 0
  show A = 0
  expect refuted
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "mine.claims"
    path.write_text(CLAIMS)
    return path


def test_the_table_shows_verdicts_and_counterexamples(path, capsys):
    assert main(["prove", str(path), "--proof"]) == 0
    out = capsys.readouterr().out
    assert out.startswith("yes  proved")
    assert "Penrose" in out
    assert "      A = [eps]\n    A = 0 fails\n" in out
    assert out.endswith("1 proved, 1 refuted; all as expected\n")


def test_a_surprise_gives_status_1(path, capsys):
    path.write_text(CLAIMS.replace("expect refuted", ""))
    assert main(["prove", str(path)]) == 1
    assert "(expected proved)" in capsys.readouterr().out


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_json_and_certificates(path, tmp_path, capsys, jobs):
    folder = tmp_path / "new" / "folder"
    assert main(["prove", str(path), "--json", "--jobs", jobs, "--certificates", str(folder)]) == 0
    yes, no = json.loads(capsys.readouterr().out)
    assert (yes["id"], yes["verdict"], no["verdict"]) == ("yes", "proved", "refuted")
    assert yes["seconds"] >= 0
    assert ds.matrix(no["counterexample"]["A"]) == ds.matrix("[eps]")
    assert [file.name for file in folder.iterdir()] == ["yes.json"]
    assert str(ds.check_certificate(folder / "yes.json")) == yes["statement"]


@pytest.mark.parametrize("suffix", ["html", "md", "tex"])
def test_a_report_is_written_even_after_a_surprise(path, suffix):
    path.write_text(CLAIMS.replace("expect refuted", ""))
    report = path.with_suffix(f".{suffix}")
    assert main(["prove", str(path), "--report", str(report)]) == 1
    text = report.read_text("utf-8")
    assert "Twice is nothing" in text
    assert "1 proved, 1 refuted; 1 not as expected" in text


def test_a_timeout_gives_undecided(path, capsys):
    path.write_text("claim open\nlet A: n x n\nassume A^9 = 0\nshow A^8 = 0")
    assert main(["prove", str(path), "--timeout", "0.2"]) == 1
    assert "stopped at the timeout of 0.2 s" in capsys.readouterr().out


def test_a_size_error_is_one_line(path, capsys):
    path.write_text(CLAIMS.replace("= A\n", "= A^T\n"))
    assert main(["prove", str(path)]) == 2
    message = f"dualsym: {path}:4:24: cannot equate m x n and n x m: the sizes m and n differ\n"
    assert capsys.readouterr() == ("", message)


@pytest.mark.parametrize(
    "extra",
    [
        ["--jobs", "0"],
        ["--timeout", "-1"],
        ["--certificates", "PATH"],
        ["PATH", "--certificates", "unused"],
        ["absent"],
    ],
)
def test_bad_input_gives_status_2(path, capsys, extra):
    assert main(["prove", str(path), *(str(path) if x == "PATH" else x for x in extra)]) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_an_interrupt_leaves_no_worker():
    def interrupted():
        with workers(2, 2) as pool:
            pool.submit(time.sleep, 600)
            assert multiprocessing.active_children()
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert not multiprocessing.active_children()


@pytest.mark.skipif(not hasattr(signal, "pthread_sigmask"), reason="needs POSIX signals")
def test_a_worker_that_is_still_loading_does_not_hear_an_interrupt():
    with workers(2, 2) as pool:
        answer = pool.submit(abs, -1)
        for worker in multiprocessing.active_children():
            os.kill(worker.pid, signal.SIGINT)
        assert answer.result() == 1


def test_workers_end_when_their_parent_is_killed():
    script = (
        "import os, time; from dualsym.cli.batch import workers\n"
        "with workers(2, 2) as pool:\n"
        "    pool.submit(abs, 1).result(); pool.submit(time.sleep, 600); os._exit(3)"
    )
    # A worker that lived on would hold the pipes open.
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=300)
    assert ended.returncode == 3
