"""Unwritten matrices behave as their entries would, and stay unwritten."""

import itertools
import tracemalloc

import numpy as np
import pytest

import dualsym as ds
from dualsym_numeric.dense import Dense, Diagonal, Zero
from dualsym_numeric.float64 import FLOAT64
from dualsym_numeric.permutation import Permutation


def quaternions(*shape):
    arrays = np.random.default_rng(sum(shape)).standard_normal((4, *shape))
    return Dense.from_components([Dense(FLOAT64, "real", array) for array in arrays])


BUILDERS = {
    "zero": lambda: Zero(FLOAT64, "complex", (3, 3)),
    "diagonal": lambda: Diagonal(quaternions(1, 3)),
    "permutation": lambda: Permutation(FLOAT64, np.array([1, 2, 0])),
    "plain": lambda: quaternions(3, 3),
}
OPERATIONS = [
    lambda a, b: a @ b,
    lambda a, b: a + b,
    lambda a, b: a - b,
    lambda a, b: a.H @ -b.T,
    lambda a, b: a[[2, 0], :] @ b[:, 1:],
]


@pytest.mark.parametrize(("first", "second"), list(itertools.product(BUILDERS, repeat=2)))
def test_same_as_written_out(first, second):
    for operation in OPERATIONS:
        a, b = BUILDERS[first](), BUILDERS[second]()
        own = operation(a, b)
        plain = operation(*(Dense(FLOAT64, m.field, *m.parts) for m in (a, b)))
        assert (own.shape, own.field) == (plain.shape, plain.field)
        assert np.allclose(own.parts, plain.parts, rtol=0, atol=1e-14)
        assert own.norm() == pytest.approx(plain.norm())


def test_factors_take_no_memory_for_permutations_and_diagonals():
    A = ds.matrix(np.diag(np.arange(1.0, 301)))
    for function, full_matrices in (ds.lu, 4), (ds.eigh, 2):
        function(A)
        tracemalloc.start()
        result = function(A)
        kept = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
        assert result.residuals()
        assert kept < (full_matrices + 0.5) * 8 * 300**2
