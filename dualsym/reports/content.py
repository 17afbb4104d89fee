"""What a report says."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from dualsym import __version__
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.typesetting import latex
from dualsym.prover.kernel.grammar import matches
from dualsym.prover.kernel.sizes import NAME
from dualsym.prover.outline import outline
from dualsym.prover.printing import LATEX
from dualsym.reports.document import (
    Block,
    Bullets,
    Document,
    Formulas,
    Heading,
    Line,
    Paragraph,
    Span,
    Table,
)
from dualsym.verification.finding import Finding, Step, mark, summary

MEANINGS = {
    "proved": "True at every size: by certificates that the kernel replayed, by identities in one "
    "generic pair of indices, and by the classical theorems listed as given.",
    "proved-at-sizes": "True for generic entries at the listed sizes only.",
    "refuted": "False at an exact counterexample.",
    "reproduced": "The computation was run, and every check holds.",
    "undecided": "Neither proved nor refuted.",
    "failed": "Part of the evidence is false, or could not be computed.",
}
READING_GUIDE = (
    "In a statement, “let” means for all and “find” means there is; “take” gives the witness. "
    "A “given” line is a hypothesis that an inverse exists. The subscripts s and i mark the "
    "standard and ε parts, and † the Moore-Penrose inverse."
)


def document(title: str, findings: Sequence[Finding], extra: Iterable[Block] = ()) -> Document:
    """An overview, then the `extra` blocks, then every entry in full."""
    verdicts = {finding.verdict for finding in findings}
    legend: list[list[Line]] = [
        [[Span("verdict", v)], [text]] for v, text in MEANINGS.items() if v in verdicts
    ]
    sections = [(name, list(group)) for name, group in groupby(findings, lambda f: f.section)]
    blocks: list[Block] = [
        Paragraph(
            [Span("strong", f"{summary(findings)}."), f" Computed by dualsym {__version__}."]
        ),
        Table(["verdict", "meaning"], [0.2, 0.8], legend),
        Paragraph([READING_GUIDE]),
        Heading(1, ["Overview"]),
    ]
    for name, members in sections:
        rows = [[[Span("entry", f.id)], _verdict(f), _gist(f)] for f in members]
        blocks += [
            Heading(2, [name]),
            Table(["id", "verdict", "statement"], [0.36, 0.14, 0.5], rows),
        ]
    blocks += extra
    present = {finding.id for finding in findings}
    for name, members in sections:
        blocks.append(Heading(1, [name]))
        blocks += [block for finding in members for block in _in_full(finding, present)]
    return Document(title, blocks)


def _verdict(finding: Finding) -> Line:
    surprise = [] if finding.as_expected else [f" (expected {finding.expected})"]
    return [Span("verdict", finding.verdict), *surprise]


def _gist(finding: Finding) -> Line:
    has_notes = any(step.verdict is not None and step.verdict.notes for step in finding.steps)
    caveats = {" (uses classical theorems)": finding.given, " (see its notes)": has_notes}
    return [finding.title, *(text for text, applies in caveats.items() if applies)]


def _in_full(finding: Finding, present: set[str]) -> Iterator[Block]:
    yield Heading(2, [Span("code", finding.id), " ", *_verdict(finding)], anchor=finding.id)
    if finding.title:
        yield Paragraph([Span("strong", finding.title)])
    if finding.remark:
        yield Paragraph([finding.remark])
    if finding.counterexample:
        values: Line = [
            x for item in finding.counterexample.items() for x in (", ", _assignment(*item))
        ]
        yield Paragraph([Span("strong", "Counterexample: "), *values[1:]])
    if finding.fixed:
        fixed = Span("entry" if finding.fixed in present else "code", finding.fixed)
        yield Paragraph([Span("strong", "Corrected: "), f"{finding.fixed_title} (", fixed, ")"])
    if finding.given:
        yield Paragraph([Span("strong", "Taken as given:")])
        yield Bullets([[theorem] for theorem in finding.given])
    for step in finding.steps:
        yield from _step(step, finding)
    if finding.checks:
        yield Paragraph([Span("strong", "Checks:")])
        yield Bullets(
            [
                [Span("code", mark(c.holds)), f" {c.label}", f": {c.detail}" if c.detail else ""]
                for c in finding.checks
            ]
        )


def _assignment(name: str, value: Matrix) -> Span:
    """A name or a symbol that a user chose freely is no safe LaTeX, so it stays text."""
    if value.free_symbols or not matches(NAME, name):
        return Span("code", f"{name} = {value}")
    letter = LATEX.scalar(name) if name == "eta" else LATEX.name(name)
    typeset = latex(value).replace(r"\epsilon", r"\varepsilon")
    return Span("math", f"{letter} = {typeset}")


def _step(step: Step, finding: Finding) -> Iterator[Block]:
    if step.claim is None:
        return
    is_whole_entry = step.claim.id == finding.id and len(finding.steps) == 1
    line: Line = [Span("strong", f"{step.outcome.capitalize()}.")]
    if not is_whole_entry:
        line = [*line, f" {step.title} (", Span("code", step.claim.id), ")"]
    yield Paragraph(line)
    yield Formulas(outline(step.claim, latex=True))
    if step.details:
        yield Bullets([[detail] for detail in step.details])
