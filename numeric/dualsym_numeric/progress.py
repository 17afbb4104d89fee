"""One line on the terminal that shows where a long computation has got to."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

QUIET_SECONDS = 2.0
_REFRESH_SECONDS = 0.2
_WIDTH = 78


class _Line:
    def __init__(self, title: str) -> None:
        self.title, self.stage, self.shown = title, "", False
        self.start = time.monotonic()
        self.due = self.start + QUIET_SECONDS

    def write(self, text: str) -> None:
        print(f"\r{text:{_WIDTH}.{_WIDTH}}\r", end="", file=sys.stderr, flush=True)


_current: ContextVar[_Line | None] = ContextVar("progress", default=None)


@contextmanager
def shown(title: str) -> Iterator[None]:
    """Within this, `report` writes to standard error, if that is a terminal."""
    is_terminal = getattr(sys.stderr, "isatty", lambda: False)()
    line = _Line(title) if is_terminal else None
    token = _current.set(line)
    try:
        yield
    finally:
        _current.reset(token)
        if line is not None and line.shown:
            line.write("")


def report(stage: str = "", done: int = 0, total: int = 0) -> None:
    """Without a stage, only the time moves on."""
    line = _current.get()
    if line is None:
        return
    if stage:
        line.stage = f", {stage} {done + 1} of {total}"
    now = time.monotonic()
    if now >= line.due:
        line.shown, line.due = True, now + _REFRESH_SECONDS
        line.write(f"{line.title}: {now - line.start:.0f} s{line.stage}")
