"""Each rule, in a certificate written by hand, inside its setting and outside it."""

import json

import pytest

from dualsym.prover.kernel.certificate import FORMAT, check, fields_to_prove
from dualsym.prover.kernel.rejection import Rejected
from tests.prover.helpers import claim

A, B = ["matrix", "A"], ["matrix", "B"]
FIRST = ["hypothesis", 0]


def replay(body, terms=(), steps=(), witnesses=(), method="free"):
    statement = claim(body).statement
    proof = {"method": method, "witnesses": witnesses, "terms": terms, "steps": steps}
    proofs = dict.fromkeys(fields_to_prove(statement), proof)
    document = {"format": FORMAT, "version": 1, "statement": statement._asdict(), "proofs": proofs}
    assert check(json.dumps(document)).statement == statement


SQUARES = ([A], [FIRST, ["squares", [0], [["1", 0]]]])
SWAP = ([A, B], [FIRST, ["swap", 0, 1]])
DIAGONALS = (
    [A, B],
    [
        *(["hypothesis", n] for n in (0, 2, 4, 6)),
        ["combine", [["1", [], 0, []], ["1", [], 1, []]]],
        ["combine", [["1", [], 2, []], ["1", [], 3, []]]],
        ["diagonal_commute", 0, 1],
    ],
)

# A claim with a blank in it, what makes it true, what makes it false, and the proof.
SETTINGS = {
    "cancellation needs a standard matrix": (
        "let A: m x n {} | assume A^H*A = 0 | show A = 0", "", "dual", SQUARES),
    "cancelling a transpose needs real entries": (
        "over {} | let A: m x n | assume A^T*A = 0 | show A = 0", "real", "complex", SQUARES),
    "the transpose reverses commuting entries": (
        "over {} | let A, B: n x n | show (A*B)^T = B^T*A^T", "complex", "quaternion", ()),
    "one real factor is enough for that": (
        "over quaternion | let A: n x n | let B: n x n {} | show (A*B)^T = B^T*A^T",
        "real", "complex", ()),
    "the conjugate keeps commuting entries": (
        "over {} | let A, B: n x n | show conj(A*B) = conj(A)*conj(B)",
        "complex", "quaternion", ()),
    "a one-sided inverse needs a square": (
        "let A: n x {0} | let B: {0} x n | assume A*B = I | show B*A = I", "n", "m", SWAP),
    "eta commutes with real matrices": (
        "over quaternion | let A: m x n {} | show eta*A = A*eta",
        "real", "complex", ([A], [["commute", "eta", 0]])),
    "i commutes with complex matrices": (
        "over {} | let A: m x n | show i*A = A*i",
        "complex", "quaternion", ([A], [["commute", "i", 0]])),
    "j conjugates complex matrices": (
        "over quaternion | let A: m x n {} | show j*A = conj(A)*j",
        "complex", "", ([A], [["commute", "j", 0]])),
    "diagonal matrices commute if entries do": (
        "over {} | let A, B: n x n diagonal | show A*B = B*A", "complex", "quaternion", DIAGONALS),
    "a product is lower if both factors are": (
        "let A: n x n lower | let B: n x n {} | show lower(A*B)", "lower", "upper",
        ([A, B], [FIRST, ["hypothesis", 2], ["lower_product", 0, 0, 1, 0]])),
    "a dual matrix may have no pinv": (
        "let A: m x n {0} | find X: n x m {0} | show A*X*A = A", "", "dual",
        ([A], [["penrose", 0, 0]], [["pinv", A]])),
    "a witness must be standard unless declared dual": (
        "let A: n x n dual | find X: n x n {} | show X = A", "dual", "", ((), (), [A])),
    "a witness must have its properties": (
        "over complex | let A: n x n | find X: n x n {} | show X = A", "", "real", ((), (), [A])),
    "a witness must lie in each field": (
        "over {} | find X: n x n | show X*X = -I", "complex", "real, complex",
        ((), [["constant", "i", "n", 0]], [["scalar", "i", "n"]])),
    "an inverse in a witness is no hypothesis": (
        "let A: n x n {} | find X: n x n | show A*X = I", "invertible", "",
        ((), [["hypothesis", 2]], [["inv", A]])),
    "an inverse of what is found must be shown to exist": (
        "let A: n x n | find X: n x n | show X = A, {0}(X) = {0}(X)", "pinv", "inv", ((), (), [A])),
    "generic entries say nothing of a named size": (
        "let A, B: {0} x {0} | show A*B = B*A", "1", "n", ((), (), (), "entries")),
    "generic entries are generic": (
        "let A, B: {0} x {0} | show A*B = B*A", "1", "2", ((), (), (), "entries")),
}  # fmt: skip


@pytest.mark.parametrize(("body", "inside", "outside", "proof"), SETTINGS.values(), ids=SETTINGS)
def test_a_proof_is_accepted_only_in_its_setting(body, inside, outside, proof):
    replay(body.format(inside), *proof)
    with pytest.raises(Rejected):
        replay(body.format(outside), *proof)


def test_squares_need_positive_weights():
    body = "let A, B: n x n | assume A^H*A {} B^H*B = 0 | show A = 0"
    replay(body.format("+"), [A, B], [FIRST, ["squares", [0], [["1", 0], ["1", 1]]]])
    with pytest.raises(Rejected, match="positive"):
        replay(body.format("-"), [A, B], [FIRST, ["squares", [0], [["1", 0], ["-1", 1]]]])


def test_identities_of_different_sizes_have_different_traces():
    body = (
        "let A: m x n | let B: n x m | let C: n x n | assume A*B = I, B*A = I - C^H*C | show C = 0"
    )
    steps = [FIRST, ["combine", [["-1", [], 0, []]]], ["hypothesis", 2]]
    with pytest.raises(Rejected, match="trace"):
        replay(body, [["matrix", "C"]], [*steps, ["squares", [1, 2], [["1", 0]]]])


def test_a_witness_cannot_mention_itself():
    with pytest.raises(Rejected, match="scope"):
        replay("find X: n x n | show X = X", witnesses=[["matrix", "X"]])


def test_showing_that_a_matrix_is_invertible_does_not_assume_it():
    with pytest.raises(Rejected):
        replay("let A: n x n | show invertible(A), inv(A) = inv(A)", (), [FIRST, ["hypothesis", 2]])


def test_only_an_identity_is_absurd():
    replay(
        "let A: n x n | assume A = A + I | show A = 0",
        (),
        [FIRST, ["combine", [["-1", [], 0, []]]]],
    )
    with pytest.raises(Rejected):
        replay("let A, B: n x n | assume A = I | show B = 0", (), [FIRST])
