"""The boundary between the kernel, which knows nothing of dualsym, and its callers."""

import os
from pathlib import Path

from dualsym.errors import InvalidInput
from dualsym.prover.claim import Claim
from dualsym.prover.kernel import certificate
from dualsym.prover.kernel.polynomials import Rejected
from dualsym.prover.reading import read_limited


def certificate_source(given: str | os.PathLike[str]) -> tuple[str, str]:
    """The text of a certificate that was given as text or as a path, and a name for it."""
    if isinstance(given, str) and given.lstrip().startswith("{"):
        return given, "certificate"
    return read_limited(given, certificate.MAX_CHARACTERS), os.fspath(given)


def replay(text: str, name: str) -> Claim:
    try:
        statement = certificate.check(text)
    except Rejected as error:
        raise InvalidInput(f"{name} is rejected: {error}") from None
    return Claim(Path(name).stem, "", statement)
