"""`ds.latex`."""

from typing import Any

from dualsym.algebra.provisos import where_latex
from dualsym.algebra.value import Value, printable
from dualsym.errors import InvalidInput
from dualsym.notation.printing import aligned_latex, full_latex


def latex(value: Any, *, digits: int | None = None, conditions: bool = True) -> str:
    """LaTeX, without dollar signs, for a matrix, a scalar or the factors of a decomposition.

    `digits` limits the significant digits of float and mp entries. The value's conditions follow
    the formula, unless `conditions` is false.
    """
    if digits is not None and not (isinstance(digits, int) and digits > 0):
        raise InvalidInput(f"digits is {digits!r}; give a positive integer")
    if isinstance(value, Value):
        formula = full_latex(printable(value), digits)
    elif hasattr(value, "_named_factors"):
        named = value._named_factors()
        formula = aligned_latex((name, full_latex(printable(f), digits)) for name, f in named)
    else:
        raise InvalidInput(f"a {type(value).__name__} has no LaTeX form; give a matrix or a result")
    return formula + where_latex(value.conditions if conditions else ())
