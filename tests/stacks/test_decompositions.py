"""Each member of a stack gets what the single call gives it."""

import pickle

import numpy as np
import pytest

import dualsym as ds
from dualsym.stacks import running
from dualsym_numeric.stacked_kernels import JACOBI_COUNT
from tests.support import errors

SQUARE = ("inv", "det", "cholesky", "eigh", "takagi", "expm")
NAMES = ("lu", "qr", "svd", "polar", *SQUARE)


def gaussian(field, count, rows, columns, seed=0):
    parts = np.random.default_rng(seed).standard_normal((2, count, rows, columns, 4))
    if field != "quaternion":
        parts = parts[..., 0] + 1j * parts[..., 1] if field == "complex" else parts[..., 0]
    return ds.stack(*parts, field=field)


def identity(size):
    return ds.eye(size, backend="float")


def suited(name, A):
    """A stack or a matrix with the symmetry that the call needs, and the call's options."""
    if name == "takagi":
        return (A + A.eta_H("j"), {"eta": "j"}) if A.field == "quaternion" else (A + A.T, {})
    if name == "cholesky":
        return A @ A.H + identity(A.shape[-1]), {}
    return A + A.H if name == "eigh" else A, {}


def factors(result):
    return [result] if hasattr(result, "to_numpy") else list(result)


def assert_near(own, other, tolerance=1e-9):
    for a, b in zip(own.to_numpy(), other.to_numpy(), strict=True):
        assert np.shape(a) == np.shape(b)
        assert np.linalg.norm(np.ravel(a - b)) <= tolerance * (1 + np.linalg.norm(np.ravel(b)))


def assert_same(result, single, index):
    for own, other in zip(factors(result), factors(single), strict=True):
        np.testing.assert_array_equal(own[index].to_numpy(), other.to_numpy(), strict=True)


@pytest.fixture
def alone(monkeypatch):
    """The members that were left to the single call."""
    left = []

    def together(*arguments):
        found = running.together(*arguments)
        left.extend(found[1])
        return found

    monkeypatch.setattr("dualsym.decompositions.stacks.together", together)
    return left


@pytest.mark.parametrize("shape", [(1, 1), (2, 2), (4, 4), (10, 10), (5, 3), (3, 5), (4, 1)])
@pytest.mark.parametrize("name", NAMES)
def test_generic_members_are_computed_together(name, shape, field, alone):
    if (name in SQUARE and shape[0] != shape[1]) or (name, field) == ("det", "quaternion"):
        with pytest.raises(ds.InvalidInput, match=r"square|commute|η"):
            getattr(ds, name)(gaussian(field, 5, *shape))
        return
    A, options = suited(name, gaussian(field, 5, *shape) * (8 if name == "expm" else 1))
    result = getattr(ds, name)(A, **options)
    assert alone == []
    for index in range(len(A)):
        pairs = zip(factors(result), factors(getattr(ds, name)(A[index], **options)), strict=True)
        for place, (own, single) in enumerate(pairs):
            if name in ("eigh", "svd", "takagi") and place != 1:
                # Vectors are unique but for a unit factor each.
                own, single = own[index, :, :1], single[:, :1]
                assert_near(own @ own.H, single @ single.H)
            else:
                assert_near(own[index], single)
    if name != "det":
        assert np.max(list(result.residuals().values())) < (1e-12 if name == "expm" else 2e-14)


@pytest.mark.parametrize("name", ["lu", "svd", "polar", "eigh", "takagi", "det"])
def test_special_members_get_the_answer_of_the_single_call(name, field):
    if (name, field) == ("det", "quaternion"):
        field = "complex"
    members = list(gaussian(field, 9, 3, 3))
    column = members[1][:, :1]
    members[1] = column @ column.H if name != "takagi" else members[1] * 0
    members[3] = members[3].std * 0 if name == "lu" else members[3].inf * ds.eps
    members[4] = members[4] * (1e-200 if name != "det" else 1e-70)
    special = [1, 3, 4]
    if name in ("svd", "eigh", "takagi"):
        members[8] = identity(3) + members[8].inf * ds.eps
        special.append(8)
    A, options = suited(name, ds.stack(members))
    result = getattr(ds, name)(A, **options)
    for index in special:
        assert_same(result, getattr(ds, name)(A[index], **options), index)
    assert all(np.isfinite(own.to_numpy()).all() for own in factors(result))


