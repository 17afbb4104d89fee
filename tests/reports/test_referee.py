"""The paper is counted and shown apart, and its first page follows the verdicts."""

import re
from dataclasses import replace

import pytest

import dualsym as ds
from dualsym.cli.batch import proofs_for_report
from dualsym.cli.main import main
from dualsym.documents import html, markdown
from dualsym.reports.content import document
from dualsym.reports.terminal import table
from dualsym.verification.catalogue import find_entries
from dualsym.verification.finding import Finding

PAPER = ["unitary-transpose", "unitary-conditions", "transpose-equation"]
OTHERS = ["gram-cancels", "gram-cancels-dual", "inverse-sum"]
LEMMAS = """
claim helper "The helper"
  let A: m x n
  assume A^H*A = 0
  show A = 0
claim first
  let B: m x n
  assume B^H*B = 0
  use helper with A = B
  show B*B^H = 0
claim second
  let C: m x n
  assume C^H*C = 0
  use helper with A = C
  show 2*C = 0
"""


@pytest.fixture(scope="module")
def findings():
    return ds.verify([*PAPER, *OTHERS])


def first_page(findings):
    return markdown.fragment(document("Title", findings).blocks[:1])


def test_the_terminal_has_the_papers_rows_and_a_line_for_each_other_catalogue(findings):
    lines = list(table(findings))
    assert lines[-1] == "The paper: 2 proved, 1 refuted; all as expected"
    assert "  identities/settings  1 proved, 1 refuted; all as expected" in lines
    assert "  identities/inverses  1 refuted; all as expected" in lines
    rows = [line.split()[0] for line in lines if line.split()]
    assert [name for name in [*PAPER, *OTHERS] if name in rows] == PAPER
    assert all(name in "\n".join(table(findings, every_row=True)) for name in OTHERS)


def test_a_surprise_in_another_catalogue_is_in_sight(findings):
    surprising = [*findings[:-1], replace(findings[-1], expected="proved")]
    lines = list(table(surprising))
    assert lines[-1].endswith("all as expected. Other catalogues: 1 not as expected")
    assert any("inverse-sum" in line and "SURPRISE" in line for line in lines)
    assert "inverse-sum" in first_page(surprising).partition("Not as expected")[2]
    assert html.render(document("Title", surprising)).count("<details open>") == 2


def test_the_first_page_is_of_the_paper_alone(findings):
    page = first_page(findings)
    assert "2 proved, 1 refuted." in page
    assert "(#unitary-transpose)" in page.partition("What does not hold")[2]
    assert "$A = [i]$" in page
    assert not any(name in page for name in OTHERS)


def test_the_first_page_vouches_for_nothing_that_the_run_did_not_prove(findings):
    placed = [replace(finding, place="Somewhere") for finding in findings]
    assert "What holds" in first_page(placed)
    undecided = [replace(f, verdict="undecided") if f.verdict == "proved" else f for f in placed]
    page = first_page(undecided)
    assert "What holds\n" not in page
    assert "undecided" in page.partition("What does not hold")[2]


def test_the_papers_title_is_only_over_its_own_entries(tmp_path):
    for name, has_title in ("inverse-sum", False), ("lu-always", True):
        assert main(["verify", name, "--report", str(tmp_path / "r.md")]) == 0
        assert ("arXiv" in (tmp_path / "r.md").read_text("utf-8")) == has_title


def test_entries_are_folded_with_their_proofs(findings):
    text = html.render(document("Title", findings, proofs=proofs_for_report(findings, None)))
    assert "<details open" not in text
    entry = text.partition('<div id="gram-cancels">')[2].partition("</details>")[0]
    assert "cancellation" in entry.partition("Proof.")[2]
    assert not re.search(r"A_s|\^", re.sub("<style>.*</style>", "", text, flags=re.S))


def test_a_lemma_is_proved_once_and_pointed_to():
    verdicts = ds.prove_all(ds.parse_claims(LEMMAS)[1:])
    findings = list(map(Finding.of, verdicts))
    text = markdown.render(document("T", findings, proofs=proofs_for_report(findings, None)))
    first, second = text.split('<a id="second">')
    assert "**Lemma** `helper` The helper" in first
    assert first.count("**Proof.**") == 2
    assert second.count("**Proof.**") == 1
    assert "(under [`first`](#first))" in second


def test_each_refutation_of_the_paper_has_its_place_and_its_correction():
    paper = {entry.id: entry for entry in find_entries() if getattr(entry, "of_paper", False)}
    refuted = [entry for entry in paper.values() if entry.expect == "refuted"]
    assert len(refuted) == 13
    assert [entry.id for entry in refuted if not (entry.place and entry.correction)] == []
    for theorem in paper["takagi-exists"], paper["eta-takagi-exists"]:
        assert theorem.place
        assert "“unitary” read with ᴴ" in theorem.correction
