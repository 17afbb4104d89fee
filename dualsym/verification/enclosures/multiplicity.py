"""Exact answers to what balls cannot tell: whether eigenvalues are equal, zero or defective.

All rests on one test. For roots a and b of q in a box, 0 = q(a) − q(b) = (a − b)·m, where m is a
mean of q′ over the segment between them. If q′ of the box excludes 0, then a = b.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import acb_poly, fmpq, fmpq_poly

from dualsym.algebra.dual import Dual
from dualsym.algebra.equality import is_exactly_zero
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.exact.backend import ExactBackend
from dualsym.backends.exact.rational import real_form
from dualsym.backends.exact.spectra import characteristic_polynomial
from dualsym.backends.kinds import exact_value_of_ball
from dualsym.exact_numbers import univariate
from dualsym.exact_numbers.complex_roots import sum_polynomial
from dualsym.exact_numbers.element import ONE, Exact, is_rational, is_zero
from dualsym.exact_numbers.univariate import Coefficients
from dualsym.verification.enclosures.balls import ball_around
from dualsym_numeric.dense import Dense
from dualsym_numeric.multiprecision import object_array, working_precision
from dualsym_numeric.shared import lazy

# The polynomial of the sums of two roots has the square of the degree.
_HIGHEST_SUMMED_DEGREE = 32


def _derivative(polynomial: Coefficients) -> Coefficients:
    return [power * coefficient for power, coefficient in enumerate(polynomial)][1:]


def _composed(polynomial: Coefficients, inner: Coefficients) -> Coefficients:
    result = polynomial[-1:]
    for coefficient in reversed(polynomial[:-1]):
        result = univariate.multiplied(result, inner)
        result[0] += coefficient
    return result


class Roots:
    """The roots of an exact real polynomial, each once. A box that is given must hold a root."""

    def __init__(self, polynomial: Coefficients) -> None:
        self._rational = all(map(is_rational, polynomial))
        if self._rational:
            whole = fmpq_poly(polynomial)
            polynomial = (whole // whole.gcd(whole.derivative())).coeffs()
        else:
            polynomial = univariate.monic(polynomial)
            shared = univariate.gcd(polynomial, _derivative(polynomial))[0]
            polynomial = univariate.divided(polynomial, shared)[0]
        self.polynomial = polynomial
        self._mirrors: dict[str, Roots] = {}

    def joined(self, polynomial: Coefficients) -> "Roots":
        return Roots(univariate.multiplied(self.polynomial, polynomial))

    def has_one_in(self, box: Any, bits: int) -> bool:
        slope = [ball_around(coefficient, bits) for coefficient in _derivative(self.polynomial)]
        with working_precision(bits):
            value = acb_poly(slope)(box)
        return bool(value.is_finite() and not value.contains(0))

    def is_zero(self, box: Any, bits: int) -> bool:
        return bool(box.contains(0) and is_zero(self.polynomial[0]) and self.has_one_in(box, bits))

    def have_one_real_part(self, first: Any, second: Any, bits: int) -> bool:
        """Both lie on a line that can be guessed, or z + conj z is one root for both."""
        middle = exact_value_of_ball(first.real)
        simple = Fraction(int(middle.p), int(middle.q)).limit_denominator(2 ** (bits // 8))
        mean = -self.polynomial[-2] / (self.polynomial[-1] * (len(self.polynomial) - 1))
        for line in mean, fmpq(simple.numerator, simple.denominator):
            if all(self._lies_on(line, box, bits) for box in (first, second)):
                return True
        if not self._rational or len(self.polynomial) > _HIGHEST_SUMMED_DEGREE + 1:
            return False
        with working_precision(bits):
            sums = 2 * first.real.union(second.real)
        return self._sums.has_one_in(sums, bits)

    def _lies_on(self, line: Exact, box: Any, bits: int) -> bool:
        """The mirror image 2r − conj z of a root z is a root of q(2r − x)."""
        with working_precision(bits):
            image = 2 * ball_around(line, bits) - box.conjugate()
            if not image.overlaps(box):
                return False
            both = box.union(image)
        key = str(line) if is_rational(line) else "mean"
        if key not in self._mirrors:
            self._mirrors[key] = self.joined(_composed(self.polynomial, [2 * line, -ONE]))
        return self._mirrors[key].has_one_in(both, bits)

    @lazy
    def _sums(self) -> "Roots":
        return Roots(sum_polynomial(fmpq_poly(self.polynomial)).coeffs())


def _value(polynomial: Coefficients, matrix: Dual) -> Dual:
    identity = Dense.identity(EXACT, matrix.shape[0])
    total = Dual(identity.zeros_like())
    for coefficient in reversed(polynomial):
        constant = Dense(EXACT, "real", object_array([coefficient], (1, 1)))
        total = total @ matrix + Dual(identity * constant)
    return total


class ExactSpectrum:
    """Of a square dual matrix, written as a real one, which adds only the values' conjugates.

    Nothing is computed until it is asked for, and simple values never ask.
    """

    def __init__(self, build: Callable[[], Dual]) -> None:
        self._build = build

    @lazy
    def _matrix(self) -> Dual:
        return self._build().map(lambda part: Dense(EXACT, "real", real_form(part)))

    @lazy
    def standard(self) -> Roots:
        """The eigenvalues of A_s."""
        return Roots(characteristic_polynomial(self._matrix.std))

    @lazy
    def is_standard_defective(self) -> bool:
        return not is_exactly_zero(_value(self.standard.polynomial, Dual(self._matrix.std)).std)

    @lazy
    def _blocks(self) -> Dense:
        """E = Σ P A_i P over the projectors of a diagonalizable A_s.

        With q the polynomial of its values, the divided differences of q between two of them
        vanish, so q(A) = ε q′(A_s) E.
        """
        q = self.standard.polynomial
        slope = _value(_derivative(q), Dual(self._matrix.std)).std
        return ExactBackend().solver(slope)(_value(q, self._matrix).inf)

    @lazy
    def _of_blocks(self) -> Roots:
        return Roots(characteristic_polynomial(self._blocks))

    @lazy
    def everything(self) -> Roots:
        """The eigenvalues of A_s and those of all its ε blocks."""
        return self.standard.joined(self._of_blocks.polynomial)

    @lazy
    def is_anything_defective(self) -> bool:
        return self.is_standard_defective or not is_exactly_zero(
            _value(self._of_blocks.polynomial, Dual(self._blocks)).std
        )
