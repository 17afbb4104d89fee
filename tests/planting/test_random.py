"""`ds.random`, judged by the prover's second check."""

import random
from itertools import combinations

import numpy as np
import pytest

import dualsym as ds
from dualsym.planting.demands import PROPERTY_NAMES
from dualsym.prover.operators import PROPERTIES, PUBLIC_PROPERTIES
from tests.planting.judge import failures
from tests.support import FIELDS

OF_MATRICES = [name for name in PUBLIC_PROPERTIES if PROPERTIES[name].size != "1 1"]
ETAS = ["i", "j", "-k", "3/5*i + 4/5*k"]


def test_the_properties_are_those_of_the_claim_language():
    assert sorted(PROPERTY_NAMES) == sorted([*PUBLIC_PROPERTIES, "dual"])


@pytest.mark.parametrize("name", PUBLIC_PROPERTIES)
def test_each_property(name, field):
    if (name, field) == ("complex", "real"):
        field = None
    shapes = {"1 1": [(1, 1)], "n n": [(1, 1), (3, 3)], "m n": [(1, 1), (3, 2), (2, 3)]}
    for m, n in shapes[PROPERTIES[name].size]:
        if (name, m - n) not in [("full-row-rank", 1), ("full-column-rank", -1)]:
            A = ds.random(m, n, name, "dual", field=field, seed=m)
            assert (A.shape, A.field, A.backend) == ((m, n), field or "complex", "exact")
            assert failures(A, [name, "dual"]) == []


def test_combinations_with_and_without_a_rank():
    source, made = random.Random(0), 0
    triples = [source.sample(OF_MATRICES, 3) for _ in range(100)]
    for names in [*combinations(OF_MATRICES, 2), *triples]:
        names = [*names, *source.choice([["dual"], ["dual"], []])]
        size, field, eta = source.randint(2, 3), source.choice(FIELDS), source.choice(ETAS)
        rank = source.choice([None, None, source.randint(0, size)])
        given = ds.scalar(eta) if "eta-hermitian" in names else None
        try:
            A = ds.random(size, size, *names, field=field, rank=rank, eta=given, seed=made)
        except ds.InvalidInput:
            continue
        made += 1
        assert failures(A, names, rank, eta) == [], (names, field, rank, eta)
    assert made > 200


WITNESSES = (
    "[0] [1] [-1] [i] [j] [eps] [1,0;0,0] [1,0;0,-1] [i,0;0,-i] [0,1;-1,0] [0,i;-i,0] [0,j;-j,0] "
    "[0,1;0,0] [1,1;0,0] [1,i;i,-1] [1,j;j,-1] [5/4,3/4*i;-3/4*i,5/4] [1,0;2,1;3,4] [1,2,3] "
    "[0,1,i;-1,0,0;-i,0,0] [0,k,-j;-k,0,i;j,-i,0] [i,0,0;0,j,0;0,0,k] [1,0,0;0,i,0;0,0,-1] "
    "[0,1,0;0,0,1;0,0,0] [0,1,0;1,0,i;0,i,0] [1,0,0;0,2,0;0,0,0] [0,1,0;-1,0,0;0,0,0]"
)


@pytest.mark.parametrize("literal", WITNESSES.split())
@pytest.mark.parametrize("eta", ["i", "j"])
def test_what_some_matrix_has_is_no_contradiction(literal, eta):
    witness = ds.matrix(literal, field="quaternion")
    m, n = witness.shape
    sizes = {"m n", "n n" if m == n else "", "1 1" if m == n == 1 else ""}
    names = [name for name in PUBLIC_PROPERTIES if PROPERTIES[name].size in sizes]
    names = [name for name in names if name not in failures(witness, [name, "dual"], eta=eta)]
    names = [name for name in names if name != "positive" or ds.rank(witness)]
    rank, given = int(ds.rank(witness)), eta if "eta-hermitian" in names else None
    A = ds.random(m, n, "dual", *names, field="quaternion", rank=rank, eta=given, seed=0)
    assert failures(A, ["dual", *names], rank, eta) == []


@pytest.mark.parametrize(
    ("names", "field", "size", "rank"),
    [
        ("nilpotent", "real", 6, 3),
        ("nilpotent lower", "real", 5, 4),
        ("nilpotent symmetric", "complex", 5, 4),
        ("nilpotent skew-symmetric", "complex", 6, 4),
        ("skew-symmetric", "quaternion", 5, 5),
        ("distinct unitary", "complex", 12, 12),
        ("distinct semidefinite", "real", 12, 11),
        ("orthogonal hermitian", "complex", 4, 4),
    ],
)
def test_larger_blocks(names, field, size, rank):
    names = ["dual", *names.split()]
    assert (
        failures(ds.random(size, size, *names, field=field, rank=rank, seed=1), names, rank) == []
    )


