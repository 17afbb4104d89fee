import itertools

import pytest
import sympy
from sympy import I, Matrix, Rational, conjugate, cos, sin, sqrt

import dualsym as ds

x, y, z = sympy.symbols("x y z")


def test_the_algebra_applies_its_own_rules():
    assert ((x + y * ds.eps) ** 3).to_sympy() == (x**3, 3 * x**2 * y)
    assert (x * ds.i) * (y * ds.j) == x * y * ds.k
    q = ds.quaternion(*sympy.symbols("a b c d"))
    assert (q * q.conj()).to(field="real").to_sympy()[0] == sum(s**2 for s in q.free_symbols)


def test_subs_simplify_and_expand():
    A = ds.matrix(
        Matrix([[sin(x) ** 2 + cos(x) ** 2, sin(2 * y)]]),
        Matrix([[(x**2 - 1) / (x - 1), (x + y) ** 2]]),
    )
    assert A.simplify().to_sympy()[0] == Matrix([[1, sin(2 * y)]])
    assert A.expand(trig=True).to_sympy()[0][1] == 2 * sin(y) * cos(y)
    assert A.expand().to_sympy()[1] == Matrix([[x + 1, x**2 + 2 * x * y + y**2]])
    for arguments in [({x: 0, y: "pi/4"},), ([("x", 0), (y, sympy.pi / 4)],)]:
        assert A.subs(*arguments) == ds.matrix("[1 + eps, 1 + pi^2/16*eps]")
    assert A.subs({x: y, y: x}).inf[0, 0] == y + 1
    assert A.subs(sin(2 * y), z)[0, 1].std == z
    assert ds.matrix("[t]").subs(sympy.Symbol("t", positive=True), 2) == ds.matrix("[2]")


def test_symbols_are_complex_in_a_complex_matrix():
    for A in ds.matrix([[z]], field="complex"), ds.matrix([[z, I]])[:, 0]:
        assert A.H.to_sympy()[0][0] == conjugate(z)
        assert A.H.subs(z, 1 + I) == ds.matrix("[1 - i]")
    assert ds.matrix([[sympy.Symbol("w", complex=True)]]).field == "complex"
    assert ds.matrix([[x]]) * I == ds.matrix([[I * x]])


def test_a_symbol_that_was_taken_as_real_refuses_a_complex_value():
    with pytest.raises(ds.InvalidInput, match="taken to be real"):
        ds.matrix([[x]]).H.subs(x, I)
    with pytest.raises(ds.InvalidInput, match="taken to be real"):
        ds.cholesky(ds.matrix([[x]])).subs(x, -1)
    with pytest.raises(ds.DivisionByZero, match="denominator"):
        ds.inv(ds.matrix([[x]])).subs(x, 0)


def generic(name, symmetric=False, size=3):
    def entry(row, column):
        row, column = sorted((row, column)) if symmetric else (row, column)
        return sympy.Symbol(f"{name}{row}{column}")

    return Matrix(size, size, entry)


def assert_is_derivative(factor, std, inf):
    """The ε part is SymPy's own derivative of the standard part, in the direction of A_i."""
    own_std, own_inf = factor.to_sympy()
    directions = dict(zip(std, inf, strict=True))
    derivative = sum((own_std.diff(s) * d for s, d in directions.items()), own_std * 0)
    point = {
        s: Rational(n + 1, 7) + 3 * (s.name[1] == s.name[2])
        for n, s in enumerate([*directions, *directions.values()])
    }
    assert (derivative - own_inf).subs(point).evalf(30).norm() < 1e-25


def test_generic_lu_has_formulas_and_conditions():
    std, inf = generic("a"), generic("b")
    result = ds.lu(ds.matrix(std, inf))
    assert result.residuals() == {"A = P L U Q": (0, 0)}
    assert [
        sympy.expand(c.lhs**2 - std[:n, :n].det() ** 2) for n, c in enumerate(result.conditions, 1)
    ] == [0] * 3
    assert all(isinstance(condition, sympy.Ne) for condition in result.conditions)
    assert_is_derivative(result.L, std, inf)
    assert_is_derivative(result.U, std, inf)


def test_generic_cholesky_has_formulas_and_conditions():
    std, inf = generic("a", True), generic("b", True)
    L = ds.cholesky(ds.matrix(std, inf))
    assert ds.matrix(std, inf) == L @ L.T
    assert L.std[0, 0] == sqrt(std[0, 0])
    assert_is_derivative(L, std, inf)
    for values, definite in (sympy.diag(1, 2, 3), True), (sympy.diag(1, 2, -3), False):
        point = dict(zip(std, values, strict=True))
        assert all(condition.subs(point) for condition in L.conditions) == definite


