"""The unit pure quaternion η, and the involution A ↦ ηᴴAᴴη."""

from fractions import Fraction
from typing import Any

from dualsym.algebra.bindings import bound
from dualsym.algebra.scalar import Scalar, as_scalar, i, j, k
from dualsym.algebra.value import dual_in, with_kind
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.kinds import Kind
from dualsym.errors import InvalidInput
from dualsym.exact_numbers.order import known_sign
from dualsym_numeric.arithmetic import Arithmetic
from dualsym_numeric.dense import Dense

_UNITS = {"i": i, "j": j, "k": k}
_HOW = "give 'i', 'j', 'k' or three real numbers whose squares sum to 1"


def _pure(*coefficients: Any) -> Scalar:
    vector: Scalar = bound.scalar([0, *coefficients], field="quaternion")
    return vector


def _as_quaternion(eta: Any) -> Scalar:
    if (number := as_scalar(eta)) is not None:
        return number.to(field="quaternion")
    if isinstance(eta, str) and eta in _UNITS:
        return _UNITS[eta].to(field="quaternion")
    try:
        coefficients = [] if isinstance(eta, str) else list(eta)
    except TypeError:
        coefficients = []
    if len(coefficients) != 3 or not all(
        isinstance(c, str) or as_scalar(c) is not None for c in coefficients
    ):
        raise InvalidInput(f"eta is {eta!r}; {_HOW}")
    vector = _pure(*coefficients)
    if vector.backend == "float":
        # (0.6, 0.8, 0) is a unit as written, although its binary values are not.
        written = _pure(*(Fraction(repr(float(c))) for c in vector.components()[1:]))
        if written * written == -1:
            return written
    return vector


class Eta:
    def __init__(self, eta: object, kind: Kind) -> None:
        value = _as_quaternion(eta)
        if value.inf or value.components()[0]:
            raise InvalidInput(f"eta is {value}, which has a real or an ε part; {_HOW}")
        length = (value * value.conj()).components()[0]
        # The length must be 1 to the precision of the matrix, whatever that of η.
        if with_kind(length if kind.backend == "float" else length.to("exact"), kind) != 1:
            advice = (
                _HOW if length != 1 else "give it as exact numbers, such as '3/5' or 'sqrt(1/3)'"
            )
            raise InvalidInput(f"eta is not a unit: its squared length is {length}; {advice}")
        self.value = value

    def unit(self, arithmetic: Arithmetic) -> Dense:
        rounded = dual_in(self.value, arithmetic).std
        return rounded if arithmetic is EXACT else rounded / abs(rounded)

    def adjoint(self, matrix: Dense) -> Dense:
        eta = self.unit(matrix.arithmetic)
        return eta.conj() * matrix.H * eta

    def rotor(self, arithmetic: Arithmetic) -> Dense:
        """A quaternion q with q·i·q⁻¹ = η. It need not be a unit, which saves a square root."""
        eta, unit_i = self.unit(arithmetic), dual_in(i, arithmetic).std
        first = dual_in(self.value, EXACT).std.components()[1].parts[0][0, 0]
        # η + i would cancel near η = −i, so that half of the sphere is first turned by j.
        return (
            (eta - unit_i) * dual_in(j, arithmetic).std if known_sign(first) == -1 else eta + unit_i
        )
