"""What a command needs to decide many claims: workers, progress, and certificate files."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from pathlib import Path

from dualsym.errors import CannotCompute, InvalidInput
from dualsym.prover import Verdict


@contextmanager
def workers(jobs: int, tasks: int) -> Iterator[Executor | None]:
    """A pool of processes that does not outlive an error or Ctrl-C, or None for one job."""
    if jobs < 1:
        raise InvalidInput(f"--jobs needs at least 1, not {jobs}")
    if min(jobs, tasks) == 1:
        yield None
        return
    earlier = set(multiprocessing.active_children())
    # Forking would copy the progress thread's locks. Ctrl-C is for the parent to act on.
    pool = ProcessPoolExecutor(
        min(jobs, tasks),
        multiprocessing.get_context("spawn"),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
    try:
        yield pool
    except BrokenProcessPool:
        raise CannotCompute("a worker process was stopped; try again with fewer --jobs") from None
    except BaseException:
        for worker in set(multiprocessing.active_children()) - earlier:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


class Progress:
    """Reports on standard error while a run lasts. A short run says nothing."""

    def __init__(self, total: int, interval: float = 2.0) -> None:
        self._total, self._done, self._interval = total, 0, interval
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._report, daemon=True)

    def __enter__(self) -> "Progress":
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._finished.set()
        self._thread.join()

    def advance(self) -> None:
        self._done += 1

    def _report(self) -> None:
        start, line, in_place = time.monotonic(), "", sys.stderr.isatty()
        while not self._finished.wait(self._interval):
            line = f"{self._done} of {self._total} done after {time.monotonic() - start:.0f} s"
            print(line, end="\r" if in_place else "\n", file=sys.stderr, flush=True)
        if in_place and line:
            print(" " * len(line), end="\r", file=sys.stderr, flush=True)


def make_directory(path: str) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InvalidInput(f"cannot make the folder {path}: {error.strerror}") from None
    return Path(path)


def write_certificate(directory: Path, verdict: Verdict) -> None:
    """Write it whole or not at all. A verdict that is not `proved` has none."""
    if verdict.certificate is None:
        return
    target = directory / f"{verdict.id}.json"
    partial = directory / f".{verdict.id}.{os.getpid()}.partial"
    try:
        try:
            partial.write_text(verdict.certificate, encoding="utf-8")
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InvalidInput(f"cannot write {target}: {error.strerror}") from None
