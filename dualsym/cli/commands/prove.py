"""Decide the claims in .claims files: proved for every size, refuted, or undecided."""

from __future__ import annotations

import argparse
import json
import textwrap
from collections import Counter
from typing import TYPE_CHECKING

from dualsym.errors import InvalidInput

if TYPE_CHECKING:
    from dualsym.prover import Claim, Verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--certificates", metavar="DIR", help="write each proof to DIR/ID.json")
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="for each claim (20)")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="use N processes")
    parser.add_argument("--json", action="store_true", help="print one JSON list")
    parser.add_argument("--proof", action="store_true", help="print each proof, step by step")


def run(arguments: argparse.Namespace) -> int:
    from dualsym.cli.batch import Progress, make_directory, workers, write_certificate
    from dualsym.prover import load_claims, prove_all
    from dualsym.prover.api import DEFAULT_TIMEOUT

    claims = [claim for path in arguments.files for claim in load_claims(path)]
    if arguments.certificates:
        _require_distinct_ids(claims)
    timeout = DEFAULT_TIMEOUT if arguments.timeout is None else arguments.timeout
    directory = make_directory(arguments.certificates) if arguments.certificates else None
    with workers(arguments.jobs, len(claims)) as executor, Progress(len(claims)) as progress:

        def on_verdict(verdict: Verdict) -> None:
            progress.advance()
            if directory:
                write_certificate(directory, verdict)

        verdicts = prove_all(claims, timeout=timeout, executor=executor, progress=on_verdict)
    if arguments.json:
        print(json.dumps([verdict.to_json() for verdict in verdicts], indent=1))
    else:
        _print_table(verdicts, arguments.proof)
    return 0 if all(verdict.as_expected for verdict in verdicts) else 1


def _require_distinct_ids(claims: list[Claim]) -> None:
    """Ids name the certificate files, and some file systems ignore case."""
    for claim_id, count in Counter(claim.id.casefold() for claim in claims).items():
        if count > 1:
            raise InvalidInput(f"{count} claims would be written to {claim_id}.json; rename them")


def _print_table(verdicts: list[Verdict], with_proofs: bool) -> None:
    width = max(len(verdict.id) for verdict in verdicts)
    for verdict in verdicts:
        row = f"{verdict.id:{width}}  {verdict.status:9}  {verdict.seconds:5.2f} s"
        surprise = "" if verdict.as_expected else f"  (expected {verdict.claim.expected})"
        print(f"{row}  {verdict.claim.title}".rstrip() + surprise)
        proof = [verdict.proof()] if with_proofs and verdict.certificate else []
        for text in (*verdict.details(), *proof):
            print(textwrap.indent(text, "    "))
    counts = Counter(verdict.status for verdict in verdicts)
    surprises = sum(not verdict.as_expected for verdict in verdicts)
    tally = ", ".join(f"{counts[s]} {s}" for s in ("proved", "refuted", "undecided") if counts[s])
    print(f"{tally}; {f'{surprises} not' if surprises else 'all'} as expected")
