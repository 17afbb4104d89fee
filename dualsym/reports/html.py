"""One HTML page that fetches nothing: the browser typesets its MathML."""

import re
from collections.abc import Iterable
from html import escape
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element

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

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff;
  max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h2 { margin-top: 2.5rem; border-bottom: 2px solid #1c1c1c; }
h3 { margin: 1.8rem 0 .4rem; }
h3[id] { border-top: 1px solid #ccc; padding-top: 1rem; }
h2 + h3[id] { border: 0; padding: 0; }
p, ul { margin: .5rem 0; }
a { color: #0b5cad; }
code { font: .9em ui-monospace, monospace; }
math { font-size: 1.1em; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: baseline; padding: .25rem .5rem;
  border-bottom: 1px solid #e3e3e3; }
svg { max-width: 100%; }
.formulas { display: grid; grid-template-columns: 4.5rem max-content; gap: .2rem 0;
  align-items: baseline; overflow: auto hidden; background: #f6f7f9; padding: .6rem .8rem; }
.formulas > span { color: #555; }
.formulas > math { justify-self: start; }
.verdict { font-size: .85rem; font-weight: 600; padding: .1rem .5rem; border-radius: .3rem;
  white-space: nowrap; background: #e5edf8; color: #14467e; }
.proved { background: #dcf3e2; color: #14612f; }
.refuted { background: #fde9d5; color: #8a3b08; }
.undecided, .failed { background: #b91c1c; color: #fff; }
"""


def render(document: Document) -> str:
    title = _text(document.title)
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
            *map(_block, document.blocks),
            "</body>\n</html>\n",
        ]
    )


def _text(text: str) -> str:
    return escape(one_line(text))


def _math(latex: str) -> str:
    element = convert_to_element(latex)
    del element.attrib["xmlns"]  # HTML knows the namespace
    for operator in element.iter("mo"):
        # Only a matrix needs tall brackets; others would grow with it.
        if operator.text in ("&#x00028;", "&#x00029;"):
            operator.attrib.setdefault("stretchy", "false")
    # The library leaves character references in the text. Nothing else may be unescaped.
    return re.sub(r"&amp;(#x[0-9A-Fa-f]+;)", r"&\1", tostring(element, encoding="unicode"))


def _span(span: Span) -> str:
    text = _text(span.text)
    match span.kind:
        case "math":
            return _math(span.text)
        case "entry":
            return f'<a href="#{text}"><code>{text}</code></a>'
        case "verdict":
            return f'<span class="verdict {text}">{text}</span>'
    return f"<{span.kind}>{text}</{span.kind}>"


def _line(line: Line) -> str:
    return "".join(_text(part) if isinstance(part, str) else _span(part) for part in line)


def _each(tag: str, lines: Iterable[Line]) -> str:
    return "".join(f"<{tag}>{_line(line)}</{tag}>" for line in lines)


def _block(block: Block) -> str:
    match block:
        case Heading(level, line, anchor):
            name = f' id="{_text(anchor)}"' if anchor else ""
            return f"<h{level + 1}{name}>{_line(line)}</h{level + 1}>"
        case Paragraph(line):
            return _each("p", [line])
        case Bullets(lines):
            return f"<ul>{_each('li', lines)}</ul>"
        case Table(header, shares, rows):
            widths = "".join(f'<col style="width: {share:.0%}">' for share in shares)
            body = [_each("th", ([name] for name in header)), *(_each("td", row) for row in rows)]
            return f"<table>{widths}\n" + "".join(f"<tr>{row}</tr>\n" for row in body) + "</table>"
        case Formulas(lines):
            cells = (f"<span>{keyword}</span>{_math(latex)}\n" for keyword, latex in lines)
            return f'<div class="formulas">\n{"".join(cells)}</div>'
    return svg(block)
