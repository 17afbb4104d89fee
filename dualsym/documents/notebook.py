"""Typeset displays in a notebook."""

from collections.abc import Iterable, Sequence

from dualsym.documents import markdown
from dualsym.documents.blocks import Block


class Displayed:
    """A notebook shows its `_blocks`. Markdown is what every front end typesets, trusted or not."""

    __slots__ = ()

    def _blocks(self) -> Iterable[Block]:
        raise NotImplementedError

    def _repr_markdown_(self) -> str:
        return markdown.fragment(self._blocks())


class DisplayedText(Displayed, str):
    """Text like any other, with a typeset form."""

    typeset: Sequence[Block] = ()

    def _blocks(self) -> Iterable[Block]:
        return self.typeset
