"""Section 3: Theorem 3.1 and Algorithm 1."""

from collections.abc import Iterator
from functools import partial

import dualsym as ds
from dualsym_proofs.paper.algorithms import algorithm_1
from dualsym_proofs.parts import backends_agree, claim, is_nonnegative_diagonal
from dualsym_proofs.samples import REPEATED, planted

entry = partial(ds.statement, section="§3 Takagi's factorization over ℂ")


@entry(
    "takagi-block-diagonal",
    "Proof of Theorem 3.1: (I + εQ)(D + εB)(I + εQ)ᵀ is block diagonal",
    expect="proved",
    claims=claim("takagi-block-diagonal"),
)
def block_diagonal() -> Iterator[ds.Check]:
    D = ds.diag(["x", "x", "y"])
    B = ds.matrix("[a, b, c + i*p; b, d, e; c + i*p, e, f]")
    Q = ds.matrix("[0, 0, c + i*p; 0, 0, e; -c - i*p, -e, 0]") / ds.scalar("x - y")
    turn, blocks = ds.eye(3) + ds.eps * Q, ds.matrix("[a, b, 0; b, d, 0; 0, 0, f]")
    product = turn @ (D + ds.eps * B) @ turn.T
    yield ds.Check("the diagonal blocks of a symbolic B are kept", product == D + ds.eps * blocks)


@entry(
    "takagi-q-unitary",
    "Proof of Theorem 3.1: I + εQ is unitary",
    expect="refuted",
    claims=claim("takagi-q-unitary"),
    fixed="takagi-unitary",
    place="Proof of Theorem 3.1",
    correction="Q must be skew-Hermitian: divide Re(B_jk) by a difference of values, and "
    "Im(B_jk) by their sum.",
)
def q_unitary() -> Iterator[ds.Check | ds.Counterexample]:
    """The printed Q is skew-symmetric. That makes I + εQ unitary only where Q is real."""
    A = ds.matrix("[2, i*eps; i*eps, 1]")
    V, S = algorithm_1(A)
    yield ds.Check("Algorithm 1 gives A = V Σ Vᵀ", V @ S @ V.T == A)
    yield ds.Check("but V, which is I − εQ up to signs, is not unitary", not V.is_unitary())
    yield ds.Counterexample({"A": A, "Q": -V.std.H @ V.inf})


@entry(
    "takagi-vvt-orthogonal",
    "V = WU − εWQU has VVᵀ = I, given WWᵀ = UUᵀ = I and Qᵀ = −Q",
    expect="proved",
    claims=claim("takagi-vvt-orthogonal"),
)
def vvt_orthogonal() -> Iterator[ds.Check]:
    """The computation is right for orthogonal W and U. Unitary ones give it only if WU is real."""
    W = ds.matrix("[cos(s), -sin(s); sin(s), cos(s)]")
    U = ds.matrix("[5/4, -3/4*i; 3/4*i, 5/4]")
    V = W @ U - ds.eps * (W @ ds.matrix("[0, p + i*q; -p - i*q, 0]") @ U)
    yield ds.Check("VVᵀ = I for a symbolic W and Q, and a complex U", ds.eye(2) == V @ V.T)
    A = planted("real", REPEATED, lambda X: X.T)
    V = ds.eigh(A).V
    yield ds.Check("eigh gives VVᵀ = I for a real matrix", ds.eye(5) == V @ V.T)
    yield backends_agree(ds.eigh, A)


@entry(
    "takagi-vvt-unitary",
    "Proof of Theorem 3.1: VVᵀ = I for its unitary W and U",
    expect="refuted",
    claims=claim("takagi-vvt-unitary"),
    fixed="takagi-unitary",
    place="Proof of Theorem 3.1",
    correction="What holds is VVᴴ = I, once Q is skew-Hermitian.",
)
def vvt_unitary() -> Iterator[ds.Check | ds.Counterexample]:
    """The witness is the manuscript's own V of §3.1, which is W, with U = I and Q = 0.

    The smallest is A = [−1], with V = [i].
    """
    A, V = (1 + ds.eps) * ds.matrix("[0, 1; 1, 0]"), ds.matrix("[1 + i, 1 - i; 1 - i, 1 + i]") / 2
    yield ds.Check(
        "V is unitary, and A = V (1 + ε) Vᵀ", V.is_unitary() and (1 + ds.eps) * V @ V.T == A
    )
    yield ds.Check("VVᵀ = [0, 1; 1, 0]", ds.matrix("[0, 1; 1, 0]") == V @ V.T)
    small, _ = algorithm_1(ds.matrix("[-1]"))
    yield ds.Check("Algorithm 1 gives VVᵀ = −1 at A = [−1]", -ds.eye(1) == small @ small.T)
    yield ds.Counterexample({"V": V})


