"""Run the catalogue of verified statements.

Prints a line an entry, and exits with 1 if any verdict is not the expected one.
"""

from __future__ import annotations

import argparse
import json
from collections import Counter
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dualsym.verification.entry import Finding

JSON_FORMAT = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "ids", nargs="*", metavar="ID", help="entries to run in full (default: all)"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON list")
    parser.add_argument("--list", action="store_true", help="list the entries without running them")
    parser.add_argument("--catalogue", metavar="PATH", help="a file or folder of your own entries")


def _record(finding: Finding) -> dict[str, Any]:
    record = {
        "format": JSON_FORMAT,
        "id": finding.id,
        "title": finding.title,
        "verdict": finding.verdict,
        "expected": finding.expected,
        "seconds": round(finding.seconds, 4),
        "checks": [vars(check) for check in finding.checks],
    }
    if finding.counterexample:
        record["counterexample"] = {name: str(m) for name, m in finding.counterexample.items()}
    return record


def _show(finding: Finding, width: int, in_full: bool) -> None:
    surprise = "" if finding.as_expected else f"  SURPRISE: expected {finding.expected}"
    verdict = f"{finding.verdict:10} {finding.seconds:5.2f} s"
    print(f"{finding.id:{width}}  {verdict}  {finding.title}{surprise}")
    for name, witness in finding.counterexample.items():
        print(f"    {name} = {witness}")
    for check in finding.checks:
        if in_full or not check.holds:
            detail = f": {check.detail}" if check.detail else ""
            print(f"    {'ok  ' if check.holds else 'NOT '}{check.label}{detail}")


def run(arguments: argparse.Namespace) -> int:
    from dualsym.verification.catalogue import find_entries

    entries = find_entries(arguments.ids, arguments.catalogue)
    width = max(len(entry.id) for entry in entries)
    if arguments.list:
        print("\n".join(f"{entry.id:{width}}  {entry.title}" for entry in entries))
        return 0
    findings = []
    for entry in entries:
        findings.append(entry())
        if not arguments.json:
            _show(findings[-1], width, in_full=bool(arguments.ids))
    surprises = sum(not finding.as_expected for finding in findings)
    if arguments.json:
        print(json.dumps(list(map(_record, findings)), indent=2))
    else:
        counts = Counter(finding.verdict for finding in findings)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
        print(f"{tally}; {f'{surprises} not as expected' if surprises else 'all as expected'}")
    return 1 if surprises else 0
