"""Ball arithmetic, and balls around exact numbers.

Every operation returns a ball that holds its result for all points of its operands. So a formula
that is evaluated on `Dense` matrices of balls encloses its true value.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from flint import acb, acb_mat, arb, arb_mat, fmpq

from dualsym.errors import CannotCompute
from dualsym.exact_numbers.element import Exact, is_rational
from dualsym.exact_numbers.generators import SquareRoot
from dualsym.exact_numbers.ring import Evaluation, Expression, Generator, OffDomain
from dualsym_numeric import progress
from dualsym_numeric.arithmetic import Array
from dualsym_numeric.dense import Dense
from dualsym_numeric.embedding import embed, embed_columns, unembed_columns
from dualsym_numeric.multiprecision import (
    Multiprecision,
    is_complex,
    map_entries,
    object_array,
    working_precision,
)

_COMPLEX_FUNCTIONS = "exp log sin cos tan sinh cosh tanh conjugate".split()
# On their cuts SymPy and Arb may take different sides, so these get real arguments only.
_REAL_FUNCTIONS = "asin acos atan atan2 asinh acosh atanh".split()


class Unproved(Exception):
    """The balls are too wide for the next step. More bits may mend that."""


class Balls(Multiprecision):
    """`magnitudes` stay midpoints, and serve only for choices that no bound depends on."""

    packing = None

    def number(self, value: int | Fraction) -> Any:
        with working_precision(self.bits):
            return arb(fmpq(value.numerator, value.denominator))

    def apply(self, operation: Callable[..., Array], *arrays: Array) -> Array:
        with working_precision(self.bits):
            return operation(*arrays)

    def matmul(self, left: Array, right: Array) -> Array:
        progress.report()
        with working_precision(self.bits):
            return from_flint(to_flint(left) * to_flint(right))

    def norm(self, parts: Sequence[Array]) -> Any:
        """A ball from the largest modulus to the Frobenius norm."""
        entries = [entry for part in parts for entry in part.flat]
        if not all(entry.is_finite() for entry in entries):
            raise Unproved
        with working_precision(self.bits):
            least = max((entry.abs_lower() for entry in entries), default=arb(0))
            squares = sum((entry.abs_upper() ** 2 for entry in entries), arb(0))
            return least.union(squares.upper().sqrt())


def to_flint(array: Array) -> Any:
    return (acb_mat if is_complex(array) else arb_mat)(*array.shape, array.ravel().tolist())


def from_flint(matrix: Any) -> Array:
    return object_array(matrix.entries(), (matrix.nrows(), matrix.ncols()))


def bits_of(matrix: Dense) -> int:
    assert isinstance(matrix.arithmetic, Balls)
    return matrix.arithmetic.bits


def entries(matrix: Dense) -> list[Any]:
    return [entry for part in matrix.parts for entry in part.flat]


def is_nonzero(matrix: Dense) -> bool:
    """Whether that is certain."""
    return any(entry.is_finite() and not entry.contains(0) for entry in entries(matrix))


def solved(matrix: Dense, right: Dense) -> Dense:
    """matrix⁻¹ @ right. Success proves that the matrix is invertible."""
    matrix, right = matrix.widened(right.field), right.widened(matrix.field)
    if not matrix.shape[0]:
        return right
    if matrix.field == "quaternion":
        return unembed_columns(solved(embed(matrix), embed_columns(right)))
    # python-flint does not look at the matrix if there is nothing to solve for.
    target = right if right.shape[1] else matrix[:, :1]
    try:
        with working_precision(bits_of(matrix)):
            solution = to_flint(matrix.parts[0]).solve(to_flint(target.parts[0]))
    except ZeroDivisionError:
        raise Unproved from None
    return Dense(matrix.arithmetic, matrix.field, from_flint(solution))[:, : right.shape[1]]


class _ProvedEvaluation(Evaluation):
    """SymPy's digits of π or sin 1 come with no guarantee, so Arb evaluates such numbers here."""

    def generator(self, generator: Generator) -> Any:
        if generator.algebraic or isinstance(generator, SquareRoot):
            return super().generator(generator)
        return _evaluated(generator.expression(), self.bits)


def _evaluated(expression: Expression, bits: int) -> Any:
    import sympy

    from dualsym.exact_numbers.reading import reader_for

    if expression.is_Rational or expression.is_Float or isinstance(expression, sympy.CRootOf):
        if expression.is_real:
            return ball_around(reader_for([])(expression), bits)
        raise _no_enclosure(expression)
    constants = {sympy.pi: acb.pi, sympy.E: arb.const_e, sympy.I: lambda: acb(0, 1)}
    if expression in constants:
        return acb(constants[expression]())
    name = type(expression).__name__
    known = getattr(sympy, name, None) is type(expression)
    if not (known and name in ("Add", "Mul", "Pow", "Abs", *_COMPLEX_FUNCTIONS, *_REAL_FUNCTIONS)):
        raise _no_enclosure(expression)
    first, *others = (_evaluated(argument, bits) for argument in expression.args)
    if name in ("Add", "Mul"):
        return sum(others, first) if name == "Add" else math.prod(others, start=first)
    if name in ("Pow", "Abs"):
        return first ** others[0] if others else acb(abs(first))
    if name in _COMPLEX_FUNCTIONS and not others:
        return getattr(first, name)()
    if name in _REAL_FUNCTIONS and all(ball.imag.is_zero() for ball in (first, *others)):
        return acb(getattr(arb, name)(*(ball.real for ball in (first, *others))))
    raise _no_enclosure(expression)


def _no_enclosure(expression: Expression) -> CannotCompute:
    return CannotCompute(
        f"there are no proved digits of {expression}; write it with elementary functions"
    )


def ball_around(number: Exact, bits: int) -> Any:
    """A complex ball around an exact number without symbols."""
    with working_precision(bits):
        if is_rational(number):
            return acb(number)
        evaluation = _ProvedEvaluation(number.ring, bits)
        try:
            return evaluation(number.top) / evaluation(number.bottom)
        except OffDomain:
            raise Unproved from None


def balls_around(matrix: Dense, balls: Balls) -> Dense:
    parts = (map_entries(lambda x: ball_around(x, balls.bits), part) for part in matrix.parts)
    enclosed = Dense(balls, "quaternion" if matrix.field == "quaternion" else "complex", *parts)
    return enclosed.real if matrix.field == "real" else enclosed
