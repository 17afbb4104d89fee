"""Decide statements about matrices: a certificate for every size, or an exact counterexample."""

from dualsym.prover.api import check_certificate, prove, prove_all
from dualsym.prover.claim import Claim
from dualsym.prover.language.files import load_claims, parse_claims
from dualsym.prover.verdict import Verdict

__all__ = [
    "Claim",
    "Verdict",
    "check_certificate",
    "load_claims",
    "parse_claims",
    "prove",
    "prove_all",
]