def test_a_matrix_has_no_more_structure_than_was_asked_for(field):
    for name in "invertible unitary hermitian normal idempotent nilpotent lower definite".split():
        A = ds.random(4, 4, "dual", name, field=field, seed=1)
        assert not any(c.std.is_zero() or c.inf.is_zero() for c in A.components())
        assert failures(A, ["dual", "upper"])
        assert A.is_hermitian() == (name in ("hermitian", "definite"))
    assert ds.rank(ds.random(4, 3, field=field, seed=0)) == 3


@pytest.mark.parametrize("names", ["", "unitary", "idempotent", "definite", "eta-hermitian"])
@pytest.mark.parametrize("size", [3, 9])
def test_a_seed_gives_one_matrix_on_every_backend(names, size):
    field = "quaternion" if size == 3 or names == "eta-hermitian" else "complex"

    def made(seed=5, **options):
        return ds.random(size, size, "dual", *names.split(), field=field, seed=seed, **options)

    exact, floats, digits = made(), made(backend="float"), made(dps=30)
    assert (floats.backend, digits.backend, digits.dps) == ("float", "mp", 30)
    assert floats == exact.to("float")
    assert digits == exact.to(dps=30)
    assert made(6, backend="float") != floats


def test_seeds():
    assert ds.random(4, 4) != ds.random(4, 4)
    generator = np.random.default_rng(0)
    first, second = (ds.random(4, 4, seed=generator) for _ in range(2))
    assert first != second
    assert first == ds.random(4, 4, seed=np.random.default_rng(0))


def test_large_float_matrices_are_well_conditioned():
    def made(*names, **options):
        return ds.random(200, 200, "dual", *names, backend="float", seed=0, **options)

    for name in "invertible unit-lower definite symmetric orthogonal normal".split():
        assert np.linalg.cond(made(name, field="complex").to_numpy()[0]) < 1000
    U, P, A = made("unitary"), made("idempotent", rank=70), made(rank=70)
    assert ds.eye(200, backend="float") == U.H @ U
    assert np.count_nonzero(U.to_numpy()[0]) == 200**2
    assert P @ P == P
    assert np.linalg.matrix_rank(A.to_numpy()[0]) == 70
    assert np.linalg.matrix_rank(np.asarray(A.block_form())) == 140
    H = made("hermitian", field="quaternion")
    assert (H - H.H).is_zero()


def test_empty_matrices(pair):
    for shape, names in [((0, 0), OF_MATRICES), ((0, 3), ["full-row-rank"]), ((3, 0), ["lower"])]:
        names = [name for name in names if name != "complex"]
        A = ds.random(*shape, *names, field=pair.field, backend=pair.backend, rank=0)
        assert (A.shape, A.field, A.backend) == (shape, pair.field, pair.backend)


@pytest.mark.parametrize("eta", ["k", ("sqrt(1/3)",) * 3, (0.6, 0, -0.8)])
def test_eta_implies_the_property_and_the_field(eta, backend):
    A = ds.random(3, 3, "dual", eta=eta, rank=2, backend=backend, seed=0)
    assert A.field == "quaternion"
    assert A.is_eta_hermitian(eta)
    assert not A.is_eta_hermitian("j")


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((2, 3, "dual", "unitary"), {}, "no 2×3 real matrix is unitary;"),
        ((3, 3, "lower", "nilpotent", "invertible"), {}, "is nilpotent and invertible;"),
        ((3, 3, "skew-symmetric", "invertible"), {}, "is skew-symmetric and invertible"),
        ((4, 4, "skew-symmetric"), {"rank": 3}, "has rank 3; the rank can be 0, 2, 4"),
        ((3, 3, "definite"), {"rank": 2}, "the rank can be 3"),
        ((3, 3, "distinct", "orthogonal"), {}, "is distinct and orthogonal"),
        ((3, 2), {"rank": 3}, "no 3×2 real matrix has rank 3"),
        ((2, 2, "positive"), {}, "is positive"),
        ((2, 2, "complex"), {"field": "real"}, "needs the field"),
        ((2, 2, "Hermitean"), {}, "did you mean 'hermitian'"),
        ((2, "unitary"), {}, "n is 'unitary'"),
        ((-1, 2), {}, "m is -1"),
        ((10**6, 10**6), {}, "over the limit"),
        ((2, 2), {"rank": 1.0}, "rank is 1.0"),
        ((2, 2), {"seed": "x"}, "seed is 'x'"),
        ((2, 2), {"eta": (1, 1, 0)}, "not a unit"),
        ((2, 2), {"field": "octonion"}, "no field"),
    ],
)
def test_errors_name_their_cause(arguments, options, message):
    with pytest.raises(ds.InvalidInput, match=message):
        ds.random(*arguments, **options)


def test_an_open_case_is_not_called_a_contradiction():
    with pytest.raises(ds.CannotCompute, match="choose an even rank"):
        ds.random(5, 5, "skew-symmetric", "unitary", field="quaternion")
