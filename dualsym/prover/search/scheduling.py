"""Let attempts take turns by the work that each has done, so that the clock decides nothing."""

from collections.abc import Generator, Hashable, Sequence
from typing import Generic, TypeVar

from dualsym.prover.budget import Budget

Key = TypeVar("Key", bound=Hashable)
T = TypeVar("T")


class Turns(Generic[Key, T]):
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self.running: dict[Key, Generator[None, None, T | None]] = {}
        self._spent: dict[Key, float] = {}
        self._shares: dict[Key, float] = {}

    def add(
        self, key: Key, attempt: Generator[None, None, T | None], wait: int = 0, share: float = 1
    ) -> None:
        """It starts once the others have done `wait` more work."""
        self._spent[key] = min((self._spent[k] for k in self.running), default=0) + wait
        self.running[key], self._shares[key] = attempt, share

    def delay(self, key: Key, work: int) -> None:
        self._spent[key] += work

    def turn(self) -> tuple[Key, T | None] | None:
        """One round of the attempt that is furthest behind, and its result if it has ended."""
        key = min(self.running, key=self._spent.__getitem__)
        before = self._budget.work
        try:
            next(self.running[key])
        except StopIteration as end:
            del self.running[key]
            return key, end.value
        self._budget.spend(1)
        self._spent[key] += (self._budget.work - before) / self._shares[key]
        return None


def first_of(
    budget: Budget,
    *attempts: Generator[None, None, T | None],
    wait: int = 0,
    shares: Sequence[float] = (),
) -> Generator[None, None, T | None]:
    """The first to succeed. Each starts `wait` after the one before it."""
    turns: Turns[int, T] = Turns(budget)
    for n, attempt in enumerate(attempts):
        turns.add(n, attempt, n * wait, shares[n] if shares else 1)
    while turns.running:
        ended = turns.turn()
        if ended and ended[1] is not None:
            return ended[1]
        if not ended:
            yield
    return None


def every(
    budget: Budget, *attempts: Generator[None, None, T | None]
) -> Generator[None, None, list[T] | None]:
    """All the results. The others go on if one gives up, so that the verdict can name it."""
    turns: Turns[int, T] = Turns(budget)
    for n, attempt in enumerate(attempts):
        turns.add(n, attempt)
    results: dict[int, T] = {}
    while turns.running:
        ended = turns.turn()
        if ended and ended[1] is not None:
            results[ended[0]] = ended[1]
        if not ended:
            yield
    return [results[n] for n in range(len(attempts))] if len(results) == len(attempts) else None


def within(
    budget: Budget, work: float, attempt: Generator[None, None, T | None]
) -> Generator[None, None, T | None]:
    """It gives up after about this much work."""
    while work > 0:
        before = budget.work
        try:
            next(attempt)
        except StopIteration as end:
            result: T | None = end.value
            return result
        work -= 1 + budget.work - before
        yield
    return None


def growing_rounds(first: int = 1500) -> Generator[int, None, None]:
    work = first
    while True:
        yield work
        work += work // 2


def finish(attempt: Generator[None, None, T]) -> T:
    while True:
        try:
            next(attempt)
        except StopIteration as end:
            result: T = end.value
            return result
