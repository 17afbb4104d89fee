"""The complex roots of a polynomial, written with real roots, square roots and i."""

from collections.abc import Callable
from typing import Any

from flint import fmpq_mpoly_ctx, fmpq_poly

import dualsym.exact_numbers.univariate as univariate
from dualsym.errors import CannotCompute
from dualsym.exact_numbers.element import (
    ONE,
    ZERO,
    Exact,
    I,
    is_rational,
    is_zero,
    real_and_imaginary,
)
from dualsym.exact_numbers.generators import real_root_balls
from dualsym.exact_numbers.order import approximate_complex
from dualsym.exact_numbers.radicals import sqrt
from dualsym.exact_numbers.roots import (
    SQUARE_ROOT_EFFORT,
    distinct,
    monic_factors,
    no_formula,
    rational_family,
    rational_multiples,
    require_within_reach,
)
from dualsym.exact_numbers.univariate import Coefficients, value_at
from dualsym_numeric.multiprecision import working_precision

#: The sign of a real number, which with symbols is a choice that the caller records.
Sign = Callable[[Exact], int]


def complex_sqrt(number: Exact, sign: Sign, any_sign: bool = False) -> Exact:
    """The principal root, or with `any_sign` either one."""
    real, imaginary = real_and_imaginary(number)
    if is_zero(imaginary):
        return sqrt(real, any_sign) if sign(real) >= 0 else I * sqrt(-real, any_sign)
    if not all(generator.real or generator.constant for generator in number.ring.generators):
        raise CannotCompute(
            "the exact values need the square root of a complex symbol; declare the symbols real, "
            "or substitute numbers"
        )
    half = sqrt((sqrt(real * real + imaginary * imaginary) + real) / 2, any_sign)
    return half + I * imaginary / (2 * half)


def complex_roots(polynomial: Coefficients, sign: Sign) -> list[Exact]:
    """In no order, each once."""
    return distinct(root for factor in monic_factors(polynomial) for root in _roots(factor, sign))


def _roots(factor: Coefficients, sign: Sign) -> list[Exact]:
    """Of a monic polynomial that python-flint cannot split."""
    degree = len(factor) - 1
    if degree <= 1:
        return [-factor[0]] * degree
    if degree == 2:
        middle = -factor[1] / 2
        distance = complex_sqrt(middle * middle - factor[0], sign, any_sign=True)
        return [middle - distance, middle + distance]
    if all(map(is_zero, factor[1::2])):
        if degree > 4 and all(map(is_rational, factor)):
            require_within_reach(factor[::2], SQUARE_ROOT_EFFORT)
        roots = [complex_sqrt(x, sign, any_sign=True) for x in complex_roots(factor[::2], sign)]
        return [*roots, *(-root for root in roots)]
    if all(map(is_rational, factor)):
        return _roots_over_rationals(fmpq_poly(factor), sign)
    if not all(is_rational(c) or c.ring.algebraic for c in factor):
        raise no_formula(degree)
    found = []
    for minimal in rational_multiples(factor):
        shared = univariate.gcd(factor, fmpq_poly(minimal).coeffs())[0]
        if len(shared) <= 3 or all(map(is_rational, shared)):
            found += _roots(shared, sign)
        else:
            found += _roots_among(shared, complex_roots(fmpq_poly(minimal).coeffs(), sign))
    return found


def _roots_among(polynomial: Coefficients, candidates: list[Exact]) -> list[Exact]:
    """For a squarefree polynomial, all of whose roots are candidates."""
    bits = 64
    while len(candidates) >= len(polynomial):
        balls = [approximate_complex(coefficient, bits) for coefficient in polynomial]
        points = [approximate_complex(candidate, bits) for candidate in candidates]
        with working_precision(bits):
            possible = [value_at(balls, point).contains(0) for point in points]
        candidates = [root for root, kept in zip(candidates, possible, strict=True) if kept]
        bits *= 2
    return candidates


def _roots_over_rationals(minimal: Any, sign: Sign) -> list[Exact]:
    """A conjugate pair with the sum s is a root of both p(x) and p(s − x)."""
    factor = minimal.coeffs()
    require_within_reach(factor, 1)
    real = rational_family(minimal.numer()) if real_root_balls(minimal.numer(), 32) else []
    if len(real) == minimal.degree():
        return real
    if real and minimal.degree() <= 4:
        for root in real:
            factor = univariate.divided(factor, [-root, ONE])[0]
        return real + _roots(factor, sign)
    found, totals = [], _sums_of_pairs(minimal)
    if minimal.degree() == 4 and len(totals) == 2:
        # The trace gives one from the other, which saves a generator.
        totals[1] = -factor[3] - totals[0]
    for total in totals:
        centred = _shifted(factor, total / 2)
        mirrored = [-c if power % 2 else c for power, c in enumerate(centred)]
        shared = univariate.gcd(centred, mirrored)[0]
        if len(shared) > 5:
            raise CannotCompute("many exact values have one real part; use the mp backend")
        roots = _roots(shared if len(shared) % 2 else shared[1:], sign)
        found += [total / 2 + root for root in roots]
    return real + found


def _shifted(polynomial: Coefficients, centre: Exact) -> Coefficients:
    """p(centre + x)."""
    result: Coefficients = [polynomial[-1]]
    for coefficient in reversed(polynomial[:-1]):
        result = univariate.multiplied(result, [centre, ONE])
        result[0] += coefficient
    return result


def sum_polynomial(polynomial: Any) -> Any:
    """For a rational polynomial, one whose roots are the sums of two of its roots."""
    x, s = fmpq_mpoly_ctx.get(("x", "s"), "lex").gens()
    first, second = (value_at(polynomial.coeffs(), point) for point in (x, s - x))
    terms = {int(powers[1]): c for powers, c in first.resultant(second, "x").terms()}
    return fmpq_poly([terms.get(power, ZERO) for power in range(max(terms) + 1)])


def _sums_of_pairs(minimal: Any) -> list[Exact]:
    """Twice the real parts of the roots that are not real, each once."""
    factors = [factor for factor, _ in sum_polynomial(minimal).numer().factor()[1]]
    bits = 64
    while True:
        sums = [
            (which, place, ball)
            for which, factor in enumerate(factors)
            for place, ball in enumerate(real_root_balls(factor, bits))
        ]
        with working_precision(bits):
            upper = [z for z, _ in minimal.numer().complex_roots() if z.imag > 0]
            matches = [[s for s in sums if s[2].overlaps(2 * z.real)] for z in upper]
        if all(len(match) == 1 for match in matches):
            chosen = sorted({match[0][:2] for match in matches})
            return [_real_roots(factors[which])[place] for which, place in chosen]
        bits *= 2


def _real_roots(minimal: Any) -> list[Exact]:
    """Ascending, of an irreducible integer polynomial that has some."""
    factor = (fmpq_poly(minimal) / minimal.leading_coefficient()).coeffs()
    if len(factor) <= 3:
        return _roots(factor, lambda _: 1)
    require_within_reach(factor, SQUARE_ROOT_EFFORT)
    return rational_family(minimal)
