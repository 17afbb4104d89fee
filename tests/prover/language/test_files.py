from contextlib import suppress
from pathlib import Path
from random import Random

import pytest

import dualsym as ds
from tests.prover.helpers import claim

CATALOGUE = Path(__file__).parents[3] / "proofs" / "dualsym_proofs" / "identities"
CLEAN = """claim c "The # sign"  # a comment
  let A: n x n dual
  show (A - eps*A)^2 = A^2 - 2*eps*A^2
"""


def test_a_claim_has_its_id_title_fields_and_expectation():
    (first,) = ds.parse_claims(CLEAN)
    assert (first.id, first.title, first.fields, first.expected) == (
        "c",
        "The # sign",
        ("real",),
        "proved",
    )
    second = claim("over quaternion, real | show 1 = 2 | expect refuted")
    assert (second.fields, second.expected) == (("real", "quaternion"), "refuted")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    typed = (
        CLEAN.replace("-", "−").replace("eps", "ε").replace(" x ", "\u00a0×\t").replace("*", "·")
    )
    path = tmp_path / "typed.claims"
    path.write_bytes(typed.replace("\n", newline).encode(encoding))
    assert ds.load_claims(path) == ds.parse_claims(CLEAN)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("A/2", "1/2*A"),
        ("0.25*A", "1/4*A"),
        ("25E-2*A", "1/4*A"),
        ("A^-1", "inv(A)"),
        ("A^{-2}", "inv(A)^2"),
        ("A^-T", "inv(A^T)"),
        ("A^(H)", "A^H"),
        ("--A", "A"),
        ("-A^2", "-(A^2)"),
        ("-2^2*A", "-4*A"),
        ("A/2/3", "1/6*A"),
        ("sqrt(4)*A", "2*A"),
        ("A +\n  A", "A + A"),
        ("(A\n + A)", "A + A"),
        ("tril(A, 0)", "tril(A)"),
        ("eye(n)", "I"),
    ],
)
def test_spellings_agree(written, meant):
    assert claim(f"let A: n x n | show {written} = A") == claim(f"let A: n x n | show {meant} = A")


def test_a_printed_statement_reads_back():
    claims = [c for path in sorted(CATALOGUE.glob("*.claims")) for c in ds.load_claims(path)]
    for original in claims:
        lines = [line for line in str(original).splitlines() if not line.startswith("given")]
        assert str(claim("|".join(lines))) == str(original)


def test_sizes_of_identities_and_zeros_are_inferred():
    (goal,) = claim("let A: m x n | show I*A*I = 0").statement.show
    product = ("mul", ("eye", "m", "m"), ("matrix", "A"), ("eye", "n", "n"))
    assert goal == ("=", product, ("zero", "m", "n"))


