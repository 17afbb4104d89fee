"""Showing where a long computation has got to: in one line on a terminal, or else in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

QUIET_SECONDS = 2.0
#: A log or a notebook gets its first line after this, and others at doubling intervals.
QUIET_LOG_SECONDS = 15.0
_REFRESH_SECONDS = 0.2
_WIDTH = 78


class _Line:
    """It is rewritten in place, and wiped at the end."""

    def __init__(self, title: str) -> None:
        self.title, self.stage, self.shown = title, "", False
        self.start = time.monotonic()
        self.due = self.start + QUIET_SECONDS

    def write(self, text: str) -> None:
        print(f"\r{text:{_WIDTH}.{_WIDTH}}\r", end="", file=sys.stderr, flush=True)

    def text(self, now: float) -> str:
        return f"{self.title}: {now - self.start:.0f} s{self.stage}"

    def show(self, now: float) -> None:
        self.shown, self.due = True, now + _REFRESH_SECONDS
        self.write(self.text(now))

    def tick(self) -> None:
        if (now := time.monotonic()) >= self.due:
            self.show(now)

    def close(self) -> None:
        if self.shown:
            self.write("")


class _Log(_Line):
    def __init__(self, title: str, advice: str) -> None:
        super().__init__(title)
        self.advice, self.due = advice, self.start + QUIET_LOG_SECONDS

    def show(self, now: float) -> None:
        self.due = now + max(now - self.start, _REFRESH_SECONDS)
        # One write, so that the lines of two threads do not mix.
        line = "; ".join(filter(None, [self.text(now), self.advice]))
        print(line + "\n", end="", file=sys.stderr, flush=True)


_current: ContextVar[_Line | None] = ContextVar("progress", default=None)
_is_silent: ContextVar[bool] = ContextVar("silent", default=False)


def _line(title: str, advice: str = "") -> _Line | None:
    if _is_silent.get() or not sys.stderr:
        return None
    return _Line(title) if getattr(sys.stderr, "isatty", lambda: False)() else _Log(title, advice)


def silence() -> None:
    """For a worker process, whose parent has the line."""
    _is_silent.set(True)


@contextmanager
def shown(title: str, advice: str = "") -> Iterator[None]:
    """Within this, `report` writes to standard error. A log also gets the advice."""
    line = _line(title, advice)
    token = _current.set(line)
    try:
        yield
    finally:
        _current.reset(token)
        if line is not None:
            line.close()


@contextmanager
def counted(title: str, names: Sequence[str]) -> Iterator[Callable[[str], None]]:
    """For tasks that start in this order. It gives a function to call with each finished name.

    The line names the oldest task in hand, and the tasks' own steps say nothing. A thread keeps the
    time, as the tasks may run in other processes.
    """
    line, waiting, finished = _line(title), list(names), threading.Event()

    def keep_time(line: _Line) -> None:
        while not finished.wait(_REFRESH_SECONDS):
            if left := waiting[:]:
                line.stage = f", {len(names) - len(left)} of {len(names)} done, at {left[0]}"
                line.tick()
        line.close()

    if line is None:
        yield waiting.remove
        return
    thread = threading.Thread(target=keep_time, args=(line,), daemon=True)
    thread.start()
    token = _is_silent.set(True)
    try:
        yield waiting.remove
    finally:
        _is_silent.reset(token)
        finished.set()
        thread.join()


def watched(title: str, advice: str) -> AbstractContextManager[None]:
    """As `shown`, for a step that may be part of a computation that is shown already."""
    return shown(title, advice) if _current.get() is None else nullcontext()


def report(stage: str = "", done: int = 0, total: int = 0) -> None:
    """Without a stage, only the time moves on."""
    line = _current.get()
    if line is None:
        return
    if stage:
        line.stage = f", {stage} {done + 1} of {total}"
    line.tick()
