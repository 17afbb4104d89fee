"""Every ε part against finite differences of mpmath's own ordinary factorization."""

import mpmath
import numpy as np
import pytest

import dualsym as ds
from tests.support import Pair

STEP = mpmath.mpf(10) ** -50
DIGITS = 130


def embedded(part):
    """A quaternion matrix as a complex one, with a 2×2 block for each entry."""
    if not isinstance(part, tuple):
        return part
    a, b = part[0] + 1j * part[1], part[2] + 1j * part[3]
    result = mpmath.matrix(2 * a.rows, 2 * a.cols)
    for r, c in np.ndindex(a.rows, a.cols):
        result[2 * r, 2 * c], result[2 * r, 2 * c + 1] = a[r, c], b[r, c]
        result[2 * r + 1, 2 * c] = -mpmath.conj(b[r, c])
        result[2 * r + 1, 2 * c + 1] = mpmath.conj(a[r, c])
    return result


def block_lu(A, width):
    L, U = mpmath.eye(A.rows), A.copy()
    for start in range(0, A.rows - width, width):
        at, rest = slice(start, start + width), slice(start + width, A.rows)
        L[rest, at] = U[rest, at] * U[at, at] ** -1
        U[rest, :] = U[rest, :] - L[rest, at] * U[at, :]
    return L, U


def pinv(A):
    return (A.H * A) ** -1 * A.H


def upper(A):
    return mpmath.cholesky((A.H * A + (A.H * A).H) / 2).H


def leading(A, width):
    """The largest singular value, and its part of A."""
    U, S, V = mpmath.svd(A)
    return S[0], U[:, :width] * V[:width, :] * S[0]


def hermitian_root(A):
    _, S, V = mpmath.svd(A)
    return V.H * mpmath.diag(S) * V


def least_eigenprojector(A, width):
    vectors = mpmath.eigh(A)[1][:, :width]
    return vectors * vectors.H


def leading_takagi_part(A):
    eta = "j" if A.field == "quaternion" else None
    V, S = ds.takagi(A, eta)
    return V[:, :1] @ S[:1, :1] @ (V[:, :1].eta_H(eta) if eta else V[:, :1].T)


def leading_svd_part(function, A):
    U, S, V = function(A)
    return U[:, :1] @ S[:1, :1] @ V[:, :1].H


def scalar(value):
    return ds.matrix([[value]], field=value.field)


#: By name: the kind of input, dualsym's answer, and mpmath's for entries of a given width.
CASES = {
    "L": ("square", lambda A: ds.lu(A, "none").L, lambda A, w: block_lu(A, w)[0]),
    "U": ("square", lambda A: ds.lu(A, "none").U, lambda A, w: block_lu(A, w)[1]),
    "inv": ("square", ds.inv, lambda A, w: A**-1),
    "cholesky": ("definite", ds.cholesky, lambda A, w: mpmath.cholesky(A)),
    "eigh": ("definite", lambda A: (V := ds.eigh(A).V[:, :1]) @ V.H, least_eigenprojector),
    "takagi": ("symmetric", leading_takagi_part, lambda A, w: leading(A, w)[1]),
    "pinv": ("tall", ds.pinv, lambda A, w: pinv(A)),
    "wide pinv": ("tall", lambda A: ds.pinv(A.H), lambda A, w: pinv(A).H),
    "lstsq": (
        "tall",
        lambda A: ds.lstsq(A[:, :1], A[:, 1:]),
        lambda A, w: pinv(A[:, :w]) * A[:, w:],
    ),
    "Q": ("tall", lambda A: ds.qr(A).Q, lambda A, w: A * upper(A) ** -1),
    "R": ("tall", lambda A: ds.qr(A).R, lambda A, w: upper(A)),
    "svd": ("tall", lambda A: leading_svd_part(ds.svd, A), lambda A, w: leading(A, w)[1]),
    "polar U": ("tall", lambda A: ds.polar(A).U, lambda A, w: A * hermitian_root(A) ** -1),
    "polar H": ("tall", lambda A: ds.polar(A).H, lambda A, w: hermitian_root(A)),
    "wide polar H": ("tall", lambda A: ds.polar(A.H).H, lambda A, w: hermitian_root(A.H)),
    "spectral norm": (
        "tall",
        lambda A: scalar(ds.norm(A, 2)),
        lambda A, w: mpmath.matrix([leading(A, w)[0]]),
    ),
    "norm": (
        "tall",
        lambda A: scalar(ds.norm(A)),
        lambda A, w: mpmath.matrix([mpmath.mnorm(A, "f") / mpmath.sqrt(w)]),
    ),
}
COMMUTATIVE_CASES = {
    "det": ("square", lambda A: scalar(ds.det(A)), lambda A, w: mpmath.matrix([mpmath.det(A)])),
    "singular det": (
        "singular",
        lambda A: scalar(ds.det(A)),
        lambda A, w: mpmath.matrix([mpmath.det(A)]),
    ),
}


def given_matrix(pair, kind):
    B = pair.integers(3, 3)
    return {
        "square": lambda: B + 11 * ds.eye(3),
        "singular": lambda: B.std[:, :2] @ B.std[:2, :] + ds.eps * B.inf,
        "definite": lambda: B @ B.H + ds.eye(3),
        "symmetric": lambda: B + (B.eta_H("j") if pair.field == "quaternion" else B.T),
        "tall": lambda: B[:, :2],
    }[kind]()


def assert_derivative(pair, kind, ours, theirs):
    A = given_matrix(pair, kind)
    with mpmath.workdps(DIGITS):
        std, inf = map(embedded, A.to_mpmath())
        width = 2 if pair.field == "quaternion" else 1
        ahead, behind = (theirs(std + step * inf, width) for step in (STEP, -STEP))
        expected = (ahead + behind) / 2, (ahead - behind) / (2 * STEP)
        for own, other in zip(ours(pair.on(A)).to_mpmath(), expected, strict=True):
            error, scale = (
                mpmath.mnorm(embedded(own) - other, 1),
                sum(mpmath.mnorm(e, 1) for e in expected),
            )
            assert error < pair.tolerance * scale * 10


@pytest.mark.parametrize("name", CASES)
def test_against_finite_differences(pair, name):
    assert_derivative(pair, *CASES[name])


@pytest.mark.parametrize("field", ["real", "complex"])
@pytest.mark.parametrize("name", COMMUTATIVE_CASES)
def test_determinants_against_finite_differences(field, backend, name):
    assert_derivative(Pair(field, backend), *COMMUTATIVE_CASES[name])


def test_atdsvd_against_finite_differences(backend):
    ours, theirs = lambda A: leading_svd_part(ds.atdsvd, A), lambda A, w: leading(A, w)[1]
    assert_derivative(Pair("real", backend), "symmetric", ours, theirs)
