"""From arrays of components to matrices."""

import numpy as np
from flint import fmpq

from dualsym.backends.exact.arithmetic import EXACT
from dualsym.planting.demands import Units
from dualsym_numeric.arithmetic import Arithmetic, Array
from dualsym_numeric.dense import Dense
from dualsym_numeric.multiprecision import map_entries


def spread(numbers: Array, units: Units, rows: int, columns: int) -> Array:
    """Four components of that shape, with the numbers in those of the units."""
    components = np.zeros((4, rows, columns), dtype=np.int64)
    components[sorted(units)] = numbers.reshape(len(units), rows, columns)
    return components


def dense(arithmetic: Arithmetic, tops: Array, bottoms: Array | int = 1) -> Dense:
    """The matrix with the components tops / bottoms, in the narrowest field that holds it."""
    used = tops[: 4 if tops[2:].any() else 2 if tops[1].any() else 1]
    if arithmetic is EXACT:
        below = np.broadcast_to(bottoms, used.shape).astype(object)
        used = map_entries(fmpq, used.astype(object), below)
    else:
        used = used / bottoms
    return Dense.from_components([Dense(arithmetic, "real", component) for component in used])
