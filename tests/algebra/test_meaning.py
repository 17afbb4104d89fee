"""A symbol or a number means the same however it comes in, and at any depth."""

import math
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from sympy import I, Matrix, Quaternion, Rational, Symbol

import dualsym as ds

t, z = sympy.symbols("t z")
p = Symbol("p", positive=True)


def copies(A, tmp_path):
    ds.save(tmp_path / "A.json", A)
    return A, pickle.loads(pickle.dumps(A)), ds.load(tmp_path / "A.json")


@pytest.mark.parametrize(
    "entry",
    [
        "exp(i*t)",
        "exp(i*t^2 - i*s)",
        "exp(i*sin(t))",
        "exp(i/t)",
        "exp(i*log(t))",
        "exp(i*sqrt(t))",
        "exp(i*abs(t))",
        "2^(i*t)",
        "cosh(i*t) + sinh(i*t)",
        "exp(i*(t + eps))",
        "exp(t + i*s)/exp(t)",
        "exp(j*t)",
    ],
)
def test_a_symbol_from_text_is_real_inside_a_function(entry, tmp_path):
    for A in copies(ds.matrix(f"[{entry}]"), tmp_path):
        assert A.is_unitary()
        assert A.simplify().is_unitary()
        assert A.subs("t", Symbol("u") ** 2 + 1).is_unitary()
        assert t in A.free_symbols
        with pytest.raises(ds.InvalidInput, match="taken to be real"):
            A.subs(t, I)


@pytest.mark.parametrize(
    "angle",
    [t, sympy.MatrixSymbol("M", 1, 1)[0, 0], sympy.IndexedBase("v")[1], sympy.Function("f")(t)],
)
def test_a_real_entry_is_real_inside_a_function(angle, tmp_path):
    for A in copies(ds.matrix([[ds.exp(ds.i * angle)]]), tmp_path):
        assert A.is_unitary()


def test_a_complex_symbol_stays_complex():
    Z = ds.matrix([[sympy.exp(I * z)]])
    assert not Z.is_unitary()
    assert ds.matrix("[exp(i*z)]").to_sympy()[0] == Z.to_sympy()[0]
    for product in Z * z, Z @ Matrix([z]), ds.matrix([[z * Z[0, 0]]]):
        assert product.H.subs(z, I) == ds.matrix("[-i*exp(-1)]")
    assert ds.matrix([[z + ds.sym.eps, z.conjugate()]]).subs(z, I) == ds.matrix("[i + eps, -i]")
    assert Z.subs(z, t).subs(t, I) == ds.matrix("[exp(-1)]")


@pytest.mark.parametrize("facts", [{"real": True}, {"positive": True}, {"integer": True}])
def test_symbols_of_one_name_are_one(facts):
    a = Symbol("a", **facts)
    assert not ds.scalar("a") - a
    assert not ds.scalar("sin(a)") - sympy.sin(a)
    assert not ds.scalar(Symbol("a") - a)
    assert not ds.scalar("a - b").subs("b", a)
    assert ds.matrix("[a]") == ds.matrix([[a]])
    assert ds.solve("[a]", [[a]]) == ds.eye(1)
    assert ds.rank([["a", a], [1, 1]]) == 1
    for A in ds.block([["[a]", [[a]]]]), ds.matrix("[a]", [[a]]), ds.scalar("a") ** a:
        assert A.free_symbols == {a}
    L = ds.cholesky("[a - 1]") @ ds.matrix([[a]])
    assert L.conditions == (a - 1 > 0,)


def test_symbols_of_one_name_that_cannot_be_one_are_refused():
    for first, second in ("a", {"complex": True}), (Symbol("a", negative=True), {"positive": True}):
        with pytest.raises(ds.InvalidInput, match="two symbols are named a"):
            ds.scalar(first) - Symbol("a", **second)
    assert ds.scalar(sympy.Dummy("a")) - sympy.Dummy("a")


def test_subs_keeps_to_what_is_declared():
    modulus = abs(ds.scalar(p))
    assert modulus.subs(p, 0) == 0
    for value, point in (modulus, {p: -1}), (modulus.subs(p, t), {t: -1}):
        with pytest.raises(ds.InvalidInput):
            value.subs(point)
    with pytest.raises(ds.InvalidInput, match="holds where"):
        ds.eigh([[ds.eps, 0], [0, p]]).S.subs(p, 0)
    with pytest.raises(ds.InvalidInput, match="declared integer"):
        ds.scalar(Symbol("n", integer=True)).subs("n", "1/2")
    with pytest.raises(ds.InvalidInput, match="stands for a real or complex number"):
        ds.scalar(t).subs(t, 1 + ds.sym.eps)


