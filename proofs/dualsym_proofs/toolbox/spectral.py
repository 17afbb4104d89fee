"""The eigenvalue and singular value decompositions, and the polar form."""

from collections.abc import Iterator
from functools import partial

import dualsym as ds
from dualsym_proofs.parts import backends_agree, claim, is_nonnegative_diagonal
from dualsym_proofs.samples import FIELDS, planted

entry = partial(ds.statement, section="Beyond the paper")


def tall(field: str) -> ds.Matrix:
    """4×3, with a repeated and an infinitesimal singular value."""
    values = ds.diag(["3 + eps", "3 - eps", "2*eps"])
    U = ds.random(4, 4, "dual", "unitary", field=field, seed=0)
    V = ds.random(3, 3, "dual", "unitary", field=field, seed=1)
    return U @ ds.eye(4, 3) @ values @ V


@entry(
    "eigh-exists",
    "A dual Hermitian A is VSVᴴ, with V unitary",
    expect="proved",
    claims=claim("eigh-exists"),
)
def eigh() -> Iterator[ds.Check]:
    for field in FIELDS:
        A = planted(field, "2 + eps, 2 - eps, -eps", lambda V: V.H)
        V, S = ds.eigh(A)
        holds = V.is_unitary() and V @ S @ V.H == A and ds.diag(S.diagonal()) == S == S.conj()
        yield ds.Check(f"eigh meets the theorem over {field}, with a repeated value", holds)
    yield backends_agree(ds.eigh, A)


@entry("svd-exists", "Every dual matrix has an SVD", expect="proved", claims=claim("svd-exists"))
def svd() -> Iterator[ds.Check]:
    for field in FIELDS:
        A = tall(field)
        U, S, V = ds.svd(A)
        holds = U @ S @ V.H == A and U.H @ U == V.H @ V == ds.eye(3) and is_nonnegative_diagonal(S)
        yield ds.Check(
            f"svd meets the theorem over {field}, with a repeated and a zero value", holds
        )
    yield backends_agree(ds.svd, tall("real"))


@entry(
    "polar-exists",
    "Every dual matrix has a polar form",
    expect="proved",
    claims=claim("polar-exists"),
)
def polar() -> Iterator[ds.Check]:
    for field in FIELDS:
        A = tall(field)
        U, H = ds.polar(A)
        holds = U @ H == A and ds.eye(3) == U.H @ U and is_nonnegative_diagonal(ds.eigh(H).S)
        yield ds.Check(f"polar meets the theorem over {field}", holds)
    yield backends_agree(ds.polar, tall("real"))
