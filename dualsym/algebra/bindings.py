"""The three functions that `Matrix` and `Scalar` call, although they are written in their terms.

Reading input and raising to a power are arithmetic on scalars, and are also what `A @ array`,
`subs` and `**` do. The package binds them when it loads, so that imports need not go in a circle.
"""

from collections.abc import Callable
from typing import Any


class _Bindings:
    __slots__ = ("matrix", "power", "scalar")

    matrix: Callable[..., Any]
    scalar: Callable[..., Any]
    power: Callable[[Any, Any], Any]


bound = _Bindings()
