"""Numbers in roots of unity, written as short sums of cosines and sines of multiples of π."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

import sympy
from flint import fmpq, fmpz

from dualsym.exact_numbers.ring import Expression, Generator, Polynomial, Ring
from dualsym_numeric import progress

#: The rational weight of each power of one root of unity.
Weights: TypeAlias = dict[int, Any]

_MOST_PRIMES_OUTSIDE = 3


class Term(NamedTuple):
    """weight·√(∏ primes)·cos(π·angle), perhaps times i, times powers of the other generators."""

    weight: Any
    primes: tuple[int, ...]
    angle: Fraction
    imaginary: bool
    others: tuple[int, ...]


def cosine_terms(ring: Ring, polynomial: Polynomial) -> Iterator[Term]:
    needed = {other for g in ring.used(polynomial) if g.order for other in g.needs}
    inner = [g for g in ring.generators if g in needed or g.prime in (2, 3)]
    groups: dict[tuple[int, ...], list[Any]] = defaultdict(list)
    for exponents, coefficient in polynomial.terms():
        powers = dict(zip(ring.generators, map(int, exponents), strict=True))
        others = tuple(0 if g in inner else power for g, power in powers.items())
        groups[others].append(([powers[g] for g in inner], coefficient))
    for others, terms in groups.items():
        progress.report()
        yield from _cyclotomic_terms(inner, terms, others)


def _cyclotomic_terms(
    generators: list[Generator], terms: list[Any], others: tuple[int, ...]
) -> Iterator[Term]:
    """For a polynomial in roots of unity and square roots of primes."""
    order = math.lcm(4, *(g.order or 4 * g.prime for g in generators))
    monomials = []
    for exponents, weight in terms:
        pairs = list(zip(generators, exponents, strict=True))
        power = sum(order // g.order * exponent for g, exponent in pairs if g.order)
        primes = frozenset(g.prime for g, exponent in pairs if g.prime and exponent)
        monomials.append((power, primes, weight))
    present = sorted({g.prime for g in generators if g.prime})[:_MOST_PRIMES_OUTSIDE]
    choices = [c for count in range(len(present) + 1) for c in combinations(present, count)]
    quotients = [(outside, _over_root(monomials, outside, order)) for outside in choices]
    for imaginary in (False, True):
        shift = -order // 4 * imaginary
        forms = ((outside, _cosines(weights, shift, order)) for outside, weights in quotients)
        outside, cosines = min(forms, key=lambda form: len(form[1]))
        for angle, weight in cosines.items():
            yield Term(weight, outside, angle, imaginary, others)


def _over_root(monomials: list[Any], outside: tuple[int, ...], order: int) -> Weights:
    """The number over the root of these primes, with Gauss sums for the roots that remain."""
    total: Weights = defaultdict(fmpq)
    for power, primes, weight in monomials:
        term = [(power, weight / math.prod(set(outside) - primes))]
        for prime in primes.symmetric_difference(outside):
            term = [(p + q, w * sign) for p, w in term for q, sign in _gauss_sum(prime, order)]
        for exponent, part in term:
            total[exponent % order] += part
    return total


def _gauss_sum(prime: int, order: int) -> list[tuple[int, int]]:
    """The powers and signs that add up to √prime."""
    if prime == 2:
        return [(order // 8, 1), (-order // 8, 1)]
    shift = -order // 4 if prime % 4 == 3 else 0
    return [(k * order // prime + shift, int(fmpz(k).jacobi(prime))) for k in range(1, prime)]


def _cosines(weights: Weights, shift: int, order: int) -> dict[Fraction, Any]:
    """The real part after a turn, as weights of cos(π·angle) with angles in [0, 1/2)."""
    real: Weights = defaultdict(fmpq)
    for power, weight in weights.items():
        for sign in (1, -1):
            real[sign * (power + shift) % order] += weight / 2
    cosines: dict[Fraction, Any] = defaultdict(fmpq)
    for power, weight in _sparse(real, order).items():
        angle = Fraction(2 * min(power, order - power), order)
        if 2 * angle != 1:
            cosines[min(angle, 1 - angle)] += weight if 2 * angle < 1 else -weight
    return {angle: weight for angle, weight in cosines.items() if weight}


def _sparse(weights: Weights, order: int) -> Weights:
    """The corners of a regular p-gon add up to zero, so one weight can be taken from them all."""
    factors = [(int(prime), int(prime**power)) for prime, power in fmpz(order).factor()]
    # First the one form that the number has in a basis, and then fewer terms, prime by prime.
    for in_basis, primes in ((True, factors), (False, factors[:0:-1] * 2)):
        for prime, power in primes:
            step = order // prime
            changed: Weights = {}
            for start in {exponent % step for exponent in weights}:
                corners = sorted(range(start, order, step), key=lambda corner: corner % power)
                own = [weights.get(corner, 0) for corner in corners]
                counts = Counter(own)
                taken = own[-1] if in_basis else max([0, *counts], key=counts.__getitem__)
                changed |= {c: w - taken for c, w in zip(corners, own, strict=True) if w != taken}
            weights = changed
    return weights


def function_for(angle: Fraction) -> Expression:
    """cos(π·angle), or the sine of the complement if that is the simpler fraction; unevaluated."""
    other = Fraction(1, 2) - angle
    simpler = (other.denominator, other) < (angle.denominator, angle)
    function, angle = (sympy.sin, other) if simpler else (sympy.cos, angle)
    return function(sympy.pi * sympy.Rational(angle.numerator, angle.denominator), evaluate=False)


def write_term(term: Term) -> tuple[Expression, ...]:
    """Its summands, without the other generators."""
    value = function_for(term.angle).doit()
    # SymPy has radicals for some angles, with eighths under the root.
    nested = (power for power in value.atoms(sympy.Pow) if power.base.is_Add)
    scales = {power: 4 if power.has(sympy.sqrt(5)) else 2 for power in nested}
    value = value.xreplace({p: sympy.sqrt(p.base * s**2) / s for p, s in scales.items()})
    weight = sympy.Rational(int(term.weight.p), int(term.weight.q))
    scale = weight * sympy.sqrt(math.prod(term.primes)) * (sympy.I if term.imaginary else 1)
    return tuple(scale * part for part in sympy.Add.make_args(sympy.expand_mul(value)))
