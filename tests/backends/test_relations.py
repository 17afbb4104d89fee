"""Roots of unity, and sines and cosines of symbols."""

import pickle
import random
from pathlib import Path

import mpmath
import pytest
import sympy
from sympy import I, Rational, cos, cosh, exp, pi, sin, sinh, sqrt, tan, tanh

import dualsym as ds
from dualsym.exact_numbers import patience

x, y = sympy.symbols("x y", real=True)
z = sympy.Symbol("z", complex=True)
STORED = Path(__file__).parent / "stored"


def unity(top, bottom):
    return exp(2 * pi * I * Rational(top, bottom))


def table(size, entry):
    return ds.matrix(sympy.Matrix(size, size, entry))


def fourier(size):
    return table(size, lambda r, c: unity(r * c, size))


def cosine_transform(n):
    return table(
        n, lambda r, c: sqrt(Rational(2 - (r == 0), n)) * cos(pi * r * (2 * c + 1) / 2 / n)
    )


def circulant(*row):
    return table(len(row), lambda r, c: row[(c - r) % len(row)])


def rotations(count):
    """By dual angles about z and x in turn, as in a Denavit-Hartenberg chain."""
    product = ds.eye(3)
    for step in range(count):
        c, s = (f(ds.scalar(f"t{step} + eps*d{step}")) for f in (ds.cos, ds.sin))
        about_z, about_x = [[c, -s, 0], [s, c, 0], [0, 0, 1]], [[1, 0, 0], [0, c, -s], [0, s, c]]
        product = product @ ds.matrix(about_x if step % 2 else about_z)
    return product


def meets_its_equations(result):
    return set(result.residuals().values()) == {(0, 0)}


ZEROS = [
    sum(unity(k * k, 7) for k in range(7)) - I * sqrt(7),
    sum(unity(k * k, 13) for k in range(13)) - sqrt(13),
    sum(unity(k * k, 21) for k in range(21)) - sqrt(21),
    sum(unity(k * k, 67) for k in range(67)) - I * sqrt(67),
    sum(unity(k, 45) for k in range(45)),
    (1 + unity(1, 5)) * (1 + unity(1, 7)) - 1 - unity(1, 5) - unity(1, 7) - unity(12, 35),
    (-1) ** Rational(2, 9) - cos(2 * pi / 9) - I * sin(2 * pi / 9),
    2 * cos(pi / 16) ** 2 - 1 - cos(pi / 8),
    tan(pi / 7) * tan(2 * pi / 7) * tan(3 * pi / 7) - sqrt(7),
    tan(3 * pi / 11) + 4 * sin(2 * pi / 11) - sqrt(11),
    sympy.CRootOf(x**3 + x**2 - 2 * x - 1, 2) - 2 * cos(2 * pi / 7),
    sqrt(2 - 2 * cos(2 * pi / 7)) - 2 * sin(pi / 7),
    cos(pi / 7) * cos(pi / 11) * cos(pi / 13) * 2
    - cos(pi / 13) * (cos(18 * pi / 77) + cos(4 * pi / 77)),
    sin(2 * pi / 997) - 2 * sin(pi / 997) * cos(pi / 997),
    sin(3 * x) - 3 * sin(x) + 4 * sin(x) ** 3,
    sin(x / 2) * cos(x / 3) + cos(x / 2) * sin(x / 3) - sin(5 * x / 6),
    tan(x + y) * (1 - tan(x) * tan(y)) - tan(x) - tan(y),
    sympy.sec(x) ** 2 - tan(x) ** 2 - 1,
    sum(cos(x + 2 * pi * k / 7) for k in range(7)),
    exp(I * (x + y)) - exp(I * y) * (cos(x) + I * sin(x)),
    exp(x + I * y) - (cosh(x) + sinh(x)) * (cos(y) + I * sin(y)),
    tanh(x) * (exp(2 * x) + 1) - exp(2 * x) + 1,
    sin(2 * z) - 2 * sin(z) * cos(z),
    sin(2) - 2 * sin(1) * cos(1),
]


@pytest.mark.parametrize("zero", ZEROS, ids=lambda zero: str(zero)[:40])
def test_relations_need_no_simplifier(zero, monkeypatch):
    monkeypatch.setattr("dualsym.exact_numbers.identities.vanishes_identically", None)
    assert ds.scalar(zero) == 0
    assert ds.scalar(zero + Rational(1, 10**60)) != 0


@pytest.mark.parametrize(
    "number",
    [
        sum(unity(k * k, 7) for k in range(7)) + I * sqrt(7),
        sin(x) ** 2 + cos(y) ** 2 - 1,
        cosh(x) ** 2 + sinh(x) ** 2 - 1,
        sin(x) - sqrt(1 - cos(x) ** 2),
        exp(I * z) * sympy.conjugate(exp(I * z)) - 1,
    ],
    ids=lambda number: str(number)[:40],
)
def test_look_alikes_are_not_zero(number):
    assert ds.scalar(number) != 0


