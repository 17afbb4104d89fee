import pickle
import re
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import dualsym as ds
from dualsym.verification.enclosures import enclose as refinement
from tests.hard.families import FAMILIES, Source, Spectrum
from tests.support import FIELDS, Pair, diagonal, similar

DPS = 25
ETA = ("2/3", "-1/3", "2/3")


def factors(enclosure):
    return [enclosure] if hasattr(enclosure, "mid") else list(enclosure)


def assert_encloses(function, *arguments, **options):
    """The exact result lies inside narrow bounds, or both calls fail alike."""
    try:
        exact = function(*arguments, **options)
    except (ds.DoesNotExist, ds.InvalidInput, ds.CannotCompute) as error:
        with pytest.raises(type(error), match=re.escape(str(error))):
            ds.enclose(function, *arguments, dps=DPS, **options)
        return
    enclosure = ds.enclose(function, *arguments, dps=DPS, **options)
    assert enclosure.contains(exact)
    for factor in factors(enclosure):
        for part in factor.std, factor.inf:
            mid, rad = (ds.norm(M if hasattr(M, "shape") else [[M]]) for M in (part.mid, part.rad))
            assert rad <= max(mid, 1) * ds.scalar(f"1e-{DPS}")


@pytest.mark.parametrize(
    ("shape", "rank"),
    [((0, 0), 0), ((1, 1), 1), ((3, 3), 3), ((3, 3), 2), ((2, 3), 2), ((3, 2), 1)],
)
def test_eliminations(field, shape, rank):
    pair = Pair(field, "exact")
    A = pair.of_rank(*shape, rank) / 3
    for function in ds.inv, ds.det, ds.lu, ds.qr, ds.pinv, ds.cholesky:
        assert_encloses(function, A)
    assert_encloses(ds.solve, A, pair.integers(shape[0], 2))
    assert_encloses(ds.cholesky, A @ A.H)
    assert_encloses(ds.cholesky, A @ A.H, pivot=True)
    assert_encloses(ds.lu, A + ds.eps * ds.eye(*shape), "complete", project=True)
    assert_encloses(ds.pinv, A, "mpdgi")


@pytest.mark.parametrize("values", ["", "0", "2+eps,2+eps,2-eps,0", "3,eps,eps,0", "1,1+1e-60"])
def test_repeated_and_zero_values(field, values):
    pair, D = Pair(field, "exact"), diagonal(values)
    U, V = pair.unitary(D.shape[0]), pair.unitary(D.shape[0])
    assert_encloses(ds.eigh, U @ D @ U.H)
    assert_encloses(ds.svd, (U @ D @ V)[:3, :] if values == "0" else U @ D @ V)
    assert_encloses(ds.svd, (U @ D)[:, :3].H)
    if field == "quaternion":
        assert_encloses(ds.takagi, U @ D @ U.eta_H(ETA), ETA)
    else:
        assert_encloses(ds.takagi, U @ D @ U.T)
    assert_encloses(ds.eig, similar(pair, D))


@pytest.mark.parametrize(
    "literal",
    [
        "[2, 1; 0, 2]",
        "[2, eps; 0, 2]",
        "[2, eps; -eps, 2]",
        "[j, 1; eps*k, 2 + i]",
        "[1 + i, 0; eps, 1 + 2*i]",
        "[1 + 1e-60 + i, 0; eps, 1 + 2*i]",
        "[0, 1, 0, 0; -1, 0, 2, 0; 0, -2, 0, 1; 0, 0, -1, eps]",
        "[0, 2, 1, 0; 1, 0, 0, 1; -1, 0, 0, 2; 0, -1, 1, eps]",
        "[sqrt(2), 1, 0; -1, sqrt(2), 0; eps, 0, sqrt(2)]",
        "[pi, eps; eps, pi]",
    ],
)
def test_general_eigenvalues_and_ties_in_their_order(literal):
    assert_encloses(ds.eig, literal)


def test_expm(field):
    assert_encloses(ds.expm, similar(Pair(field, "exact"), ds.matrix("[1, 1; eps, 1]")))
    assert_encloses(ds.expm, ds.matrix("[1, 1e-300*eps; 0, 2]", field=field))


def test_projectors(field):
    pair = Pair(field, "exact")
    D, P = diagonal("1,2+eps,2-eps"), diagonal("0,1,1")
    U = pair.unitary(3)
    for function, V in (ds.eigh, U), (ds.eig, U @ pair.trapezoid(3, 3)):
        enclosure = ds.enclose(function, V @ D @ ds.inv(V), dps=DPS)
        assert enclosure.clusters == (slice(0, 1), slice(1, 3))
        assert enclosure.projector(1).contains(V @ P @ ds.inv(V))
        enclosure = pickle.loads(pickle.dumps(enclosure))
        assert not enclosure.projector(0).contains(V @ P @ ds.inv(V))


