"""Theorem 4.1, Algorithm 4, and Remarks 4.1 and 4.2."""

from collections.abc import Iterator
from functools import partial

import dualsym as ds
from dualsym_proofs.paper.algorithms import algorithm_4
from dualsym_proofs.parts import backends_agree, claim, raises
from dualsym_proofs.samples import FIELDS, deficient, generic, obstructed

entry = partial(ds.statement, section="§4, Theorem 4.1 The dual LU decomposition")


def is_dlu(L: ds.Matrix, U: ds.Matrix, A: ds.Matrix) -> bool:
    return L.tril() == L and U.triu() == U and L @ U == A


def dlu_checks(field: str) -> Iterator[ds.Check]:
    A = deficient(field)
    _, L, U, _ = ds.lu(A, pivot="none")
    yield ds.Check(f"lu factors a {field} 4×3 matrix of rank 2", is_dlu(L, U, A))
    refuses = raises(ds.DoesNotExist, ds.lu, obstructed(field))
    yield ds.Check("and refuses one with N(A) ≠ 0", refuses)
    yield backends_agree(ds.lu, A, pivot="none")


@entry(
    "dlu-unpivoted",
    "Theorems 4.1 and 4.2, for any trapezoidal L_s and U_s of rank k",
    expect="refuted",
    claims=claim("dlu-unpivoted"),
    fixed="dlu-exists",
    place="Theorems 4.1 and 4.2",
    correction="Ask for no zero on the diagonals of L_s and U_s.",
)
def unpivoted() -> Iterator[ds.Check | ds.Counterexample]:
    """Rank k does not keep a pivot from being zero. This A meets the condition, and has a DMPGI and
    a rank-k decomposition, but no DLU: the equations for L and U contradict each other.
    """
    A = ds.matrix("[0, 1, 0; eps, 0, 1; 0, 0, 0]")
    L, U = ds.eye(3, 2), A.std[:2, :]
    factored = is_dlu(L, U, A.std) and ds.rank(L) == ds.rank(U) == 2
    yield ds.Check("A_s = L_s U_s, with trapezoidal factors of rank 2", factored)
    left_over = (ds.eye(3) - L @ ds.pinv(L)) @ A.inf @ (ds.eye(3) - ds.pinv(U) @ U)
    yield ds.Check("the condition holds", left_over == 0)
    yield ds.Check("Algorithm 4 divides by zero", raises(ZeroDivisionError, algorithm_4, A, L, U))
    P, L, U, Q = ds.lu(A)
    yield ds.Check("lu factors A with its columns exchanged", is_dlu(L, U, P.T @ A @ Q.T))
    yield ds.Counterexample({"A": A})


@entry(
    "dlu-exists",
    "Theorem 4.1 with nonzero pivots: a DLU exists iff N(A) = 0",
    expect="proved",
    claims=claim("dlu-exists"),
    place="Theorem 4.1",
    correction="The pivots must be nonzero. Exchange “upper” and “lower” for the parts of P.",
)
def exists() -> Iterator[ds.Check]:
    """The hypothesis m ≥ n is not needed. That the factors have k columns and rows is: [ε] is
    [1][ε], though N(A) ≠ 0.
    """
    A = generic("a", 3, 2)
    _, L, U, _ = ds.lu(A, pivot="none")
    yield ds.Check("lu factors a generic 3×2 matrix", is_dlu(L, U, A))
    yield from dlu_checks("real")
    yield from dlu_checks("complex")


@entry(
    "dlu-recurrence",
    "Algorithm 4: its recurrences make L_i and U_i trapezoidal",
    expect="proved",
    claims=claim("dlu-recurrence"),
    place="§4, Algorithm 4",
    correction="Drop the third index on L_s. The diagonal of P is free.",
)
def recurrence() -> Iterator[ds.Check]:
    """Each recurrence is stated as one matrix equation, multiplied through by its pivots.

    The diagonal of P is free. Theorem 4.1 exchanges the words “upper” and “lower” for the two parts
    of P, and Algorithm 4 has a stray third index on L_s; both are mended.
    """
    for field in FIELDS:
        L_s = ds.random(5, 3, field=field, seed=0).tril(-1) + ds.eye(5, 3) @ ds.diag([2, -1, 3])
        U_s = ds.random(3, 4, field=field, seed=1).triu(1) + 2 * ds.eye(3, 4)
        slope = (
            generic("u", 3, 4, False) if field == "real" else ds.random(3, 4, field=field, seed=2)
        )
        A = (L_s + ds.eps * ds.random(5, 3, field=field, seed=3)) @ (U_s + ds.eps * slope)
        L, U, P = algorithm_4(A, L_s, U_s)
        yield ds.Check(f"Algorithm 4 factors a {field} 5×4 matrix of rank 3", is_dlu(L, U, A))
        B = ds.pinv(L_s) @ A.inf
        C = (A.inf - L_s @ B) @ ds.pinv(U_s)
        L_1, U_1, low, up = L_s[:3, :], U_s[:, :3], P.tril(-1), P.triu(1)
        stated = low @ U_1.tril() == (B[:, :3] - low @ U_1.triu(1)).tril(-1)
        stated &= L_1.triu() @ up == (-C[:3, :] - L_1.tril(-1) @ up).triu(1)
        yield ds.Check("its P solves the two matrix equations", stated)
        scale, own = ds.diag(L.diagonal()), ds.lu(A, pivot="none")
        yield ds.Check(
            "lu agrees, up to a diagonal scaling", own.L @ scale == L and scale @ U == own.U
        )


