"""Every entry can fail: a flipped sign, a dropped hypothesis or a faulty library changes it."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

import dualsym as ds
from dualsym.verification.catalogue import find_entries
from dualsym_proofs.paper import algorithms

PROOFS = Path(__file__).parents[2] / "proofs" / "dualsym_proofs"
SOURCE = "\n".join(path.read_text("utf-8") for path in PROOFS.rglob("*.claims"))
ENTRIES = {e.id: e for e in find_entries() if e.section.startswith(("§", "Beyond"))}

# An entry, one of its claims (".part" is the entry's own), some text in that, and its replacement.
MUTATIONS = """
dual-block-form | .product | std(B) + std(A) | std(B) - std(A)
unitary-transpose | .printed | real, complex | real
unitary-conditions | .necessary | inf(A)^H + | inf(A)^H -
unitary-conditions | .sufficient | assume std(A)*std(A)^H = I, | assume
takagi-block-diagonal | .entries | = -B | = B
takagi-block-diagonal | .product | skew-symmetric | symmetric
takagi-q-unitary | .printed | skew-symmetric | skew-hermitian
takagi-vvt-orthogonal | .identity | , U*U^T = I |
takagi-vvt-orthogonal | .identity | skew-symmetric | symmetric
takagi-vvt-unitary | .printed | unitary | orthogonal
takagi-unitary | .identity | skew-hermitian | skew-symmetric
takagi-algorithm | .choices | = b | = -b
takagi-algorithm-real | .identity | W*U - eps | W*U + eps
takagi-nonnegative | .product | [-1] | [1]
takagi-exists | .entries | G + F | G - F
takagi-exists | .entries | assume D = R*R |
takagi-exists | .theorem | dual symmetric | dual
takagi-exists | .theorem | V*S*V^T | V*S*V^H
takagi-exists | .blocks | U*D*U^T = D, |
takagi-exists | .blocks | , real(D*C) |
eta-conjugation | .identity | -j*Z | j*Z
eta-complex-entries | .identity | dual complex | dual
eta-real-entries | .identity | dual real | dual complex
eta-block-diagonal | .entries | eta-hermitian | hermitian
eta-example | .identity | 1, -j | 1, j
eta-takagi-algorithm | .choices | = b | = -b
eta-takagi-exists | .entries | B - eta | B + eta
eta-takagi-exists | .classical | , D = R*R |
atdsvd-indefinite | .none | [-1] | [1]
atdsvd-signed | .signs | S = J*Σ | S = -J*Σ
atdsvd-algorithm | takagi-block-diagonal.entries | B: n x n symmetric | B: n x n
sylvester-condition | .necessary | (I - A | (I + A
sylvester-general | .solves | + Z - | - Z -
sylvester-general | .solves | assume (I | have (I
sylvester-general | .every | assume A*X - | assume A*X +
sylvester-quaternion | sylvester-condition.sufficient | assume (I | have (I
dlu-unpivoted | .rank-two | eps, 0, 1 | 0, 0, 1
dlu-exists | .sufficient | assume (I | have (I
dlu-exists | .pivots | invertible(eye(k, m)*L), |
dlu-exists | .form | - P*U | + P*U
dlu-recurrence | .upper | B*F - tril | B*F + tril
dlu-recurrence | .lower | triu(-E*C | triu(E*C
dlu-quaternion | dlu-exists.necessary | (I - pinv(U) | (I + pinv(U)
dlu-projection | .meets | G - P | G + P
lowrank-exists | equivalence.projectors | k x n full-row-rank | k x n
lu-always | .none | [0, 1; 1, 0] | [1, 1; 1, 0]
lu-pivoted | .factors | assume (I | have (I
rank-k-condition | .sufficient | L*U, (I - L*pinv(L))*inf(A)*(I - pinv(U)*U) = 0 | L*U
dmpgi-formula | .necessary | assume A*X*A = A |
dmpgi-formula | .sufficient | assume (I | have (I
equivalence | .dlu-to-rank | assume std | have std
equivalence | .rank-to-dmpgi | dual full-row-rank | dual
equivalence | .dmpgi-to-condition | , A*X*A = A |
transpose-equation | .solves | skew-hermitian | hermitian
cholesky-exists | .printed | dual symmetric | dual
cholesky-semidefinite | .printed | assume std(A) = G*G^T | assume A = 0
cholesky-semidefinite-fixed | .necessary | (I - pinv(S) | (I + pinv(S)
example-hankel-no-dlu | .factors | (1 + eps)*L^T | (1 - eps)*L^T
qr-exists | .factors | , O^H*O = I |
mpdgi-exists | .equations | A - eps | A + eps
ndmpi-exists | .equations | A - eps | A + eps
lstsq-exists | .normal | B) + (A | B) - (A
eigh-exists | .blocks | assume C*D = D*C |
eigh-exists | .classical | dual hermitian | dual
eigh-exists | .entries | B: n x n hermitian | B: n x n
svd-exists | .entries | B + B^H | B - B^H
svd-exists | .range | O^H*O = I, |
polar-exists | .tall | assume L^H*L = I |
"""
ROWS = [tuple(cell.strip() for cell in row.split("|")) for row in MUTATIONS.strip().splitlines()]


def mutated(claim_id, old, new):
    text = re.search(rf"^claim {re.escape(claim_id)} .*\n(?: .*\n)+", SOURCE, re.M)[0]
    header, body = text.split("\n", 1)
    assert old in body
    return ds.parse_claims(f"{header}\n{body.replace(old, new, 1)}")[0]


def with_claim(part, claim):
    if isinstance(part, ds.Derivation):
        steps = [with_claim(step, claim) for step in part.steps]
        return ds.Derivation(with_claim(part.theorem, claim), steps)
    if isinstance(part, ds.Given):
        return ds.Given(with_claim(part.theorem, claim))
    if isinstance(part, ds.Entrywise):
        return replace(part, claim=with_claim(part.claim, claim))
    return claim if getattr(part, "id", None) == claim.id else part


@pytest.mark.parametrize(("entry_id", "part", "old", "new"), ROWS)
def test_a_changed_claim_changes_the_verdict(entry_id, part, old, new):
    entry = ENTRIES[entry_id]
    claim = mutated(entry_id + part if part.startswith(".") else part, old, new)
    changed = [with_claim(part, claim) for part in entry.claims]
    # The parts that are as they were cannot rescue the verdict, and would only take time.
    claims = tuple(part for part in changed if part not in entry.claims)
    assert claims
    assert replace(entry, claims=claims, function=lambda: True)(timeout=60).verdict == "failed"


def test_every_entry_with_claims_is_mutated():
    assert {row[0] for row in ROWS} == {e.id for e in ENTRIES.values() if e.claims}


def conjugating(function):
    return lambda A, *rest, **options: function(A.std - ds.eps * A.inf, *rest, **options)


@pytest.mark.parametrize(
    ("name", "entry_id"),
    [
        ("takagi", "takagi-exists"),
        ("takagi", "eta-takagi-exists"),
        ("atdsvd", "atdsvd-signed"),
        ("lu", "dlu-exists"),
        ("lu", "dlu-recurrence"),
        ("lu", "example-hankel-no-dlu"),
        ("pinv", "dmpgi-formula"),
        ("rank_factor", "rank-k-condition"),
        ("equivalence", "equivalence"),
        ("cholesky", "cholesky-exists"),
        ("lowrank", "lowrank-exists"),
        ("svd", "svd-exists"),
    ],
)
def test_a_flipped_sign_in_the_library_is_noticed(name, entry_id, monkeypatch):
    monkeypatch.setattr(ds, name, conjugating(getattr(ds, name)))
    found = replace(ENTRIES[entry_id], claims=())()
    assert found.verdict == "failed"
    assert "the entry runs" not in [check.label for check in found.checks]


def test_a_solver_that_ignores_its_parameters_is_noticed(monkeypatch):
    sylvester = ds.sylvester
    monkeypatch.setattr(ds, "sylvester", lambda A, B, C, W, Z: sylvester(A, B, C))
    assert replace(ENTRIES["sylvester-general"], claims=())().verdict == "failed"


@pytest.mark.parametrize("entry_id", ["takagi-algorithm", "takagi-nonnegative", "takagi-q-unitary"])
def test_a_sound_algorithm_would_not_be_refuted(entry_id, monkeypatch):
    monkeypatch.setattr(algorithms, "_two_stages", lambda A, factor, star: ds.takagi(A))
    assert ENTRIES[entry_id]().verdict == "failed"


def test_the_refutations_without_claims_need_their_witnesses(monkeypatch):
    diag, matrix = ds.diag, ds.matrix
    monkeypatch.setattr(ds, "diag", lambda entries: diag(entries).std)
    assert ENTRIES["lowrank-any-optimum"]().verdict == "failed"
    monkeypatch.setattr(ds, "matrix", lambda text: matrix("[1, 0; 0, 1]"))
    assert ENTRIES["hankel-toeplitz"]().verdict == "failed"
