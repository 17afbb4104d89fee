"""Planted matrices, and a judge that uses none of dualsym's arithmetic.

The judge writes a dual matrix over any field as one real mpmath-precision matrix, in which ε and
the quaternion units are blocks, and multiplies those with python-flint.
"""

import random
from contextlib import contextmanager

import flint
import mpmath
import numpy as np
from flint import arb, arb_mat

import dualsym as ds

FIELDS = ("real", "complex", "quaternion")
BACKENDS = ("exact", "mp", "float")
DPS = 40
JUDGE_DPS = 90
TOLERANCES = {"exact": 1e-80, "mp": 1e-38, "float": 1e-12}


@contextmanager
def judging():
    with flint.ctx.workdps(JUDGE_DPS), mpmath.workdps(JUDGE_DPS):
        yield


def _real_form(part, shape):
    """Each entry a + bi + cj + dk as the 4×4 matrix of multiplying by it from the left."""
    rows = [[arb(0)] * (4 * shape[1]) for _ in range(4 * shape[0])]
    for row, column in np.ndindex(shape):
        if isinstance(part, tuple):
            numbers = [component[row, column] for component in part]
        else:
            numbers = [mpmath.re(part[row, column]), mpmath.im(part[row, column]), 0, 0]
        a, b, c, d = map(arb, numbers)
        for offset, line in enumerate(
            [[a, -b, -c, -d], [b, a, -d, c], [c, d, a, -b], [d, -c, b, a]]
        ):
            rows[4 * row + offset][4 * column : 4 * column + 4] = line
    return arb_mat(4 * shape[0], 4 * shape[1], [entry for line in rows for entry in line])


def _norm(matrix):
    return sum((entry.mid() * entry.mid() for entry in matrix.entries()), arb(0)).mid().sqrt()


def _product(factors):
    """The product of the factors, and the product of their norms, both dual."""
    forms = [[_real_form(part, f.shape) for part in f.to_mpmath()] for f in factors]
    std, inf = forms[0]
    sizes = _norm(std), _norm(inf)
    for own_std, own_inf in forms[1:]:
        std, inf = std * own_std, std * own_inf + inf * own_std
        first, second = _norm(own_std) / 2, _norm(own_inf) / 2
        sizes = sizes[0] * first, sizes[0] * second + sizes[1] * first
    return (std, inf), sizes


def errors(left, right):
    """For two products, each part's difference over the product of the factors' norms."""
    with judging():
        (first, first_sizes), (second, second_sizes) = _product(left), _product(right)
        gaps = [_norm(a - b) for a, b in zip(first, second, strict=True)]
        scales = [a.max(b) for a, b in zip(first_sizes, second_sizes, strict=True)]
        return [
            0.0 if gap == 0 else float(gap / scale) for gap, scale in zip(gaps, scales, strict=True)
        ]


class Pair:
    def __init__(self, field, backend, seed=0):
        self.field, self.backend = field, backend
        self.dps = DPS if backend == "mp" else None
        self.tolerance = TOLERANCES[backend]
        self.random = random.Random(seed)

    def on(self, matrix):
        """An exact matrix or a literal, on this backend."""
        return ds.matrix(matrix, backend=self.backend, dps=self.dps)

    def rounded(self, matrix):
        """As `on`, but an mp matrix forgets the exact one, so that its own arithmetic is used."""
        own = self.on(matrix)
        if self.backend != "mp" or 0 in own.shape:
            return own
        return ds.matrix(*own.to_mpmath(), field=own.field, dps=self.dps)

    def _drawn(self, rows, columns, *properties, rank=None):
        seed = self.random.getrandbits(32)
        return ds.random(rows, columns, *properties, field=self.field, rank=rank, seed=seed)

    def integers(self, rows, columns, dual=True):
        return self._drawn(rows, columns, *["dual"] * dual)

    def trapezoid(self, rows, columns):
        return self._drawn(rows, columns, "dual", "unit-lower")

    def of_rank(self, rows, columns, rank):
        return self._drawn(rows, columns, "dual", rank=rank)

    def unitary(self, size):
        return self._drawn(size, size, "dual", "unitary")

    def assert_product(self, left, right):
        shapes = [(side[0].shape[0], side[-1].shape[1]) for side in (left, right)]
        assert shapes[0] == shapes[1]
        std, inf = errors(left, right)
        assert std < self.tolerance
        assert inf < self.tolerance

    def assert_equal(self, computed, expected):
        """Both parts, relative to the larger of them."""
        expected = ds.matrix(expected)
        assert computed.shape == expected.shape
        with judging():
            (own, _), (other, sizes) = _product([computed]), _product([expected])
            for a, b in zip(own, other, strict=True):
                assert _norm(a - b) <= self.tolerance * 100 * (sizes[0] + sizes[1])

    def assert_orthonormal(self, basis):
        self.assert_product([basis.H, basis], [ds.eye(basis.shape[1])])

    def assert_residuals(self, result):
        residuals = result.residuals()
        assert residuals
        for std, inf in residuals.values():
            if self.backend == "exact":
                assert (std, inf) == (0, 0)
            assert std < self.tolerance
            assert inf < self.tolerance


def diagonal(values):
    return ds.diag(values.split(",") if values else [])


def similar(pair, J):
    """An exact matrix that is similar to J, by a dual matrix that is far from unitary."""
    size = J.shape[0]
    V = pair.unitary(size) @ (ds.eye(size) + pair.integers(size, size).triu(1) / 4)
    return V @ J @ ds.inv(V)
