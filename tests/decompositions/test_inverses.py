"""pinv, rank_factor, equivalence and the linear equations, on all nine pairs."""

import pytest

import dualsym as ds
from tests.support import Pair

SHAPES = [(0, 2, 0), (2, 2, 0), (1, 1, 1), (3, 3, 3), (4, 2, 2), (2, 4, 2), (4, 3, 2)]


def planted(pair, values="2 + eps, 1/3"):
    """A 4×3 matrix of rank 2, its DMPGI, and an obstruction that fits it."""
    U, V, S = pair.unitary(4), pair.unitary(3), [ds.scalar(value) for value in values.split(",")]
    inverse = V[:, :2] @ ds.diag([1 / value for value in S]) @ U[:, :2].H
    return U[:, :2] @ ds.diag(S) @ V[:, :2].H, inverse, (U[:, 3] @ V[:, 2].H).std


@pytest.mark.parametrize("shape", SHAPES)
def test_pinv_meets_the_penrose_equations(pair, shape):
    A = pair.of_rank(*shape)
    X = ds.pinv(pair.on(A))
    pair.assert_product([A, X, A], [A])
    pair.assert_product([X, A, X], [X])
    pair.assert_product([A, X], [X.H, A.H])
    pair.assert_product([X, A], [A.H, X.H])
    pair.assert_residuals(X)
    assert ds.rank(pair.on(A)) == shape[2]
    assert ds.obstruction(pair.on(A)).is_zero()
    B, C = result = ds.rank_factor(pair.on(A))
    assert B.shape[1] == shape[2]
    pair.assert_product([B, C], [A])
    pair.assert_residuals(result)


def test_an_obstruction_stops_all_three_and_no_other_inverse(pair):
    clean, inverse, N = planted(pair)
    A = pair.on(clean + ds.eps * N)
    pair.assert_equal(ds.obstruction(A), N)
    pair.assert_residuals(ds.obstruction(A))
    for function in ds.pinv, ds.lu, ds.rank_factor, lambda A: ds.lstsq(A, A):
        with pytest.raises(ds.DoesNotExist) as caught:
            function(A)
        pair.assert_equal(caught.value.obstruction, N)
    pair.assert_equal(ds.pinv(A, kind="ndmpi"), inverse)
    X = inverse.std
    pair.assert_equal(ds.pinv(A, kind="mpdgi"), X - ds.eps * (X @ (clean.inf + N) @ X))
    for kind in "ndmpi", "mpdgi":
        pair.assert_residuals(ds.pinv(A, kind))


def test_known_pseudoinverses(backend):
    pair = Pair("real", backend)
    pair.assert_equal(ds.pinv(pair.on("[2, eps]")), "[1/2; eps/4]")
    pair.assert_equal(ds.pinv(pair.on("[3, 0; 0, eps]"), "ndmpi"), "[1/3, 0; 0, 0]")


def test_equivalence_has_witnesses_both_ways(pair):
    A, inverse, N = planted(pair)
    report = ds.equivalence(pair.on(A))
    assert report
    assert [bool(condition) for condition in report] == [True] * 4
    pair.assert_equal(report.dmpgi.witness, inverse)
    pair.assert_product(list(report.rank_factor.witness), [A])
    pair.assert_product(list(report.lu.witness), [A])
    report = ds.equivalence(pair.on(A + ds.eps * N))
    assert not report
    assert [bool(condition) for condition in report] == [False] * 4
    for condition in report.dmpgi, report.rank_factor, report.no_obstruction:
        pair.assert_equal(condition.witness, N)
    assert not report.lu.witness.is_zero()


@pytest.mark.parametrize("size", [0, 1, 4])
def test_solve_and_inv(pair, size):
    A, X = pair.of_rank(size, size, size), pair.integers(size, 2)
    solution, inverse = ds.solve(pair.on(A), pair.on(A @ X)), ds.inv(pair.on(A))
    pair.assert_product([A, solution], [A, X])
    pair.assert_product([inverse, A], [ds.eye(size)])
    pair.assert_residuals(solution)
    pair.assert_residuals(inverse)


