"""Matrix literals such as "[2 + eps, 1/3; i, sqrt(x)]", alone or in MATLAB-style assignments."""

from typing import Any

from lark import Token

from dualsym.errors import InvalidInput
from dualsym.notation.expressions import Meaning, evaluated
from dualsym.notation.tokens import CLOSING, OPENING, Source, plain, split, start, touch
from dualsym_numeric.arithmetic import Field

_STARTS = {"NUMBER", "NAME", "_OPEN"}
_ENDS = {"NUMBER", "NAME", "_CLOSE"}
_NO_BRACKETS = "a matrix stands in square brackets; write it as [1, 2; 3, 4]"


def _split_at_spaces(tokens: list[Token], meaning: Meaning) -> list[list[Token]]:
    """As MATLAB does: `1 -2` is two entries, and `1 - 2` is one."""
    entries, depth = [[tokens[0]]], int(tokens[0].type in OPENING)
    for place, token in enumerate(tokens[1:], 1):
        previous, following = tokens[place - 1], tokens[place + 1 : place + 2]
        sign = token.type in ("PLUS", "MINUS") and following and touch(token, following[0])
        ended = previous.type in _ENDS and previous not in meaning.functions
        if depth == 0 and ended and not touch(previous, token) and (token.type in _STARTS or sign):
            entries.append([])
        entries[-1].append(token)
        depth += (token.type in OPENING) - (token.type in CLOSING)
    return entries


def _row(source: Source, tokens: list[Token], meaning: Meaning) -> list[list[Token]]:
    cells = list(split(tokens, "_COMMA"))
    if len(cells) > 1 and not cells[-1]:
        cells.pop()
    if not all(cells):
        raise source.error(start(tokens[0]), "this row has an empty entry; write 0 for a zero")
    entries = [_split_at_spaces(cell, meaning) for cell in cells]
    if len(cells) == 1:
        return entries[0]
    for cell in entries:
        if len(cell) > 1:
            raise source.error(
                start(cell[1][0]),
                "this row has commas, so the space here is ambiguous; write a comma, a *, or a "
                "space on both sides of a sign",
            )
    return cells


def _rows(source: Source, inner: list[Token]) -> list[list[Token]]:
    if next((token.type for token in inner if token.type != "ROW"), None) != "BEGIN":
        return [row for row in split(inner, "ROW") if row]
    # Rows in brackets of their own, as Python and NumPy print them.
    rows: list[list[Token]] = []
    inside = False
    for previous, token in zip([None, *inner], inner, strict=False):
        if previous == "]" and token == "[":
            raise source.error(
                start(token), "blocks side by side are not read; write the entries out"
            )
        if token.type == ("END" if inside else "BEGIN"):
            rows += [] if inside else [[]]
            inside = not inside
        elif inside and token != "\n":
            rows[-1].append(token)
        elif token.type not in ("ROW", "_COMMA"):
            raise source.error(start(token), f"{token!s:.40} is outside a row; put it in one")
    return rows


def _bracketed(source: Source, inner: list[Token], meaning: Meaning) -> Any:
    rows = _rows(source, inner)
    cells = [_row(source, row, meaning) if row else [] for row in rows]
    for number, (row, entries) in enumerate(zip(rows, cells, strict=True), 1):
        if len(entries) != len(cells[0]):
            raise source.error(
                start(row[0]) if row else 0,
                f"row {number} has {len(entries)} entries and row 1 has {len(cells[0])}; give "
                "every row the same number",
            )
    return meaning.bracketed(
        [[evaluated(source, entry, meaning) for entry in row] for row in cells]
    )


def _matrix_expression(source: Source, tokens: list[Token], meaning: Meaning, named: bool) -> Any:
    """Scalars may stand around the brackets, as in `[1, 0] + eps*[0, 1]`, or alone with a name."""
    outer: list[Token] = []
    depth = opening = 0
    for place, token in enumerate(tokens):
        if token.type == "BEGIN" and not depth:
            opening = place
        elif token.type == "END" and depth == 1:
            outer.append(Token("MATRIX", "a matrix", start(tokens[opening])))
            outer[-1].value = _bracketed(source, tokens[opening + 1 : place], meaning)
        elif not depth:
            outer.append(token)
        depth = max(depth + (token.type == "BEGIN") - (token.type == "END"), 0)
    if depth:
        raise source.error(start(tokens[opening]), "this [ is never closed; add a ]")
    if not any(token.type == "MATRIX" for token in outer):
        if named:
            return meaning.bracketed([[evaluated(source, outer, meaning)]])
        raise source.error(start(tokens[0]), _NO_BRACKETS)
    return outer[0].value if len(outer) == 1 else evaluated(source, outer, meaning)


def assignments(
    text: str, field: Field | None, meaning: Meaning, names_are_symbols: bool
) -> dict[str, Any]:
    """The matrices of `A = [...]; B = [...]`, by name. A single one may have none."""
    source = Source(plain(text))
    tokens = source.tokens(field)
    # A line that ends in = or in an operator goes on.
    joined = ("EQUALS", "PLUS", "MINUS", "_TIMES")
    tokens = [
        t
        for p, t in zip([None, *tokens], tokens, strict=False)
        if not (t == "\n" and p and p.type in joined)
    ]
    found: dict[str, Any] = {}
    for statement in filter(None, split(tokens, "ROW", "_COMMA")):
        named = len(statement) > 2 and [t.type for t in statement[:2]] == ["NAME", "EQUALS"]
        name = str(statement[0]) if named else ""
        statement = statement[2:] if named else statement
        used = next((t for t in statement if t.type == "NAME" and t in found), None)
        if used and not names_are_symbols:
            message = f"{used} was given a value above, which is not put in; write the entries out"
            raise source.error(start(used), message)
        value = _matrix_expression(source, statement, meaning, named)
        if found and (name in found or "" in (name, *found)):
            message = "a second matrix starts here; give each its own name, as in A_s = [...]"
            raise source.error(start(statement[0]), message)
        found[name] = value
    if not found:
        raise InvalidInput(_NO_BRACKETS)
    return found
