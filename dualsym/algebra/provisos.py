"""Conditions as a reader sees them."""

from collections.abc import Sequence
from typing import Any


def relations_latex(relations: Sequence[Any]) -> str:
    import sympy

    return r",\ ".join(
        sympy.latex(relation, imaginary_unit=r"\mathbf{i}") for relation in relations
    )


def where_latex(relations: Sequence[Any]) -> str:
    """What follows a formula that has these conditions."""
    return rf" \quad \text{{where }} {relations_latex(relations)}" if relations else ""


class Relations(tuple[Any, ...]):
    """A tuple, which a notebook typesets."""

    __slots__ = ()

    def _repr_latex_(self) -> str | None:
        return f"$\\displaystyle {relations_latex(self)}$" if self else None