@entry(
    "takagi-unitary",
    "V = WU − εWQU has VVᴴ = I iff Qᴴ = −Q, for unitary W and U",
    expect="proved",
    claims=claim("takagi-unitary"),
)
def takagi_unitary() -> Iterator[ds.Check]:
    G = ds.random(2, 2, "dual", field="complex", seed=0)
    V = ds.takagi(G + G.T).V
    yield ds.Check("takagi gives VVᴴ = I, and VVᵀ ≠ I", ds.eye(2) == V @ V.H != V @ V.T)
    yield backends_agree(ds.takagi, G + G.T)


@entry(
    "takagi-algorithm",
    "Algorithm 1 gives A = VΣVᵀ with V unitary",
    expect="refuted",
    claims=claim("takagi-algorithm.choices"),
    fixed="takagi-exists",
    place="§3, Algorithm 1",
    correction="Take B = WᴴA_i conj(W), the corrected Q, and a real U in each positive block.",
)
def algorithm() -> Iterator[ds.Check | ds.Counterexample]:
    """The block U must keep D, and a complex unitary U does not.

    B is formed as Wᴴ A_i conj(W), to match A_s = W D Wᵀ; at this witness that changes nothing.
    """
    A = ds.matrix("[1 + i*eps]")
    V, S = algorithm_1(A)
    yield ds.Check("V Σ Vᵀ is [i + iε]", V @ S @ V.T == ds.matrix("[i + i*eps]") != A)
    yield ds.Check("Vᵀ A V is not Σ either", V.T @ A @ V != S)
    V, S = ds.takagi(A)
    yield ds.Check("takagi factors A", V.is_unitary() and V @ S @ V.T == A)
    yield ds.Counterexample({"A": A})


@entry(
    "takagi-algorithm-real",
    "Algorithms 1 and 3 are right where W, Q and U are real",
    expect="proved",
    claims=claim("takagi-algorithm-real"),
)
def algorithm_real() -> Iterator[ds.Check]:
    """That is so in Algorithm 1 if A is real, and A_s and the blocks B_ii are positive definite."""
    A = planted("real", "3 + 2*eps, 3 + eps, 1 + 4*eps", lambda X: X.T)
    V, S = algorithm_1(A)
    yield ds.Check("Algorithm 1 factors such a matrix", V.is_unitary() and V @ S @ V.T == A)
    yield ds.Check("and takagi finds the same Σ", ds.takagi(A).S == S)
    yield backends_agree(ds.takagi, A)


@entry(
    "takagi-nonnegative",
    "Proof of Theorem 3.1: Σ_i is nonnegative, as Σ_s is",
    expect="refuted",
    claims=claim("takagi-nonnegative.product"),
    fixed="takagi-exists",
    place="Proof of Theorem 3.1",
    correction="Σ ≥ 0 holds in the order of dual numbers; Σ_i may be negative.",
)
def nonnegative() -> Iterator[ds.Check | ds.Counterexample]:
    """Either part of Σ can be made nonnegative, but not both: Σ is 1 − ε or −1 + ε."""
    A = ds.matrix("[1 - eps]")
    yield ds.Check("takagi gives Σ = [1 − ε]", ds.takagi(A).S == A)
    V, S = algorithm_1(A)
    yield ds.Check(
        "Algorithm 1 gives Σ = [1 + ε], and V Σ Vᵀ ≠ A", S.inf[0, 0] == 1 and V @ S @ V.T != A
    )
    yield ds.Counterexample({"A": A})


@entry(
    "takagi-exists",
    "Theorem 3.1: a dual complex symmetric A is VΣVᵀ, with V unitary",
    expect="proved",
    claims=claim("takagi-exists"),
    place="Theorem 3.1",
    correction="It holds with “unitary” read with ᴴ, as VVᴴ = I. Its proof needs correcting.",
)
def exists() -> Iterator[ds.Check]:
    W = ds.random(3, 3, "dual", "unitary", field="complex", seed=0)
    values = ds.diag(["3 + eps", "3 - 2*eps", "2*eps"])
    for name, A in (
        ("a repeated and a zero value", W @ values @ W.T),
        ("a symbolic ε part", ds.matrix("[2, 0; 0, 1]", "[a + i*p, b + i*q; b + i*q, c + i*r]")),
    ):
        V, S = ds.takagi(A)
        holds = V.is_unitary() and V @ S @ V.T == A and is_nonnegative_diagonal(S)
        yield ds.Check(f"takagi meets the theorem with {name}", holds)
    yield backends_agree(ds.takagi, W @ values @ W.T)
