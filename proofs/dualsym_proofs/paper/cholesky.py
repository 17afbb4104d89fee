"""Section 4.2: Lemma 4.3, Theorem 4.3 and Algorithm 5."""

from collections.abc import Iterator
from functools import partial

import dualsym as ds
from dualsym_proofs.paper.algorithms import algorithm_5
from dualsym_proofs.parts import backends_agree, claim, raises
from dualsym_proofs.samples import FIELDS, generic

entry = partial(ds.statement, section="§4.2 The dual Cholesky decomposition")


@entry(
    "transpose-equation",
    "Lemma 4.3: the general solution of AᵀX + XᵀA = B",
    expect="proved",
    claims=claim("transpose-equation"),
    place="Lemma 4.3",
    correction="A must be square.",
)
def transpose_equation() -> Iterator[ds.Check]:
    """A is invertible, so the printed sizes n and m are equal. Over ℝ, Aᴴ is Aᵀ."""
    A, B, Z = generic("a", 2, 2, False), ds.matrix("[p, q; q, r]"), ds.matrix("[0, z; -z, 0]")
    X = ds.solve_transpose(A, B, Z)
    holds = ds.inv(A.T) @ B / 2 + Z @ A == X and A.T @ X + X.T @ A == B
    yield ds.Check("solve_transpose is the formula, on generic entries", holds)
    G = ds.random(3, 3, "dual", seed=1)
    yield backends_agree(ds.solve_transpose, ds.random(3, 3, "dual", seed=0), G + G.T, G - G.T)


@entry(
    "cholesky-exists",
    "Theorem 4.3 and Algorithm 5: a positive definite A is LLᵀ",
    expect="proved",
    claims=claim("cholesky-exists"),
    place="Theorem 4.3 and Algorithm 5",
)
def exists() -> Iterator[ds.Check]:
    G, slope = ds.random(4, 4, "dual", seed=0), generic("a", 4, 4, False)
    A = G.std @ G.std.T + ds.eye(4) + ds.eps * (slope + slope.T)
    L = algorithm_5(A)
    yield ds.Check(
        "Algorithm 5 factors a 4×4 matrix with a symbolic ε part", L.tril() == L and L @ L.T == A
    )
    yield ds.Check("cholesky gives the same factor", ds.cholesky(A) == L)
    for field in FIELDS:
        G = ds.random(3, 3, "dual", field=field, seed=0)
        A = G @ G.H + ds.eye(3)
        L = ds.cholesky(A)
        yield ds.Check(f"cholesky meets the theorem over {field}", L.tril() == L and L @ L.H == A)
        yield backends_agree(ds.cholesky, A)


@entry(
    "cholesky-semidefinite",
    "Remark 4.3: a semidefinite dual matrix has a Cholesky decomposition",
    expect="refuted",
    claims=claim("cholesky-semidefinite"),
    fixed="cholesky-semidefinite-fixed",
    place="Remark 4.3",
    correction="Ask also for N(A) = 0, and allow pivoting.",
)
def semidefinite() -> Iterator[ds.Check | ds.Counterexample]:
    """The witness is semidefinite in the order of dual numbers too."""
    A = ds.matrix("[eps]")
    yield ds.Check("A > 0, and N(A) ≠ 0", A[0, 0] > 0 and ds.obstruction(A) != 0)
    yield ds.Check("cholesky refuses it", raises(ds.DoesNotExist, ds.cholesky, A, pivot=True))
    yield ds.Counterexample({"A": A})


@entry(
    "cholesky-semidefinite-fixed",
    "For semidefinite A_s, a pivoted Cholesky factor exists iff N(A) = 0",
    expect="proved",
    claims=claim("cholesky-semidefinite-fixed"),
)
def semidefinite_fixed() -> Iterator[ds.Check]:
    for field in FIELDS:
        first = ds.random(1, 2, "dual", field=field, seed=1)
        G = ds.block([[ds.eps * first], [ds.random(3, 2, "dual", field=field, seed=0)]])
        A = G @ G.H
        P, L = ds.cholesky(A, pivot=True)
        holds = L.tril() == L and P @ L @ L.H @ P.T == A
        yield ds.Check(
            f"cholesky factors a {field} matrix of rank 2 with a zero first pivot", holds
        )
        refuses = raises(ds.DoesNotExist, ds.cholesky, A + ds.eps * ds.eye(4), pivot=True)
        yield ds.Check("and refuses it with εI added", refuses)
        yield backends_agree(ds.cholesky, A, pivot=True)
