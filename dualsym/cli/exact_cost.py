"""A forecast of what exact arithmetic costs on a large table, given before the work starts."""

import math
import os
import re
from pathlib import Path

from dualsym.algebra.matrix import Matrix
from dualsym.algebra.value import dual_of
from dualsym.notation.tokens import NUMBER

# Processor seconds for a dense 100×100 table with five digits to an entry, residuals included.
# The time grows about as the fourth power of the size, and in step with the digits.
_SECONDS = {"qr": 150.0, "lu": 3.0, "cholesky": 10.0, "det": 1.5}
_OTHER_SECONDS = 1.0
_LONG_WAIT = 5
_SAMPLE_BYTES, _LARGE_FILE = 2**16, 2**20
_UNITS = (("days", 86400), ("hours", 3600), ("minutes", 60), ("seconds", 1))


def _forecast(kind: str, size: float, digits: float, subject: str) -> str | None:
    seconds = _SECONDS.get(kind, _OTHER_SECONDS) * (size / 100) ** 4 * digits / 5
    if seconds < _LONG_WAIT:
        return None
    unit, length = next((unit, length) for unit, length in _UNITS if seconds >= 2 * length)

    def rough(number: float) -> str:
        return f"{float(f'{number:.1g}'):,.0f}"

    return (
        f"{kind} of {subject} is computed exactly, with numbers of some {rough(size * digits)} "
        f"digits, which may take {rough(seconds / length)} {unit} or so; --backend float is far "
        "quicker, and --backend mp keeps 50 digits"
    )


def before_reading(kind: str, path: str) -> str | None:
    """From the start of a text file so large that reading it exactly is itself a wait."""
    try:
        if not Path(path).is_file() or (length := os.path.getsize(path)) < _LARGE_FILE:
            return None
        with Path(path).open("rb") as file:
            sample = file.read(_SAMPLE_BYTES)
    except (OSError, ValueError):
        return None
    numbers = re.findall(NUMBER.encode(), sample)
    if b"\0" in sample or sample.lstrip()[:1] == b"{" or not numbers:
        return None
    count = len(numbers) * length / len(sample)
    digits = sum(len(re.sub(rb"[eE].*|\.", b"", n).strip(b"0")) for n in numbers) / len(numbers)
    # A tall table is as cheap as its short side, which whole lines show.
    width = len(numbers) / sample.count(b"\n") if b"\n" in sample else math.sqrt(count)
    size = math.sqrt(count) if b"%MatrixMarket" in sample else min(width, count / width)
    return _forecast(kind, size, digits, f"about {float(f'{count:.2g}'):,.0f} numbers")


def before_computing(kind: str, A: Matrix) -> str | None:
    if A.backend != "exact" or 0 in A.shape:
        return None
    entries = [entry for part in dual_of(A).std.parts for entry in part.flat]
    bits = sum(entry.height_bits() for entry in entries if hasattr(entry, "height_bits") and entry)
    digits = bits * math.log10(2) / math.prod(A.shape)
    return _forecast(kind, min(A.shape), digits, "this {}×{} matrix".format(*A.shape))
