"""What a command needs to decide many claims: workers, progress, and certificate files."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dualsym.errors import CannotCompute, InvalidInput
from dualsym.files.atomic import write_atomically
from dualsym.prover import Claim, Verdict


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl-C takes effect afterwards, and a process started meanwhile never hears of it."""
    is_main = threading.current_thread() is threading.main_thread()
    if not (is_main and hasattr(signal, "pthread_sigmask")):
        yield
        return
    heard: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
    if heard:
        signal.raise_signal(signal.SIGINT)


class _Pool(ProcessPoolExecutor):
    def submit(self, task: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        """A worker starts here, and would print a traceback if interrupted while it loads."""
        with _interrupts_held():
            return super().submit(task, *arguments, **options)


def _start_worker() -> None:
    """Ctrl-C is for the parent to act on. If the parent is killed, the worker ends with it."""

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def workers(jobs: int, tasks: int) -> Iterator[Executor | None]:
    """A pool of processes that does not outlive an error or Ctrl-C, or None for one job."""
    if jobs < 1:
        raise InvalidInput(f"--jobs needs at least 1, not {jobs}")
    if min(jobs, tasks) == 1:
        yield None
        return
    earlier = set(multiprocessing.active_children())
    # Forking would copy the progress thread's locks.
    pool = _Pool(min(jobs, tasks), multiprocessing.get_context("spawn"), _start_worker)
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


def certificate_folder(path: str | None, claims: Iterable[Claim]) -> Path | None:
    """Make the folder, if one is asked for. Ids name the files, and some systems ignore case."""
    if not path:
        return None
    for claim_id, count in Counter(claim.id.casefold() for claim in claims).items():
        if count > 1:
            raise InvalidInput(f"{count} claims would be written to {claim_id}.json; rename them")
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InvalidInput(f"cannot make the folder {path}: {error.strerror}") from None
    return Path(path)


def write_certificate(folder: Path, verdict: Verdict) -> None:
    """A proved verdict has one, and so has a refutation that says what does not exist."""
    if verdict.certificate is not None:
        write_atomically(folder / f"{verdict.id}.json", verdict.certificate.encode("utf-8"))
