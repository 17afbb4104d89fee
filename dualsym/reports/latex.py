"""A LaTeX document that needs only the packages of a basic installation."""

from collections.abc import Iterable, Iterator
from itertools import cycle, pairwise

from dualsym.reports.document import (
    Block,
    Bullets,
    Document,
    Formulas,
    Heading,
    Line,
    Paragraph,
    Plot,
    Span,
    Table,
)
from dualsym.reports.latex_text import latex_text

_PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[margin=22mm]{geometry}
\usepackage{amsmath,amssymb,array,graphicx,longtable}
\setcounter{secnumdepth}{0}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\setlength{\unitlength}{1mm}
% The base fonts have these two in mathematics only.
\renewcommand{\$}{\char36\relax}
\renewcommand{\S}{\ensuremath{\mathsection}}
\renewcommand{\labelitemi}{\(\bullet\)}
\newcolumntype{P}[1]{>{\raggedright\arraybackslash}p{\dimexpr#1\linewidth-2\tabcolsep}}
% Formulas are set in the text, where long ones can break.
\newcommand{\formula}[2]{{\parskip=1pt\hangindent=28mm\hspace*{5mm}\makebox[15mm][l]{#1}\(#2\)\par}}
\begin{document}
\raggedright"""
_WIDTH, _HEIGHT = 110, 65  # of a plot, in mm
_MARKERS = (r"\bullet", r"\square", r"\triangle", r"\diamond", r"\times")


def render(document: Document) -> str:
    title = rf"{{\LARGE {latex_text(document.title)}\par}}\medskip"
    body = "\n\n".join([title, *map(_block, document.blocks)])
    # amsmath needs a bound on a matrix's columns, and spends memory on a large one.
    columns = 1 + max(row.count("&") for row in body.split(r"\\"))
    setting = rf"\setcounter{{MaxMatrixCols}}{{{columns}}}"
    return "\n\n".join([_PREAMBLE, setting, body, "\\end{document}\n"])


def _span(span: Span) -> str:
    if span.kind == "math":
        return rf"\({span.text}\)"
    command = {"strong": "textbf", "verdict": "textsf"}.get(span.kind, "texttt")
    return rf"\{command}{{{latex_text(span.text)}}}"


def _line(line: Line) -> str:
    return "".join(latex_text(part) if isinstance(part, str) else _span(part) for part in line)


def _environment(name: str, lines: Iterable[str], arguments: str = "") -> str:
    return "\n".join([rf"\begin{{{name}}}{arguments}", *lines, rf"\end{{{name}}}"])


def _block(block: Block) -> str:
    match block:
        case Heading(level, line):
            return rf"\{'sub' * (level - 1)}section{{{_line(line)}}}"
        case Paragraph(line):
            return _line(line)
        case Bullets(lines):
            items = (rf"\item {_line(line)}" for line in lines)
            return _environment("itemize", [r"\itemsep=0pt\parskip=0pt", *items])
        case Table(header, shares, rows):
            columns = "".join(f"P{{{0.99 * share:.3f}}}" for share in shares)
            head = " & ".join(map(latex_text, header)) + r" \\ \hline \endhead"
            body = (" & ".join(map(_line, row)) + r" \\" for row in rows)
            return _environment("longtable", [head, *body], f"{{{columns}}}")
        case Formulas(lines):
            return "\n".join(rf"\formula{{{keyword}}}{{{latex}}}" for keyword, latex in lines)
    size = f"({_WIDTH + 50},{_HEIGHT + 18})(-18,-13)"
    return _environment("picture", [*_axes(block), *_curves(block)], size)


def _put(x: float, y: float, text: object, side: str = "") -> str:
    return rf"\put({x:.2f},{y:.2f}){{\makebox(0,0){f'[{side}]' if side else ''}{{{text}}}}}"


def _axes(plot: Plot) -> Iterator[str]:
    yield rf"\put(0,0){{\framebox({_WIDTH},{_HEIGHT}){{}}}}"
    for tick in plot.x.ticks:
        x = _WIDTH * plot.x.share(tick)
        yield rf"\put({x:.2f},0){{\line(0,1){{1.5}}}}" + _put(x, -4, tick)
    for tick in plot.y.ticks:
        y = _HEIGHT * plot.y.share(tick)
        yield rf"\put(0,{y:.2f}){{\line(1,0){{1.5}}}}" + _put(-2, y, rf"\({tick}\)", "r")
    yield _put(_WIDTH / 2, -10, latex_text(plot.x.label))
    yield _put(-15, _HEIGHT / 2, rf"\rotatebox{{90}}{{{latex_text(plot.y.label)}}}")


def _curves(plot: Plot) -> Iterator[str]:
    for row, (name, marker) in enumerate(zip(plot.series, cycle(_MARKERS))):
        places = [
            (_WIDTH * plot.x.share(x), _HEIGHT * plot.y.share(y)) for x, y in plot.series[name]
        ]
        # A picture has straight lines of a few slopes only, but a flat curve of any.
        for (x, y), (u, v) in pairwise(places):
            points = (x, y), ((x + u) / 2, (y + v) / 2), (u, v)
            yield r"\qbezier" + "".join(f"({a:.2f},{b:.2f})" for a, b in points)
        yield from (_put(x, y, rf"\({marker}\)") for x, y in places)
        level = _HEIGHT - 3 - 5 * row
        yield _put(_WIDTH + 7, level, rf"\({marker}\)") + _put(
            _WIDTH + 11, level, latex_text(name), "l"
        )
