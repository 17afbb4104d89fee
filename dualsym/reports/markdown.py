"""Markdown with tables, and with mathematics between dollar signs."""

import re
from base64 import b64encode
from collections.abc import Iterable
from html import escape

from dualsym.reports.document import (
    Block,
    Bullets,
    Document,
    Formulas,
    Heading,
    Line,
    Paragraph,
    Span,
    Table,
    one_line,
)
from dualsym.reports.svg import svg

_SVG_NAMESPACE = 'xmlns="http://www.w3.org/2000/svg"'


def render(document: Document) -> str:
    return "\n\n".join([f"# {_text(document.title)}", *map(_block, document.blocks)]) + "\n"


def _text(text: str) -> str:
    return escape(re.sub(r"[\\`*_\[\]#|$~]", r"\\\g<0>", one_line(text)), quote=False)


def _span(span: Span) -> str:
    if span.kind == "math":
        return f"${span.text}$"
    if span.kind in ("code", "entry"):
        return f"`{span.text}`" if re.fullmatch(r"[\w.-]+", span.text) else _text(span.text)
    # Emphasis cannot end in a space.
    return f"**{_text(span.text).strip()}**" + " " * span.text.endswith(" ")


def _line(line: Line) -> str:
    text = "".join(_text(part) if isinstance(part, str) else _span(part) for part in line).strip()
    # At the start of a line these would begin a list or a rule.
    return re.sub(r"^(\d*)([-+]|[.)](?= ))", r"\1\\\2", text)


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _block(block: Block) -> str:
    match block:
        case Heading(level, line):
            return f"{'#' * (level + 1)} {_line(line)}"
        case Paragraph(line):
            return _line(line)
        case Bullets(lines):
            return "\n".join(f"- {_line(line)}" for line in lines)
        case Table(header, _, rows):
            body = (_row(map(_line, row)) for row in rows)
            return "\n".join([_row(map(_text, header)), _row(["---"] * len(header)), *body])
        case Formulas(lines):
            aligned = " \\\\\n".join(rf"&\text{{{word}}} && {latex}" for word, latex in lines)
            return f"$$\n\\begin{{aligned}}\n{aligned}\n\\end{{aligned}}\n$$"
    image = b64encode(svg(block, _SVG_NAMESPACE).encode()).decode()
    return f"![{_text(block.y.label)}](data:image/svg+xml;base64,{image})"
