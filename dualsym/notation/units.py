"""What j means in a file: to MATLAB and Python it is the imaginary unit, and here a quaternion."""

import re

from dualsym_numeric.arithmetic import Field

_LONE_J = re.compile(r"(?<![\w.])j(?!\w)")
_UNITS = {name: re.compile(rf"(?<![^\W\d]){name}(?!\w)") for name in "ik"}
_HEADER = re.compile(r"\s*+\w[,;\t ]++\w(?<!\d)[^\d\n]*\n")
_PROSE = re.compile(r"\W*[^\W\d]{3,}\s+\w")


def _numeric_lines(text: str) -> str:
    lines = re.sub("[%#].*", "", text).split("\n")
    return "\n".join(
        line for line in lines if re.search(r"[\d\[\]]", line) and not _PROSE.match(line)
    )


def with_j_settled(text: str, field: Field | None) -> tuple[str, Field | None]:
    """The text and its field. Only a k, or an i beside a plain j, shows quaternions."""
    if field == "complex":
        return _LONE_J.sub("i", text), field
    if field is not None or "j" not in text:
        return text, field
    numeric = _numeric_lines(text)
    if _UNITS["k"].search(numeric) or (_LONE_J.search(numeric) and _UNITS["i"].search(numeric)):
        return text, "quaternion"
    # Written as 1j, it is refused as ambiguous, with its place in the file.
    header = _HEADER.match(text)
    start = header.end() if header else 0
    return text[:start] + _LONE_J.sub("1j", text[start:]), None
