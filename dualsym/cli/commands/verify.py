"""Run the catalogue of verified statements.

Prints a table by section, and exits with 1 if any verdict is not the expected one.
"""

from __future__ import annotations

import argparse
import json
import os
from functools import cache, partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dualsym.verification.entry import Entry
    from dualsym.verification.finding import Finding

MOST_DEFAULT_JOBS = 4  # each worker first loads the catalogue, so more gain little


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "ids", nargs="*", metavar="ID", help="entries to run in full (default: all)"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON list")
    parser.add_argument("--list", action="store_true", help="list the entries without running them")
    parser.add_argument("--catalogue", metavar="PATH", help="a file or folder of your own entries")
    parser.add_argument("--report", metavar="FILE", help="write a report: .html, .md or .tex")
    parser.add_argument("--certificates", metavar="DIR", help="write each to DIR/CLAIM.json")
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="for each claim (20)")
    parser.add_argument("--jobs", type=int, metavar="N", help="use N processes")


def run(arguments: argparse.Namespace) -> int:
    from dualsym.cli.batch import certificate_folder, write_certificate
    from dualsym.reports.files import check_report_path
    from dualsym.reports.terminal import table
    from dualsym.verification.catalogue import find_entries

    entries = find_entries(arguments.ids, arguments.catalogue)
    if arguments.list:
        width = max(len(entry.id) for entry in entries)
        print("\n".join(f"{entry.id:{width}}  {entry.title}".rstrip() for entry in entries))
        return 0
    if arguments.report is not None:
        check_report_path(arguments.report)
    claims = dict.fromkeys(claim for entry in entries for claim in entry.all_claims())
    folder = certificate_folder(arguments.certificates, claims)
    findings = _findings(entries, arguments)
    if arguments.json:
        print(json.dumps([finding.to_json() for finding in findings], indent=1))
    else:
        print("\n".join(table(findings, in_full=bool(arguments.ids))))
    if folder:
        steps = (step for finding in findings for step in finding.steps)
        for verdict in {s.verdict.id: s.verdict for s in steps if s.verdict is not None}.values():
            write_certificate(folder, verdict)
    if arguments.report is not None:
        _write_report(arguments.report, findings, arguments.catalogue)
    return 0 if all(finding.as_expected for finding in findings) else 1


def _findings(entries: list[Entry], arguments: argparse.Namespace) -> list[Finding]:
    from dualsym.cli.batch import results, workers
    from dualsym.prover.api import DEFAULT_TIMEOUT
    from dualsym.prover.budget import check_timeout

    timeout = DEFAULT_TIMEOUT if arguments.timeout is None else arguments.timeout
    check_timeout(timeout)
    jobs = arguments.jobs
    if jobs is None:
        # A user's script may not expect to be loaded more than once.
        is_long = not arguments.ids and arguments.catalogue is None
        jobs = min(os.cpu_count() or 1, MOST_DEFAULT_JOBS) if is_long else 1
    ids = [entry.id for entry in entries]
    with workers(jobs, len(entries)) as executor:
        if executor is None:
            return results("dualsym, verifying", ids, lambda entry: entry(timeout), entries, None)
        task = partial(_run_in_worker, arguments.catalogue, timeout)
        return results("dualsym, verifying", ids, task, ids, executor)


@cache
def _worker_entries(catalogue: str | None) -> dict[str, Entry]:
    """An entry's function cannot be sent to another process, so each finds its own."""
    from dualsym.verification.catalogue import find_entries

    return {entry.id: entry for entry in find_entries((), catalogue)}


def _run_in_worker(catalogue: str | None, timeout: float, entry_id: str) -> Finding:
    return _worker_entries(catalogue)[entry_id](timeout)


def _write_report(path: str, findings: list[Finding], catalogue: str | None) -> None:
    from dualsym.reports.content import document
    from dualsym.reports.files import write_report
    from dualsym.reports.precision import precision_blocks
    from dualsym.verification.catalogue import title_of

    write_report(path, document(title_of(catalogue), findings, precision_blocks()))
