import dataclasses

import numpy as np
import pytest

import dualsym as ds
from dualsym_numeric.dense import Dense
from dualsym_numeric.lapack import Lapack
from dualsym_numeric.refinement import Refinement

A = ds.matrix("[2 + eps, 1, eps; 1, 2, 0; eps, 0, 3 - eps]")


def test_the_report_counts_digits():
    report = ds.crosscheck(ds.eigh, A, dps=80)
    assert report
    assert report.digits["mp"] >= 79
    assert 13 < report.digits["float"] <= 17
    assert "projector of cluster 1:3" in report.details["float"]


@pytest.mark.parametrize(
    ("kernels", "name", "error"), [(Lapack, "float", 10**7), (Refinement, "mp", 10**40)]
)
def test_it_catches_a_backend_that_is_wrong_on_purpose(monkeypatch, kernels, name, error):
    honest = kernels.commutative_eigh

    def wrong(self, matrix):
        vectors, values = honest(self, matrix)
        return vectors, values + values / Dense.constant(values.arithmetic, error)

    monkeypatch.setattr(kernels, "commutative_eigh", wrong)
    report = ds.crosscheck(ds.eigh, A)
    assert not report
    assert report.digits[name] == pytest.approx(np.log10(float(error)), abs=1)
    assert [
        backend for backend, digits in report.digits.items() if digits < report.required[backend]
    ] == [name]


def spoiled(function, factor, change):
    def call(A):
        result = function(A)
        if A.backend != "float":
            return result
        return dataclasses.replace(result, **{factor: change(getattr(result, factor))})

    return call


@pytest.mark.parametrize(
    ("function", "factor"),
    [
        (ds.eigh, "V"),
        (ds.takagi, "V"),
        (ds.svd, "U"),
        (ds.lu, "L"),
        (ds.qr, "Q"),
        (ds.polar, "U"),
        (ds.rank_factor, "C"),
    ],
)
@pytest.mark.parametrize(
    "change", [lambda M: M + 1e-6 * ds.eps * M, lambda M: M[:, ::-1], lambda M: M[:, :2]]
)
def test_it_catches_a_wrong_factor(function, factor, change):
    assert not ds.crosscheck(spoiled(function, factor, change), A)


def test_it_ignores_what_is_not_unique_and_no_more():
    assert ds.crosscheck(spoiled(ds.takagi, "V", lambda V: -V), A)
    assert not ds.crosscheck(spoiled(ds.takagi, "V", lambda V: V * ds.i), A)


def test_absence_must_agree_too():
    assert ds.crosscheck(ds.pinv, "[3, 0; 0, eps]")
    report = ds.crosscheck(ds.pinv, "[1, 0; 0, 1e-30 + eps]")
    assert not report
    assert "no DMPGI" in report.failures["float"]


def test_mp_stands_in_where_exact_cannot_compute():
    std, inf = np.random.default_rng(0).standard_normal((2, 14, 14))
    report = ds.crosscheck(ds.eigh, ds.matrix(std + std.T, inf + inf.T), dps=20)
    assert report
    assert report.reference == "mp, 60 digits"


def test_bad_input_is_raised_not_reported():
    with pytest.raises(ds.InvalidInput, match="not symmetric"):
        ds.crosscheck(ds.eigh, "[1, 2; 3, 4]")
    with pytest.raises(ds.InvalidInput, match="subs"):
        ds.crosscheck(ds.lu, "[x]")


@pytest.mark.parametrize("right", [[[1], [2]], "[1; 2]", np.array([1.0, 2])])
def test_other_matrices_may_come_in_any_form(right):
    assert ds.crosscheck(ds.solve, "[1, 2; 2, 1 + eps]", right)


def test_a_zero_determinant_is_measured_against_its_own_scale():
    assert ds.crosscheck(ds.det, "[1e10/7, 1e10/3; 3e10/7, 1e10]")
