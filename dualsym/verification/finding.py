"""The verdict on one entry, with all that it rests on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from dualsym.algebra.matrix import Matrix
from dualsym.errors import InvalidInput
from dualsym.prover import Claim, Verdict
from dualsym.verification.checks import Check

JSON_FORMAT = 1
VERDICTS = ("proved", "proved-at-sizes", "refuted", "reproduced", "undecided", "failed")
Method = Literal["certificate", "counterexample", "search", "entrywise", "given", "derivation"]
_OUTCOMES = {
    "certificate": "proved by a certificate",
    "counterexample": "refuted",
    "entrywise": "proved entrywise",
    "given": "taken as given",
    "derivation": "derived",
}


@dataclass(frozen=True)
class Step:
    """One part of an argument. `holds` says whether it did its job, and is None if undecided."""

    method: Method
    title: str
    holds: bool | None
    claim: Claim | None = None
    details: tuple[str, ...] = ()
    verdict: Verdict | None = None  # the prover's, where it was asked

    @classmethod
    def of(cls, verdict: Verdict) -> Step:
        methods: dict[str, Method] = {"proved": "certificate", "refuted": "counterexample"}
        wants_refutation = verdict.claim.expected == "refuted"
        holds = None if verdict.status == "undecided" else bool(verdict) != wants_refutation
        method, claim = methods.get(verdict.status, "search"), verdict.claim
        return cls(
            method, claim.title, holds, claim, tuple(verdict.details(repairs=False)), verdict
        )

    @property
    def outcome(self) -> str:
        if self.holds is None:
            return "undecided"
        if self.holds:
            return _OUTCOMES[self.method]
        return "failed" if self.verdict is None else f"{self.verdict.status}, against expectation"

    def to_json(self) -> dict[str, Any]:
        stated = {"id": self.claim.id, "statement": str(self.claim)} if self.claim else {}
        about = {"method": self.method, "title": self.title, "holds": self.holds}
        return stated | about | {"details": list(self.details)}


@dataclass(frozen=True)
class Finding:
    """The verdict on one entry. "failed" means that part of its evidence is false, or raised."""

    id: str
    title: str
    verdict: str
    expected: str
    seconds: float
    checks: tuple[Check, ...] = ()
    counterexample: Mapping[str, Matrix] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    section: str = ""
    remark: str = ""
    fixed: str = ""  # the id of the true statement that stands beside a false one
    fixed_title: str = ""

    @classmethod
    def of(cls, verdict: Verdict, section: str = "") -> Finding:
        """A claim that is an entry by itself."""
        claim = verdict.claim
        return cls(
            claim.id,
            claim.title,
            verdict.status,
            claim.expected,
            verdict.seconds,
            counterexample=verdict.counterexample or {},
            steps=(Step.of(verdict),),
            section=section,
        )

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expected

    @property
    def given(self) -> tuple[str, ...]:
        """The classical theorems that are used without proof."""
        return tuple(step.title for step in self.steps if step.method == "given")

    def to_json(self) -> dict[str, Any]:
        record = {
            "format": JSON_FORMAT,
            "id": self.id,
            "title": self.title,
            "section": self.section,
            "verdict": self.verdict,
            "expected": self.expected,
            "seconds": round(self.seconds, 4),
            "given": list(self.given),
            "steps": [step.to_json() for step in self.steps],
            "checks": [vars(check) for check in self.checks],
        }
        if self.verdict == "refuted":
            record["counterexample"] = {name: str(m) for name, m in self.counterexample.items()}
        optional = {"fixed": self.fixed, "remark": self.remark}
        return record | {key: text for key, text in optional.items() if text}

    def __bool__(self) -> bool:
        raise InvalidInput("a finding is neither true nor false; use .as_expected or .verdict")


def mark(holds: bool | None) -> str:
    return {True: "ok", False: "NOT", None: "?"}[holds]


def summary(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.verdict for finding in findings)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
    surprises = sum(not finding.as_expected for finding in findings)
    return f"{tally}; {f'{surprises} not' if surprises else 'all'} as expected"