def test_a_singular_standard_part_has_no_inverse(pair):
    A = pair.on(pair.of_rank(3, 3, 2) + ds.eps * ds.eye(3))
    for call in lambda: ds.inv(A), lambda: ds.solve(A, A):
        with pytest.raises(ds.DoesNotExist, match="singular"):
            call()
    with pytest.raises(ds.InvalidInput, match="singular"):
        ds.solve_transpose(A, A + A.H)


@pytest.mark.parametrize("shape", SHAPES)
def test_lstsq_is_the_pseudoinverse_solution(pair, shape):
    A, B = pair.of_rank(*shape), pair.integers(shape[0], 2)
    X = ds.lstsq(pair.on(A), pair.on(B))
    pair.assert_product([A.H, A, X], [A.H, B])
    pair.assert_equal(X, ds.pinv(A) @ B)
    pair.assert_residuals(X)


@pytest.mark.parametrize("obstructed", [False, True])
def test_sylvester_solves_and_reaches_every_solution(pair, obstructed):
    A, B = pair.of_rank(4, 3, 1), pair.of_rank(2, 3, 1)
    if obstructed:
        A, B = A + ds.eps * pair.integers(4, 3), B + ds.eps * pair.integers(2, 3)
    X, Y = pair.integers(3, 3), pair.integers(4, 2)
    C = A @ X - Y @ B
    given = [pair.on(M) for M in (A, B, C)]
    for free in {}, {"W": pair.on(pair.integers(3, 3)), "Z": pair.on(pair.integers(4, 2))}:
        result = ds.sylvester(*given, **free)
        sides = ds.block([[given[0], -result.Y]]), ds.block([[result.X], [given[1]]])
        pair.assert_product(sides, [C])
        pair.assert_residuals(result)
    again = ds.sylvester(*given, W=pair.on(X), Z=pair.on(Y))
    pair.assert_equal(again.X, X)
    pair.assert_equal(again.Y, Y)


def test_sylvester_follows_the_stated_formula(pair):
    A, B, W, Z = (
        pair.of_rank(3, 2, 1),
        pair.of_rank(2, 3, 1),
        pair.integers(2, 3),
        pair.integers(3, 2),
    )
    C = A @ pair.integers(2, 3) - pair.integers(3, 2) @ B
    X, Y = ds.sylvester(*map(pair.on, (A, B, C, W, Z)))
    a, b = ds.pinv(A), ds.pinv(B)
    off = ds.eye(3) - A @ a
    pair.assert_equal(X, a @ C + a @ Z @ B + (ds.eye(2) - a @ A) @ W)
    pair.assert_equal(Y, -off @ C @ b + Z - off @ Z @ B @ b)


@pytest.mark.parametrize("C", ["[0, 0; 0, 1]", "[1, 0; 0, eps]"])
def test_an_unsolvable_sylvester_equation(backend, C):
    pair = Pair("real", backend)
    with pytest.raises(ds.DoesNotExist) as caught:
        ds.sylvester(pair.on("[1; 0]"), pair.on("[1, 0]"), pair.on(C))
    pair.assert_equal(caught.value.obstruction, ds.diag([0, ds.matrix(C)[1, 1]]))


def test_solve_transpose_reaches_every_solution(pair):
    A, X = pair.unitary(3) @ ds.diag([1, 2 + ds.eps, 3]), pair.integers(3, 3)
    B, ratio = A.H @ X + X.H @ A, X @ ds.inv(A)
    plain = ds.solve_transpose(pair.on(A), pair.on(B))
    pair.assert_product(
        [ds.block([[pair.on(A.H), plain.H]]), ds.block([[plain], [pair.on(A)]])], [B]
    )
    pair.assert_residuals(plain)
    pair.assert_equal(ds.solve_transpose(*map(pair.on, (A, B, (ratio - ratio.H) / 2))), X)
