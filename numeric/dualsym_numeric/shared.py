"""State that threads share, and the one lock that guards all of it.

python-flint and mpmath each keep one precision for the whole process, and some objects must exist
only once. With a single lock, no order of taking locks can leave two threads waiting on each other.
"""

import sys
import threading
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Any, Generic, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

LOCK = threading.RLock()


def if_loaded(name: str) -> Any:
    """A module that is in use, or None. If another thread is still loading it, this waits."""
    return import_module(name) if sys.modules.get(name) else None


def exclusive(function: Callable[P, T]) -> Callable[P, T]:
    """Threads take turns to run the function."""

    @wraps(function)
    def locked(*arguments: P.args, **options: P.kwargs) -> T:
        with LOCK:
            return function(*arguments, **options)

    return locked


def unique(function: Callable[P, T]) -> Callable[P, T]:
    """As `functools.cache`, but threads that ask at the same time get the same object too."""
    known: dict[Any, T] = {}

    @wraps(function)
    def remembered(*arguments: P.args, **options: P.kwargs) -> T:
        key = (*arguments, *options.items())
        if key not in known:
            with LOCK:
                if key not in known:
                    known[key] = function(*arguments, **options)
        return known[key]

    return remembered


class lazy(Generic[T]):
    """As `functools.cached_property`, which in Python 3.11 holds a second lock while it runs."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value: T = vars(instance).setdefault(self._compute.__name__, self._compute(instance))
        return value
