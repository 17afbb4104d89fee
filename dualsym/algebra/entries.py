"""Single numbers from Python, NumPy, mpmath and SymPy, and arrays of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product, repeat
from numbers import Integral, Rational
from operator import attrgetter, itemgetter, mul
from typing import Any, Literal, TypeAlias

import numpy as np
from flint import acb, arb, fmpq, fmpz, fmpz_mat

from dualsym.algebra.dual import Dual
from dualsym.backends.exact.arithmetic import EXACT, all_rational
from dualsym.backends.exact.conditions import NO_CONDITIONS, Conditions
from dualsym.backends.exact.packed import Rationals
from dualsym.backends.kinds import exact_value_of_ball, exact_value_of_float
from dualsym.errors import InvalidInput
from dualsym.exact_numbers.element import ZERO, Exact, I, is_constant
from dualsym.limits import LARGEST_BINARY_EXPONENT
from dualsym_numeric.arithmetic import Arithmetic, Array, Field
from dualsym_numeric.dense import Dense, Zero
from dualsym_numeric.multiprecision import (
    Multiprecision,
    object_array,
    power_of_two,
    working_precision,
)
from dualsym_numeric.packed import LEAST_PACKED
from dualsym_numeric.permutation import Permutation
from dualsym_numeric.shared import if_loaded

Origin: TypeAlias = Literal["rational", "float", "mpmath", "sympy"]


def is_sympy(value: object, name: str = "Basic") -> bool:
    """Without importing SymPy: if it is not loaded, no value can be one of its own."""
    sympy = if_loaded("sympy")
    return sympy is not None and isinstance(value, getattr(sympy, name))


def is_foreign_matrix(value: object) -> bool:
    from_mpmath = str(type(value).__module__).startswith("mpmath") and hasattr(value, "rows")
    return isinstance(value, np.ndarray) or from_mpmath or is_sympy(value, "MatrixBase")


def origin_of(value: object) -> Origin | None:
    """Where a number comes from, which decides its backend; None if it is no number."""
    kind: type = type(value)
    return _origin_of_type(kind)


@cache
def _origin_of_type(kind: type) -> Origin | None:
    sympy = if_loaded("sympy")
    if sympy is not None and issubclass(kind, sympy.Basic):
        scalar = issubclass(kind, sympy.Expr) and not issubclass(kind, sympy.MatrixExpr)
        return "sympy" if scalar else None
    if issubclass(kind, Rational | Decimal | fmpq | fmpz | np.bool_):
        return "rational"
    if issubclass(kind, float | complex | np.floating | np.complexfloating):
        return "float"
    return "mpmath" if hasattr(kind, "_mpf_") or hasattr(kind, "_mpc_") else None


def origins_of(entries: list[Any]) -> set[Origin | None]:
    return set(map(_origin_of_type, set(map(type, entries))))


def sympy_eps() -> Any:
    """The symbol that stands for ε inside a SymPy expression."""
    from dualsym.algebra.dual_unit import EPS

    return EPS


def is_lazy_constant(value: Any) -> bool:
    """Such as `mpmath.pi`, whose digits follow mpmath's precision. `mpmath.eps` has no others."""
    lazy = hasattr(value, "func") and origin_of(value) == "mpmath"
    return lazy and value is not value.context.eps


def conditions_of_number(value: object) -> Conditions:
    """A rank is an integer that has them."""
    return getattr(value, "_conditions", NO_CONDITIONS) if isinstance(value, int) else NO_CONDITIONS


def symbolic_entries(dual: Dual) -> list[Exact]:
    """Those of an exact value that have symbols in them."""
    constant = Zero | Permutation | Rationals
    matrices = (dense for dense in (dual.std, dual.inf) if not isinstance(dense, constant))
    arrays = (part for dense in matrices for part in dense.parts if not all_rational(part))
    return [entry for array in arrays for entry in array.flat if not is_constant(entry)]


def not_finite(value: object) -> InvalidInput:
    return InvalidInput(f"an entry is {value}; replace NaN and infinity by finite numbers")


def mpmath_parts(value: Any) -> Sequence[tuple[int, int, int, int]]:
    parts: Sequence[tuple[int, int, int, int]] = getattr(value, "_mpc_", None) or [value._mpf_]
    for _, mantissa, exponent, _ in parts:
        if exponent and not mantissa:
            raise not_finite(value)
    return parts


@lru_cache(maxsize=1024)
def _binary_unit(exponent: int) -> Any:
    if abs(exponent) > LARGEST_BINARY_EXPONENT:
        raise InvalidInput(f"an entry has the binary exponent {exponent}; scale the matrix")
    return power_of_two(int(exponent))


def _balls(parts: list[tuple[int, int, int, int]]) -> list[Any]:
    """Rounded to the working precision."""
    mantissas = [-int(mantissa) if sign else int(mantissa) for sign, mantissa, _, _ in parts]
    units = map(_binary_unit, map(itemgetter(2), parts))
    return list(map(arb.mid, map(mul, units, mantissas)))


def _rational(part: tuple[int, int, int, int]) -> Exact:
    sign, mantissa, exponent, _ = part
    return exact_value_of_ball(_binary_unit(exponent)) * (-int(mantissa) if sign else int(mantissa))


def is_complex_type(value: Any) -> bool:
    return isinstance(value, complex | np.complexfloating | acb) or hasattr(value, "_mpc_")


