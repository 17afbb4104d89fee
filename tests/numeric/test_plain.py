"""`Plain` gives what `Dense` gives, in every order in memory."""

import numpy as np
import pytest

from dualsym_numeric.dense import Dense
from dualsym_numeric.float64 import FLOAT64
from dualsym_numeric.plain import Plain

OPERATIONS = [
    lambda A, B: (A + B) * (A - B) / B - (-A).conj() / 2 + A.real * 3,
    lambda A, B: (A @ B.H).hermitian_part() + (B @ A.T).halved_lower(),
    lambda A, B: A.tril(-1) + B.triu(1) + A.tril(200) + B.triu(-2),
    lambda A, B: A[np.arange(A.shape[0])[::-1], list(range(A.shape[1]))][1:, ::2],
    lambda A, B: A.writable().with_diagonal(A.diagonal() * B.real.diagonal()),
    lambda A, B: A.zeros_like() - B + B.zeros_like() + (A - B.zeros_like()) @ B.zeros_like().T @ A,
]
LAYOUTS = [np.ascontiguousarray, np.asfortranarray, lambda array: array[::-1].copy()[::-1]]


@pytest.mark.parametrize("shape", [(0, 3), (1, 1), (3, 3), (7, 9), (140, 130)])
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("units", [(0, 0), (1j, 0), (0, 1j), (1j, 1j)])
def test_operations(shape, layout, units):
    random = np.random.default_rng(0).standard_normal
    arrays = [layout(random(shape) + unit * random(shape)) for unit in units]
    general = [Dense(FLOAT64, "complex" if np.iscomplexobj(a) else "real", a) for a in arrays]
    for operation in OPERATIONS:
        own, other = operation(*map(Plain, arrays)), operation(*general)
        assert (own.field, own.shape) == (other.field, other.shape)
        np.testing.assert_allclose(own.parts[0], other.parts[0], rtol=1e-11, equal_nan=False)


@pytest.mark.parametrize("size", [2, 20])
@pytest.mark.parametrize("entry", [0.0, 1e-300, 3.0, 1e300, 3e200j])
def test_norms_neither_overflow_nor_underflow(size, entry):
    norm = Plain(np.full((size, size), entry)).norm()
    assert norm == pytest.approx(abs(entry) * size, rel=1e-15, abs=0)


@pytest.mark.parametrize("size", [2, 20])
def test_nan_is_noticed_and_is_cut_off_with_its_triangle(size):
    array = -np.ones((size, size))
    array[0, -1] = np.nan
    assert not Plain(array).is_finite()
    assert not Plain(array).is_surely(Plain(array).T)
    assert Plain(array).tril().parts[0].tobytes() == np.tril(array).tobytes()
