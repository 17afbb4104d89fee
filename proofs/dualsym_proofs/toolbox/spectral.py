"""The eigenvalue and singular value decompositions, and the polar form."""

from collections.abc import Iterator
from functools import partial

import dualsym as ds
from dualsym_proofs.parts import backends_agree, is_nonnegative_diagonal, part, parts
from dualsym_proofs.samples import FIELDS, planted, unitary

entry = partial(ds.statement, section="Beyond the paper")

EIGH = ds.Derivation(
    part("eigh-exists.theorem"),
    [
        ds.Given(part("eigh-exists.classical")),
        part("eigh-exists.basis"),
        ds.Entrywise(part("eigh-exists.entries"), "D", by_gaps={"K": "B"}),
        ds.Given(part("eigh-exists.blocks")),
        part("eigh-exists.factors"),
    ],
)
SQUARE_SVD = ds.Derivation(
    part("svd-exists.theorem"),
    [
        ds.Given(part("svd-exists.classical")),
        part("svd-exists.basis"),
        ds.Entrywise(part("svd-exists.entries"), "D", by_gaps={"G": "P"}, by_sums={"F": "Q"}),
        ds.Given(part("svd-exists.blocks")),
        part("svd-exists.factors"),
    ],
)
SVD = ds.Derivation(
    part("svd-exists.tall"),
    [
        ds.Given(part("svd-exists.range")),
        part("svd-exists.square"),
        SQUARE_SVD,
        part("svd-exists.joined"),
    ],
)


def tall(field: str) -> ds.Matrix:
    """4×3, with a repeated and an infinitesimal singular value."""
    values = ds.diag(["3 + eps", "3 - eps", "2*eps"])
    return unitary(field, 4) @ ds.eye(4, 3) @ values @ unitary(field, 3, 1)


@entry("eigh-exists", "A dual Hermitian A is VSVᴴ, with V unitary", expect="proved", claims=EIGH)
def eigh() -> Iterator[ds.Check]:
    for field in FIELDS:
        A = planted(field, "2 + eps, 2 - eps, -eps", lambda V: V.H)
        V, S = ds.eigh(A)
        holds = V.is_unitary() and V @ S @ V.H == A and ds.diag(S.diagonal()) == S == S.conj()
        yield ds.Check(f"eigh meets the theorem over {field}, with a repeated value", holds)
    yield backends_agree(ds.eigh, A)


@entry("svd-exists", "Every dual matrix has an SVD", expect="proved", claims=SVD)
def svd() -> Iterator[ds.Check]:
    """The squares of R and Z say that S ≥ 0."""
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
    claims=[SVD, *parts("polar-exists")],
)
def polar() -> Iterator[ds.Check]:
    for field in FIELDS:
        A = tall(field)
        U, H = ds.polar(A)
        holds = U @ H == A and ds.eye(3) == U.H @ U and is_nonnegative_diagonal(ds.eigh(H).S)
        yield ds.Check(f"polar meets the theorem over {field}", holds)
    yield backends_agree(ds.polar, tall("real"))
