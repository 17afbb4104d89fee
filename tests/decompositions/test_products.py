import math

import numpy as np
import pytest

import dualsym as ds
from tests.support import diagonal


@pytest.mark.parametrize("shape", [(2, 3), (1, 1), (0, 2)])
def test_entries_keep_their_order(pair, shape):
    A, B = pair.integers(*shape), pair.integers(*shape)
    K, H = (function(pair.rounded(A), pair.rounded(B)) for function in (ds.kron, ds.hadamard))
    v, (m, n) = ds.vec(pair.on(A)), shape
    assert (K.shape, H.shape, v.shape) == ((m * m, n * n), shape, (m * n, 1))
    for r, c in np.ndindex(shape):
        pair.assert_equal(K[r * m : (r + 1) * m, c * n : (c + 1) * n], A[r, c] * B)
        assert H[r, c] == A[r, c] * B[r, c]
        assert v[c * m + r, 0] == A[r, c]
    for result in K, H, v:
        pair.assert_residuals(result)


def test_shapes_must_match():
    with pytest.raises(ds.InvalidInput, match="same shape"):
        ds.hadamard("[1, 2]", "[1; 2]")


def test_products_keep_conditions():
    X = ds.inv("[a]")
    assert ds.kron(X, "[a]").conditions == ds.vec(X).conditions == X.conditions != ()


@pytest.mark.parametrize("values", ["", "2+eps,-3,5-eps", "eps,2,-1", "eps,eps,1", "-1,-1"])
def test_moore_det_is_the_product_of_the_values(pair, values):
    D = diagonal(values)
    W = pair.unitary(D.shape[0])
    result = ds.moore_det(pair.on(W @ D @ W.H))
    assert result.field == "real"
    expected = math.prod(D.diagonal(), start=ds.scalar(1))
    pair.assert_equal(ds.matrix([[result + 1]]), [[expected + 1]])


def test_moore_det_with_a_zero_diagonal_and_symbols():
    assert ds.moore_det("[0, a + j; a - j, eps]") == ds.scalar("-a^2 - 1")
    with pytest.raises(ds.InvalidInput, match="Hermitian"):
        ds.moore_det("[1, j; j, 1]")


def test_dual_conj(pair):
    A = pair.integers(2, 3)
    pair.assert_equal(pair.on(A).dual_conj(), A.std - ds.eps * A.inf)
    assert pair.on(A)[0, 0].dual_conj() == A[0, 0].std - ds.eps * A[0, 0].inf


@pytest.mark.parametrize(("y", "x"), [(1, 2), (1, -2), (-1, -2), (0, -1), (-3, 0), (0, 1)])
def test_atan2(backend, y, x):
    angle = ds.atan2(ds.scalar(y, 2, backend=backend), ds.scalar(x, 3, backend=backend))
    assert angle.backend == backend
    assert float(angle.std) == pytest.approx(math.atan2(y, x))
    assert float(angle.inf) == pytest.approx((2 * x - 3 * y) / (x * x + y * y))


@pytest.mark.parametrize("point", [(ds.eps, 0), (ds.i, 1), ("y", [1])])
def test_atan2_refuses(point):
    with pytest.raises(ds.InvalidInput):
        ds.atan2(*point)
