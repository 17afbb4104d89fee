"""Carrying a computation over ℂ to the other two fields."""

from collections.abc import Callable

from dualsym.algebra.dual import Dual
from dualsym_numeric.arithmetic import widest
from dualsym_numeric.embedding import embed, unembed


def over_complex_numbers(function: Callable[..., Dual], *matrices: Dual) -> Dual:
    """For a function that commutes with conjugation and with the embedding of ℍ."""
    field = widest(*(matrix.field for matrix in matrices))
    if field == "quaternion":
        result = function(*(matrix.widened(field).map(embed) for matrix in matrices))
        return result.widened("complex").map(unembed)
    result = function(*matrices)
    return result.map(lambda part: part.real) if field == "real" else result.widened(field)
