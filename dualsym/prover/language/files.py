"""Read `.claims` text into claims."""

import os
import re
from collections.abc import Iterator
from typing import Any

from dualsym.files.text import read_text
from dualsym.prover.claim import Claim
from dualsym.prover.language import syntax
from dualsym.prover.language.builder import ClaimBuilder
from dualsym.prover.language.expressions import size_of
from dualsym.prover.language.nodes import MAX_FILE, MAX_LINE, ClaimError, Node, error_at

KEYWORDS = ("claim", "over", "let", "define", "assume", "have", "find", "show", "expect")

# An id also names a certificate file, so it has no slash and does not start with a dot.
_HEADER = re.compile(r"""\s*claim\s+(\w[\w.-]{0,99})\s*(?:["“”](.*)["“”])?\s*""")
_CODE = re.compile(r"""(?:[^#"“”]|["“”][^"“”]*["“”]|["“”])*""")


def load_claims(path: str | os.PathLike[str]) -> list[Claim]:
    """The claims in a `.claims` file, in order."""
    return parse_claims(read_text(path, limit=4 * MAX_FILE), os.fspath(path))


def parse_claims(text: str, source: str = "<text>") -> list[Claim]:
    """The claims in `.claims` text. Error messages call the text `source`."""
    if not isinstance(text, str):
        raise ClaimError(f"expected the text of a claim, not {type(text).__name__}")
    if len(text) > MAX_FILE:
        raise error_at(source, f"a file of claims is limited to {MAX_FILE} characters")
    claims: list[Claim] = []
    builder = None
    ids: set[str] = set()
    for number, line in _logical_lines(text, source):
        indent = len(line) - len(line.lstrip())
        keyword = line.split(maxsplit=1)[0]
        at = Node("line", place=f"{source}:{number}:{indent + 1}")
        if keyword not in KEYWORDS:
            raise at.error(f"a line starts with one of {', '.join(KEYWORDS)}, not {keyword[:20]!r}")
        if keyword == "claim":
            claims += [builder.build()] if builder else []
            builder = _start_claim(line, ids, at)
        elif builder is None:
            raise at.error('a claim starts with a line such as: claim my-id "A title"')
        else:
            rest = line.replace(keyword, " " * len(keyword), 1)
            _add_line(builder, keyword, syntax.parse(_GRAMMAR[keyword], rest, source, number), at)
    if builder is None:
        raise error_at(source, "there is no claim here")
    return [*claims, builder.build()]


def _logical_lines(text: str, source: str) -> Iterator[tuple[int, str]]:
    """Lines without comments. One with an open bracket or a last operator goes on in the next."""
    start, pending, depth = 0, "", 0
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        if len(pending) + len(line) > MAX_LINE:
            place = f"{source}:{start if pending else number}:1"
            raise error_at(place, f"a line is limited to {MAX_LINE} characters")
        code = _without_comment(line.replace("\ufeff", " ")).rstrip()
        first = code.split(maxsplit=1)[:1]
        if pending and first and first[0] in KEYWORDS:
            yield start, pending
            pending = ""
        if pending:
            pending += "\n" + code
        elif code:
            start, pending, depth = number, code, 0
        depth += sum(map(code.count, "([")) - sum(map(code.count, ")]"))
        goes_on = first != ["claim"] and (depth > 0 or code.endswith(tuple("+-−*=,")))
        if code and not goes_on:
            yield start, pending
            pending = ""
    if pending:
        yield start, pending


def _without_comment(line: str) -> str:
    code = _CODE.match(line)
    return code[0] if code else line


def _start_claim(line: str, ids: set[str], at: Node) -> ClaimBuilder:
    header = _HEADER.fullmatch(line)
    if header is None:
        raise at.error('expected an id and an optional title, as in: claim my-id "A title"')
    if header[1] in ids:
        raise at.error(f"there is already a claim {header[1]}")
    ids.add(header[1])
    return ClaimBuilder(header[1], header[2] or "", at)


_GRAMMAR = {
    **dict.fromkeys(("over", "expect"), "words"),
    **dict.fromkeys(("let", "find"), "declaration"),
    **dict.fromkeys(("assume", "have", "show"), "formulas"),
    "define": "definition",
}


def _add_line(builder: ClaimBuilder, keyword: str, parsed: Any, at: Node) -> None:
    if keyword == "over":
        builder.over(parsed, at)
    elif keyword == "expect":
        builder.expect(" ".join(parsed), at)
    elif keyword == "define":
        name, value = parsed
        builder.define(name.arguments[0], value, name)
    elif keyword in ("let", "find"):
        names, rows, cols, properties, witness = parsed
        if witness and keyword == "let":
            raise witness.error("'let' means for all; to name a value, use 'define'")
        if witness and len(names) > 1:
            raise witness.error("a witness belongs to one matrix; use one 'find' line for each")
        shape = (size_of(rows), size_of(cols))
        for name in names:
            builder.declare(keyword, name.arguments[0], shape, properties, name, witness)
    else:
        for formula in parsed:
            builder.state(keyword, formula)
