"""The roots of a polynomial that has real roots only, such as a Hermitian matrix's."""

from collections.abc import Iterable
from typing import Any

from flint import fmpq_poly

import dualsym.exact_numbers.univariate as univariate
from dualsym.errors import CannotCompute
from dualsym.exact_numbers.cyclotomic import split_in_field
from dualsym.exact_numbers.element import (
    Exact,
    coefficients,
    element_of,
    fraction,
    is_rational,
    is_zero,
    tidied,
)
from dualsym.exact_numbers.generators import Family, real_root_balls
from dualsym.exact_numbers.heights import height_bits
from dualsym.exact_numbers.order import approximate
from dualsym.exact_numbers.radicals import sqrt
from dualsym.exact_numbers.ring import Evaluation, Expression, Generator, ring_of
from dualsym.exact_numbers.univariate import Coefficients, gcd, value_at
from dualsym_numeric.multiprecision import working_precision
from dualsym_numeric.shared import unique

# The work on eigenvectors grows about as degree⁶·bits^1.2. This much takes some 30 seconds.
_MOST_EFFORT = 6e8
# With a square root on top of each root, as in Takagi's factorization, it is this many times more.
SQUARE_ROOT_EFFORT = 25
_HIGHEST_NORM_DEGREE = 64
_WAY_OUT = "use the mp backend, as in A.to('mp', dps=50)"
_families: dict[str, Family] = {}


class _Unknown(Generator):
    """The polynomial's variable, for as long as python-flint factors it."""

    constant = False
    independent = True

    def expression(self) -> Expression:
        raise TypeError("the unknown has no expression")

    def enclosure(self, evaluation: Evaluation) -> Any:
        raise TypeError("the unknown has no value")


_UNKNOWN = _Unknown()


def distinct_roots(polynomial: Coefficients, effort: int = 1) -> list[Exact]:
    """The roots in no order, each once."""
    polynomial = [tidied(coefficient) for coefficient in polynomial]
    if all(map(is_rational, polynomial)):
        return _rational_roots(fmpq_poly(polynomial), effort)
    factors = monic_factors(polynomial)
    return distinct(root for factor in factors for root in _factor_roots(factor, effort))


def monic_factors(polynomial: Coefficients) -> list[Coefficients]:
    """As far as python-flint splits it, which takes every generator for a symbol."""
    whole = value_at(polynomial, element_of(_UNKNOWN))
    factors = (fraction(whole.ring, factor) for factor, _ in whole.top.factor()[1])
    trimmed = (univariate.trimmed(coefficients(factor, _UNKNOWN)) for factor in factors)
    return [univariate.monic(factor) for factor in trimmed if len(factor) > 1]


def distinct(numbers: Iterable[Exact]) -> list[Exact]:
    found: list[Exact] = []
    for number in numbers:
        if not any(is_zero(number - other) for other in found):
            found.append(number)
    return found


def _rational_roots(polynomial: Any, effort: int) -> list[Exact]:
    factors = [factor / factor.leading_coefficient() for factor, _ in polynomial.factor()[1]]
    found: list[Exact] = []
    while factors:
        factor = factors.pop()
        roots = _factor_roots(factor.coeffs(), effort)
        found += roots
        # Roots written as ±λ, not as two families, let λ + (−λ) cancel by itself.
        mirrored = factor(fmpq_poly([0, -1])) * (-1) ** factor.degree()
        if mirrored in factors:
            factors.remove(mirrored)
            found += [-root for root in roots]
    return found


def _factor_roots(factor: Coefficients, effort: int) -> list[Exact]:
    """The roots of a monic polynomial that python-flint cannot split."""
    degree = len(factor) - 1
    if degree == 1:
        return [-factor[0]]
    if degree == 2:
        middle = -factor[1] / 2
        distance = sqrt(middle * middle - factor[0], any_sign=True)
        return [middle] if is_zero(distance) else [middle - distance, middle + distance]
    found, rest = split_in_field(factor)
    if found:
        return found + (_factor_roots(rest, effort) if len(rest) > 1 else [])
    if all(map(is_zero, factor[1::2])):
        positive = [
            sqrt(square, any_sign=True)
            for square in distinct_roots(factor[::2], effort * SQUARE_ROOT_EFFORT)
        ]
        return [*positive, *(-root for root in positive if not is_zero(root))]
    if all(is_rational(c) or c.ring.algebraic for c in factor):
        require_within_reach(factor, effort)
    if all(map(is_rational, factor)):
        return rational_family(fmpq_poly(factor).numer())
    if all(is_rational(c) or c.ring.algebraic for c in factor):
        return _roots_over_algebraic_numbers(factor, effort)
    raise no_formula(degree)


