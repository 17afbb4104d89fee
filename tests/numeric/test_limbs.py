"""Products of limbs in float64 agree with those of Python's integers."""

import random
from fractions import Fraction

import numpy as np
import pytest

from dualsym_numeric.dense import Dense, hstack
from dualsym_numeric.fixed_point import Fixed
from dualsym_numeric.limbs import LIMB_BITS, Limbs
from dualsym_numeric.multiprecision import Multiprecision
from dualsym_numeric.refinement import REFINEMENT

ALL = slice(None)


def integers(shape, bits, parts, seed):
    draw = random.Random(seed).randint
    entries = [draw(-(1 << bits), 1 << bits) for _ in range(parts * shape[0] * shape[1])]
    return Fixed(list(np.array(entries, dtype=object).reshape(parts, *shape)), bits)


def exact_product(left, right):
    if len(left.parts) == 1:
        return [left.parts[0].dot(right.parts[0])]
    (a, b), (c, d) = left.parts, right.parts
    return [a.dot(c) - b.dot(d), a.dot(d) + b.dot(c)]


@pytest.mark.parametrize("kind", [Limbs, Fixed])
@pytest.mark.parametrize("parts", [1, 2])
@pytest.mark.parametrize(("inner", "limbs"), [(1, 1), (5, 3), (128, 20), (300, 7), (3, 150)])
def test_a_product_is_exact_or_right_to_its_last_bit(inner, limbs, parts, kind):
    bits = limbs * LIMB_BITS
    left, right = integers((3, inner), bits, parts, 1), integers((inner, 2), bits, parts, 2)
    whole, short = (
        kind.of(left).times(kind.of(right), kept).picked(ALL, ALL) for kept in (2 * bits, bits)
    )
    for exact, own, rounded in zip(
        exact_product(left, right), whole.parts, short.parts, strict=True
    ):
        assert (own == exact).all()
        assert (abs((rounded << bits) - exact) <= 1 << bits).all()


@pytest.mark.parametrize("inner", [127, 128, 129, 513])
@pytest.mark.parametrize("limb", [-(2**23), 2**23 - 1])
def test_the_largest_limbs_overflow_nothing(inner, limb):
    entry = sum(limb << LIMB_BITS * place for place in range(98))
    column = Limbs.of(Fixed([np.full((inner, 1), entry, dtype=object)] * 2, 0))
    real, imaginary = column.H.times(column, 0).picked(ALL, ALL).parts
    assert (real[0, 0], imaginary[0, 0]) == (2 * inner * entry**2, 0)


def test_integers_at_the_edge_of_a_limb_come_back_whole():
    edges = [
        s * (1 << p) + d for s in (1, -1) for p in (22, 23, 24, 46, 47, 48) for d in (-1, 0, 1)
    ]
    for edge in edges:
        limbs = Limbs.of(Fixed([np.array([[edge]], dtype=object)] * 2, 0))
        assert [part[0, 0] for part in limbs.H.picked(ALL, ALL).parts] == [edge, -edge]


@pytest.mark.parametrize("field", ["real", "complex"])
@pytest.mark.parametrize("spectrum", ["apart", "repeated", "close", "graded", "zero"])
def test_the_eigensolver_on_limbs_finds_planted_values(spectrum, field):
    size, arithmetic, random = 14, Multiprecision(300), np.random.default_rng(0)
    value = {
        "apart": lambda k: Fraction(k - 5),
        "repeated": lambda k: Fraction(k // 5),
        "close": lambda k: k // 7 + Fraction(k, 2**150),
        "graded": lambda k: Fraction(1, 2 ** (19 * (size - k))),
        "zero": lambda k: Fraction(k == size - 1),
    }[spectrum]
    values = hstack(*(Dense.constant(arithmetic, value(k)) for k in range(size)))
    drawn = random.standard_normal((1 + (field == "complex"), size, size))
    components = [Dense(arithmetic, "real", arithmetic.from_float(part)) for part in drawn]
    unitary = REFINEMENT.qr(Dense.from_components(components))[0]
    matrix = ((unitary * values) @ unitary.H).hermitian_part()
    assert Limbs.suits(Fixed.of_balls(matrix, 360))
    vectors, found = REFINEMENT.eigh(matrix)
    identity = Dense.identity(arithmetic, size)
    for error in found - values, matrix @ vectors - vectors * found, vectors.H @ vectors - identity:
        assert error.norm() < 2.0**-290