def test_a_size_that_nothing_constrains_is_any_size():
    (goal,) = claim("let A: size1 x n | show I = 0").statement.show
    assert goal[1] == ("eye", "size2", "size2")


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("let A: m x n|show A*A = A", r"<text>:3:8: cannot multiply m x n by m x n: .* n and m"),
        ("let A: m x n|show A + A^T = 0", r":3:10: cannot add m x n and n x m: the sizes m and n"),
        ("let A: m x n|show A = I", r":3:10: .* n and m differ"),
        ("let A: 2 x 3|show (A +\n   A^T) = 0", r":4:4: .* 2 and 3 differ"),
        ("let A: m x n hermitian|show A = A", r":2:5: hermitian needs a square matrix"),
        ("let A: m x n|show inv(A) = 0", "inv needs a square matrix"),
        ("let A: n x n|show A + 1 = A", "multiply the scalar by I"),
        ("let A, B: n x n|show AB = 0", r":3:6: AB is not declared; write A\*B"),
        ("let A, B: n x n|show A B = 0", r":3:8: unexpected 'B'; a product needs \*"),
        ("let A: n x n|show A' = A", "write A\\^T"),
        ("let A: n x n|show (A = A", r":3:6: this '\(' is never closed"),
        ("let A: n x n|show A^2^3 = A", "needs brackets"),
        ("let A: n x n|show A/0 = A", "division by zero"),
        ("let A: n x n|show A/A = A", "write inv"),
        ("let A: n x n|show A", "expected an equation"),
        ("let A: n x n|show A =", "ends too soon"),
        ("let A: n x n|show tril(A, 1) = A", "the triangles are"),
        ("let A: 0 x n|show A = A", "a size is"),
        ("let A: n by n|show A = A", "a declaration reads like"),
        ("let A: n x n toeplitz|show A = A", "toeplitz is not a property"),
        ("let A, A: n x n|show A = A", "declared twice"),
        ("let I: n x n|show I = I", "already has a meaning"),
        ("let A: n x n = I|show A = A", "use 'define'"),
        ("let A: n x n", "has no goal"),
        ("show [1 -1; 2 -3] = 0", "put a comma"),
        ("show [1, 2; 3] = 0", "this row has 1 entries"),
        ("let A: n x n|show A^etaH = A", "'over quaternion'"),
        ("over real, complex|let A: n x n|show i*A = A", "i is not a real number"),
        ("over octonion|show 1 = 1", "the fields are"),
        ("over real|over complex|show 1 = 1", "one 'over' line"),
        ("find X: n x n|let A: n x n|show X = A", "'let' must come before 'find'"),
        ("find X: n x n|assume X = 0|show X = I", "nothing can be assumed"),
        ("let A: m x n|find X: n x m = A|show X = X", "X is n x m, but its witness is m x n"),
        ("find X: n x n = X|show X = X", "X is not declared"),
        ("show 1 = 1|claim c|show 1 = 1", "already a claim c"),
        ("show 1 = 1|claim ../up|show 1 = 1", "expected an id"),
        ("prove 1 = 1", "a line starts with"),
    ],
)
def test_an_error_says_where_and_what(body, message):
    with pytest.raises(ds.InvalidInput, match=message):
        claim(body)


DOUBLING = "|".join(f"define A{n + 1} = A{n}*A{n}" for n in range(40))
PAST_A_LIMIT = {
    "exponent": "show A^999999999 = A",
    "nested powers": "show ((A^200)^200)^200 = A",
    "nested powers of a number": "show ((9^200)^200)^200*A = A",
    "decimal exponent": "show 1e999999999*A = A",
    "digits": f"show {'9' * 5000}*A = A",
    "brackets": f"show {'(' * 100_000}A{')' * 100_000} = A",
    "fewer brackets": f"show {'(' * 200}A{')' * 200} = A",
    "adjoints": f"show A{'^H' * 3000} = A",
    "abbreviations": f"define A0 = A|{DOUBLING}|show A40 = A",
    "blocks": f"show {'[I; I]*' * 60}A = 0",
    "size": "let B: 99999999999 x 1|show B = B",
    "names": f"let {', '.join(f'B{n}' for n in range(200))}: n x n|show A = A",
    "file": "# comment\n" * 200_000,
}


@pytest.mark.parametrize("body", PAST_A_LIMIT.values(), ids=PAST_A_LIMIT)
def test_input_past_a_limit_is_refused(body):
    with pytest.raises(ds.InvalidInput, match=r"limited to|too many|from 1 to"):
        claim(f"let A: n x n|{body}")


def test_a_file_that_is_missing_or_empty_is_named(tmp_path):
    with pytest.raises(ds.InvalidInput, match=r"absent\.claims"):
        ds.load_claims(tmp_path / "absent.claims")
    (tmp_path / "empty.claims").write_text("# nothing\n")
    with pytest.raises(ds.InvalidInput, match=r"empty\.claims: there is no claim"):
        ds.load_claims(tmp_path / "empty.claims")


def test_damaged_text_raises_only_dual_errors():
    random, parsed = Random(6), 0
    texts = [path.read_text(encoding="utf-8") for path in sorted(CATALOGUE.glob("*.claims"))]
    sources = [block for text in texts for block in text.split("\n\n")[1:]]
    pieces = [*'()[]{};,=^*/+-:#"\n x0I.ε²٣\0', "eye(", "sqrt(", "tril(", "find ", "^-", "1e9", ""]
    for _ in range(2500):
        text = random.choice(sources)
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(text))
            text = text[:at] + random.choice(pieces) + text[at + random.choice((0, 1, 1, 4)) :]
        with suppress(ds.DualError):
            parsed += len(ds.parse_claims(text))
    assert 100 < parsed < 2000
