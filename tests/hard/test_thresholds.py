"""Near a threshold there is a warning; away from one there is none, and the answer is right."""

import warnings

import numpy as np
import pytest

import dualsym as ds
from tests.hard.families import Source, wilkinson_growth
from tests.support import Pair


def caught(call):
    with warnings.catch_warnings(record=True) as found:
        warnings.simplefilter("always")
        return call(), [str(warning.message) for warning in found]


@pytest.mark.parametrize("digits", range(1, 17))
@pytest.mark.parametrize("function", [ds.eigh, ds.takagi, ds.svd, ds.atdsvd])
def test_a_swept_gap_is_resolved_merged_or_warned_of(function, digits):
    pair = Pair("real", "float")
    W = pair.unitary(3).std
    A = W @ ds.matrix(f"[3, 0, 0; 0, 1 + 1e-{digits}, eps; 0, eps, 1]") @ W.T
    result, messages = caught(lambda: function(A.to("float")))
    slopes = np.sort(np.diag(np.asarray(result.S.inf)))
    if messages:
        assert 11 <= digits <= 14
        assert "of the norm, near the tolerance 6.7e-15" in messages[0]
    else:
        assert slopes == pytest.approx([0, 0, 0] if digits < 14 else [-1, 0, 1], abs=1e-4)
    assert messages or digits not in (12, 13)


@pytest.mark.parametrize(
    "function", [ds.rank, ds.pinv, ds.lu, ds.inv, ds.svd, ds.qr, ds.rank_factor, ds.cholesky]
)
def test_a_rank_near_the_tolerance_warns_in_the_callers_name(function):
    W = Source("real").unitary(3)
    A = (W @ ds.diag([1, 1, "1e-13"], dps=60) @ W.T).to("float")
    with pytest.warns(ds.IllDetermined, match=r"\d\.\de-13 of the norm") as record:
        function(A)
    assert record[0].filename == __file__


def test_rtol_moves_the_threshold(pair):
    A = pair.on(ds.matrix("[1, eps; eps, 1 + 1e-6]", field=pair.field))
    merged = ds.eigh(A, rtol=1e-4).S.inf
    assert merged == (pair.on(ds.zeros(2)) if pair.backend == "exact" else pair.on("[-1, 0; 0, 1]"))
    assert ds.rank(pair.on("[1, 0; 0, 1e-6]"), rtol=1e-4) == (2 if pair.backend == "exact" else 1)
    assert ds.rank(pair.on("[1, 0; 0, 1e-17]"), rtol=0) == 2


@pytest.mark.parametrize("name", ["float", "mp"])
@pytest.mark.parametrize(
    "scales", [("1e-150", "1e-150"), ("1e150", "1e150"), ("1e-70", "1e70"), ("1e100", "1e-100")]
)
@pytest.mark.parametrize(
    ("function", "degree"),
    [
        (lambda A: ds.eigh(A).S, 2),
        (lambda A: ds.svd(A).S, 2),
        (ds.pinv, -2),
        (lambda A: ds.lu(A, "none").U, 2),
        (lambda A: ds.cholesky(A, pivot=True).L, 1),
    ],
)
def test_scaling_the_parts_scales_the_factors(field, name, scales, function, degree):
    """`degree` is twice the degree to which the result is homogeneous."""
    pair = Pair(field, name)
    B = pair.trapezoid(3, 2) @ ds.diag([3, 1])
    A, (std, inf) = B @ B.H, map(ds.scalar, scales)
    scaled = function(pair.on(ds.matrix(A.std * std, A.inf * inf))).to("mp", dps=50)
    factor = ds.sqrt(std) ** degree
    pair.assert_equal(
        ds.matrix(scaled.std / factor, scaled.inf * (std / inf / factor)), function(pair.on(A))
    )


def test_growth_is_avoided_or_warned_of():
    A = ds.matrix(
        wilkinson_growth(60) + np.eye(60) * 1e-3 * np.random.default_rng(0).random(60), np.eye(60)
    )
    assert np.abs(np.asarray(ds.lu(A).U.std)).max() < 10
    with pytest.warns(ds.IllDetermined, match="grow"):
        ds.lu(A, "partial")


def test_a_small_obstruction_beside_a_small_pivot_is_found(backend):
    A = ds.matrix("[1, 0, 0; 0, 1e-8 + eps, 0; 0, 0, 1e-9*eps]", backend=backend)
    for function in ds.lu, ds.pinv, ds.rank_factor, lambda A: ds.cholesky(A, pivot=True):
        with pytest.raises(ds.DoesNotExist):
            function(A)
    assert not ds.equivalence(A)
