from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy

import dualsym as ds
from tests.support import Pair


@pytest.mark.parametrize(
    ("given", "name", "field"),
    [
        ([[1, Fraction(1, 3)]], "exact", "real"),
        ([["0.1", Decimal("0.1")]], "exact", "real"),
        ([[1, ds.eps * ds.k]], "exact", "quaternion"),
        (sympy.Matrix([[sympy.I, sympy.Symbol("x")]]), "exact", "complex"),
        (sympy.MatrixSymbol("A", 1, 2), "exact", "real"),
        ([[1, 0.5]], "float", "real"),
        ([[1j, 0.5 + ds.eps]], "float", "complex"),
        (np.array([[1, 2]]), "float", "real"),
        (np.array([[1, 2]], dtype=np.complex64), "float", "complex"),
        (mpmath.matrix([[1, 2]]), "mp", "real"),
        ([[mpmath.mpc(1, 2), 2]], "mp", "complex"),
    ],
)
def test_the_input_decides_backend_and_field(given, name, field):
    A = ds.matrix(given)
    assert (A.shape, A.backend, A.field) == ((1, 2), name, field)


def test_decimals_are_exact_and_floats_are_binary():
    assert ds.matrix("[0.1]")[0, 0] == Fraction(1, 10)
    assert ds.matrix([[0.1]]).to("exact")[0, 0] == Fraction(0.1)
    assert ds.matrix("[0.1]", dps=60).to("exact")[0, 0] == Fraction(1, 10)
    assert ds.matrix(np.array([[2**60 + 1]]), backend="exact")[0, 0] == 2**60 + 1
    assert ds.matrix("[1/3]").to_numpy()[0][0, 0] == 1 / 3


@pytest.mark.parametrize("method", ["to_numpy", "to_sympy", "to_mpmath"])
@pytest.mark.parametrize("shape", [(2, 3), (4, 4), (1, 1)])
def test_conversions_go_both_ways(pair, method, shape):
    exact = pair.integers(*shape) / 8
    back = ds.matrix(*getattr(pair.on(exact), method)(), field=pair.field)
    assert back.field == pair.field
    assert back.to("exact") == exact


def test_quaternion_components_are_in_the_order_1_i_j_k(backend):
    A = ds.matrix("[1 + 2*i + 3*j + 4*k + 5*k*eps]", backend=backend)
    assert A.to_numpy()[0].tolist() == [[[1, 2, 3, 4]]]
    assert [float(part[0, 0]) for part in A.to_sympy()[1]] == [0, 0, 0, 5]
    assert [part[0, 0] for part in A.to_mpmath()[0]] == [1, 2, 3, 4]
    assert ds.matrix([[[1, 2, 3, 4]]], [[[0, 0, 0, 5]]], field="quaternion", backend=backend) == A
    assert ds.quaternion(1, 2, 3, 4 + 5 * ds.eps) == A[0, 0]


def test_mp_numbers_keep_their_digits_and_the_globals_stay():
    before = mpmath.mp.prec, flint.ctx.prec
    ds.cholesky(ds.matrix("[2]", dps=15))
    root = ds.cholesky(ds.matrix("[2]", dps=60)).to_mpmath()[0]
    assert (mpmath.mp.prec, flint.ctx.prec) == before
    assert ds.matrix(root).dps == 60
    with mpmath.workdps(80):
        assert abs(root[0, 0] - mpmath.sqrt(2)) < mpmath.mpf(10) ** -60


def test_fields_narrow_only_where_nothing_is_lost(backend):
    A = ds.matrix("[1 + i*eps]", field="quaternion", backend=backend)
    assert A.to(field="complex").field == "complex"
    with pytest.raises(ds.InvalidInput, match="not real"):
        A.to(field="real")


@pytest.mark.parametrize(
    "bad",
    [
        float("nan"),
        float("inf"),
        complex(0, float("inf")),
        sympy.oo,
        sympy.nan,
        mpmath.inf,
        Decimal("NaN"),
        "nan",
    ],
)
@pytest.mark.parametrize("name", [None, "exact", "mp", "float"])
def test_nan_and_infinity_are_refused_in_either_part(bad, name):
    for parts in ([[bad]], [[1]]), ([[1]], [[bad]]):
        with pytest.raises(ds.InvalidInput, match="finite"):
            ds.matrix(*parts, backend=name)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([[1, 2], [3]],), {}, "differ in length"),
        (([[1, 2]], [[1], [2]]), {}, "same shape"),
        (([[None]],), {}, "not a number"),
        ((None,), {}, "not a matrix"),
        ((3,), {}, "not a matrix"),
        ((np.zeros((2, 2, 4)),), {}, "field='quaternion'"),
        ((np.zeros((2, 2, 3)),), {"field": "quaternion"}, "shape"),
        ((np.zeros((1, 1, 4), complex),), {"field": "quaternion"}, "must be real"),
        ((np.ma.masked_equal([[0.0, 1.0]], 0),), {}, "masked"),
        (("[1 + eps]", "[1]"), {}, "has ε in it"),
        (([[ds.eye(2)]],), {}, "ds.block"),
        (("[i]",), {"field": "real"}, "not real"),
        (("[1]",), {"field": "octonion"}, "no field"),
        (("[1]",), {"backend": "gpu"}, "no backend"),
        (("[1]",), {"dps": 0}, "whole number"),
        (("[1]",), {"backend": "float", "dps": 30}, "no dps"),
        (("[x]",), {"backend": "float"}, "subs"),
        (("[1e400]",), {"backend": "float"}, "range"),
        (("[1e-400]",), {"backend": "float"}, "range"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, message):
    with pytest.raises(ds.InvalidInput, match=message):
        ds.matrix(*arguments, **options)


def test_empty_matrices_keep_their_shape(field, backend):
    pair = Pair(field, backend)
    A = pair.on(ds.zeros(0, 3, field=field))
    assert (A.T @ A).shape == (3, 3)
    assert ds.matrix(*A.to_numpy(), field=field).shape == (0, 3)
    assert ds.matrix([]).shape == ds.matrix("[]").shape == (0, 0)