def test_factors_of_lower_rank_are_filled_up_with_zeros(field):
    members = list(gaussian(field, 6, 4, 4))
    members[2] = members[2][:, :2] @ members[2][:2, :]
    A = ds.stack(members)
    result = P, L, U, Q = ds.lu(A)
    assert (L.shape, L[2].shape, U.H[1:][1].shape, L[3].shape) == (
        (6, 4, 4),
        (4, 2),
        (4, 2),
        (4, 4),
    )
    assert not L.to_numpy()[0][2, :, 2:].any()
    assert P @ L @ U @ Q == A
    assert max(errors([P[2], L[2], U[2], Q[2]], [A[2]])) < 1e-14
    assert not result.member(2).projected
    P, L = ds.cholesky(A @ A.H, pivot=True)
    assert P @ L @ L.H @ P.T == A @ A.H
    Q, R, P = ds.qr(A, pivot=True)
    assert Q @ R == A @ P


def test_tied_pivots_are_those_of_the_single_call():
    entries = np.random.default_rng(1).integers(-3, 4, (60, 4, 4))
    A = ds.stack(entries[np.abs(np.linalg.det(entries)) > 0.5] / 3)
    assert ds.stack([ds.lu(member).P for member in A]) == ds.lu(A).P


@pytest.mark.parametrize(
    ("name", "member", "error"),
    [
        ("cholesky", "[1, 2; 2, 1]", ds.DoesNotExist),
        ("cholesky", "[1, 1; 1, 1]", ds.DoesNotExist),
        ("cholesky", "[2, eps; 0, 2]", ds.InvalidInput),
        ("eigh", "[1, 1e-9; 0, 2]", ds.InvalidInput),
        ("eigh", "[1, 1e-170*eps; 0, 2]", ds.InvalidInput),
        ("takagi", "[1, 1; 0, 2]", ds.InvalidInput),
        ("inv", "[1, 2; 2, 4]", ds.DoesNotExist),
        ("lu", "[1, 0; 0, eps]", ds.DoesNotExist),
        ("qr", "[0, 1; 0, 1]", ds.CannotCompute),
        ("expm", "[800, 0; 0, 1]", ds.CannotCompute),
        ("det", "[1e-200, 0; 0, 1e-200]", ds.CannotCompute),
    ],
)
@pytest.mark.parametrize("index", [0, 7])
def test_an_error_names_its_member(name, member, error, index):
    members = ["[2, 1; 1, 3 + eps]"] * 10
    members[index] = members[9] = member
    with pytest.raises(error, match=f"^at index {index} of the stack: ") as caught:
        getattr(ds, name)(ds.stack(members))
    assert caught.value.index == index


def test_one_warning_names_the_ill_determined_members():
    members = ["[2, 1; 1, 3]"] * 6
    members[0] = members[4] = "[1, eps; eps, 1 + 1e-13]"
    with pytest.warns(ds.IllDetermined, match=r"at index 0 of the stack \(and at 4\)") as caught:
        ds.eigh(ds.stack(members))
    assert [warning.filename for warning in caught] == [__file__]


def test_rtol_and_short_data_decide_as_for_one_matrix():
    A = ds.stack(["[2, 1; 1, 3]"] * 4 + ["[1, eps; eps, 1.0001]"])
    assert_same(ds.eigh(A, rtol=1e-3), ds.eigh(A[4], rtol=1e-3), 4)
    single = ds.stack(np.float32([[[2, 1], [1, 3]]] * 4 + [[[0.1, 0.3], [0.3, 0.9]]]))
    assert ds.lu(single).L[4].shape == (2, 1)


