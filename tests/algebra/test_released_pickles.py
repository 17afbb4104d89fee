"""stored/0.1.0.pickle holds what `values()` gave under version 0.1.0."""

import pickle
from pathlib import Path

import pytest

import dualsym as ds


def values():
    A = ds.matrix("[2 + eps, 1; 1, 3 - eps]")
    return {
        "rational": A,
        "float": A.to("float"),
        "mp": A.to("mp", dps=30),
        "roots and symbols": ds.matrix("[sqrt(2) + x*eps, i/x; sin(x), CRootOf(x^3 - x - 1, 0)]"),
        "scalar": ds.scalar("sqrt(3) + j + k*eps"),
        "inverse": ds.inv(ds.matrix("[x, 1; eps, 2]")),
        "cholesky": ds.cholesky(A),
        "lu": ds.lu(A),
        "takagi": ds.takagi(ds.matrix("[2, 0; 0, 1 + i*eps]"), eta="j"),
    }


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((Path(__file__).parent / "stored" / "0.1.0.pickle").read_bytes())


def test_released_pickles_open_whole(stored):
    fresh = values()
    assert stored.keys() == fresh.keys()
    for name, value in fresh.items():
        assert type(stored[name]) is type(value), name
        assert repr(stored[name]) == repr(value), name
        if isinstance(value, ds.Matrix | ds.Scalar):
            assert stored[name] == value, name


@pytest.mark.parametrize("name", ["inverse", "cholesky", "lu", "takagi"])
def test_released_results_keep_their_equations(stored, name):
    assert set(stored[name].residuals().values()) == {(0, 0)}