def test_a_hermitian_matrix_of_complex_symbols():
    a, b = sympy.symbols("a b", real=True)
    A = ds.matrix([[a, z], [conjugate(z), b]], [[1, I], [-I, 0]])
    for result in ds.cholesky(A), ds.eigh(A):
        assert set(result.residuals().values()) == {(0, 0)}
    with pytest.raises(ds.InvalidInput, match="real=True"):
        ds.cholesky(ds.matrix([[x, z], [conjugate(z), b]]))


@pytest.mark.parametrize("function", [ds.eigh, ds.atdsvd, ds.takagi, ds.svd])
def test_spectral_formulas_hold_wherever_their_conditions_do(function):
    A = ds.matrix("[a + eps, b - eps; b - eps, c + 2*eps]")
    result = function(A)
    assert set(result.residuals().values()) == {(0, 0)}
    covered = 0
    for values in itertools.product((-1, 0, 3), (-2, 0, 1), (-1, 1, 3)):
        point = dict(zip(sympy.symbols("a b c"), values, strict=True))
        if all(condition.subs(point) == sympy.true for condition in result.conditions):
            covered += 1
            assert result.S.subs(point) == function(A.subs(point)).S
            assert result.V.subs(point).is_unitary()
    assert covered >= 2


def test_conditions_leave_out_what_is_declared():
    p = sympy.Symbol("p", positive=True)
    assert ds.cholesky(ds.matrix([[p]])).conditions == ()
    assert ds.rank(ds.matrix([[x, x], [1, y]])).conditions == (sympy.Ne(x, 0), sympy.Ne(y - 1, 0))
    with pytest.raises(ds.Undecidable, match="x > 0"):
        ds.matrix([[x]]).is_positive_definite()
    with pytest.raises(ds.DoesNotExist):
        ds.cholesky(ds.matrix([[-p]]))


@pytest.mark.parametrize("function", [ds.eigh, ds.takagi, ds.svd])
@pytest.mark.parametrize(
    "literal",
    [
        "[sin(t), 0; 0, cos(t)]",
        "[a*sqrt(2), 0; 0, 1]",
        "[cos(t), sin(t); sin(t), cos(t)]",
        "[1 + eps*sin(t), 0; 0, 1 + eps*cos(t)]",
        "[a + a*b*eps, a + b + eps; a + b + eps, -a]",
        "[a*sqrt(b), 0; 0, -a*sqrt(b)]",
    ],
)
def test_values_whose_squares_hide_their_signs(function, literal):
    result = function(literal)
    assert result.S.shape == (2, 2)
    assert set(result.residuals().values()) == {(0, 0)}


def test_a_norm_with_symbols_keeps_its_conditions():
    spectral, frobenius = ds.norm("[a, 0; 0, 1]", 2), ds.norm("[b, a*eps]")
    assert spectral.subs("a", "1/2") == 1
    for norm, point in (spectral, {"a": 5}), (frobenius, {"b": 0}):
        with pytest.raises(ds.InvalidInput, match="holds where"):
            norm.subs(point)


def test_unknown_functions_and_long_numbers():
    f = sympy.Function("f")(x)
    assert ds.matrix([[f]]).to_sympy()[0][0] == f
    assert len(ds.latex(ds.matrix("[1e5000*x]"))) > 5000
    assert "sqrt(" in repr(ds.eigh("[1e2500, 1; 1, 0]").S)
    with pytest.raises(ds.InvalidInput, match="limit"):
        ds.matrix([[sympy.Float("1e300") ** 10**7]])


def test_scalars_pass_through_sympy_whole():
    M = sympy.MatrixSymbol("M", 2, 2)
    assert M * ds.eps == ds.eps * M == ds.sym.eps * M
    assert sympy.sympify(ds.scalar("1/3")) == Rational(1, 3)
    squared = Matrix([[x + ds.eps, 1], [0, ds.eps]]) ** 2
    assert ds.matrix(squared) == ds.matrix("[x^2 + 2*x*eps, x + 2*eps; 0, 0]")
    assert ds.scalar(sin(x + ds.sym.eps)) == ds.sin(x + ds.eps)
    with pytest.raises(ds.InvalidInput, match="finite"):
        ds.scalar(1 / sympy.Symbol("ε"))
    assert x != ds.j
    assert isinstance(Rational(1, 2) * ds.j + x, ds.Scalar)
