"""Matrices that are kept in python-flint behave as their entries would."""

import math
import operator
import pickle
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
import sympy
from flint import fmpq

import dualsym as ds
from dualsym.algebra.value import dual_of
from dualsym.backends.exact import rational
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.exact.backend import ExactBackend, first_nonzero
from dualsym.backends.exact.packed import Rationals
from dualsym.backends.kinds import converted
from dualsym_numeric.dense import Dense
from dualsym_numeric.elimination import eliminate
from dualsym_numeric.midpoints import Midpoints
from dualsym_numeric.multiprecision import Multiprecision, object_array

COUNTS = {"real": 1, "complex": 2, "quaternion": 4}
MP = Multiprecision(200)


def fractions(field, shape, seed):
    random = np.random.default_rng(seed)

    def component():
        tops, bottoms = (random.integers(low, 7, math.prod(shape)).tolist() for low in (-6, 1))
        return Dense(EXACT, "real", object_array(list(map(fmpq, tops, bottoms)), shape))

    return Dense.from_components([component() for _ in range(COUNTS[field])])


def plain(matrix):
    return Dense(matrix.arithmetic, matrix.field, *matrix.parts)


def by_entries(left, right):
    terms = [left[:, [k]] * right[[k], :] for k in range(left.shape[1])]
    return sum(terms[1:], terms[0])


OPERATIONS = [
    operator.add,
    operator.sub,
    operator.mul,
    lambda a, b: -a.H - b.T / -3 * 2,
    lambda a, b: a[:, :1] * b[:1, :],
    lambda a, b: a * b[:1, :] / (b[1:2, 1:2].abs_squared() + b[:1, :1] * 9),
    lambda a, b: a[[3, 0], ::-1] + b[1:3, [0, 0, 2, 1, 4]],
    lambda a, b: a.halves()[1] - b.real + a.zeros_like(),
    lambda a, b: (a.zeros_like() - b).tril().with_diagonal(a.diagonal().real),
    lambda a, b: a @ b.diagonal().as_diagonal(),
]


@pytest.mark.parametrize("fields", list(product(COUNTS, repeat=2)), ids="-".join)
@pytest.mark.parametrize("arithmetic", [EXACT, MP], ids=["exact", "mp"])
def test_operations_agree_with_those_on_entries(arithmetic, fields):
    a, b = (converted(fractions(f, (5, 5), seed), arithmetic) for seed, f in enumerate(fields))
    first, second = map(arithmetic.packing.of, (a, b))
    for own, reference in [
        (operator.matmul, by_entries),
        *zip(OPERATIONS, OPERATIONS, strict=True),
    ]:
        expected = plain(reference(a, b))
        for operands in (first, second), (first, b), (a, second):
            found = plain(own(*operands))
            assert (found.field, found.shape) == (expected.field, expected.shape)
            if arithmetic is EXACT:
                assert first_nonzero(found - expected) is None
            else:
                assert (found - expected).norm() <= expected.norm() * 2.0**-195


def test_a_packed_matrix_cannot_come_to_differ_from_its_entries():
    packed = Midpoints.of(converted(fractions("real", (5, 5), 0), MP))
    before, one = packed.writable(), Dense.constant(MP, 1)
    assert packed.with_diagonal(one).diagonal().parts[0].tolist() == [[1] * 5]
    assert (plain(packed) - before).norm() == 0
    with pytest.raises(TypeError):
        packed.write(slice(1), slice(1), one)


@pytest.mark.parametrize("place", range(0, 100, 9))
def test_the_denominator_is_the_least_whichever_entry_needs_it(place):
    entries = [[6] * 10 for _ in range(10)]
    entries[place // 10][place % 10] = 4
    scaled = dual_of(ds.matrix(entries)).std / -12
    assert scaled.denominator == 6
    assert scaled.parts[0].flat[place] == fmpq(-1, 3)


def test_a_factor_that_only_sums_of_entries_share_is_not_taken_out():
    entries = [[0, 3, -5, 2, 0, 0]] * 4
    scaled = dual_of(ds.matrix(entries)).std / 7
    assert scaled.parts[0].tolist() == [[fmpq(entry, 7) for entry in row] for row in entries]


def test_unlike_denominators_and_roots_are_not_packed():
    unlike = [[Fraction(1, 2**80 + 5 * row + column) for column in range(5)] for row in range(5)]
    for A in ds.matrix(unlike), ds.matrix(sympy.ones(5) * sympy.sqrt(2) + sympy.eye(5)):
        assert Rationals.of(dual_of(A).std) is None
        assert ds.inv(A) @ A == ds.eye(5)


@pytest.mark.parametrize("shape", [(6, 6), (4, 7), (7, 4), (1, 3)])
def test_the_fraction_free_lu_takes_the_pivots_of_elimination(shape):
    compared = 0
    for seed in range(20):
        mask = np.random.default_rng(seed).random(shape) < 0.6
        matrix = fractions("real", shape, seed).where(mask)
        if (own := rational.lu(matrix)) is not None:
            expected = eliminate(matrix, lambda rest, _: first_nonzero(rest))
            assert list(map(list, own[:2])) == list(map(list, expected[:2]))
            assert first_nonzero(own.lower - expected.lower) is None
            assert first_nonzero(own.upper - expected.upper) is None
            compared += 1
        rows, columns, lower, upper = ExactBackend().lu(matrix, "auto")
        assert first_nonzero(lower @ upper - matrix[rows, columns]) is None
    assert compared >= 5


def test_the_exact_inverse_and_determinant_are_those_of_sympy():
    std, inf = (sympy.Matrix(p) / 6 for p in np.random.default_rng(0).integers(-9, 10, (2, 7, 7)))
    A, X = ds.matrix(std, inf), std.inv()
    assert ds.inv(A).to_sympy() == (X, -X * inf * X)
    assert ds.det(A) == ds.scalar(std.det(), std.det() * (X * inf).trace())


@pytest.mark.parametrize("options", [{}, {"dps": 40}], ids=["exact", "mp"])
@pytest.mark.parametrize("field", COUNTS)
def test_a_packed_result_is_pickled_as_its_entries(field, options):
    A = ds.matrix(
        np.random.default_rng(0).integers(-9, 10, (6, 6)).tolist(), field=field, **options
    )
    X = ds.inv(A * ds.scalar({"real": "2", "complex": "2+i", "quaternion": "2+k"}[field] + "+eps"))
    stored = pickle.dumps(X)
    assert pickle.loads(stored) == X
    assert b"Rationals" not in stored
    assert b"Midpoints" not in stored


def test_an_mp_solve_notices_the_growth_of_partial_pivoting():
    """Wilkinson's matrix doubles its last column at each step, which would cost 99 bits."""
    size = 100
    std = np.eye(size) - np.tril(np.ones((size, size)), -1)
    std[:, -1] = 1
    with mpmath.workdps(8):
        right = mpmath.matrix(np.random.default_rng(0).standard_normal(size).tolist()) / 3
        A, B = ds.matrix(std, dps=8), ds.matrix(right, dps=8)
        assert ds.solve(A, B) == ds.solve(A.to("exact"), B.to("exact")).to(dps=8)
