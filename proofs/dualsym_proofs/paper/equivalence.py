"""Section 4.1: the DMPGI, the rank-k decomposition, and Theorem 4.2."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import dualsym as ds
from dualsym_proofs.paper.dlu import is_dlu
from dualsym_proofs.parts import backends_agree, claim, is_penrose_inverse, raises
from dualsym_proofs.samples import FIELDS, deficient, generic, obstructed

entry = partial(ds.statement, section="§4.1 The DMPGI and the rank")


@entry(
    "lu-always",
    "§4.1: every matrix of rank k has an LU decomposition",
    expect="refuted",
    claims=claim("lu-always"),
    fixed="lu-pivoted",
    place="§4.1",
    correction="Allow permutations of rows and columns.",
)
def lu_always() -> Iterator[ds.Check | ds.Counterexample]:
    """The same holds for the complex and quaternion matrices of Remark 4.2."""
    A = ds.matrix("[0, 1; 1, 0]")
    yield ds.Check("A has rank 2", ds.rank(A) == 2)
    yield ds.Check("lu refuses it without pivoting", raises(ds.DualError, ds.lu, A, pivot="none"))
    yield ds.Counterexample({"A": A})


@entry(
    "lu-pivoted",
    "With permutations, every A with N(A) = 0 is PLUQ",
    expect="proved",
    claims=claim("lu-pivoted"),
)
def lu_pivoted() -> Iterator[ds.Check]:
    A = ds.matrix("[0, 0, 1 + eps; eps, 2, 0; eps, 2, 1 + eps]")
    P, L, U, Q = ds.lu(A)
    yield ds.Check("lu factors a matrix whose first column is ε", is_dlu(L, U, P.T @ A @ Q.T))
    yield backends_agree(ds.lu, A)


@entry(
    "rank-k-condition",
    "§4.1: a dual rank-k decomposition exists iff the condition holds",
    expect="proved",
    claims=claim("rank-k-condition"),
)
def rank_k() -> Iterator[ds.Check]:
    for field in FIELDS:
        A = deficient(field)
        B, C = ds.rank_factor(A)
        holds = B @ C == A and B.shape[1] == ds.rank(B) == ds.rank(C)
        refuses = raises(ds.DoesNotExist, ds.rank_factor, obstructed(field))
        yield ds.Check(f"rank_factor succeeds over {field} just where N(A) = 0", holds and refuses)
    yield backends_agree(ds.rank_factor, deficient("real"))


@entry(
    "dmpgi-formula",
    "Lemma 4.2: the DMPGI exists iff N(A) = 0, and is the printed formula",
    expect="proved",
    claims=claim("dmpgi-formula"),
    place="Lemma 4.2",
)
def dmpgi() -> Iterator[ds.Check]:
    """Over ℂ and ℍ, the transposes of the lemma become conjugate transposes."""
    cases = {f"a {field} matrix": deficient(field) for field in FIELDS}
    cases["a symbolic matrix"] = generic("a", 2, 1) @ ds.matrix("[1, 2 + b*eps]")
    for name, A in cases.items():
        (m, n), S, G, X = A.shape, A.std, ds.pinv(A.std), ds.pinv(A)
        slope = G @ A.inf @ G - ds.pinv(S.H @ S) @ A.inf.H @ (ds.eye(m) - S @ G)
        slope -= (ds.eye(n) - G @ S) @ A.inf.H @ ds.pinv(S @ S.H)
        holds = G - ds.eps * slope == X and is_penrose_inverse(X, A)
        yield ds.Check(f"pinv of {name} of deficient rank is the formula", holds)
    yield ds.Check("pinv refuses N(A) ≠ 0", raises(ds.DoesNotExist, ds.pinv, obstructed("real")))
    yield backends_agree(ds.pinv, deficient("real"))


@entry(
    "equivalence",
    "Theorem 4.2 with nonzero pivots: DMPGI ⇔ rank-k ⇔ DLU ⇔ N(A) = 0",
    expect="proved",
    claims=claim("equivalence"),
    place="Theorem 4.2",
    correction="The pivots must be nonzero.",
)
def equivalence() -> Iterator[ds.Check]:
    """Only the DLU needs the pivots."""
    for field in FIELDS:
        A = deficient(field)
        found = ds.equivalence(A)
        witnesses: list[Any] = [condition.witness for condition in found]
        X, (B, C), (P, L, U, Q), N = witnesses
        holds = is_penrose_inverse(X, A) and B @ C == A and is_dlu(L, U, P.T @ A @ Q.T) and N == 0
        yield ds.Check(f"equivalence gives four true witnesses over {field}", all(found) and holds)
        yield ds.Check(
            "and all four fail where N(A) ≠ 0", not any(ds.equivalence(obstructed(field)))
        )
        yield backends_agree(ds.equivalence, A)