@pytest.mark.parametrize(("place", "name"), list(enumerate(FAMILIES)), ids=list(FAMILIES))
def test_hard_families(place, name):
    family, field = FAMILIES[name], FIELDS[place % 3]
    if isinstance(family, Spectrum):
        D = ds.diag(family.values)
        D = family.scaled(D + ds.eps * D @ D)
        U = Pair("real" if "flow" in name else field, "exact").unitary(D.shape[0]).std
        descending = ds.diag(sorted(D.diagonal(), reverse=True))
        assert ds.enclose(ds.svd, U @ D @ U, dps=DPS).S.contains(descending)
        assert ds.enclose(ds.eigh, U @ D @ U.H, dps=DPS).S.contains(descending[::-1, ::-1])
    if not name.startswith("gap"):
        A = family.general(Source("real"), (0, 0)).to("float").to("exact")
        for function in (ds.inv, ds.det, ds.lu) if A.shape[0] < 12 else (ds.det,):
            assert_encloses(function, A)


@pytest.mark.parametrize("name", ["eigh", "svd", "takagi", "eig", "expm", "inv", "cholesky"])
def test_the_digits_that_mp_claims_beyond_exact_reach(name):
    """Hilbert's matrix of order 16, whose condition number is 2e22."""
    hilbert = [[Fraction(1, r + c + 1) for c in range(16)] for r in range(16)]
    A = ds.matrix(hilbert, [[(r * c) % 5 - 2 for c in range(16)] for r in range(16)])
    function = getattr(ds, name)
    result, enclosure = function(A.to("mp", dps=30)), ds.enclose(function, A, dps=40)
    if name in ("expm", "inv", "cholesky"):
        pairs = [(result, enclosure)]
    else:
        pairs = [(result[1][k : k + 1, k], enclosure[1][k : k + 1, k]) for k in range(16)]
    for own, bounds in pairs:
        for part in "std", "inf":
            computed, ball = getattr(own, part).to("mp", dps=50), getattr(bounds, part)
            worst = ds.norm(computed - ball.mid) + ds.norm(ball.rad)
            assert worst < ds.norm(ball.mid) * ds.scalar("1e-30")


def test_against_mpmath_at_twice_the_digits():
    std = np.random.default_rng(0).standard_normal((15, 15))
    enclosure = ds.enclose(ds.eigh, std + std.T, dps=30)
    with mpmath.workdps(70):
        values = mpmath.eigsy(mpmath.matrix(std + std.T), eigvals_only=True)
        mid, rad = (M.to_mpmath()[0] for M in (enclosure.S.mid, enclosure.S.rad))
        assert all(abs(values[k] - mid[k, k]) <= rad[k, k] < 1e-30 for k in range(15))


@pytest.mark.parametrize("unit", [1, ds.eps, ds.j])
def test_contains_is_exact_at_the_rim(unit):
    X = ds.enclose(ds.inv, "[3 + eps]", dps=10)
    mid, rad = X.mid.to("exact"), X.rad.to("exact")
    reach = rad.inf if unit is ds.eps else rad.std
    assert X.contains(mid + reach * unit)
    assert not X.contains(mid + reach * unit * (1 + ds.scalar("1e-500")))


def test_a_scalar_is_given_in_any_form():
    det = ds.enclose(ds.det, "[1, 2; 2, 4 + eps]")
    assert [value in det for value in (ds.eps, "eps", "[eps]", 0)] == [True, True, True, False]


def test_transcendental_entries():
    X = ds.enclose(ds.det, "[pi, sin(1); exp(1/3), log(2) + eps*atan(2)]", dps=60)
    with mpmath.workdps(120):
        pi = +mpmath.pi
        std = pi * mpmath.log(2) - mpmath.sin(1) * mpmath.exp(mpmath.mpf(1) / 3)
        assert X.contains(ds.scalar(std, pi * mpmath.atan(2)))


def test_what_is_not_proved_is_not_returned(monkeypatch):
    monkeypatch.setattr(refinement, "_MOST_BITS", 0)
    with pytest.raises(ds.CannotCompute, match="do not prove"):
        ds.enclose(ds.eigh, "[1, 1e-5000; 1e-5000, 1]", dps=5)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ds.enclose(ds.polar, "[1]"),
        lambda: ds.enclose(np.linalg.inv, "[1]"),
        lambda: ds.enclose(ds.inv, "[a]"),
        lambda: ds.enclose(ds.inv, "[1]", dps=0),
        lambda: ds.enclose(ds.inv, "[1]", rtol=1e-3),
        lambda: ds.enclose(ds.solve, "[1]"),
        lambda: ds.enclose(ds.eigh, "[1, 2; 2 + 1e-90, 1]"),
        lambda: ds.enclose(ds.inv, "[1]").contains("[1, 2]"),
    ],
)
def test_bad_input(call):
    with pytest.raises(ds.InvalidInput):
        call()
