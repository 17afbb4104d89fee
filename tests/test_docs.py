"""The examples in the README and in docs/ run, and say what they print."""

import doctest
import re
from pathlib import Path

import pytest

import dualsym as ds
from dualsym.prover.kernel.laws import LAWS
from dualsym.prover.kernel.logic import RULES
from dualsym.prover.kernel.rules import SIGNATURES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.DocTestRunner(optionflags=flags).run(test)
    assert attempted
    assert not failed


@pytest.mark.parametrize("page", pages_with("claims"))
def test_claims_get_their_expected_verdicts(page):
    for text in blocks(page, "claims"):
        for claim in ds.parse_claims(text):
            assert ds.prove(claim).as_expected, claim.id


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+\.md)[#)]", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_is_documented_and_typed():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert [name for name in ds.__all__ if not re.search(rf"(`|ds\.){name}\b", manual)] == []
    stubs = ROOT / "dualsym" / "__init__.pyi", ROOT / "dualsym" / "decompositions" / "listing.py"
    stub = "".join(path.read_text("utf-8") for path in stubs)
    assert sorted(re.findall(r"(\w+) as \1\b", stub)) == sorted([*ds.__all__, "sym"])
    assert all(hasattr(ds, name) for name in ds.__all__)


def test_all_that_the_kernel_accepts_is_listed():
    page = (ROOT / "docs" / "trust.md").read_text("utf-8")
    assert [x for x in (*SIGNATURES, *LAWS, *RULES) if not re.search(rf"`{x}\b", page)] == []
