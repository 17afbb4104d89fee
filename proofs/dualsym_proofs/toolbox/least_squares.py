"""QR, the generalized inverses that always exist, and least squares."""

from collections.abc import Iterator

import dualsym as ds
from dualsym_proofs.parts import backends_agree, claim, is_penrose_inverse
from dualsym_proofs.samples import FIELDS, deficient, obstructed
from dualsym_proofs.toolbox.spectral import entry


@entry(
    "qr-exists",
    "A has a thin QR if A_s has full column rank",
    expect="proved",
    claims=claim("qr-exists"),
)
def qr() -> Iterator[ds.Check]:
    for field in FIELDS:
        A = ds.random(3, 2, "dual", field=field, seed=0)
        Q, R = ds.qr(A)
        holds = Q @ R == A and ds.eye(2) == Q.H @ Q and R.triu() == R
        yield ds.Check(f"qr meets the theorem over {field}", holds)
    yield backends_agree(ds.qr, A)


@entry(
    "mpdgi-exists",
    "The MPDGI X has XAX = X and AXA = A − εN(A), for every A",
    expect="proved",
    claims=claim("mpdgi-exists"),
)
def mpdgi() -> Iterator[ds.Check]:
    for field in FIELDS:
        A = obstructed(field)
        X = ds.pinv(A, "mpdgi")
        holds = X @ A @ X == X and A - ds.eps * ds.obstruction(A) == A @ X @ A
        yield ds.Check(f"pinv meets the theorem over {field}, with N(A) ≠ 0", holds)
    yield backends_agree(ds.pinv, A, "mpdgi")


@entry(
    "ndmpi-exists",
    "Every A has an NDMPI",
    expect="proved",
    claims=claim("ndmpi-exists"),
)
def ndmpi() -> Iterator[ds.Check]:
    for field in FIELDS:
        A = obstructed(field)
        holds = is_penrose_inverse(ds.pinv(A, "ndmpi"), A - ds.eps * ds.obstruction(A))
        yield ds.Check(f"pinv meets the theorem over {field}, with N(A) ≠ 0", holds)
    yield backends_agree(ds.pinv, A, "ndmpi")


@entry(
    "lstsq-exists",
    "Where the DMPGI exists, A†B is a least-squares solution",
    expect="proved",
    claims=claim("lstsq-exists"),
)
def lstsq() -> Iterator[ds.Check]:
    for field in FIELDS:
        A, B = deficient(field), ds.random(4, 2, "dual", field=field, seed=3)
        holds = A.H @ A @ ds.lstsq(A, B) == A.H @ B
        yield ds.Check(f"lstsq solves the normal equations over {field}", holds)
    yield backends_agree(ds.lstsq, A, B)
