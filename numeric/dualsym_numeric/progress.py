"""Showing where a long computation has got to: in one line on a terminal, or else in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

QUIET_SECONDS = 2.0
#: A log or a notebook gets its first line after this, and others at doubling intervals.
QUIET_LOG_SECONDS = 15.0
_REFRESH_SECONDS = 0.2
_WIDTH = 78


class _Line:
    def __init__(self, title: str) -> None:
        self.title, self.stage, self.shown = title, "", False
        self.start = time.monotonic()
        self.due = self.start + QUIET_SECONDS

    def write(self, text: str) -> None:
        print(f"\r{text:{_WIDTH}.{_WIDTH}}\r", end="", file=sys.stderr, flush=True)

    def show(self, now: float) -> None:
        self.shown, self.due = True, now + _REFRESH_SECONDS
        self.write(f"{self.title}: {now - self.start:.0f} s{self.stage}")


class _Log(_Line):
    def __init__(self, title: str, advice: str) -> None:
        super().__init__(title)
        self.advice, self.due = advice, self.start + QUIET_LOG_SECONDS

    def show(self, now: float) -> None:
        self.due = now + max(now - self.start, _REFRESH_SECONDS)
        # One write, so that the lines of two threads do not mix.
        line = f"{self.title}: {now - self.start:.0f} s{self.stage}; {self.advice}\n"
        print(line, end="", file=sys.stderr, flush=True)


_current: ContextVar[_Line | None] = ContextVar("progress", default=None)


@contextmanager
def shown(title: str, advice: str = "") -> Iterator[None]:
    """Within this, `report` writes to standard error, if that is a terminal or there is advice."""
    is_terminal = getattr(sys.stderr, "isatty", lambda: False)()
    line = _Line(title) if is_terminal else _Log(title, advice) if advice and sys.stderr else None
    token = _current.set(line)
    try:
        yield
    finally:
        _current.reset(token)
        if line is not None and line.shown:
            line.write("")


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
    now = time.monotonic()
    if now >= line.due:
        line.show(now)
