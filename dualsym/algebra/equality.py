"""What `==` means on each backend."""

import math
from numbers import Real
from typing import Any

import numpy as np

from dualsym.algebra.dual import Dual
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.exact.backend import first_nonzero
from dualsym.backends.kinds import Kind, data_epsilon
from dualsym.backends.tolerance import short_data_tolerance
from dualsym.errors import InvalidInput
from dualsym_numeric.arithmetic import Magnitude
from dualsym_numeric.dense import Dense

# Times the larger dimension and the unit roundoff. An ε part has been divided by gaps or pivots.
_STD_ROUNDINGS, _INF_ROUNDINGS = 100, 1000
# Times the tolerance of float32 or float16 data, which a decomposition may drop.
_SHORT_DATA_TOLERANCES = 4


def is_exactly_zero(matrix: Dense) -> bool:
    return first_nonzero(matrix) is None if matrix.arithmetic is EXACT else matrix.norm() == 0


def checked_rtol(rtol: object) -> Magnitude | None:
    """A float, or an arb for a tolerance that is too small for one."""
    if rtol is None:
        return None
    if hasattr(rtol, "_mpf_") and 0 < rtol < 1e-300:  # type: ignore[operator]
        from flint import arb

        return arb(tuple(map(int, rtol._mpf_[1:3])))
    if isinstance(rtol, bool) or not (isinstance(rtol, Real) or hasattr(rtol, "_mpf_")):
        raise InvalidInput(f"rtol is {rtol!r}; give a number from 0 to below 1, such as 1e-8")
    tolerance = float(rtol)  # type: ignore[arg-type]
    if math.isnan(tolerance) or not 0 <= tolerance < 1:
        raise InvalidInput(f"rtol is {rtol!r}; give a number from 0 to below 1, such as 1e-8")
    return tolerance


def equal(left: Dual, right: Dual, kind: Kind, rtol: Magnitude | None = None) -> bool:
    """Each part is compared relative to its own norm, so the two may differ widely in scale."""
    if left.shape != right.shape:
        return False
    with np.errstate(all="ignore"):
        if kind.backend != "exact":
            return bool(nearly_equal(left, right, kind, rtol))
    difference = left - right
    return is_exactly_zero(difference.std) and is_exactly_zero(difference.inf)


def nearly_equal(left: Dual, right: Dual, kind: Kind, rtol: Magnitude | None) -> Any:
    """In rounded arithmetic. For stacks it is an array, with an answer for each member."""
    difference, (std_bound, inf_bound) = left - right, allowances(left, right, kind, rtol)
    within = (difference.std.norm() <= std_bound) & (difference.inf.norm() <= inf_bound)
    return within & (std_bound < math.inf) & (inf_bound < math.inf)


def allowances(left: Dual, right: Dual, kind: Kind, rtol: Magnitude | None) -> tuple[Any, Any]:
    """The largest norm that the difference of each part may have."""
    unit = data_epsilon(kind) * max(left.shape)
    std_size = np.maximum(left.std.norm(), right.std.norm())
    slopes = left.inf.norm(), right.inf.norm()
    one_sided = (slopes[0] == 0) | (slopes[1] == 0)
    # Against an ε part that is exactly zero, only the standard part can give a scale.
    chosen: Any = np.where(one_sided, std_size, np.maximum(slopes[0], slopes[1]))
    inf_size = chosen[()]
    std_rtol, inf_rtol = unit * _STD_ROUNDINGS, unit * _INF_ROUNDINGS
    if kind.data is not None and rtol is None:
        rtol = _SHORT_DATA_TOLERANCES * short_data_tolerance(data_epsilon(kind), max(left.shape))
    if rtol is not None:
        std_rtol = inf_rtol = rtol
    return std_size * std_rtol, inf_size * inf_rtol
