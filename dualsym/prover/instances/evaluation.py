"""The values of a claim's expressions at an instance that is built up a matrix at a time."""

import operator
from collections.abc import Collection
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate
from typing import Any

from dualsym.prover.arithmetic.small import Small, Undefined, Unwieldy, eye, fraction, zeros
from dualsym.prover.budget import Budget
from dualsym.prover.kernel.polynomials import FIELDS
from dualsym.prover.kernel.trees import Tree, operands
from dualsym.prover.operators import OPERATORS, PROPERTIES
from dualsym.prover.trees import size_value

NONLINEAR = 2
SAFE_GROWTH = 60
LARGEST_BLOCK = 100
UNITS = {"i": (0, 1), "j": (0, 0, 1), "k": (0, 0, 0, 1)}
_SUMS = ("matrix", "add", "neg", "block", "scale")


@dataclass(eq=False)
class Term:
    """An expression or a formula. Equal trees share one Term, and so one value."""

    tree: Tree
    parts: list["Term"]
    names: frozenset[str]
    growth: int  # roughly how many times the digits of the entries multiply

    @property
    def is_equation(self) -> bool:
        kind = self.tree[0]
        return kind == "=" or (kind in PROPERTIES and PROPERTIES[kind].test is None)

    def degree(self, unknowns: Collection[str]) -> int:
        """0, 1 or NONLINEAR."""
        if self.names.isdisjoint(unknowns):
            return 0
        kind, degrees = self.tree[0], [part.degree(unknowns) for part in self.parts]
        if kind in OPERATORS:
            linear = OPERATORS[kind].linear
            degrees = [x if n in linear else NONLINEAR * x for n, x in enumerate(degrees)]
        if kind in OPERATORS or kind == "mul":
            return min(sum(degrees), NONLINEAR)
        is_linear = self.is_equation and (kind == "=" or PROPERTIES[kind].is_linear)
        return max(degrees, default=1) if is_linear or kind in _SUMS else NONLINEAR


def _growth_factor(tree: Tree) -> int:
    if tree[0] == "scalar":
        return 1 + len(tree[1]) // 4
    if tree[0] == "power":
        return int(max(tree[2], 1))
    return 8 if tree[0] in OPERATORS and not OPERATORS[tree[0]].linear else 1


class TermTable(dict[Tree, Term]):
    def __missing__(self, tree: Tree) -> Term:
        parts = [self[operand] for operand in operands(tree)]
        names = frozenset(tree[1:] if tree[0] == "matrix" else ())
        growth = max(1, sum(part.growth for part in parts)) * _growth_factor(tree)
        term = self[tree] = Term(tree, parts, names.union(*(part.names for part in parts)), growth)
        return term


class Instance:
    def __init__(self, field: str, sizes: dict[str, int], eta: tuple[Any, ...], budget: Budget):
        self.field, self.sizes, self.eta, self.budget = field, sizes, eta, budget
        self.d: int = 2 ** FIELDS.index(field)
        self.matrices: dict[str, Small] = {}
        self._values: dict[Term, Small] = {}

    def bind(self, name: str, matrix: Small) -> None:
        if name in self.matrices:
            self._values = {t: x for t, x in self._values.items() if name not in t.names}
        self.matrices[name] = matrix

    def value(self, term: Term) -> Small:
        value = self._values.get(term)
        if value is None:
            value = self._evaluate(term.tree, list(map(self.value, term.parts)))
            self._values[term] = value.require_modest() if term.growth > SAFE_GROWTH else value
            self.budget.spend(4 + value.rows * value.cols * self.d)
        return value

    def _evaluate(self, tree: Tree, parts: list[Small]) -> Small:
        kind = tree[0]
        if kind == "matrix":
            return self.matrices[tree[1]]
        if kind in OPERATORS:
            return self.apply(kind, *parts)
        if kind in ("add", "mul"):
            return reduce(operator.add if kind == "add" else self._multiply, parts)
        if kind == "neg":
            return -parts[0]
        if kind == "power":
            one = eye(parts[0].rows, parts[0].rows, self.d)
            return reduce(lambda x, y: self._multiply(x, y).require_modest(), parts * tree[2], one)
        if kind == "block":
            return self._block(tree[1], parts)
        size = size_value(tree[-1], self.sizes)
        if kind == "size":
            return eye(1, 1, self.d, (size,))
        if kind == "scale":
            return self.apply("kron", parts[0], eye(size, size, self.d))
        first = tree[1]
        if kind != "scalar":
            return (eye if kind == "eye" else zeros)(size_value(first, self.sizes), size, self.d)
        if first == "eps":
            return eye(size, size, self.d).times_eps()
        value = self.eta if first == "eta" else UNITS.get(first) or (fraction(first),)
        return eye(size, size, self.d, value)

    def _multiply(self, x: Small, y: Small) -> Small:
        self.budget.spend(x.rows * y.cols * self.d)
        return x @ y

    def apply(self, name: str, *parts: Small) -> Small:
        found = OPERATORS[name]
        return found.value(self.eta, *parts) if found.needs_eta else found.value(*parts)

    def _block(self, width: int, blocks: list[Small]) -> Small:
        *tops, rows = accumulate((x.rows for x in blocks[::width]), initial=0)
        *lefts, cols = accumulate((x.cols for x in blocks[:width]), initial=0)
        if max(rows, cols) * self.d > LARGEST_BLOCK:
            raise Unwieldy
        total = zeros(rows, cols, self.d)
        for n, x in enumerate(blocks):
            down = eye(rows, x.rows, self.d, offset=tops[n // width])
            across = eye(x.cols, cols, self.d, offset=-lefts[n % width])
            total += self._multiply(down @ x, across)
        return total

    def defects(self, equation: Term) -> list[Small]:
        """What vanishes where an equation holds, or the part of a property that is equations."""
        kind, (x, *other) = equation.tree[0], map(self.value, equation.parts)
        if kind == "=":
            return [x - other[0]]
        found = PROPERTIES[kind]
        defects = found.defects(x) if found.defects else []
        if found.band:
            defects.append(x - x.band(found.band))
        if found.mirror:
            image = self.apply(found.mirror[0], x)
            defects.append(x - image if found.mirror[1] > 0 else x + image)
        return defects

    def holds(self, formula: Term) -> bool:
        """A formula does not hold where an inverse in it does not exist."""
        kind = formula.tree[0]
        if kind != "=" and kind not in PROPERTIES:
            raise Unwieldy
        try:
            test = None if kind == "=" else PROPERTIES[kind].test
            vanish = all(defect.is_zero() for defect in self.defects(formula))
            return vanish and (test is None or test(self.value(formula.parts[0])))
        except Undefined:
            return False
