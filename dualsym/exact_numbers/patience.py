"""A limit on the time that SymPy's simplifiers get, since they have none of their own."""

import inspect
import math
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar

from dualsym_numeric import progress
from dualsym_numeric.shared import exclusive

T = TypeVar("T")

#: Of processor time, so that a busy machine gives the same answers.
SECONDS = 20.0
_CALLS_BETWEEN_LOOKS = 2000


class _OutOfTime(BaseException):
    """Not an `Exception`, which SymPy would catch in places."""


@exclusive
def patiently(attempt: Callable[[], T], endless: bool = False) -> T | None:
    """The result, or None if it takes too long. It reports progress meanwhile.

    There is no limit if it is `endless`, or under a debugger.
    """
    if sys.gettrace() is not None:
        return attempt()
    deadline, calls = math.inf if endless else time.thread_time() + SECONDS, 0

    # A trace function belongs to one thread, where a signal would reach only the main one.
    def look(frame: Any, event: str, argument: Any) -> None:
        nonlocal calls
        calls += 1
        # An exception is lost in a generator that is being closed, and the limit with it.
        if calls >= _CALLS_BETWEEN_LOOKS and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            calls = 0
            progress.report()
            if time.thread_time() > deadline:
                raise _OutOfTime

    sys.settrace(look)
    try:
        return attempt()
    except _OutOfTime:
        return None
    finally:
        sys.settrace(None)