@pytest.mark.parametrize(
    ("rounded", "exact"),
    [
        (p**2.0, p**2),
        (p**0.5, sympy.sqrt(p)),
        (1 / (p + 0.25) ** 1.0, 4 / (4 * p + 1)),
        (sympy.sin(0.5 * t), sympy.sin(t / 2)),
        (sympy.exp(2.0 * t), sympy.exp(t) ** 2),
        (2.0**t, 2**t),
        (sympy.Function("f")(1.0, t), sympy.Function("f")(1, t)),
        ((t + ds.sym.eps) ** 2.0, t**2 + 2 * t * ds.sym.eps),
    ],
)
def test_a_float_is_its_exact_value_at_any_depth(rounded, exact):
    assert ds.scalar(rounded).to_sympy() == ds.scalar(exact).to_sympy()
    assert ds.rank(Matrix([[rounded, exact], [1, 1]])) == 1


def test_a_long_float_in_an_exponent(tmp_path):
    with mpmath.workdps(40):
        expected = mpmath.mpf(24) ** 0.7
    for A in copies(ds.matrix([[p**0.7]]), tmp_path):
        assert A.to_sympy()[0][0] == p ** Rational(0.7)
        assert A.subs(p, 24).to(dps=40)[0, 0] == expected
        assert ds.matrix([[p**1.4]]) == A @ A
        assert ds.matrix([[p**0.3]]) != A
    assert ds.scalar("x^y").subs({"x": 24, "y": 0.7}).to(dps=40) == expected
    assert (ds.scalar(24) ** Fraction(0.7)).to(dps=40) == expected
    assert (ds.scalar(-24) ** Fraction(0.7)).to("float") == (-24) ** 0.7
    assert (ds.scalar("1 + 2*i") ** Fraction(0.7)).to("float") == (1 + 2j) ** 0.7
    assert ds.scalar(sympy.sinh(t**0.7)).subs(t, 24).to("float") == math.sinh(24**0.7)


@pytest.mark.parametrize(
    "constant",
    [
        mpmath.pi,
        mpmath.e,
        mpmath.phi,
        mpmath.degree,
        mpmath.apery,
        mpmath.glaisher,
        mpmath.fraction(1, 3),
    ],
    ids=lambda constant: constant.name,
)
def test_a_lazy_constant_has_all_the_digits(constant):
    one = ds.eye(1, dps=50)
    for A in (
        ds.matrix([[constant]], dps=50),
        ds.matrix([[constant, mpmath.mpf(2)]], dps=50),
        ds.matrix(mpmath.matrix([[constant]]), dps=50),
        ds.matrix([[constant]]).to(dps=50),
        ds.matrix("[x]").subs("x", constant).to(dps=50),
        one * constant,
        constant * one,
    ):
        with mpmath.workdps(70):
            assert abs(A.to_mpmath()[0][0, 0] / constant - 1) < 1e-49
    assert ds.matrix([[constant]]).dps == 15


@pytest.mark.parametrize(
    "symbol",
    [*sympy.symbols("eps epsilon varepsilon"), Symbol("ε", positive=True), sympy.Dummy("ε")],
)
def test_a_look_alike_of_eps_is_refused(symbol):
    for build in (
        lambda: ds.matrix(Matrix([[1 + symbol]])),
        lambda: ds.eye(1) * sympy.sin(symbol),
        lambda: ds.scalar(t).subs(t, symbol),
    ):
        with pytest.raises(ds.InvalidInput, match="looks like the dual unit"):
            build()


def test_eps_is_real_inside_sympy():
    A = Matrix([[1 + I * ds.sym.eps]])
    assert ds.matrix(A.H) == ds.matrix(A).H
    assert ds.scalar(abs(3 + 4 * I + ds.sym.eps)) == 5 + ds.eps * 3 / 5


def test_sympy_quaternions():
    q, own = Quaternion(1, 2, t, 4 + ds.sym.eps), ds.scalar("1 + 2*i + t*j + (4 + eps)*k")
    assert ds.scalar(q) == own
    assert q == own
    assert ds.matrix(Matrix([[q, 1]])) == ds.matrix([[own, 1]])
    assert ds.j * q == ds.j * own
    assert ds.scalar(q * ds.j) == own * ds.j
    assert ds.eye(1) * q == ds.matrix([[q]])
    assert ds.matrix("[1]").eta_H(Quaternion(0, 0, 1, 0)) == ds.eye(1)
    with pytest.raises(ds.InvalidInput):
        ds.scalar(Quaternion(1, I, 0, 0))


SINGLE = np.float32([[0.1, 0.3], [0.3, 0.9]])


@pytest.mark.parametrize(
    "given",
    [SINGLE, SINGLE.astype(np.complex64), [list(row) for row in SINGLE], SINGLE.astype(np.float16)],
)
def test_the_tolerance_follows_the_precision_of_the_data(given, tmp_path):
    A = ds.matrix(given)
    same = [
        *copies(A, tmp_path),
        A.T,
        1 * A,
        A @ np.eye(2),
        A.to("float"),
        ds.matrix(A, np.zeros((2, 2))),
    ]
    for B in same:
        assert ds.rank(B) == 1
        assert np.abs(ds.pinv(B).to_numpy()[0] - SINGLE).max() < 1e-3
    assert ds.rank(ds.block([[A, np.zeros((2, 1))]])) == 1
    assert ds.rank(A, rtol=1e-14) == ds.rank(A.to_numpy()[0]) == 2


