"""The values of a claim's expressions at an instance that is built up a matrix at a time."""

import operator
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate
from typing import Any

from dualsym.prover.budget import Budget
from dualsym.prover.instances.arithmetic import Small, Undefined, Unwieldy, eye, fraction, zeros
from dualsym.prover.kernel.polynomials import FIELDS
from dualsym.prover.kernel.statement import Tree, operands
from dualsym.prover.trees import with_sizes

NONLINEAR = 2
SAFE_GROWTH = 60
LARGEST_BLOCK = 100
UNITS = {"i": (0, 1), "j": (0, 0, 1), "k": (0, 0, 0, 1)}

_UNARY: dict[str, Callable[[Small], Small]] = {
    "neg": operator.neg,
    "H": Small.adjoint,
    "T": Small.transpose,
    "conj": Small.conjugate,
    "inv": Small.inv,
    "pinv": Small.pinv,
    "std": Small.standard,
    "inf": Small.infinitesimal,
    "tril": lambda x: x.band(operator.ge),
    "triu": lambda x: x.band(operator.le),
    "below": lambda x: x.band(operator.gt),
    "above": lambda x: x.band(operator.lt),
}

# What vanishes when a matrix has the property.
_DEFECTS: dict[str, Callable[[Small], list[Small]]] = {
    "standard": lambda x: [x - x.standard()],
    "real": lambda x: [x - x.conjugate()],
    "complex": lambda x: [x.map(lambda r, c, unit, value: value if unit > 1 else 0)],
    "symmetric": lambda x: [x - x.transpose()],
    "skew-symmetric": lambda x: [x + x.transpose()],
    "hermitian": lambda x: [x - x.adjoint()],
    "skew-hermitian": lambda x: [x + x.adjoint()],
    "lower": lambda x: [x.band(operator.lt)],
    "upper": lambda x: [x.band(operator.gt)],
    "diagonal": lambda x: [x.band(operator.ne)],
    "unitary": lambda x: _inverse_defects(x, x.adjoint()),
    "orthogonal": lambda x: _inverse_defects(x, x.transpose()),
}

# Properties that are not equations.
_TESTS: dict[str, Callable[[Small], bool]] = {
    "invertible": lambda x: x.rank() == x.rows,
    "full-row-rank": lambda x: x.rank() == x.rows,
    "full-column-rank": lambda x: x.rank() == x.cols,
    "has-pinv": lambda x: x.pinv() is not None,
}


def _inverse_defects(x: Small, y: Small) -> list[Small]:
    return [product - eye(x.rows, x.rows, x.d) for product in (x @ y, y @ x)]


@dataclass(eq=False)
class Term:
    """An expression or a formula. Equal trees share one Term, and so one value."""

    tree: Tree
    parts: list["Term"]
    names: frozenset[str]
    growth: int  # roughly how many times the digits of the entries multiply

    @property
    def is_equation(self) -> bool:
        return self.tree[0] not in _TESTS

    def degree(self, unknowns: Collection[str]) -> int:
        """0, 1 or NONLINEAR."""
        if self.names.isdisjoint(unknowns):
            return 0
        kind = self.tree[0]
        if kind in ("inv", "pinv", "power", "unitary", "orthogonal", *_TESTS):
            return NONLINEAR
        degrees = [part.degree(unknowns) for part in self.parts]
        return min(sum(degrees), NONLINEAR) if kind == "mul" else max(degrees, default=1)


def _growth_factor(tree: Tree) -> int:
    if tree[0] == "scalar":
        return 1 + len(tree[1]) // 4
    return 8 if tree[0] in ("inv", "pinv") else max(tree[2], 1) if tree[0] == "power" else 1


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
        if kind in _UNARY:
            return _UNARY[kind](parts[0])
        if kind in ("add", "mul"):
            return reduce(operator.add if kind == "add" else self._multiply, parts)
        if kind == "power":
            one = eye(parts[0].rows, parts[0].rows, self.d)
            return reduce(lambda x, y: self._multiply(x, y).require_modest(), parts * tree[2], one)
        if kind == "etaH":
            return self.eta_adjoint(parts[0])
        if kind == "block":
            return self._block(tree[1], parts)
        _, first, size = with_sizes(tree, self.sizes)
        if kind != "scalar":
            return (eye if kind == "eye" else zeros)(first, size, self.d)
        if first == "eps":
            return eye(size, size, self.d).times_eps()
        value = self.eta if first == "eta" else UNITS.get(first) or (fraction(first),)
        return eye(size, size, self.d, value)

    def _multiply(self, x: Small, y: Small) -> Small:
        self.budget.spend(x.rows * y.cols * self.d)
        return x @ y

    def eta_adjoint(self, x: Small) -> Small:
        left, right = (eye(n, n, self.d, self.eta) for n in (x.cols, x.rows))
        return -(left @ x.adjoint() @ right)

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
        kind, (x, *other) = equation.tree[0], map(self.value, equation.parts)
        if kind == "=":
            return [x - other[0]]
        return [x - self.eta_adjoint(x)] if kind == "eta-hermitian" else _DEFECTS[kind](x)

    def holds(self, formula: Term) -> bool:
        """A formula does not hold where an inverse in it does not exist."""
        try:
            if formula.is_equation:
                return all(defect.is_zero() for defect in self.defects(formula))
            return _TESTS[formula.tree[0]](self.value(formula.parts[0]))
        except Undefined:
            return False
