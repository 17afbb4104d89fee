"""Circular and hyperbolic functions and exponentials, over base angles that have no relation.

Each is a rational function of eʷ, and w is a rational combination of terms. A term's base angle is
the greatest common divisor of its multiples, as x/6 is for sin(x/2) and cos(x/3). In the sines and
cosines of those, hyperbolic for real terms, every addition and multiple-angle formula is built in.
"""

import math
from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import sympy

from dualsym.exact_numbers.circles import on_circles
from dualsym.exact_numbers.generators import IMAGINARY_UNIT
from dualsym.exact_numbers.opaque import opaque
from dualsym.exact_numbers.ring import Expression, Generator, Polynomial, Ring, product, ring_of
from dualsym.exact_numbers.unity import is_within_reach, root_of_unity, unity_ring
from dualsym_numeric import progress
from dualsym_numeric.shared import exclusive

# The numerator and the denominator of each function.
_RATIOS = {
    "exp": ("exp", "1"),
    **{name: (name, "1") for name in ("sin", "cos", "sinh", "cosh")},
    **{"tan": ("sin", "cos"), "cot": ("cos", "sin"), "sec": ("1", "cos"), "csc": ("1", "sin")},
    **{"tanh": ("sinh", "cosh"), "coth": ("cosh", "sinh")},
    **{"sech": ("1", "cosh"), "csch": ("1", "sinh")},
}
_MOST_IMAGE_TERMS = 4096
_MOST_PRODUCTS, _MOST_QUICK_PRODUCTS = 2 * 10**7, 10**5
_HIGHEST_QUICK_ORDER = 1000


class _Exponent(NamedTuple):
    """The w of a function: the multiples of its terms, and its multiple of 2πi."""

    name: str
    multiples: dict[Expression, Fraction]
    turn: Fraction


def _exponent(generator: Generator) -> _Exponent | None:
    if generator.degree or generator.independent:
        return None
    function = generator.expression()
    name = "exp" if function is sympy.E else type(function).__name__
    if name not in _RATIOS or not (function is sympy.E or function.func is getattr(sympy, name)):
        return None
    argument = function.args[0] if function.args else sympy.S.One
    circular = {"sin", "cos"} & set(_RATIOS[name])
    multiples: dict[Expression, Fraction] = defaultdict(Fraction)
    for term in sympy.Add.make_args(sympy.expand_mul(argument * (sympy.I if circular else 1))):
        multiple, rest = term.as_coeff_Mul(rational=True)
        multiples[rest] += Fraction(int(multiple.p), int(multiple.q))
    turn = multiples.pop(sympy.I * sympy.pi, Fraction(0)) / 2
    return _Exponent(name, multiples, turn) if is_within_reach(turn.denominator) else None


@lru_cache(maxsize=1024)
@exclusive
def _exponents(ring: Ring) -> dict[Generator, _Exponent]:
    return {g: exponent for g in ring.generators if (exponent := _exponent(g))}


class _Base(NamedTuple):
    """e^(unit·term) is cosine + i·sine if `circular`, and otherwise cosine + sine."""

    unit: Fraction
    circular: bool
    cosine: Generator
    sine: Generator


def _base(term: Expression, users: dict[Generator, Fraction]) -> _Base | None:
    multiples = users.values()
    unit = Fraction(
        math.gcd(*(m.numerator for m in multiples)), math.lcm(*(m.denominator for m in multiples))
    )
    circular = sympy.I in sympy.Mul.make_args(term)
    angle = (term / sympy.I if circular else term) * sympy.Rational(unit)
    functions = (sympy.cos, sympy.sin) if circular else (sympy.cosh, sympy.sinh)
    values = [function(angle) for function in functions]
    if any(v.func is not f or v.args != (angle,) for v, f in zip(values, functions, strict=True)):
        return None
    real = bool(angle.is_extended_real) or any(generator.real for generator in users)
    return _Base(unit, circular, opaque(values[0], real), opaque(values[1], real))


class _Rewriting(NamedTuple):
    ring: Ring
    #: The numerator and the denominator that stand for each function.
    images: dict[Generator, tuple[Polynomial, Polynomial]]


