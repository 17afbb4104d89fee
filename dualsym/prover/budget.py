"""The clock that every inner loop reports to, so that a timeout holds inside a long step."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from dualsym.errors import InvalidInput

_WORK_BETWEEN_LOOKS = 500
_EARLIEST_ALARM, _LATEST_ALARM = 0.001, 1e6  # seconds


class OutOfTime(Exception):
    """The claim's time is up."""


class _Exhausted(Exception):
    """A step has used the work that it was allowed."""


def check_timeout(timeout: object) -> None:
    if isinstance(timeout, bool) or not isinstance(timeout, int | float) or not timeout > 0:
        raise InvalidInput(f"the timeout must be a positive number of seconds, not {timeout!r}")


class Budget:
    """Searches pace themselves by `work` alone, so what they find never depends on the clock."""

    def __init__(self, seconds: float) -> None:
        self.work = 0
        self._deadline = time.monotonic() + seconds
        self._next_look = 0
        self._ceiling: float = inf

    def spend(self, amount: int) -> None:
        self.work += amount
        if self.work >= self._next_look:
            self._next_look = self.work + _WORK_BETWEEN_LOOKS
            self.look()
            if self.work > self._ceiling:
                raise _Exhausted

    @contextmanager
    def at_most(self, work: int) -> Iterator[None]:
        """Leave the block after about this much work. It must not yield to another search."""
        outer, self._ceiling = self._ceiling, min(self._ceiling, self.work + work)
        try:
            yield
        except _Exhausted:
            if self.work > outer:
                raise
        finally:
            self._ceiling = outer

    def look(self) -> None:
        if time.monotonic() > self._deadline:
            raise OutOfTime

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Interrupt, by an alarm signal, code that does not report its work.

        Only the main thread of a POSIX process can, and only if no one else uses that signal.
        """
        is_main = threading.current_thread() is threading.main_thread()
        is_posix = hasattr(signal, "setitimer")
        if not (is_main and is_posix and signal.getsignal(signal.SIGALRM) == signal.SIG_DFL):
            yield
            return
        left = self._deadline - time.monotonic()
        signal.signal(signal.SIGALRM, _ring)
        try:
            signal.setitimer(signal.ITIMER_REAL, min(max(left, _EARLIEST_ALARM), _LATEST_ALARM))
            yield
        finally:
            _disarm()


def _ring(*_: object) -> None:
    _disarm()  # it may ring inside the `finally` that would
    raise OutOfTime


def _disarm() -> None:
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
