"""Products of limbs in float64 agree with those of Python's integers."""

import random

import numpy as np
import pytest

from dualsym_numeric.fixed_point import Fixed
from dualsym_numeric.limbs import LIMB_BITS, Limbs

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


@pytest.mark.parametrize("parts", [1, 2])
@pytest.mark.parametrize(("inner", "limbs"), [(1, 1), (5, 3), (128, 20), (300, 7), (3, 150)])
def test_a_product_is_exact_or_right_to_its_last_bit(inner, limbs, parts):
    bits = limbs * LIMB_BITS
    left, right = integers((3, inner), bits, parts, 1), integers((inner, 2), bits, parts, 2)
    whole, short = (
        Limbs.of(left).times(Limbs.of(right), kept).picked(ALL, ALL) for kept in (2 * bits, bits)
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