@entry(
    "dlu-quaternion",
    "Remark 4.2, left open: Theorem 4.1 with nonzero pivots holds over ℍ",
    expect="proved",
    claims=claim("dlu-quaternion"),
    place="Remark 4.2, left open",
)
def quaternion() -> Iterator[ds.Check]:
    yield from dlu_checks("quaternion")


@entry(
    "dlu-projection",
    "Remark 4.1: A − εN(A) is the nearest matrix that meets the condition",
    expect="proved",
    claims=claim("dlu-projection"),
    place="Remark 4.1",
)
def projection() -> Iterator[ds.Check]:
    """A − B has no standard part, and there the quasi-metric is the norm."""
    for field in FIELDS:
        A = obstructed(field)
        N, (P, L, U, Q) = ds.obstruction(A), ds.lu(A, project=True)
        holds = N != 0 and A - ds.eps * N == P @ L @ U @ Q
        yield ds.Check(f"lu with project=True factors A − εN(A) over {field}", holds)
    A = obstructed("real")
    _, L_s, U_s, _ = ds.lu(A.std, pivot="none")
    L, U, _ = algorithm_4(A, L_s, U_s)
    yield ds.Check("so does Algorithm 4", is_dlu(L, U, A - ds.eps * ds.obstruction(A)))
    yield backends_agree(ds.lu, A, project=True)


@entry(
    "lowrank-any-optimum",
    "Remark 4.1: any best rank-k standard part gives a best dual approximation",
    expect="refuted",
    fixed="lowrank-exists",
    place="Remark 4.1",
    correction="Singular values k and k + 1 of A_s must differ.",
)
def any_optimum() -> Iterator[ds.Check | ds.Counterexample]:
    """Where singular values k and k + 1 are equal, the ε part decides between the best standard
    parts. The remark can lead to B, and C is nearer in both of its metrics.
    """
    A, C = ds.diag([1, "1 + eps"]), ds.diag([0, "1 + eps"])
    L, U, _ = algorithm_4(A, ds.eye(2, 1), ds.eye(1, 2))
    B = L @ U
    best = ds.norm((A - B).std) == ds.svd(A.std).S[1, 1]
    yield ds.Check("B_s is a best rank-1 approximation of A_s", best)
    yield ds.Check("C has a rank-1 decomposition", ds.rank_factor(C).B.shape == (2, 1))
    yield ds.Check("C is nearer in the norm", ds.norm(A - C) < ds.norm(A - B))
    yield ds.Check("and in the quasi-metric", ds.distance(A, C) < ds.distance(A, B))
    yield ds.Counterexample({"A": A, "B": B, "C": C})


@entry(
    "lowrank-exists",
    "At a gap, the truncated SVD of A_s and the projected A_i are nearest",
    expect="proved",
    claims=claim("lowrank-exists"),
)
def lowrank() -> Iterator[ds.Check]:
    """The quasi-metric compares the norms of the standard parts, and where those are equal the
    norms of the ε parts. A truncated LU will not do in place of the truncated SVD.
    """
    A = ds.matrix("[2, 1; 1, 2]", "[1, 4; 0, -3]")
    B, off = ds.lowrank(A, 1), ds.matrix("[1, -1; -1, 1]") / 2
    stated = 3 * (ds.eye(2) - off) + ds.eps * (A.inf - off @ A.inf @ off)
    yield ds.Check("lowrank gives that matrix", stated == B)
    _, L, U, _ = ds.lu(A)
    nearer = ds.distance(A, B) < ds.distance(A, L[:, :1] @ U[:1, :])
    yield ds.Check("it is nearer than the truncated LU", nearer)
    yield backends_agree(ds.lowrank, A, 1)
