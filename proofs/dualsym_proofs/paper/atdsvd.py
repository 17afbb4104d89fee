"""Remark 3.1 and Algorithm 3: the SVD of a real symmetric matrix."""

from collections.abc import Iterator
from functools import partial

import dualsym as ds
from dualsym_proofs.paper.algorithms import algorithm_3
from dualsym_proofs.parts import backends_agree, claim, is_nonnegative_diagonal
from dualsym_proofs.samples import REPEATED, SIGNED, planted

entry = partial(ds.statement, section="§3.1, Remark 3.1 Real symmetric matrices")


@entry(
    "atdsvd-indefinite",
    "Algorithm 3: every real symmetric A has an SVD VΣVᵀ with V real",
    expect="refuted",
    claims=claim("atdsvd-indefinite"),
    fixed="atdsvd-signed",
    place="§3.1, Algorithm 3",
    correction="Use eigendecompositions, and move the signs into the left factor.",
)
def indefinite() -> Iterator[ds.Check | ds.Counterexample]:
    """With eigendecompositions in place of its SVDs the algorithm is right, and Σ has signs."""
    A = ds.matrix("[-1]")
    V, S = algorithm_3(A)
    yield ds.Check("Algorithm 3 gives V Σ Vᵀ = −A", V @ S @ V.T == -A != A)
    yield ds.Counterexample({"A": A})


@entry(
    "atdsvd-signed",
    "A real symmetric A is UΣVᵀ, where U is V with signs on its columns",
    expect="proved",
    claims=claim("atdsvd-signed"),
)
def signed() -> Iterator[ds.Check]:
    A = planted("real", SIGNED, lambda V: V.T)
    U, S, V = ds.atdsvd(A)
    J = V.T @ U
    holds = U @ S @ V.T == A and V.is_unitary() and is_nonnegative_diagonal(S)
    holds = holds and ds.diag(J.diagonal()) == J and ds.eye(4) == J @ J
    yield ds.Check("atdsvd meets the theorem with values of both signs", holds)
    yield backends_agree(ds.atdsvd, A)


@entry(
    "atdsvd-algorithm",
    "Algorithm 3 is right if A_s and the blocks B_ii are semidefinite",
    expect="proved",
    claims=claim("atdsvd-algorithm"),
)
def algorithm() -> Iterator[ds.Check]:
    """Both examples of §5 are of this kind."""
    A = planted("real", REPEATED.replace("-", "+"), lambda V: V.T)
    V, S = algorithm_3(A)
    yield ds.Check("Algorithm 3 factors such a matrix", V.is_unitary() and V @ S @ V.T == A)
    yield ds.Check("and atdsvd finds the same Σ", ds.atdsvd(A).S == S)
    yield backends_agree(ds.atdsvd, A)
    A = planted("real", SIGNED, lambda V: V.T)
    V, S = algorithm_3(A, signed=True)
    holds = V.is_unitary() and V @ S @ V.T == A and ds.eigh(A).S == S
    yield ds.Check("with eigendecompositions it factors an indefinite one, as eigh does", holds)