def test_solve_takes_one_matrix_on_either_side(field, alone):
    A, B = gaussian(field, 6, 3, 3), gaussian("real", 6, 3, 2, seed=1)
    for left, right in [(A, B), (A, B[1]), (A[1], B), (A, B.std.to_numpy()[0])]:
        X = ds.solve(left, B=right)
        for index in range(6):
            a, b = (m if len(m.shape) == 2 else m[index] for m in (left, right))
            assert max(errors([a, X[index]], [ds.matrix(b)])) < 1e-14
    assert alone == []
    with pytest.raises(ds.InvalidInput, match="6 members and the other 5"):
        ds.solve(A, B[1:])


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_jacobi_agrees_with_lapack(size, alone):
    std, inf = (gaussian("real", JACOBI_COUNT, size, size) * 2).to_numpy()
    grades = 10.0 ** -np.arange(size)
    std[1], std[2], std[3] = np.diag(grades), std[2] * np.outer(grades, grades), std[3] * 1e-40
    std[4], std[5] = np.eye(size), std[5] * 1e200
    A = ds.stack(std + std.mT, inf + inf.mT)
    V, S = ds.eigh(A)
    assert alone == ([4, 5] if size > 1 else [5])
    values = np.diagonal(S.to_numpy()[0], axis1=1, axis2=2)
    expected = np.linalg.eigvalsh(std + std.mT)
    assert (abs(values - expected).max(axis=1) < 4e-15 * abs(expected).max(axis=1)).all()
    assert (V @ S @ V.H).equals(A, rtol=1e-11)
    assert (V.H @ V).std.equals(identity(size), rtol=4e-15)


def test_long_stacks_go_in_runs(monkeypatch):
    A = ds.stack([*gaussian("complex", 20, 3, 3), identity(3) * 0])
    whole = ds.lu(A)
    monkeypatch.setattr(running, "_RUN_ENTRIES", 50)
    assert all(own == other for own, other in zip(ds.lu(A), whole, strict=True))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("shape", [(0, 3, 3), (1, 3, 3), (5, 0, 0)])
def test_few_members_and_empty_ones(name, shape):
    A = ds.stack(np.broadcast_to(np.eye(shape[1]), shape))
    for factor in factors(getattr(ds, name)(A)):
        assert factor.to_numpy()[1].shape == (shape[:1] if name == "det" else shape)


def test_other_calls_go_member_by_member():
    A = gaussian("real", 4, 3, 3)
    for name in ("pinv", "norm", "vec", "rank_factor", "obstruction", "drazin"):
        assert_same(getattr(ds, name)(A), getattr(ds, name)(A[2]), 2)
    V, L = ds.eig(A)
    assert A @ V == V @ L
    with pytest.raises(ds.InvalidInput, match="Stack is not a matrix"):
        ds.rank(A)


@pytest.mark.parametrize("name", NAMES)
def test_factors_can_be_factored_again(name):
    A = gaussian("real", 5, 3, 3)
    lu, S = ds.lu(A), ds.svd(A).S
    symmetric = name in ("cholesky", "eigh", "takagi")
    for B in [S, S.std, lu.Q] + ([] if symmetric else [lu.P, ds.stack(lu.Q, lu.P), A.std]):
        result, single = getattr(ds, name)(B), getattr(ds, name)(B[3])
        for own, other in zip(factors(result), factors(single), strict=True):
            assert_near(own[3], other)


def test_results_pickle():
    A = gaussian("quaternion", 4, 2, 2)
    inverse, (U, S, V) = pickle.loads(pickle.dumps((ds.inv(A), ds.svd(A))))
    assert U @ S @ V.H == A
    assert max(inverse.residuals()["A X = I"]) < 1e-14
