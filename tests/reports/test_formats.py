import base64
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import dualsym as ds
from dualsym.cli.batch import proofs_for_report
from dualsym.documents import html, latex, markdown
from dualsym.reports.content import document
from dualsym.reports.precision import PRECISIONS, precision_blocks, residuals
from dualsym.verification.finding import Finding

HOSTILE = (
    "<script>x</script> & \\input{a} 100% #1 $a_b^c$ | *b* [l](u) ~ `q` --- é Ж 数 Aᵀ ε\n# \x07"
)
CLAIMS = """
claim odd_names "Names"
  over quaternion
  let Σ_1, Ж: m+n x m+n dual eta-hermitian
  define long_name = conj(Σ_1)^T*inv(Ж)/2
  find X: m+n x m+n dual = long_name
  show X = long_name, tril(std(X), -1) = tril(std(X), -1), eta*eps^2*X = 0
claim wide
  let A: 1 x 12
  show A = 0
  expect refuted
claim entries
  over complex
  let A: 2 x 2 real upper
  assume A*A^T = A^T*A
  show diagonal(A), unitary([1, i; 1, -i]/sqrt(2))
claim many_words
  let A: n x n real diagonal
  show WORDS
claim long_lines
  over complex
  let A, B, C, D: n x n dual
  assume A*B = B*A
  show (A + B)*(C + D)*(A - B)*(C - D)*A*B = (A + B)*(C + D)*(A - B)*(C - D)*B*A
  show std(conj(LONG*A*B)) = std(conj(LONG*B*A)), [LONG, A*B] = [LONG, B*A]
""".replace("LONG", "*".join(["A*C*D^H*B"] * 16))
CLAIMS = CLAIMS.replace("WORDS", " and ".join(f"symmetric(A^{n})" for n in range(1, 12)))


@pytest.fixture(scope="module")
def verdicts():
    return ds.prove_all(ds.parse_claims(CLAIMS))


@pytest.fixture(scope="module")
def report(verdicts):
    def evidence():
        yield ds.Check(HOSTILE, True, HOSTILE)
        yield ds.Counterexample({HOSTILE: ds.matrix("[eps]"), "S": ds.matrix("[x_1]")})

    evidence.__doc__ = HOSTILE
    options = {"expect": "refuted", "section": HOSTILE, "claims": ds.Given(HOSTILE)}
    options |= {"place": HOSTILE, "correction": HOSTILE}
    findings = [ds.statement("hostile", HOSTILE, **options)(evidence)()]
    findings += [Finding.of(verdict, "mine") for verdict in verdicts]
    findings[0] = replace(findings[0], of_paper=True)
    findings += ds.verify(["eta-example", "dlu-unpivoted", "lu-always", "lu-pivoted"])
    return document(HOSTILE, findings, precision_blocks(), proofs_for_report(findings, None))


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, text):
        self.text += text


def test_html_is_self_contained_typeset_and_escaped(report):
    text = html.render(report)
    page = Page(text)
    assert {"math", "mtable", "msup", "svg", "polyline"} <= page.tags
    assert not {"script", "link", "img", "iframe"} & page.tags
    assert not re.search(r"https?:|url\(|@import", text)
    anchors = {f"#{value}" for name, value in page.attributes if name == "id"}
    assert {value for name, value in page.attributes if name in ("href", "src")} <= anchors
    assert HOSTILE.partition("Aᵀ")[0] in page.text
    formulas = re.findall("<math.*?</math>", text)
    assert [
        x for x in formulas if re.search(r"\\|&#x", "".join(ElementTree.XML(x).itertext()))
    ] == []


def test_markdown_keeps_its_structure(report):
    text = markdown.render(report)
    assert "<script" not in text
    assert "[l](u)" not in text
    assert [line for line in text.splitlines() if line.startswith("# ")] == text.splitlines()[:1]
    (row,) = (line for line in text.splitlines() if line.startswith("| [") and "(#hostile)" in line)
    assert len(re.findall(r"(?<!\\)\|", row)) == 5
    image = ElementTree.XML(base64.b64decode(re.search(r"base64,(.*)\)", text)[1]))
    assert len(image.findall("{*}polyline")) == len(residuals())


def test_latex_is_ascii_and_runs_no_command_of_the_user(report):
    text = latex.render(report)
    assert text.isascii()
    assert r"\input" not in text
    assert r"\textbackslash{}input\{a\} 100\% \#1 \$a\_b" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles_with_the_provers_own_proofs(report, verdicts, tmp_path):
    own = [f"\\[{v.statement(latex=True)}\\]" for v in verdicts[:2]]
    own += [v.proof(latex=True) for v in verdicts if v.certificate]
    end = r"\end{document}"
    (tmp_path / "r.tex").write_text(latex.render(report).replace(end, "\n".join([*own, end])))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "r.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert run.returncode == 0, run.stdout[-2000:]
    assert not re.findall(
        b"Missing character.*|Overfull .hbox.*", (tmp_path / "r.log").read_bytes()
    )


def test_the_plotted_residuals_follow_the_precision():
    for row in residuals().values():
        assert all(0 < residual < 10.0**-dps for dps, residual in zip(PRECISIONS, row, strict=True))
        assert row == sorted(row, reverse=True)
