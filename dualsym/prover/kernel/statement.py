"""What a certificate claims: its grammar, and which formulas are hypotheses and which are goals.

Expressions and formulas are nested tuples, (operator, argument, ...).
"""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from .polynomials import FIELDS, Rational, Size, require

Tree = tuple[Any, ...]

MAX_EXPONENT = 256
MAX_MATRICES = 100
RESERVED = ("I", "eps", "eta", "ε", "η")
SQUARE_PROPERTIES = (
    *("symmetric", "skew-symmetric", "hermitian", "skew-hermitian", "eta-hermitian"),
    *("unitary", "orthogonal", "invertible"),
)
PROPERTIES = (
    *SQUARE_PROPERTIES,
    *("real", "complex", "diagonal", "lower", "upper", "full-column-rank", "full-row-rank"),
)
UNARY = (
    *("neg", "T", "H", "etaH", "conj", "inv", "pinv", "std", "inf"),
    *("tril", "triu", "below", "above"),
)

NAME = r"[^\W\d]\w{0,63}"
RATIONAL = r"-?[0-9]{1,2500}(/[1-9][0-9]{0,2499})?"
CONSTANT = r"i|j|eta|sqrt\([1-9][0-9]{0,99}\)"
_SIZE = rf"{NAME}|({NAME}|[1-9][0-9]{{0,8}})(\+({NAME}|[1-9][0-9]{{0,8}}))+"


class Declaration(NamedTuple):
    name: str
    rows: Size
    cols: Size
    properties: tuple[str, ...]  # of PROPERTIES, and "dual"

    def formulas(self) -> list[Tree]:
        return [(p, ("matrix", self.name)) for p in self.properties if p != "dual"]


class Statement(NamedTuple):
    """Over each field, for all `let` with `assume`, there are `find` such that `show`."""

    over: tuple[str, ...]
    let: tuple[Declaration, ...]
    assume: tuple[Tree, ...]
    find: tuple[Declaration, ...]
    show: tuple[Tree, ...]

    def added_hypotheses(self) -> list[Tree]:
        """That the inverses in the statement exist, unless that is what is to be shown."""
        found = {d.name for d in self.find}
        asked = [c for c in self.conditions(self.show) if not found & leaves("matrix", c)]
        shown = set(self.show)
        added = self.conditions(self.assume) + [c for c in asked if c not in shown]
        return list(dict.fromkeys(added))

    def hypotheses(self) -> list[Tree]:
        declared = [formula for d in self.let for formula in d.formulas()]
        return [*declared, *self.assume, *self.added_hypotheses()]

    def goals(self) -> list[Tree]:
        added = set(self.added_hypotheses())
        declared = [formula for d in self.find for formula in d.formulas()]
        standard = [("standard", ("matrix", d.name)) for d in self.find if not _is_dual(d)]
        owed = [c for c in self.conditions(self.show) if c not in added]
        return [*standard, *declared, *owed, *self.show]

    def conditions(self, trees: Iterable[Tree]) -> list[Tree]:
        """What must hold for every inv and pinv in the trees to be defined."""
        return [
            ("invertible" if node[0] == "inv" else "has-pinv", node[1])
            for tree in trees
            for node in subtrees(tree)
            if node[0] == "inv" or (node[0] == "pinv" and self.may_be_dual(node[1]))
        ]

    def may_be_dual(self, tree: Tree) -> bool:
        if tree[0] == "matrix":
            return any(d.name == tree[1] and _is_dual(d) for d in self.let + self.find)
        if tree[0] == "scalar":
            return bool(tree[1] == "eps")
        return tree[0] not in ("std", "inf") and any(map(self.may_be_dual, operands(tree)))


def _is_dual(declaration: Declaration) -> bool:
    return "dual" in declaration.properties


def operands(tree: Tree) -> list[Tree]:
    return [part for part in tree[1:] if isinstance(part, tuple)]


def subtrees(tree: Tree) -> list[Tree]:
    """Every node, inner ones first."""
    nodes, waiting = [], [tree]
    while waiting:
        nodes.append(waiting.pop())
        waiting += operands(nodes[-1])
    return nodes[::-1]


def leaves(kind: str, *trees: Tree) -> set[str]:
    """The names of the matrices, or of the scalars, in the trees."""
    return {node[1] for tree in trees for node in subtrees(tree) if node[0] == kind}


def matches(pattern: str, text: object) -> bool:
    return isinstance(text, str) and re.fullmatch(pattern, text) is not None


def is_index(value: object, end: int) -> bool:
    return type(value) is int and 0 <= value < end


def is_size(size: object) -> bool:
    return (is_index(size, 10**9) and size != 0) or matches(_SIZE, size)


def rational(text: Any) -> Rational:
    require(matches(RATIONAL, text), 'a coefficient must be text such as "-3/4"')
    return Fraction(text) if "/" in text else int(text)


def check_expression(tree: Any, in_proof: bool = False) -> None:
    parts: Any = ()
    match tree:
        case ("matrix", name):
            valid = matches(NAME, name)
        case ("scalar", name, size):
            valid = matches(f"{RATIONAL}|{CONSTANT}|k|eps", name) and is_size(size)
        case ("eye" | "zero", rows, cols):
            valid = is_size(rows) and is_size(cols)
        case ("add" | "mul", *parts):
            valid = len(parts) > 1
        case ("power", base, exponent):
            parts, valid = [base], is_index(exponent, MAX_EXPONENT + 1)
        case ("block", width, *parts):
            valid = is_index(width, len(parts) + 1) and width > 0 and len(parts) % width == 0
        case ("entry", base, row, col, unit):
            parts, valid = [base], in_proof and all(is_index(n, 10**9) for n in (row, col, unit))
        case (operator, base):
            parts, valid = [base], operator in UNARY
        case _:
            valid = False
    require(valid, "an expression is malformed")
    for part in parts:
        check_expression(part, in_proof)


def check_statement(statement: Statement) -> None:
    """Check the grammar and the names. Sizes are checked when the statement is given meaning."""
    over = statement.over
    require(over and over == tuple(f for f in FIELDS if f in over), "the fields are malformed")
    require(statement.show, "the statement has no goal")
    declared = statement.let + statement.find
    require(len(declared) <= MAX_MATRICES, f"a statement is limited to {MAX_MATRICES} matrices")
    for name, rows, cols, properties in declared:
        require(matches(NAME, name) and name not in RESERVED, "a matrix has an invalid name")
        require(is_size(rows) and is_size(cols), f"{name} has an invalid size")
        known = isinstance(properties, tuple) and set(properties) <= {"dual", *PROPERTIES}
        require(known, f"{name} has an unknown property")
    require(len({d.name for d in declared}) == len(declared), "a matrix is declared twice")
    for formulas, scope in ((statement.assume, statement.let), (statement.show, declared)):
        names = {d.name for d in scope}
        for formula in formulas:
            require(isinstance(formula, tuple) and formula, "a formula is malformed")
            count = 2 if formula[0] == "=" else 1 if formula[0] in PROPERTIES else -1
            require(len(formula) == count + 1, "a formula is malformed")
            for side in formula[1:]:
                check_expression(side)
            require(leaves("matrix", formula) <= names, "a formula uses a matrix out of scope")
            shadowed = leaves("scalar", formula) & {d.name for d in declared}
            require(not shadowed, "one name stands for a matrix and for a number")
