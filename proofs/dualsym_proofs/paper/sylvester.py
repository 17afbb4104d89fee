"""Lemma 4.1: the equation AX − YB = C."""

from collections.abc import Iterator
from functools import partial

import dualsym as ds
from dualsym_proofs.parts import backends_agree, claim, raises
from dualsym_proofs.samples import deficient, generic

entry = partial(ds.statement, section="§4, Lemma 4.1 The Sylvester equation")


def condition_checks(field: str) -> Iterator[ds.Check]:
    A, B = deficient(field).std, ds.random(1, 2, field=field, seed=0)
    C = ds.random(4, 2, field=field, seed=7)
    left_over = (ds.eye(4) - A @ ds.pinv(A)) @ C @ (ds.eye(2) - ds.pinv(B) @ B)
    refuses = left_over != 0 and raises(ds.DoesNotExist, ds.sylvester, A, B, C)
    yield ds.Check(f"sylvester refuses a {field} C that fails the condition", refuses)
    X, Y = ds.sylvester(A, B, C - left_over)
    yield ds.Check("and solves one that meets it", C - left_over == A @ X - Y @ B)
    yield backends_agree(ds.sylvester, A, B, C - left_over)


def formula_checks(A: ds.Matrix, B: ds.Matrix, W: ds.Matrix, Z: ds.Matrix) -> Iterator[ds.Check]:
    C = (
        A @ ds.random(*W.shape, field=A.field, seed=3)
        - ds.random(*Z.shape, field=A.field, seed=4) @ B
    )
    G, H = ds.pinv(A), ds.pinv(B)
    off_range = ds.eye(A.shape[0]) - A @ G
    X, Y = ds.sylvester(A, B, C, W, Z)
    printed_X = G @ C + G @ Z @ B + W - G @ A @ W
    printed_Y = -off_range @ C @ H + Z - off_range @ Z @ B @ H
    kind = "symbolic" if W.free_symbols else A.field
    holds = printed_X == X and printed_Y == Y and A @ X - Y @ B == C
    yield ds.Check(f"sylvester is the printed formula, for {kind} W and Z", holds)
    again = ds.sylvester(A, B, A @ W - Z @ B, W, Z)
    yield ds.Check("and returns any solution that it is given as W and Z", (*again,) == (W, Z))


def general_checks(field: str) -> Iterator[ds.Check]:
    A, B = deficient(field).std, ds.random(1, 2, field=field, seed=0)
    W, Z = ds.random(3, 2, field=field, seed=5), ds.random(4, 1, field=field, seed=6)
    yield from formula_checks(A, B, W, Z)
    yield backends_agree(ds.sylvester, A, B, A @ W - Z @ B, W=2 * W, Z=-Z)


@entry(
    "sylvester-condition",
    "Lemma 4.1: AX − YB = C is solvable iff (I − AA†)C(I − B†B) = 0",
    expect="proved",
    claims=claim("sylvester-condition"),
    place="Lemma 4.1",
)
def condition() -> Iterator[ds.Check]:
    yield from condition_checks("real")
    yield from condition_checks("complex")


@entry(
    "sylvester-general",
    "Lemma 4.1: the formula solves AX − YB = C, and gives every solution",
    expect="proved",
    claims=claim("sylvester-general"),
    place="Lemma 4.1",
)
def general() -> Iterator[ds.Check]:
    A, B = ds.matrix("[a, 2*a; b, 2*b]"), ds.matrix("[1, c]")
    yield from formula_checks(A, B, generic("w", 2, 2, False), generic("z", 2, 1, False))
    yield from general_checks("complex")


@entry(
    "sylvester-quaternion",
    "Remark 4.2, left open: Lemma 4.1 holds over ℍ",
    expect="proved",
    claims=claim("sylvester-quaternion"),
    place="Remark 4.2, left open",
)
def quaternion() -> Iterator[ds.Check]:
    """The certificates use only the Penrose equations, and never exchange two factors."""
    yield from condition_checks("quaternion")
    yield from general_checks("quaternion")
