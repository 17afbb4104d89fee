"""dps=d gives d correct digits, also for ill-conditioned input."""

from fractions import Fraction

import mpmath
import pytest

import dualsym as ds
from tests.support import Pair

HILBERT = ds.matrix([[Fraction(1, r + c + 1) for c in range(12)] for r in range(12)])
DUAL_HILBERT = HILBERT + ds.eps * ds.matrix(
    [[(r * c) % 5 - 2 for c in range(12)] for r in range(12)]
)


def assert_digits(computed, exact, dps):
    with mpmath.workdps(dps + 30):
        for own, other in zip(computed.to_mpmath(), exact.to_mpmath(), strict=True):
            assert mpmath.mnorm(own - other, 1) <= mpmath.mnorm(other, 1) * mpmath.mpf(10) ** -dps


@pytest.mark.parametrize("dps", [5, 15, 50])
@pytest.mark.parametrize(
    "function",
    [
        ds.inv,
        ds.pinv,
        ds.cholesky,
        lambda A: ds.lu(A, "none").U,
        lambda A: ds.qr(A).Q,
        lambda A: ds.matrix([[ds.det(A)]]),
    ],
)
def test_hilbert(function, dps):
    assert_digits(function(DUAL_HILBERT.to("mp", dps=dps)), function(DUAL_HILBERT), dps)


@pytest.mark.parametrize("dps", [15, 40])
@pytest.mark.parametrize("function", [ds.eigh, ds.svd, ds.takagi])
def test_each_value_of_the_hilbert_matrix(function, dps):
    values = function((1 + ds.eps) * HILBERT.to("mp", dps=dps)).S.diagonal()
    with mpmath.workdps(dps + 60):
        expected = sorted(mpmath.eigsy(HILBERT.to_mpmath()[0], eigvals_only=True))
        for value, other in zip(sorted(values), expected, strict=True):
            assert all(abs(part / other - 1) < mpmath.mpf(10) ** -dps for part in value.to_mpmath())


@pytest.mark.parametrize("gap", ["1e-20", "1e-45"])
@pytest.mark.parametrize("dps", [15, 30, 60])
def test_a_small_gap(field, gap, dps):
    pair = Pair(field, "mp")
    W, B = pair.unitary(3).std, pair.integers(3, 3, dual=False)
    A = W @ ds.diag([1, 1 + ds.scalar(gap), 3]) @ W.H + ds.eps * (B + B.H)
    assert ds.crosscheck(ds.eigh, A, dps=dps).digits["mp"] >= dps - 0.5


def test_digits_that_the_input_never_had_decide_nothing():
    with mpmath.workdps(30):
        Q = mpmath.qr(mpmath.hilbert(3))[0]
        A = ds.matrix(Q * mpmath.diag([5, 2, 2]) * Q.T, mpmath.ones(3))
    assert float(ds.norm(ds.eigh(A).V.inf)) < 3


def test_a_thousand_digits():
    V, S = ds.eigh(ds.matrix("[1, 1 + eps; 1 + eps, 0]", dps=1000))
    assert_digits(S, ds.eigh("[1, 1 + eps; 1 + eps, 0]").S, 1000)
    assert V.is_unitary()