@lru_cache(maxsize=1024)
@exclusive
def _rewriting(ring: Ring) -> _Rewriting:
    exponents = _exponents(ring)
    users: dict[Expression, dict[Generator, Fraction]] = defaultdict(dict)
    for generator, exponent in exponents.items():
        for term, multiple in exponent.multiples.items():
            users[term][generator] = multiple
    bases = {term: base for term, own in users.items() if (base := _base(term, own))}
    phases = (g for e in exponents.values() for g in unity_ring(e.turn.denominator).members)
    functions = (g for base in bases.values() for g in (base.cosine, base.sine))
    wide = ring_of([*ring.members, *phases, *functions])
    images = {g: _image(wide, exponent, bases) for g, exponent in exponents.items()}
    return _Rewriting(wide, {g: image for g, image in images.items() if image})


def _image(
    ring: Ring, exponent: _Exponent, bases: dict[Expression, _Base]
) -> tuple[Polynomial, Polynomial] | None:
    if not exponent.multiples.keys() <= bases.keys():
        return None
    steps = [(bases[term], int(m / bases[term].unit)) for term, m in exponent.multiples.items()]
    if math.prod(abs(count) + 1 for _, count in steps) > _MOST_IMAGE_TERMS:
        return None
    i = ring.variable(IMAGINARY_UNIT)

    def exponential(sign: int) -> Polynomial:
        value = ring.lift(root_of_unity(sign * exponent.turn)[1])
        for base, count in steps:
            sine = ring.variable(base.sine) * (i if base.circular else 1)
            step = ring.variable(base.cosine) + (sine if sign * count > 0 else -sine)
            for power in bin(abs(count))[:1:-1]:
                value = _reduced(ring, value * step) if power == "1" else value
                step = _reduced(ring, step * step)
        return value

    forward, back = exponential(1), exponential(-1)
    even, odd = (forward + back) / 2, (forward - back) / 2
    values = {"1": ring.one, "exp": forward, "cos": even, "cosh": even, "sinh": odd}
    values["sin"] = ring.reduce(-i * odd)
    top, bottom = _RATIOS[exponent.name]
    return values[top], values[bottom]


def _reduced(ring: Ring, polynomial: Polynomial) -> Polynomial:
    return on_circles(ring.circles, ring.reduce(polynomial))


def in_base_angles(
    ring: Ring, polynomial: Polynomial, quick: bool = False
) -> tuple[Ring, Polynomial, Polynomial] | None:
    """An equal fraction in a wider ring; None if it has no such function or would be too long.

    With `quick`, it is only for the look of a formula, and large fields are left alone.
    """
    ring = ring.subring(polynomial)
    orders = (exponent.turn.denominator for exponent in _exponents(ring).values())
    if quick and math.lcm(*orders) > _HIGHEST_QUICK_ORDER:
        return None
    wide, images = _rewriting(ring)
    if not images:
        return None
    top, bottom = wide.lift(polynomial), wide.one
    most = _MOST_QUICK_PRODUCTS if quick else _MOST_PRODUCTS
    # An image holds only functions of base angles, which are their own images.
    for generator, (above, below) in images.items():
        if above == wide.variable(generator) or generator not in wide.used(top):
            continue
        *lower, total = wide.coefficients(top, generator)
        scale = wide.one
        for coefficient in reversed(lower):
            scale = _reduced(wide, product(scale, below))
            progress.report()
            if len(total) * len(above) + len(coefficient) * len(scale) > most:
                return None
            total = _reduced(wide, total * above + coefficient * scale)
        top, bottom = total, _reduced(wide, product(bottom, scale))
    return wide, _reduced(wide, top), bottom


def is_no_richer(new: list[Generator], old: Collection[Generator]) -> bool:
    """Whether a form has no new function, or else fewer in all, with real sines and cosines."""
    added = [g for g in new if not (g.algebraic or g in old)]
    circular = all(g.real and isinstance(g.expression(), sympy.sin | sympy.cos) for g in added)
    return not added or (circular and sum(g.angular for g in new) < sum(g.angular for g in old))
