"""Findings counted. The paper's are never counted together with others."""

from collections import Counter
from collections.abc import Iterator, Sequence

from dualsym.documents.blocks import Block, Paragraph, Span, Table
from dualsym.documents.notebook import Displayed
from dualsym.documents.prose import prose
from dualsym.prover.display import assignments
from dualsym.verification.finding import (
    VERDICTS,
    Finding,
    verdict_line,
)

OWN_EXAMPLES = "These are not from the paper; their refutations are our own examples."


def counts(findings: Sequence[Finding]) -> str:
    counter = Counter(finding.verdict for finding in findings)
    return ", ".join(f"{counter[verdict]} {verdict}" for verdict in VERDICTS if counter[verdict])


def summary(findings: Sequence[Finding]) -> str:
    surprises = sum(not finding.as_expected for finding in findings)
    return f"{counts(findings)}; {f'{surprises} not' if surprises else 'all'} as expected"


def apart(findings: Sequence[Finding]) -> tuple[list[Finding], list[Finding]]:
    """The paper's, and the others."""
    return [f for f in findings if f.of_paper], [f for f in findings if not f.of_paper]


def by_section(findings: Sequence[Finding]) -> dict[str, list[Finding]]:
    sections: dict[str, list[Finding]] = {}
    for finding in findings:
        sections.setdefault(finding.section, []).append(finding)
    return sections


class Findings(Displayed, list[Finding]):
    """A list, which a notebook shows as tables."""

    def _blocks(self) -> Iterator[Block]:
        paper, others = apart(self)
        groups = ({"The paper": paper} if paper else {}) | by_section(others)
        for name, members in groups.items():
            yield Paragraph([Span("strong", name), f": {summary(members)}"])
            rows = [
                [
                    [Span("code", f.id)],
                    verdict_line(f),
                    prose(f.title),
                    assignments(f.counterexample),
                ]
                for f in members
            ]
            yield Table(["id", "verdict", "statement", "counterexample"], [0.25] * 4, rows)
