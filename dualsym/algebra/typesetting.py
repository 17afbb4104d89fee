"""`ds.latex`."""

from typing import Any

from dualsym.algebra.value import Value, printable
from dualsym.errors import InvalidInput
from dualsym.notation.printing import aligned_latex, full_latex


def latex(value: Any, *, digits: int | None = None) -> str:
    """LaTeX, without dollar signs, for a matrix, a scalar or the factors of a decomposition.

    `digits` limits the significant digits of float and mp entries.
    """
    if digits is not None and not (isinstance(digits, int) and digits > 0):
        raise InvalidInput(f"digits is {digits!r}; give a positive integer")
    if isinstance(value, Value):
        return full_latex(printable(value), digits)
    if hasattr(value, "_named_factors"):
        return aligned_latex((name, latex(f, digits=digits)) for name, f in value._named_factors())
    raise InvalidInput(f"a {type(value).__name__} has no LaTeX form; give a matrix or a result")
