"""Building blocks for stating claims with SymPy, for `dualsym.prove`.

SymPy simplifies as it builds an expression: `A * A.I` becomes I, and `(A * B).T` becomes
`B.T * A.T`. The functions here are left as they are written.
"""

from typing import Any

import sympy
from sympy.core.symbol import Str

from dualsym.errors import InvalidInput
from dualsym.prover.language.symbols import EPS, DeclaredMatrix, Operation, Property
from dualsym.prover.operators import PUBLIC_PROPERTIES

__all__ = [
    "conj",
    "dual",
    "eps",
    "eta",
    "eta_H",
    "holds",
    "inf",
    "inv",
    "matrix",
    "pinv",
    "quaternion",
    "std",
    "transpose",
    "tril",
    "triu",
]

eps = EPS


def matrix(name: str, rows: Any, cols: Any, *properties: str) -> Any:
    """A `MatrixSymbol` with properties: "dual", "quaternion", or any of the claim language.

    A size is a number, a SymPy symbol, or the name of one.
    """
    for word in properties:
        _check_property(word, "dual", "quaternion")
    try:
        return DeclaredMatrix(str(name), _size(rows), _size(cols), properties)
    except (TypeError, ValueError) as error:
        raise InvalidInput(f"{name} cannot have those sizes: {error}") from None


def dual(name: str, rows: Any, cols: Any, *properties: str) -> Any:
    """A symbol for a dual matrix."""
    return matrix(name, rows, cols, "dual", *properties)


def quaternion(name: str, rows: Any, cols: Any, *properties: str) -> Any:
    """A symbol for a quaternion matrix. A claim with one is over the quaternions.

    SymPy does not simplify an expression that is built from it.
    """
    return matrix(name, rows, cols, "quaternion", *properties)


def eta(size: Any) -> Any:
    """η times the identity, for any unit pure quaternion η."""
    try:
        return _apply("eta", sympy.Identity(_size(size)))
    except (TypeError, ValueError) as error:
        raise InvalidInput(f"eta takes the size of an identity matrix: {error}") from None


def holds(name: str, x: Any) -> Property:
    """The formula that X has a property, such as "lower"."""
    _check_property(name)
    return Property(name, x)


def pinv(x: Any) -> Any:
    """The Moore-Penrose inverse. Of a dual matrix, it adds the hypothesis that it exists."""
    return _apply("pinv", x)


def inv(x: Any) -> Any:
    """The inverse. It adds the hypothesis that it exists."""
    return _apply("inv", x)


def transpose(x: Any) -> Any:
    """The transpose, without SymPy's rule for products."""
    return _apply("T", x)


def conj(x: Any) -> Any:
    """The conjugate of each entry, without SymPy's rule for products."""
    return _apply("conj", x)


def eta_H(x: Any) -> Any:
    """−η Xᴴ η."""
    return _apply("etaH", x)


def std(x: Any) -> Any:
    """The standard part."""
    return _apply("std", x)


def inf(x: Any) -> Any:
    """The coefficient of ε."""
    return _apply("inf", x)


def tril(x: Any, k: int = 0) -> Any:
    """The lower triangle, with the diagonal (k = 0) or without it (k = −1)."""
    if k not in (0, -1):
        raise InvalidInput("tril takes k = 0 or k = -1")
    return _apply("below" if k else "tril", x)


def triu(x: Any, k: int = 0) -> Any:
    """The upper triangle, with the diagonal (k = 0) or without it (k = 1)."""
    if k not in (0, 1):
        raise InvalidInput("triu takes k = 0 or k = 1")
    return _apply("above" if k else "triu", x)


def _apply(operator: str, x: Any) -> Any:
    if not isinstance(x, sympy.MatrixExpr | sympy.MatrixBase):
        raise InvalidInput(f"expected a SymPy matrix expression, not {type(x).__name__}")
    return Operation(Str(operator), x)


def _size(size: Any) -> Any:
    return sympy.Symbol(size) if isinstance(size, str) else size


def _check_property(word: str, *others: str) -> None:
    if word not in (*others, *PUBLIC_PROPERTIES):
        raise InvalidInput(
            f"{word!r} is not a property; they are {', '.join(others + PUBLIC_PROPERTIES)}"
        )