def mpmath_matrix(array: Array, arithmetic: Arithmetic) -> Dense:
    """An array of nothing but mpmath numbers, with no detour through exact ones."""
    assert isinstance(arithmetic, Multiprecision)
    entries = array.ravel().tolist()
    is_real = not any(hasattr(kind, "_mpc_") for kind in set(map(type, entries)))
    if is_real:
        parts = list(map(attrgetter("_mpf_"), entries))
    else:
        parts = [p for x in entries for p in getattr(x, "_mpc_", None) or (x._mpf_, (0, 0, 0, 0))]
    if not all(map(itemgetter(1), parts)):
        # Infinity and NaN have no mantissa, and this refuses them.
        list(map(mpmath_parts, entries))
    with working_precision(arithmetic.bits):
        balls = _balls(parts)
        balls = balls if is_real else list(map(acb, balls[::2], balls[1::2]))
    return Dense(arithmetic, "real" if is_real else "complex", object_array(balls, array.shape))


def listed_entries(matrix: Any) -> list[Any]:
    """Those of a SymPy or mpmath matrix, row by row."""
    # Asking mpmath for one entry at a time takes longer than a product of the matrices.
    if (stored := getattr(matrix, "_matrix__data", None)) is not None:
        places = product(range(matrix.rows), range(matrix.cols))
        return list(map(stored.get, places, repeat(matrix.ctx.zero)))
    return [entry for row in matrix.tolist() for entry in row]


def _exact(value: Any, origin: Origin) -> Exact:
    if origin == "mpmath":
        parts = list(map(_rational, mpmath_parts(value)))
        return parts[0] if len(parts) == 1 else parts[0] + parts[1] * I
    if origin == "float":
        if not np.isfinite(value):
            raise not_finite(value)
        return exact_value_of_float(value.real) + exact_value_of_float(value.imag) * I
    if isinstance(value, Decimal):
        if not value.is_finite():
            raise not_finite(value)
        if abs(value.adjusted()) > LARGEST_BINARY_EXPONENT * math.log10(2):
            raise InvalidInput(f"an entry has the exponent {value.adjusted()}; scale the matrix")
        value = Fraction(value)
    if isinstance(value, Integral | np.bool_):
        return fmpq(int(value))
    return fmpq(int(value.numerator), int(value.denominator))


def _are_integers(entries: list[Any]) -> bool:
    kinds = set(map(type, entries))
    return all(issubclass(kind, Integral | fmpz) for kind in kinds)


def exact_matrices(arrays: Sequence[Any], field: Field | None) -> list[Dual]:
    """Arrays of numbers as exact matrices, with one reading of the symbols in all of them.

    Symbols are real, unless the matrices are complex or the symbols are declared to be.
    """
    flat = [entry for array in arrays for entry in array.ravel().tolist()]
    if all(array.size >= LEAST_PACKED for array in arrays) and _are_integers(flat):
        tops = (fmpz_mat(*array.shape, list(map(int, array.flat))) for array in arrays)
        return [Dual(Rationals(EXACT, [top], fmpz(1))) for top in tops]
    origins = [origin_of(entry) for entry in flat]
    values: list[Exact] = [None] * len(flat)
    slopes: list[Exact] = [ZERO] * len(flat)
    symbolic = {}
    for place, (entry, origin) in enumerate(zip(flat, origins, strict=True)):
        if origin is None:
            raise InvalidInput(
                f"an entry is the {type(entry).__name__} {entry!r:.60}, not a number; give "
                "numbers, text or SymPy expressions, in rows of equal length"
            )
        if (origin == "sympy" and not entry.is_Rational) or (
            origin == "mpmath" and is_lazy_constant(entry)
        ):
            symbolic[place] = entry
        elif origin == "sympy":
            values[place] = fmpq(entry.p, entry.q)
        else:
            values[place] = _exact(entry, origin)
    is_complex = any(map(is_complex_type, {type(entry): entry for entry in flat}.values()))
    if symbolic:
        numbers, is_complex = _read_symbolic(list(symbolic.values()), field, is_complex)
        for place, value, slope in zip(symbolic, numbers[::2], numbers[1::2], strict=True):
            values[place], slopes[place] = value, slope
    matrices, start = [], 0
    for array in arrays:
        parts = (
            object_array(part[start : start + array.size], array.shape)
            for part in ((values, slopes) if symbolic else (values,))
        )
        matrices.append(
            Dual(*(Dense(EXACT, "complex" if is_complex else "real", p) for p in parts))
        )
        start += array.size
    return matrices


def _read_symbolic(
    entries: list[Any], field: Field | None, is_complex: bool
) -> tuple[list[Exact], bool]:
    """The standard and the ε part of each entry in turn, and whether they are complex."""
    from dualsym.algebra.foreign import dual_parts, exact_constant
    from dualsym.exact_numbers.reading import Reader, complex_variables, is_real

    given = [entry if is_sympy(entry) else exact_constant(entry) for entry in entries]
    expressions = [part for expression in given for part in dual_parts(expression)]
    declared = complex_variables(given)
    if field != "complex" and not (is_complex and field is None):
        numbers = list(map(Reader(True, declared), expressions))
        if all(map(is_real, numbers)) or field is not None:
            return numbers, is_complex or not all(map(is_real, numbers))
    return list(map(Reader(False, declared), expressions)), True
