"""What a command needs to decide many claims: workers, proofs, and certificate files."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from dualsym.documents.blocks import Block
from dualsym.errors import CannotCompute, InvalidInput
from dualsym.files.atomic import write_atomically
from dualsym.prover import Claim, Verdict
from dualsym.verification.finding import Finding
from dualsym_numeric import progress

T = TypeVar("T")
R = TypeVar("R")

# The searches make millions of small objects and few cycles, so the default wastes a seventh.
_COLLECTION_THRESHOLDS = (500_000, 100)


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
    gc.set_threshold(*_COLLECTION_THRESHOLDS)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on others' cores
    progress.silence()
    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def workers(jobs: int, tasks: int) -> Iterator[Executor | None]:
    """A pool of processes that does not outlive an error or Ctrl-C, or None for one job."""
    if jobs < 1:
        raise InvalidInput(f"--jobs needs at least 1, not {jobs}")
    if min(jobs, tasks) == 1:
        thresholds = gc.get_threshold()
        gc.set_threshold(*_COLLECTION_THRESHOLDS)
        try:
            yield None
        finally:
            gc.set_threshold(*thresholds)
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


def results(
    title: str,
    names: Sequence[str],
    task: Callable[[T], R],
    inputs: Sequence[T],
    executor: Executor | None,
) -> list[R]:
    """What the task gives for each input, in order. Progress goes by the inputs' names."""
    with progress.counted(title, names) as done:
        if executor is None:
            found = []
            for name, value in zip(names, inputs, strict=True):
                found.append(task(value))
                done(name)
            return found
        futures = {executor.submit(task, x): name for name, x in zip(names, inputs, strict=True)}
        for future in as_completed(futures):
            future.result()
            done(futures[future])
        return [future.result() for future in futures]


def proofs_for_report(
    findings: Sequence[Finding], executor: Executor | None
) -> dict[Claim, list[Block]]:
    from dualsym.reports.proofs import requests, written

    wanted = requests(findings)
    names = [request.claim.id or request.verdict.id for request in wanted]
    proofs = results("dualsym, writing proofs", names, written, wanted, executor)
    return {request.claim: proof for request, proof in zip(wanted, proofs, strict=True)}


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
