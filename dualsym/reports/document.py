"""A report, free of any format. Text here is raw: each format escapes it as it writes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Span:
    """Marked text. "math" is LaTeX from our own printers, and "entry" links to that id."""

    kind: Literal["math", "code", "strong", "entry", "verdict"]
    text: str


Line = Sequence[str | Span]


@dataclass(frozen=True)
class Heading:
    level: int  # from 1
    line: Line
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    line: Line


@dataclass(frozen=True)
class Bullets:
    lines: Sequence[Line]


@dataclass(frozen=True)
class Table:
    """`shares` are the columns' parts of the width, and add up to 1."""

    header: Sequence[str]
    shares: Sequence[float]
    rows: Sequence[Sequence[Line]]


@dataclass(frozen=True)
class Formulas:
    """A statement: lines of a keyword and LaTeX."""

    lines: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Axis:
    label: str
    ticks: Sequence[int]  # ascending

    def share(self, value: float) -> float:
        return (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])


@dataclass(frozen=True)
class Plot:
    x: Axis
    y: Axis
    series: dict[str, list[tuple[float, float]]]


Block = Heading | Paragraph | Bullets | Table | Formulas | Plot


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]


def one_line(text: str) -> str:
    """Without the line breaks and control characters that could end a cell or a heading."""
    return "".join(character if character.isprintable() else " " for character in text)
