"""Symbols, constants and block matrices."""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy.core.symbol import Str

from dualsym.algebra.dual_unit import EPS
from dualsym.errors import InvalidInput
from dualsym.prover.language.symbols import (
    DeclaredMatrix,
    DeclaredScalar,
    Operation,
    Unit,
    has_quaternions,
    is_matrix,
    kept,
    scaled,
)
from dualsym.prover.operators import PUBLIC_PROPERTIES

eps: Any = EPS
i: Any = Unit("i")
j: Any = Unit("j")
k: Any = Unit("k")


def matrix(name: str, rows: Any, cols: Any, *properties: str) -> Any:
    """A `MatrixSymbol` with properties: "dual", "quaternion", or any of the claim language.

    A size is a number, a SymPy symbol, or the name of one.
    """
    for word in properties:
        check_property(word, "dual", "quaternion")
    return DeclaredMatrix(str(name), _size(rows, name), _size(cols, name), properties)


def dual(name: str, rows: Any, cols: Any, *properties: str) -> Any:
    """A symbol for a dual matrix."""
    return matrix(name, rows, cols, "dual", *properties)


def quaternion(name: str, rows: Any, cols: Any, *properties: str) -> Any:
    """A symbol for a quaternion matrix. A claim with one is over the quaternions.

    SymPy does not simplify an expression that is built from it.
    """
    return matrix(name, rows, cols, "quaternion", *properties)


def scalar(name: str, *properties: str) -> Any:
    """A symbol for a number of the claim's field, with properties such as "dual" or "positive".

    With "quaternion" it keeps its place in a product, and with "natural" it can be an exponent.
    """
    for word in properties:
        check_property(word, "dual", "quaternion", "natural")
    return DeclaredScalar(str(name), properties)


def natural(name: str) -> Any:
    """A symbol for 0, 1, 2, …, to raise a matrix to."""
    return scalar(name, "natural")


def eye(rows: Any, cols: Any = None) -> Any:
    """Ones on the diagonal and zeros elsewhere."""
    zero = zeros(rows, cols)
    return sympy.Identity(zero.rows) if zero.rows == zero.cols else Operation(Str("eye"), zero)


def zeros(rows: Any, cols: Any = None) -> Any:
    """The zero matrix, square if one size is given."""
    return sympy.ZeroMatrix(*(_size(x, "a matrix") for x in (rows, rows if cols is None else cols)))


def eta(size: Any) -> Any:
    """η times the identity, for any unit pure quaternion η."""
    return Operation(Str("eta"), sympy.Identity(_size(size, "eta")))


def block(rows: Sequence[Sequence[Any]]) -> Any:
    """The matrix with these rows of blocks. A 0 takes its size from its row and column."""
    is_table = isinstance(rows, list | tuple) and all(isinstance(x, list | tuple) for x in rows)
    if not is_table or len(set(map(len, rows))) != 1 or not rows[0]:
        raise InvalidInput("block takes rows of one length, as in block([[A, B], [0, C]])")
    table = [list(map(operand, row)) for row in rows]
    heights = [_common_size(row, 0) for row in table]
    widths = [_common_size(column, 1) for column in zip(*table, strict=True)]

    def cell(x: Any, height: Any, width: Any) -> Any:
        return x if is_matrix(x) else sympy.ZeroMatrix(height, width) if x == 0 else scaled(x, 1)

    whole = sympy.BlockMatrix(
        [
            [cell(x, height, width) for x, width in zip(row, widths, strict=True)]
            for row, height in zip(table, heights, strict=True)
        ]
    )
    return kept(whole) if has_quaternions(whole) else whole


def _common_size(cells: Sequence[Any], axis: int) -> Any:
    sizes = {x.shape[axis] if is_matrix(x) else sympy.S.One for x in cells if x != 0}
    if len(sizes) > 1:
        raise InvalidInput(
            f"the blocks of a {('row', 'column')[axis]} need one size, not "
            f"{' and '.join(sorted(map(str, sizes)))}; an identity block is ds.sym.eye(n)"
        )
    if not sizes:
        raise InvalidInput("a row or column of zeros alone has no size; write ds.sym.zeros(m, n)")
    return sizes.pop()


def operand(x: Any) -> Any:
    """A SymPy matrix or scalar. Text is never parsed."""
    try:
        value = sympy.sympify(x, strict=True)
    except sympy.SympifyError:
        value = None
    if not isinstance(value, sympy.Expr):
        raise InvalidInput(f"expected a SymPy matrix expression or scalar, not {type(x).__name__}")
    return value


def _size(size: Any, owner: str) -> Any:
    size = sympy.Symbol(size) if isinstance(size, str) else size
    try:
        return sympy.ZeroMatrix(size, size).rows
    except (TypeError, ValueError) as error:
        raise InvalidInput(f"{owner} cannot have those sizes: {error}") from None


def check_property(word: str, *others: str) -> None:
    if word not in (*others, *PUBLIC_PROPERTIES):
        raise InvalidInput(
            f"{word!r} is not a property; they are {', '.join(others + PUBLIC_PROPERTIES)}"
        )
