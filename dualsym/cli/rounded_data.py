"""Advice on `--rtol`, for data that was rounded to a few places."""

import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

import dualsym as ds
from dualsym.errors import DualError

_TOLERANCES = [float(f"{lead}e{power}") for power in range(-12, -1) for lead in (1, 3)]
_LARGEST_HINTED = 200


def _failure(call: Callable[..., Any], matrices: list[ds.Matrix], rtol: float | None) -> str | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            call(*matrices, rtol=rtol)
    except DualError as error:
        return str(error)
    return None


def with_passing_tolerance(
    error: DualError, call: Callable[..., Any], matrices: list[ds.Matrix], given: float | None
) -> str:
    """The message, with how near the test was and a tolerance that has been tried and passes."""
    # The library's own figure answers for one test only, and the next may fail again.
    message = str(error).partition(". It misses by")[0]
    if any(matrix.free_symbols for matrix in matrices):
        return message
    rounded = [m.to("mp") if m.backend == "exact" else m for m in matrices]
    if _failure(call, rounded, _TOLERANCES[-1]):
        return message
    miss = re.search(r"It misses by (\S+)", _failure(call, rounded, given) or "")
    least = 2 * max(given or 0, float(miss[1]) if miss else 0)
    working = (t for t in _TOLERANCES if t > least and not _failure(call, rounded, t))
    nearness = f"It misses by {miss[1]} of the norm, and " if miss else ""
    return f"{message}. {nearness}--rtol {next(working, _TOLERANCES[-1]):.0e} would pass"


def raised_rank(A: ds.Matrix) -> str | None:
    """A note if rounding explains a singular value: such data has full rank, whatever was meant."""
    if A.free_symbols or min(A.shape) < 2 or max(A.shape) > _LARGEST_HINTED:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            std = A.std.to("float")
            values = np.diag(np.asarray(ds.svd(std).S))
            entries = np.asarray(std).ravel().view(float)
            places = next((d for d in range(9) if np.array_equal(entries.round(d), entries)), 0)
    except DualError:
        return None
    noise = 10.0**-places * max(A.shape) ** 0.5
    doubtful = values[(values > 0) & (values < noise)]
    if places < 3 or not len(doubtful) or values[0] <= 100 * noise:
        return None
    return (
        f"a singular value is {doubtful[0] / values[0]:.1e} of the norm, which rounding to "
        f"{places} places explains; --rtol {3 * noise / values[0]:.0e} would take it as zero"
    )