@pytest.mark.parametrize("suffix", [".npy", ".npz", ".mat"])
def test_an_array_file_keeps_single_precision(suffix, tmp_path):
    path = tmp_path / f"A{suffix}"
    for A in ds.matrix(SINGLE) / 3, ds.matrix(SINGLE):
        ds.save(path, A)
        assert ds.load(path).equals(A, rtol=0)
    assert ds.rank(ds.load(path)) == 1


def test_single_precision_keeps_what_it_can_tell():
    data = np.random.default_rng(0).standard_normal((200, 200)).astype(np.float32)
    assert ds.rank(data) == 200
    assert ds.rank(data[:, :50] @ data[:50]) == 50
    assert ds.matrix(np.linalg.qr(data)[0]).is_unitary()
    assert ds.matrix(data) @ data == ds.matrix(data @ data) != ds.matrix(data @ data * 1.001)


@pytest.mark.parametrize("number", [0.0, 2.5, -0.125, 1234567.875, 1e-7, 9.9999999, 2.0**70, -3.0])
def test_a_scalar_formats_and_rounds_as_a_float_does(number):
    specs = [".10f", ".0f", "+.3e", "12.4g", ".3G", "g", "<14,.2f", "012.3f", ".1%", "*^20.2E"]
    for x in ds.scalar(number), ds.scalar(Fraction(number)), ds.scalar(number, dps=30):
        assert [format(x, spec) for spec in specs] == [format(number, spec) for spec in specs]
        for function in round, int, math.floor, math.ceil, math.trunc:
            assert function(x) == function(number)
        assert float(round(x, 2)) == round(number, 2)


def test_a_scalar_gives_all_its_digits():
    for x in ds.sqrt(2), ds.sqrt(2).to(dps=50):
        assert f"{x:.30f}" == "1.414213562373095048801688724210"
        assert round(x * 10**25) == 14142135623730950488016887
        with mpmath.workdps(45):
            assert mpmath.mpf(x) == mpmath.sqrt(2)
            assert mpmath.exp(x) == mpmath.exp(mpmath.sqrt(2))
    x = ds.scalar("1/3 - 2/3*i + eps")
    assert f"{x}" == str(x)
    assert f"{x:.2f}" == "0.33 - 0.67*i + 1.00*eps"
    assert round(x, 1) == ds.scalar("0.3 - 0.7*i + eps")
    assert mpmath.mpmathify(x.std) == mpmath.mpc(1, -2) / 3
    for convert in round, int, mpmath.mpf, lambda x: f"{x:q}", lambda x: f"{x * t:.2f}":
        with pytest.raises(ds.InvalidInput):
            convert(x)


def test_an_mpmath_operand_leaves_the_operation_to_the_scalar():
    x = ds.scalar(3, dps=50)
    for number in mpmath.mpf(2), mpmath.mpc(2, 1):
        for result in number * x, number + x, number - x, number / x, number**x:
            assert result.dps == 50
    assert mpmath.mpf(2) < x + ds.eps


def test_a_symbol_named_like_a_constant_is_not_printed_as_one():
    A = ds.matrix([[Symbol("k") - ds.k]])
    assert str(A) == "[Symbol('k') - k]"
    with pytest.raises(ds.InvalidInput):
        ds.matrix(str(A))


def test_a_kink_has_no_slope():
    for kinked, below in (abs(t + ds.sym.eps), 2 - ds.eps), (sympy.Max(t + ds.sym.eps, 0), 0):
        assert ds.scalar(kinked).subs(t, -2) == below
        with pytest.raises(ds.DivisionByZero):
            ds.scalar(kinked).subs(t, 0)
    with pytest.raises(ds.InvalidInput, match="no derivative"):
        ds.scalar(sympy.floor(t - ds.sym.eps))


def test_bound_variables_and_entries_of_symbols():
    integral = ds.scalar(sympy.Integral(t * z, (t, 0, 1)))
    assert (integral.field, integral.free_symbols) == ("real", {z})
    assert float(integral.subs(z, 3)) == 1.5
    M, v = sympy.MatrixSymbol("M", 1, 2), sympy.IndexedBase("v")
    assert ds.matrix(M).subs(M, Matrix([[1, t]])) == ds.matrix("[1, t]")
    assert ds.scalar(v[t]).subs(t, 1).subs(v[1], 3) == 3


def test_a_constant_that_only_mpmath_knows_can_be_stored(tmp_path):
    A = ds.matrix([[mpmath.glaisher]], dps=30)
    assert all(copy.equals(A, rtol=0) for copy in copies(A, tmp_path))
