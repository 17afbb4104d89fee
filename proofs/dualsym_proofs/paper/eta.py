"""Section 3.1: η-Hermitian matrices, Theorem 3.3 and Algorithm 2."""

from collections.abc import Iterator
from functools import partial

import dualsym as ds
from dualsym_proofs.paper.algorithms import algorithm_2
from dualsym_proofs.parts import backends_agree, claim, is_nonnegative_diagonal
from dualsym_proofs.samples import generic

entry = partial(ds.statement, section="§3.1 η-Hermitian matrices over ℍ")
OBLIQUE = ("2/3", "-1/3", "2/3")


def generic_complex() -> ds.Matrix:
    return generic("a", 2, 3) + generic("b", 2, 3) * ds.i


@entry(
    "eta-conjugation",
    "§3.1: −jzj = −kzk = conj(z) for complex z",
    expect="proved",
    claims=claim("eta-conjugation"),
)
def conjugation() -> Iterator[ds.Check]:
    Z = generic_complex()
    yield ds.Check("on generic entries", -ds.j * Z * ds.j == -ds.k * Z * ds.k == Z.conj())


@entry(
    "eta-complex-entries",
    "§3.1: for complex A, A^iH = Aᴴ and A^jH = A^kH = Aᵀ",
    expect="proved",
    claims=claim("eta-complex-entries"),
)
def complex_entries() -> Iterator[ds.Check]:
    """So for a complex matrix, i-Hermitian means Hermitian, and j- or k-Hermitian symmetric."""
    A = generic_complex()
    holds = A.eta_H("i") == A.H and A.eta_H("j") == A.eta_H("k") == A.T
    yield ds.Check("eta_H on generic entries", holds)


@entry(
    "eta-real-entries",
    "§3.1: a real matrix is η-Hermitian iff it is symmetric",
    expect="proved",
    claims=claim("eta-real-entries"),
)
def real_entries() -> Iterator[ds.Check]:
    B = generic("b", 2, 3)
    yield ds.Check("eta_H on generic entries, with η = (2i − j + 2k)/3", B.eta_H(OBLIQUE) == B.T)


@entry(
    "eta-block-diagonal",
    "Proof of Theorem 3.3: (I + εQ)(D + εB)(I + εQ)^ηH is block diagonal",
    expect="proved",
    claims=claim("eta-block-diagonal"),
)
def block_diagonal() -> Iterator[ds.Check]:
    G = ds.random(2, 2, field="quaternion", seed=0)
    D, B = ds.diag([3, 1]), G + G.eta_H("j")
    turn = ds.eye(2) + ds.eps * (B.triu(1) - B.tril(-1)) / 2
    product = turn @ (D + ds.eps * B) @ turn.eta_H("j")
    yield ds.Check("the diagonal of B is kept", product == D + ds.eps * ds.diag(B.diagonal()))


@entry(
    "eta-example",
    "§3.1: both factorizations of (1 + ε)[0, 1; 1, 0] hold",
    expect="proved",
    claims=claim("eta-example"),
)
def example() -> Iterator[ds.Check]:
    A, S = (1 + ds.eps) * ds.matrix("[0, 1; 1, 0]"), (1 + ds.eps) * ds.eye(2)
    for eta in "ij":
        yield ds.Check(f"takagi with η = {eta} finds the same Σ", ds.takagi(A, eta).S == S)
        yield backends_agree(ds.takagi, A, eta)


@entry(
    "eta-takagi-algorithm",
    "Algorithm 2 gives A = VΣV^ηH, and VV^ηH = I",
    expect="refuted",
    claims=[claim("eta-takagi-algorithm"), claim("eta-takagi-algorithm.choices")],
    fixed="eta-takagi-exists",
    place="§3.1, Algorithm 2",
    correction="VVᴴ = I, and the changes to Algorithm 1, with the span of 1 and η in place of ℝ.",
)
def algorithm() -> Iterator[ds.Check | ds.Counterexample]:
    """The cause is that of takagi-algorithm, and B is mended in the same way."""
    A = ds.matrix("[1 + i*eps]", field="quaternion")
    yield ds.Check("A is j-Hermitian", A.is_eta_hermitian("j"))
    V, S = algorithm_2(A, "j")
    yield ds.Check("V Σ V^jH is [i + iε]", V @ S @ V.eta_H("j") == ds.matrix("[i + i*eps]") != A)
    yield ds.Check("V V^jH is [i]", V @ V.eta_H("j") == ds.matrix("[i]"))
    yield ds.Counterexample({"A": A, "eta": ds.matrix("[j]")})


@entry(
    "eta-takagi-exists",
    "Theorem 3.3: a dual η-Hermitian A is VΣV^ηH, with V unitary",
    expect="proved",
    claims=claim("eta-takagi-exists"),
    place="Theorem 3.3",
    correction="It holds with “unitary” read with ᴴ, not as VV^ηH = I. Its proof changes likewise.",
)
def exists() -> Iterator[ds.Check]:
    """The proof is for every unit pure quaternion η."""
    W = ds.random(3, 3, "dual", "unitary", field="quaternion", seed=0)
    values = ds.diag(["3 + eps", "3 - 2*eps", "2*eps"])
    for name, eta in ("j", "j"), ("(2i − j + 2k)/3", OBLIQUE):
        A = W @ values @ W.eta_H(eta)
        V, S = ds.takagi(A, eta)
        holds = V.is_unitary() and V @ S @ V.eta_H(eta) == A and is_nonnegative_diagonal(S)
        yield ds.Check(
            f"takagi meets the theorem with a repeated and a zero value, η = {name}", holds
        )
    yield backends_agree(ds.takagi, W @ values @ W.eta_H("j"), "j")
