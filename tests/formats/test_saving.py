import json
import os
from pathlib import Path

import pytest
import sympy

import dualsym as ds
from dualsym.files.saving import SUFFIXES

STORED = Path(__file__).parent / "stored"
x, p, z = sympy.Symbol("x"), sympy.Symbol("p", positive=True), sympy.Symbol("z")


def round_trip(tmp_path, value, suffix=".json", **options):
    ds.save(tmp_path / f"saved{suffix}", value)
    return ds.load(tmp_path / f"saved{suffix}", **options)


def assert_same(back, A):
    assert (back.shape, back.field, back.backend, back.dps) == (A.shape, A.field, A.backend, A.dps)
    assert back.equals(A, rtol=0)


@pytest.mark.parametrize("shape", [(2, 3), (1, 1), (0, 2)])
def test_json_loses_nothing(tmp_path, pair, shape):
    A = pair.on(pair.integers(*shape) * ds.sqrt(2) / 7)
    for value in A, A @ A.H:
        back = round_trip(tmp_path, value)
        assert_same(back, value)
        assert back.to("exact") == value.to("exact")


@pytest.mark.parametrize(
    "build",
    [
        lambda: ds.matrix([[x / (p + 1), sympy.sin(x) * sympy.pi, sympy.Function("f")(x).diff(x)]]),
        lambda: ds.matrix([[z, sympy.exp(sympy.I * p), sympy.Dummy("d"), sympy.cbrt(2)]]),
        lambda: ds.matrix(sympy.MatrixSymbol("M", 1, 2), [[sympy.IndexedBase("v")[1], x**p]]),
        lambda: ds.cholesky("[a + eps, b; b, c]"),
        lambda: ds.eigh("[1 + eps, 1, 0; 1, 2, 1; 0, 1, 4]").V,
        lambda: ds.matrix("[1e5000 + 1/3]"),
    ],
)
def test_json_keeps_symbols_and_roots(tmp_path, build):
    A = build()
    back = round_trip(tmp_path, A)
    assert_same(back, A)
    assert back.to_sympy() == A.to_sympy()
    assert back.H.to_sympy() == A.H.to_sympy()


@pytest.mark.parametrize("suffix", [s for s in SUFFIXES if s not in (".json", ".npy")])
@pytest.mark.parametrize("shape", [(2, 3), (3, 1), (0, 2)])
def test_other_formats_read_back(tmp_path, pair, suffix, shape):
    A = pair.on(pair.integers(*shape) / 7)
    back = round_trip(tmp_path, A, suffix)
    assert back.field == A.field
    assert back == (A.to("float") if suffix in (".mat", ".npz") else A)


@pytest.mark.parametrize("suffix", [".json", ".npz", ".mat", ".m", ".tex"])
def test_factors_are_saved_by_name(tmp_path, suffix):
    result = ds.lu("[2 + eps, 1; 4, 3]")
    assert round_trip(tmp_path, result, suffix, variable="U", backend="exact") == result.U


def test_what_a_format_cannot_hold_is_refused(tmp_path):
    assert round_trip(tmp_path, ds.matrix([[0.5]]), ".npy") == ds.matrix([[0.5]])
    for name, value in [
        ("a.npy", "[eps]"),
        ("a.csv", "[x]"),
        ("a.mat", "[x]"),
        ("a.m", [[p]]),
        ("a.csv", ds.lu("[1]")),
        ("a.xlsx", "[1]"),
    ]:
        with pytest.raises(ds.InvalidInput):
            ds.save(tmp_path / name, value if hasattr(value, "L") else ds.matrix(value))
        assert not (tmp_path / name).exists()


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    path = tmp_path / "a.json"
    ds.save(path, ds.eye(1))

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(ds.InvalidInput, match="No space"):
        ds.save(path, ds.eye(2))
    assert ds.load(path) == ds.eye(1)
    assert list(tmp_path.iterdir()) == [path]


def test_a_later_version_is_refused(tmp_path):
    path = tmp_path / "a.json"
    ds.save(path, ds.eye(1))
    path.write_text(json.dumps({**json.loads(path.read_text()), "version": 3}))
    with pytest.raises(ds.InvalidInput, match=r"version 3.*upgrade"):
        ds.load(path)


def test_files_of_format_1_still_open():
    """The files in stored/ were written by the first release, and are never written again."""

    def stored(name):
        return ds.load(STORED / "format-1.json", variable=name)

    A = ds.matrix("[1/3 + j*eps, sqrt(2)]")
    assert_same(stored("exact"), A)
    assert_same(stored("sourced"), A.to("mp", dps=30))
    assert_same(stored("rounded"), A.to("mp", dps=30) * 3)
    assert_same(stored("double"), A.to("float"))
    assert stored("root")[0, 0] == sympy.CRootOf(x**3 - 3 * x + 1, 1)
    assert stored("symbols").H.to_sympy()[0] == sympy.Matrix([z.conjugate() / p, sympy.sin(p)])
    for suffix in ".csv", ".m", ".tex":
        assert_same(ds.load(STORED / f"format-1{suffix}"), A)
    for suffix in ".npz", ".mat":
        assert_same(ds.load(STORED / f"format-1{suffix}"), A.to("float"))