def agree(computed, expected):
    return abs((computed - expected).evalf(30)) < 1e-20 * (1 + abs(expected.evalf(30)))


@pytest.mark.parametrize("order", [5, 7, 9, 16, 20, 21, 25, 32, 36])
def test_cyclotomic_arithmetic_matches_sympy_numerically(order, tmp_path):
    source = random.Random(order)
    a, b = (
        4
        + sqrt(source.choice([2, 3, 5, 7]))
        + sum(unity(source.randrange(order), order) for _ in "123")
        for _ in "ab"
    )
    computed = ds.matrix([[ds.scalar(a).conj() / b]])
    expected = sympy.conjugate(a) / b
    assert agree(computed.to_sympy()[0][0], expected)
    with mpmath.workdps(30):
        assert agree(sympy.sympify(computed.to_mpmath()[0][0]), expected)
    assert pickle.loads(pickle.dumps(computed)) == computed
    for name in ("saved.json", "saved.txt"):
        ds.save(tmp_path / name, computed)
        assert ds.load(tmp_path / name) == computed


@pytest.mark.parametrize("seed", range(12))
def test_trigonometric_arithmetic_matches_sympy_numerically(seed):
    source = random.Random(seed)
    atoms = [f(x) for f in (sin, cos, sin, cos, sinh, cosh, tan, exp)]
    atoms += [exp(-x), exp(I * x), sin(y), cos(y), sin(x + y), cos(2 * x), cos(x + pi / 3), 1]
    a, b, c = (sum(sympy.prod(source.choices(atoms, k=2)) for _ in "123") for _ in "abc")
    computed = (ds.scalar(a) * ds.scalar(b).conj() - ds.scalar(c) ** 2) / b
    point = {x: Rational(-7, 5), y: Rational(2, 3)}
    expected = ((a * sympy.conjugate(b) - c**2) / b).subs(point)
    assert agree(computed.to_sympy()[0].subs(point), expected)


@pytest.mark.parametrize(
    ("given", "printed"),
    [
        *((text, text) for text in ["cos(2*pi/7)", "sin(pi/180)", "sqrt(7)*cos(2*pi/21)/7"]),
        *((text, text) for text in ["sin(x)^2", "sin(x + y)", "1/sin(x)", "cos(2*x)", "tan(x)"]),
        ("exp(2*pi*i/7)^6", "cos(2*pi/7) - sin(2*pi/7)*i"),
        ("exp(2*pi*i/7)^(1/3)", "cos(2*pi/21) + sin(2*pi/21)*i"),
        ("(1 - cos(x)^2)/sin(x)", "sin(x)"),
        ("y*cosh(x)^2 - y*sinh(x)^2", "y"),
        ("sin(x + y) - sin(x)*cos(y) - cos(x)*sin(y)", "0"),
        ("exp(t*k)", "cos(t) + sin(t)*k"),
    ],
)
def test_printed_forms(given, printed):
    assert str(ds.scalar(given)) == printed


@pytest.mark.parametrize("size", [5, 7, 9, 12, 15, 16])
def test_fourier_matrices(size):
    F = fourier(size)
    assert ds.sqrt(size) * ds.eye(size) == ds.svd(F).S
    assert ds.inv(F) == F.H / size
    assert (F / ds.sqrt(size)).is_unitary()


MATRICES = {
    "fourier": lambda: fourier(7) + ds.eps * ds.eye(7),
    "cosine": lambda: cosine_transform(8) * (1 + ds.eps),
    "circulant": lambda: circulant(5, 1, 2, 0, 0, 3, 0) + ds.eps * table(7, lambda r, c: r * c % 3),
    "rotations": lambda: rotations(3),
}


@pytest.mark.parametrize("kind", ["lu", "qr", "inv", "pinv", "svd", "polar", "rank_factor"])
@pytest.mark.parametrize("name", MATRICES)
def test_decompositions(name, kind):
    assert meets_its_equations(getattr(ds, kind)(MATRICES[name]()))


@pytest.mark.parametrize("corner", [cos(pi / 29), x + cos(pi / 180)])
def test_many_orders_keep_formulas_short(corner):
    entries = [corner, *(cos(pi / q) for q in (5, 7, 9, 11, 13, 17, 19, 23))]
    A = ds.matrix(sympy.Matrix(3, 3, entries))
    assert len(str(ds.det(A))) < 2000
    assert agree(
        ds.det(A).to_sympy()[0].subs(x, 2), sympy.Matrix(3, 3, entries).subs(x, 2).evalf(40).det()
    )
    assert A @ ds.inv(A) == ds.eye(3)


