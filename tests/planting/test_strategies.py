from collections import Counter

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings, strategies as st

import dualsym as ds
from dualsym.strategies import matrices
from tests.planting.judge import failures
from tests.support import BACKENDS, FIELDS

sizes = st.integers(1, 3)


def drawn(strategy, count):
    found = []
    settings(max_examples=count)(given(strategy)(lambda A: found.append(A)))()
    return found


@pytest.mark.parametrize(
    "names",
    "unitary, semidefinite, idempotent, nilpotent, normal, orthogonal symmetric, unit-lower, "
    "skew-symmetric invertible, eta-hermitian, distinct unitary".split(", "),
)
def test_every_example_has_the_properties(names):
    names = ["dual", *names.split()]
    for A in drawn(matrices(sizes, sizes, *names, field=st.sampled_from(FIELDS)), 10):
        assert failures(A, names) == []


def test_options_may_be_strategies():
    strategy = matrices(st.integers(0, 4), 3, "dual", rank=2, backend=st.sampled_from(BACKENDS))
    found = drawn(strategy, 30)
    assert {A.shape for A in found} == {(2, 3), (3, 3), (4, 3)}
    assert {A.backend for A in found} == set(BACKENDS)
    assert all(ds.rank(A) == 2 and all(ds.equivalence(A)) for A in found)
    assert {A.shape for A in drawn(matrices(sizes, 2, "unitary"), 5)} == {(2, 2)}


def test_large_matrices_fit_in_an_example():
    for U in drawn(matrices(60, 60, "dual", "unitary", field="complex", backend="float"), 4):
        assert U.is_unitary()


@pytest.mark.parametrize("names", [["dual"], ["dual", "hermitian"]])
def test_degenerate_cases_are_frequent(names):
    counts = Counter()
    for A in drawn(matrices(3, 3, *names), 150):
        values = np.linalg.svd(A.to_numpy()[0], compute_uv=False)
        counts["invertible" if ds.rank(A) == 3 else "deficient"] += 1
        counts["repeated"] += any((-np.diff(values) < 1e-9) & (values[1:] > 1e-9))
        counts["infinitesimal"] += A.std.is_zero() and not A.is_zero()
        counts["obstructed"] += not any(ds.equivalence(A))
    assert len(counts) == 5
    assert min(counts.values()) >= 8, counts


@pytest.mark.parametrize(
    ("names", "is_failure"),
    [
        ([], lambda A: A.shape[0] == A.shape[1] and A @ A.T != A.T @ A),
        (["dual"], lambda A: not any(ds.equivalence(A))),
        (["dual", "hermitian"], lambda A: ds.rank(A) > 1 and not A.inf.is_zero()),
    ],
)
def test_failures_shrink_to_small_entries(names, is_failure):
    quick = settings(max_examples=200, phases=[Phase.generate, Phase.shrink])
    A = find(matrices(st.integers(1, 4), st.integers(1, 4), *names), is_failure, settings=quick)
    assert max(A.shape) < 4
    assert set(np.ravel(A.to_numpy())) <= {-2, -1, 0, 1, 2}


def test_a_contradiction_is_an_error_at_once():
    with pytest.raises(ds.InvalidInput, match="is nilpotent and invertible"):
        matrices(sizes, sizes, "nilpotent", "invertible")
    with pytest.raises(ds.InvalidInput, match="not a property"):
        matrices(sizes, sizes, "unitery")
