"""Running an algorithm: choosing its backend and precision, and wrapping what it returns."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from dualsym.algebra.dual import Dual
from dualsym.algebra.equality import checked_rtol
from dualsym.algebra.matrix import Matrix, dimensions
from dualsym.algebra.scalar import Scalar
from dualsym.backends.exact.backend import ExactBackend
from dualsym.backends.exact.conditions import Conditions
from dualsym.backends.kinds import Kind, common_kind
from dualsym.backends.precision import Attempt
from dualsym.backends.protocol import Backend
from dualsym.backends.rounded import Rounded
from dualsym.backends.tolerance import Tolerance
from dualsym.errors import CannotCompute, DoesNotExist, DualError, IllDetermined, InvalidInput
from dualsym_numeric import progress
from dualsym_numeric.arithmetic import Magnitude
from dualsym_numeric.float64 import FLOAT64
from dualsym_numeric.multiprecision import working_precision

T = TypeVar("T")

_LEAST_FLOAT_RATIO = 1e-305
_USE_MP = "scale the matrix, or use the mp backend"


class Obstructed(Exception):
    """`DoesNotExist`, as an algorithm raises it."""

    def __init__(self, message: str, obstruction: Dual) -> None:
        super().__init__(message)
        self.obstruction = obstruction


@dataclass(frozen=True)
class Outcome(Generic[T]):
    value: T
    kind: Kind
    conditions: Conditions

    def matrix(self, dual: Dual) -> Matrix:
        """A part of the value, ready for the user."""
        if self.kind.backend == "exact":
            self.conditions.require_defined(dual.std)
            self.conditions.require_defined(dual.inf)
        elif self.kind.backend == "mp":
            dual = dual.to(self.kind.arithmetic)
        elif not dual.is_finite():
            raise CannotCompute(f"the result is beyond the range of a float; {_USE_MP}")
        return Matrix._of(dual, self.kind)

    def scalar(self, dual: Dual) -> Scalar:
        try:
            dual = dual.to(self.kind.arithmetic)
        except InvalidInput:
            raise CannotCompute(f"the result is beyond the range of a float; {_USE_MP}") from None
        return Scalar._of(self.matrix(dual)._dual, self.kind)


def compute(algorithm: Callable[..., T], *matrices: Matrix, rtol: object = None) -> Outcome[T]:
    """`algorithm(backend, *duals)`, on the backend that the matrices share."""
    kind, tolerance = common_kind(*(matrix._kind for matrix in matrices)), checked_rtol(rtol)
    dimension = max(max(matrix.shape) for matrix in matrices)
    if kind.backend == "float":
        return Outcome(
            _in_float(algorithm, matrices, kind, dimension, tolerance), kind, Conditions()
        )
    with progress.shown(f"dualsym, {dimensions(matrices[0])} ({kind})"):
        if kind.backend == "mp":
            return Outcome(
                _in_mp(algorithm, matrices, kind, dimension, tolerance), kind, Conditions()
            )
        backend = ExactBackend()
        value = _run(algorithm, backend, kind, [matrix._dual for matrix in matrices])
        return Outcome(value, kind, backend.conditions)


def _run(algorithm: Callable[..., T], backend: Backend, kind: Kind, duals: list[Dual]) -> T:
    try:
        return algorithm(backend, *duals)
    except Obstructed as failure:
        obstruction = failure.obstruction.to(kind.arithmetic)
        raise DoesNotExist(str(failure), Matrix._of(obstruction, kind)) from None
    except np.linalg.LinAlgError as failure:
        raise CannotCompute(f"{failure}; try another backend or precision") from None


def _in_float(
    algorithm: Callable[..., T],
    matrices: Sequence[Matrix],
    kind: Kind,
    dimension: int,
    rtol: Magnitude | None,
) -> T:
    from dualsym_numeric.lapack import LAPACK

    tolerance = Tolerance(FLOAT64.epsilon, dimension, None if rtol is None else float(rtol))
    backend = Rounded(FLOAT64, LAPACK, tolerance, Rounded.symmetry_tolerance(tolerance))
    with np.errstate(all="ignore"):
        for matrix in matrices:
            _require_float_range(matrix._dual)
        value = _run(algorithm, backend, kind, [matrix._dual for matrix in matrices])
    _warn(tolerance)
    return value


def _require_float_range(dual: Dual) -> None:
    std, inf = dual.std.norm(), dual.inf.norm()
    if not dual.is_finite():
        raise InvalidInput(f"an earlier step overflowed, leaving NaN or infinity; {_USE_MP}")
    if max(std, inf) > sys.float_info.max / 4 or 0 < std < sys.float_info.min * 4:
        raise CannotCompute(f"the norm of the matrix is at the limit of a float; {_USE_MP}")
    if 0 < inf < std * _LEAST_FLOAT_RATIO:
        raise CannotCompute(f"the ε part over the standard part underflows a float; {_USE_MP}")


def _in_mp(
    algorithm: Callable[..., T],
    matrices: Sequence[Matrix],
    kind: Kind,
    dimension: int,
    rtol: Magnitude | None,
) -> T:
    exact_input = all(matrix._source is not None for matrix in matrices)
    with working_precision(53):
        attempt = Attempt.first(kind, dimension, rtol, exact_input)
        while True:
            backend = attempt.backend(kind.arithmetic)
            duals = [matrix._in(backend.arithmetic) for matrix in matrices]
            try:
                value = _run(algorithm, backend, kind, duals)
            except DualError:
                if (following := attempt.following(backend.tolerance)) is None:
                    raise
            else:
                if (following := attempt.following(backend.tolerance)) is None:
                    _warn(backend.tolerance)
                    return value
            attempt = following


def _warn(tolerance: Tolerance) -> None:
    if tolerance.doubts:
        frame: Any = sys._getframe()
        depth = 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("dualsym."):
            frame, depth = frame.f_back, depth + 1
        message = (
            f"{tolerance.doubts[0]}, so the result is ill-determined; set rtol, or use more digits"
        )
        warnings.warn(IllDetermined(message), stacklevel=depth)