def no_formula(degree: int) -> CannotCompute:
    return CannotCompute(
        f"the exact values are roots of a polynomial of degree {degree} with symbols or "
        "transcendental numbers in it, and formulas stop at degree 2; substitute numbers for any "
        f"symbols, and {_WAY_OUT}"
    )


def require_within_reach(factor: Coefficients, effort: int) -> None:
    degree = len(factor) - 1
    bits = max(c.height_bits() if is_rational(c) else height_bits(c.top) for c in factor)
    terms = max(1 if is_rational(c) else len(c.top) for c in factor)
    if effort * terms**2 * degree**6 * max(bits, 32) ** 1.2 > _MOST_EFFORT:
        raise CannotCompute(
            f"the exact values are roots of a polynomial of degree {degree} with coefficients of "
            f"{bits} bits, which would take too long; {_WAY_OUT}"
        )


def rational_family(minimal: Any) -> list[Exact]:
    """The real roots, ascending, of an irreducible integer polynomial of degree 3 or more."""
    scale, minimal = _rescaled(tuple(int(c) for c in minimal.coeffs()))
    places = list(range(len(real_root_balls(minimal, 32))))
    monic = fmpq_poly(minimal) / minimal.leading_coefficient()
    return [root * scale for root in _family(monic.coeffs(), minimal, places)]


@unique
def _rescaled(integers: tuple[int, ...]) -> tuple[int, Any]:
    """The multiple and the polynomial that SymPy's CRootOf has, so that reading it back agrees."""
    import sympy

    root = sympy.CRootOf(sympy.Poly(integers[::-1], sympy.Symbol("x")), 0)
    scale, root = root.as_coeff_Mul()
    return int(scale), fmpq_poly([int(c) for c in root.poly.all_coeffs()[::-1]]).numer()


def _family(relation: Coefficients, minimal: Any, places: list[int]) -> list[Exact]:
    ring = ring_of(g for c in relation if not is_rational(c) for g in c.ring.members)
    lifted = [ring.context.constant(c) if is_rational(c) else ring.lift(c.top) for c in relation]
    key = str(lifted)
    if key not in _families:
        _families.setdefault(key, Family(ring, lifted, minimal, places))
    return [element_of(root) for root in _families[key].roots]


def rational_multiples(polynomial: Coefficients) -> list[Any]:
    """The irreducible integer factors of the norm, whose roots include the polynomial's."""
    whole = value_at(polynomial, element_of(_UNKNOWN))
    ring, norm = whole.ring, whole.top
    for generator in ring.generators:
        if generator.degree and generator in ring.used(norm):
            if norm.degrees()[ring.positions[_UNKNOWN]] * generator.degree > _HIGHEST_NORM_DEGREE:
                raise CannotCompute(f"the entries hold too many different roots; {_WAY_OUT}")
            norm = ring.reduce(norm.resultant(generator.relation(ring), generator.name))
    integers = fmpq_poly(coefficients(fraction(ring, norm), _UNKNOWN)).numer()
    return [minimal for minimal, _ in integers.factor()[1]]


def _roots_over_algebraic_numbers(polynomial: Coefficients, effort: int) -> list[Exact]:
    """Each root is a root of a rational factor of the norm, which a gcd then narrows down."""
    found: list[Exact] = []
    for minimal in rational_multiples(polynomial):
        shared = gcd(polynomial, fmpq_poly(minimal).coeffs())[0]
        if len(shared) <= 3 or all(map(is_rational, shared)):
            found += _factor_roots(shared, effort) if len(shared) > 1 else []
        else:
            found += _family(shared, minimal, _places(shared, minimal))
    return found


def _places(divisor: Coefficients, minimal: Any) -> list[int]:
    """Which real roots of `minimal` are roots of its divisor."""
    bits = 64
    while True:
        balls = [approximate(coefficient, bits) for coefficient in divisor]
        roots = real_root_balls(minimal, bits)
        with working_precision(bits):
            places = [k for k, x in enumerate(roots) if value_at(balls, x).contains(0)]
        if len(places) <= len(divisor) - 1:
            return places
        bits *= 2