def test_loose_cosines_are_saved_and_meet_reduced_ones(tmp_path):
    a, b, c = (ds.scalar(unity(1, order)) for order in (7, 11, 13))
    A = ds.matrix([[a * b * c, 1 / (a + b * c)]])
    ds.save(tmp_path / "A.json", A)
    assert ds.load(tmp_path / "A.json") == pickle.loads(pickle.dumps(A)) == A
    assert A[0, 0] == ds.scalar(unity(311, 1001)) != ds.scalar(unity(312, 1001))


def test_takagi_of_a_fourier_matrix():
    assert meets_its_equations(ds.takagi(fourier(7)))


@pytest.mark.parametrize("kind", ["eigh", "svd", "takagi"])
def test_circulants_of_symbols(kind):
    result = getattr(ds, kind)(circulant(x, y, 1, 0, 0, 1, y))
    assert meets_its_equations(result)
    assert result.conditions


def test_circulant_values_are_ordered():
    for A in (circulant(1, 2 + I, 0, 3, 3, 0, 2 - I), circulant(1, 2, 0, -3, 0, -3, 0, 2)):
        for kind in (ds.eigh, ds.svd):
            assert kind(A).S.to("float") == kind(A.to("float")).S


def test_eigenvalues_are_found_in_the_field_of_the_entries():
    C, S = cosine_transform(7), ds.diag([cos(pi * k / 7) for k in range(6, -1, -1)])
    assert str(ds.eigh(C.T @ S @ C).S) == str(S)


def test_a_chain_of_rotations():
    R = rotations(6)
    assert R.is_unitary()
    assert str(R.T @ R) == str(ds.eye(3))
    assert ds.inv(R) == R.T
    assert str(ds.det(R)) == "1"
    assert not (R + ds.eps * ds.eye(3)).is_unitary()


def test_determinants_and_inverses_by_minors():
    A = ds.matrix("[sin(t), 1 + eps, 2; cos(t), i*eps, 3; t*eps, 1, sin(t)]")
    for function in (ds.det, ds.inv):
        assert function(A).subs("t", 2).to("float") == function(A.subs("t", 2).to("float"))
    with pytest.raises(ds.DoesNotExist):
        ds.inv("[sin(t), 1 - cos(t); 1 + cos(t), sin(t)]")


@pytest.mark.parametrize("name", "exp log sqrt sin cos tan sinh cosh tanh".split())
@pytest.mark.parametrize("point", [-2, 1])
def test_functions_of_quaternions_with_symbols(name, point):
    function, q = getattr(ds, name), ds.scalar("-1/2 + t*k + eps*(1 + i + 2*k)")
    assert function(q).subs("t", point).to("float") == function(q.subs("t", point).to("float"))


def test_what_the_release_stored_takes_part_in_the_relations():
    """Version 0.1.0 wrote both files from this matrix."""
    fresh = ds.matrix(
        sympy.Matrix(
            [[unity(1, 7), cos(pi / 8), tan(pi / 9)], [sin(x) ** 2, cos(x) ** 2, exp(I * x)]]
        )
    )
    pickled = pickle.loads((STORED / "angles-0.1.0.pickle").read_bytes())
    for stored in (pickled, ds.load(STORED / "angles-0.1.0.json")):
        assert stored == fresh
        assert str(stored[0, 0] ** 7) == str(stored[1, 0] + stored[1, 1]) == "1"


def test_a_simplifier_that_takes_too_long_is_stopped(monkeypatch):
    zero = sympy.log(10) - sympy.log(2) - sympy.log(5)
    monkeypatch.setattr(patience, "SECONDS", 0)
    monkeypatch.setattr(patience, "_CALLS_BETWEEN_LOOKS", 1)
    monkeypatch.setattr("sys.gettrace", lambda: None)
    with pytest.raises(ds.Undecidable, match="mp backend"):
        ds.rank([[zero]])
    monkeypatch.undo()
    assert ds.rank([[zero]]) == 0


def test_complex_eigenvalues_of_circulants_and_their_like():
    shift, scale = circulant(0, 1, 0, 0, 0, 0, 0), ds.diag(range(1, 8))
    assert str(ds.eig(shift)[1][0, 0]) == "-cos(pi/7) - sin(pi/7)*i"
    assert meets_its_equations(ds.eig(circulant(x, 1, y, 0, 0)))
    similar = ds.inv(scale) @ shift @ scale * ds.scalar(1 + unity(1, 7))
    assert meets_its_equations(result := ds.eig(similar))
    assert "CRootOf" not in str(result[1])
