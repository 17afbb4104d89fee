"""Dual numbers over ℝ, ℂ and ℍ."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np
from flint import fmpq

from dualsym.algebra import numerals
from dualsym.algebra.bindings import bound
from dualsym.algebra.dual import Dual
from dualsym.algebra.entries import (
    conditions_of_number,
    exact_matrices,
    is_foreign_matrix,
    is_lazy_constant,
    is_sympy,
    mpmath_parts,
    not_finite,
    origin_of,
    sympy_eps,
)
from dualsym.algebra.equality import equal, is_exactly_zero
from dualsym.algebra.export import first_entries, mpmath_pair, numpy_pair, sympy_pair
from dualsym.algebra.value import (
    Value,
    combined,
    field_beside,
    printable,
    reconciled,
    together,
    with_conditions,
)
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.exact.conditions import Conditions, Requirement
from dualsym.backends.kinds import EXACT_KIND, FLOAT_KIND, Kind, mpmath_kind
from dualsym.errors import DivisionByZero, InvalidInput, Undecidable
from dualsym.exact_numbers.order import known_sign
from dualsym.limits import LARGEST_EXPONENT
from dualsym.notation.printing import short_literal
from dualsym_numeric.dense import Dense
from dualsym_numeric.float64 import FLOAT64
from dualsym_numeric.multiprecision import object_array


class Scalar(Value["Scalar"]):
    """a + εb, with a and b real, complex or quaternion. Build one from `ds.eps`, or `ds.scalar`.

    An exact scalar without symbols goes with a matrix or scalar of any backend, as an integer does.
    """

    __slots__ = ()

    def __init__(self) -> None:
        raise InvalidInput(
            "build a scalar with ds.scalar(...), or from ds.eps, ds.i, ds.j and ds.k"
        )

    @staticmethod
    def _plain_type() -> type[Scalar]:
        return Scalar

    def _combine(self, operation: Callable[[Dual, Dual], Dual], other: object) -> Any:
        operand = as_scalar(other, self)
        if operand is None:
            return NotImplemented
        return Scalar._of(*combined(operation, *_matched(self, operand)))

    def __add__(self, other: object) -> Any:
        return self._combine(operator.add, other)

    __radd__ = __add__

    def __sub__(self, other: object) -> Any:
        return self._combine(operator.sub, other)

    def __rsub__(self, other: object) -> Any:
        return self._combine(lambda a, b: b - a, other)

    def _times(self, other: Any, multiply: Callable[[Any, Any], Any]) -> Any:
        if is_foreign_matrix(other):
            return multiply(self, bound.matrix(other, field=field_beside(self, other)))
        if is_sympy(other, "MatrixExpr"):
            if self.field == "quaternion":
                raise InvalidInput("a quaternion cannot scale a SymPy matrix; use ds.sym.eta")
            return multiply(self._sympy_(), other)
        return self._combine(multiply, other)

    def __mul__(self, other: Any) -> Any:
        return self._times(other, operator.mul)

    def __rmul__(self, other: Any) -> Any:
        return self._times(other, lambda a, b: b * a)

    def _sympy_(self) -> Any:
        """SymPy calls this; without it, it would go through `float`. ε becomes `ds.sym.eps`."""
        if self.field == "quaternion":
            import sympy

            real, *imaginary = (component._sympy_() for component in self.components())
            return real if imaginary == [0, 0, 0] else sympy.Quaternion(real, *imaginary)
        std, inf = self.to_sympy()
        return std + inf * sympy_eps()

    def __truediv__(self, other: object) -> Any:
        """self·other⁻¹."""
        return self._combine(divided, other)

    def __rtruediv__(self, other: object) -> Any:
        return self._combine(lambda a, b: divided(b, a), other)

    def __pow__(self, exponent: object) -> Any:
        operand = as_scalar(exponent, self)
        if operand is None:
            return NotImplemented
        base, power = reconciled(*_matched(self, operand))
        return with_conditions(bound.power(base, power), power._conditions)

    def __rpow__(self, base: object) -> Any:
        operand = as_scalar(base, self)
        return NotImplemented if operand is None else operand**self

    def __abs__(self) -> Scalar:
        """The dual modulus, which is ε|b| where the standard part is zero."""
        std, inf = self._dual.std, self._dual.inf
        if is_exactly_zero(std):
            return self._plain(Dual(std.real, abs(inf)), self._kind)
        modulus = abs(std)
        result = self._plain(Dual(modulus, ((std / modulus).conj() * inf).real), self._kind)
        if self.backend != "exact" or is_exactly_zero(inf):
            return result
        # Where the standard part vanishes the other formula holds, whatever cancels in this one.
        return with_conditions(result, Conditions([Requirement(modulus.parts[0][0, 0], False)]))

    def __eq__(self, other: object) -> bool:
        operand = as_scalar(other, self)
        if operand is None:
            return NotImplemented
        kind, (left, right) = together(*_matched(self, operand))
        return equal(left, right, kind)

    __hash__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return not (is_exactly_zero(self._dual.std) and is_exactly_zero(self._dual.inf))

    def _compare(self, test: Callable[[int, int], bool], other: object) -> Any:
        operand = as_scalar(other, self)
        if operand is None:
            return NotImplemented
        # A bound such as 1e-40 need not be what it says, so a float goes with any backend here.
        if operand.backend == "float":
            operand = operand.to("exact")
        return test((self - operand)._sign(), 0)

    def _sign(self) -> int:
        """In the order of dual reals: the standard part decides, and then the ε part."""
        try:
            dual = self.to(field="real")._dual
        except InvalidInput:
            raise InvalidInput("only dual real numbers are ordered; compare their abs()") from None
        for number in (dual.std.parts[0][0, 0], dual.inf.parts[0][0, 0]):
            sign = (
                _strict_sign(number)
                if self.backend == "exact"
                else int(number > 0) - int(number < 0)
            )
            if sign:
                return sign
        return 0

    def __lt__(self, other: object) -> Any:
        return self._compare(operator.lt, other)

    def __le__(self, other: object) -> Any:
        return self._compare(operator.le, other)

    def __gt__(self, other: object) -> Any:
        return self._compare(operator.gt, other)

    def __ge__(self, other: object) -> Any:
        return self._compare(operator.ge, other)

    def _ordinary(self, field: str) -> Scalar:
        if not is_exactly_zero(self._dual.inf):
            raise InvalidInput("the conversion would drop the ε part; convert .std and .inf apart")
        return self.to(field=field)

    def __float__(self) -> float:
        return float(self._ordinary("real")._in(FLOAT64).std.parts[0][0, 0])

    def __complex__(self) -> complex:
        return complex(self._ordinary("complex")._in(FLOAT64).std.parts[0][0, 0])

    def __floor__(self) -> int:
        return numerals.floor(numerals.exact_real(self._ordinary("real")))

    def __ceil__(self) -> int:
        return -(-self).__floor__()

    def __trunc__(self) -> int:
        below = self.__floor__()
        return below if below >= 0 else self.__ceil__()

    __int__ = __trunc__

    def __round__(self, places: int | None = None) -> Any:
        """An integer; with `places`, a scalar whose coefficients have that many decimals."""
        if places is None:
            return numerals.nearest_integer(numerals.exact_real(self._ordinary("real")))
        if not isinstance(places, Integral) or abs(places) > LARGEST_EXPONENT:
            raise InvalidInput(f"cannot round to {places!r} places; give a small integer")
        scale = fmpq(10) ** int(places)

        def rounded(part: Scalar) -> Dense:
            numbers = (numerals.exact_real(component) for component in part.components())
            arrays = (
                object_array([numerals.nearest_integer(x * scale) / scale], (1, 1)) for x in numbers
            )
            return Dense.from_components([Dense(EXACT, "real", array) for array in arrays])

        return Scalar._of(Dual(rounded(self.std), rounded(self.inf)), EXACT_KIND)._as(self._kind)

    def __format__(self, spec: str) -> str:
        return numerals.formatted(self, spec)

    @property
    def _mpmath_(self) -> Callable[[int, str], Any]:
        """mpmath calls this to convert, as in `mpmath.mpf(x)` and `mpmath.gamma(x)`."""
        if numerals.is_asked_by_an_mpmath_operator():
            raise AttributeError("_mpmath_")

        def convert(bits: int, rounding: str) -> Any:
            field = "complex" if any(self.std.components()[1:]) else "real"
            return numerals.for_mpmath(self._ordinary(field), bits)

        return convert

    def to_numpy(self) -> tuple[Any, Any]:
        """(std, inf) as NumPy scalars; a quaternion is an array of four."""
        std, inf = numpy_pair(self)
        return std[0, 0], inf[0, 0]

    def to_sympy(self) -> tuple[Any, Any]:
        """(std, inf) as SymPy expressions; a quaternion is a tuple of four."""
        return first_entries(sympy_pair(self))

    def to_mpmath(self) -> tuple[Any, Any]:
        """(std, inf) as mpmath numbers; a quaternion is a tuple of four."""
        return first_entries(mpmath_pair(self))

    def __repr__(self) -> str:
        return short_literal(printable(self))


def _strict_sign(number: Any) -> int:
    sign = known_sign(number)
    if sign and not getattr(getattr(number, "ring", None), "constant", True):
        from dualsym.exact_numbers.reading import expression_of

        sign = sign if expression_of(number).is_zero is False else None
    if sign is None:
        raise Undecidable(
            "the order depends on the symbols; substitute numbers, or declare them positive"
        )
    return sign


def divided(dividend: Dual, divisor: Dual) -> Dual:
    if is_exactly_zero(divisor.std):
        raise DivisionByZero("the divisor has no standard part, so it has no inverse")
    return dividend / divisor


def as_scalar(value: Any, beside: Value[Any] | None = None) -> Scalar | None:
    """A scalar for any number, on the backend that its type suggests.

    A SymPy symbol means what it does in the operand that it stands `beside`.
    """
    if isinstance(value, Scalar):
        return value
    origin = origin_of(value)
    if origin is None:
        return None
    if origin == "float":
        entry = np.array([[value]], dtype=complex if np.iscomplexobj(value) else float)
        if not np.isfinite(entry[0, 0]):
            raise not_finite(value)
        dense = Dense(FLOAT64, "complex" if entry.dtype.kind == "c" else "real", entry)
        return Scalar._of(Dual(dense), FLOAT_KIND)
    if is_sympy(value, "Quaternion"):
        quaternion: Scalar = bound.scalar(list(value.args), field="quaternion")
        return quaternion
    is_complex = beside is not None and field_beside(beside, value)
    (dual,) = exact_matrices([object_array([value], (1, 1))], "complex" if is_complex else None)
    if origin != "mpmath":
        exact = Scalar._of(dual, EXACT_KIND, None, conditions_of_number(value))
        return reconciled(exact)[0] if origin == "sympy" else exact
    kind = mpmath_kind(max(part[3] for part in mpmath_parts(value)))
    return _Borrowed._of(dual.to(kind.arithmetic), kind, dual if is_lazy_constant(value) else None)


class _Borrowed(Scalar):
    """An mpmath number, which has no precision of its own and takes that of the other operand."""

    __slots__ = ()


def _is_what_it_says(number: float) -> bool:
    """True for 0.25, and false for 0.1, whose binary value is not a tenth."""
    return Fraction(number) == Fraction(repr(number))


def adapted(scalar: Scalar, kind: Kind) -> Scalar:
    """The scalar on the backend of the other operand, where no digit is in doubt."""
    if scalar.backend == "exact" or (isinstance(scalar, _Borrowed) and kind.backend == "mp"):
        return scalar._as(kind)
    if scalar.backend == "float" and kind.backend != "float":
        if not all(map(_is_what_it_says, np.ravel(scalar.to_numpy()).view(float).tolist())):
            raise InvalidInput(
                f"the float {scalar} is rounded, and cannot be mixed with the {kind.backend} "
                f'backend; write it as ds.scalar("{scalar}") or as a Fraction'
            )
        return scalar._as(kind)
    return scalar


def _matched(left: Scalar, right: Scalar) -> tuple[Scalar, Scalar]:
    def rank(scalar: Scalar) -> int:
        if scalar.backend == "exact":
            return 3 if scalar._conditions or scalar.free_symbols else 0
        return 1 if scalar.backend == "float" else 2 if isinstance(scalar, _Borrowed) else 4

    if left._kind == right._kind:
        return left, right
    if rank(left) < rank(right):
        return adapted(left, right._kind), right
    return left, adapted(right, left._kind)


def _unit(place: int, count: int) -> Scalar:
    components = [Dense.constant(EXACT, int(index == place)) for index in range(count)]
    return Scalar._of(Dual(Dense.from_components(components)), EXACT_KIND)


eps = Scalar._of(Dual(Dense.constant(EXACT, 0), Dense.constant(EXACT, 1)), EXACT_KIND)
i, j, k = _unit(1, 2), _unit(2, 4), _unit(3, 4)
