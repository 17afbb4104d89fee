"""The clock that every inner loop reports to, so that a timeout holds inside a long step."""

import time

_WORK_BETWEEN_LOOKS = 500


class OutOfTime(Exception):
    """The claim's time is up."""


class Budget:
    """Searches pace themselves by `work` alone, so what they find never depends on the clock."""

    def __init__(self, seconds: float) -> None:
        self.work = 0
        self._deadline = time.monotonic() + seconds
        self._next_look = 0

    def spend(self, amount: int) -> None:
        self.work += amount
        if self.work >= self._next_look:
            self._next_look = self.work + _WORK_BETWEEN_LOOKS
            self.look()

    def look(self) -> None:
        if time.monotonic() > self._deadline:
            raise OutOfTime
