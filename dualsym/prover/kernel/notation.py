"""Write trees as mathematics, so that definitions and laws read as a book has them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from .grammar import Scope
from .sizes import Size
from .trees import Tree

FALSE: Tree = ("=", ("eye", 1, 1), ("zero", 1, 1))


@dataclass(frozen=True)
class Term:
    """An expression in a scope. `x("pinv")` applies an operator; `x.has("lower")` is an atom."""

    tree: Tree
    scope: Scope

    @property
    def rows(self) -> Size:
        return self.scope.shape(self.tree)[0]

    @property
    def cols(self) -> Size:
        return self.scope.shape(self.tree)[1]

    def __call__(self, operator: str, *others: Term) -> Term:
        return self.of((operator, self.tree, *(x.tree for x in others)))

    def of(self, tree: Tree) -> Term:
        return Term(tree, self.scope)

    def __add__(self, other: Term) -> Term:
        return self("add", other)

    def __neg__(self) -> Term:
        return self("neg")

    def __sub__(self, other: Term) -> Term:
        return self + -other

    def __matmul__(self, other: Term) -> Term:
        return self("mul", other)

    def __rmul__(self, scalar: str) -> Term:
        return self.of(("scalar", scalar, self.rows)) @ self

    @property
    def H(self) -> Term:
        return self("H")

    @property
    def std(self) -> Term:
        return self("std")

    @property
    def inf(self) -> Term:
        return self("inf")

    @property
    def one(self) -> Term:
        """The identity with as many rows."""
        return self.of(("eye", self.rows, self.rows))

    def equals(self, other: Term) -> Tree:
        return ("=", self.tree, other.tree)

    def vanishes(self) -> Tree:
        return ("=", self.tree, ("zero", self.rows, self.cols))

    def has(self, name: str) -> Tree:
        return (name, self.tree)


def conjuncts(*formulas: Tree) -> Iterator[Tree]:
    for formula in formulas:
        yield from conjuncts(*formula[1:]) if formula[0] == "and" else [formula]


def all_of(*formulas: Tree) -> Tree:
    parts = list(conjuncts(*formulas))
    return parts[0] if len(parts) == 1 else ("and", *parts)


def given(premises: list[Tree], *conclusions: Tree) -> Tree:
    conclusion = all_of(*conclusions)
    return ("implies", all_of(*premises), conclusion) if premises else conclusion


def negation(formula: Tree) -> Tree:
    return ("implies", formula, FALSE)
