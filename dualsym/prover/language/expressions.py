"""Resolve the names in an expression, and check and infer its sizes."""

from fractions import Fraction
from itertools import pairwise
from math import isqrt
from typing import NamedTuple

from dualsym.prover.kernel.polynomials import Size, total_size
from dualsym.prover.kernel.statement import (
    MAX_EXPONENT,
    PROPERTIES,
    SQUARE_PROPERTIES,
    Declaration,
    Tree,
)
from dualsym.prover.language.nodes import MAX_NESTING, MAX_SIZE, MAX_WEIGHT, Node, bounded
from dualsym.prover.language.sizes import Extent, OpenSize, SizeSum, describe, from_size, unify

CONSTANTS = ("eps", "eta", "i", "j", "k")
FUNCTIONS = ("conj", "inv", "pinv", "std", "inf", "tril", "triu", "sqrt", "eye", "zeros")
_FLIPPING = ("T", "H", "etaH", "pinv")
_TRIANGLES = {("tril", 0): "tril", ("tril", -1): "below", ("triu", 0): "triu", ("triu", 1): "above"}


class Sized(NamedTuple):
    """In the tree a scalar is that multiple of an identity matrix."""

    tree: Tree
    rows: Extent
    cols: Extent
    scalar: bool = False
    number: Fraction | None = None  # the value, if it is a plain rational

    def shape(self) -> str:
        return f"{describe(self.rows)} x {describe(self.cols)}"


def _scalar(name: str) -> Sized:
    size = OpenSize()
    return Sized(("scalar", name, size), size, size, scalar=True)


def _number(value: Fraction, node: Node) -> Sized:
    if value == 0:
        rows, cols = OpenSize(), OpenSize()
        return Sized(("zero", rows, cols), rows, cols, True, value)
    sized = _scalar(str(abs(bounded(value, node.place))))
    return sized._replace(tree=sized.tree if value > 0 else ("neg", sized.tree), number=value)


def _agree(first: Extent, second: Extent, node: Node, action: str) -> None:
    if not unify(first, second):
        raise node.error(f"{action}: the sizes {describe(first)} and {describe(second)} differ")


def require_square(x: Sized, node: Node, what: str) -> None:
    _agree(x.rows, x.cols, node, f"{what} needs a square matrix, not {x.shape()}")


def _same_shape(x: Sized, y: Sized, node: Node, verb: str) -> None:
    for one, other in ((x, y), (y, x)):
        lone_scalar = one.scalar and one.number != 0 and not other.scalar
        if lone_scalar and not (unify(other.rows, 1) and unify(other.cols, 1)):
            raise node.error(
                f"cannot {verb} a scalar and a matrix of size {other.shape()}; "
                "multiply the scalar by I"
            )
    action = f"cannot {verb} {x.shape()} and {y.shape()}"
    _agree(x.rows, y.rows, node, action)
    _agree(x.cols, y.cols, node, action)


class Scope:
    """The names of one claim, and the expressions over them."""

    def __init__(self) -> None:
        self.meanings: dict[str, Declaration | Node] = {}
        self.constants: dict[str, Node] = {}  # those in use, and where they first appear
        self.complex_at: Node | None = None  # where a matrix is first called complex
        self._weight = 0
        self._depth = 0

    def formulas(self, node: Node) -> list[Tree]:
        if node.operator == "=":
            sides = [self.expression(side) for side in node.arguments]
            for (x, y), at in zip(pairwise(sides), node.arguments[1:], strict=True):
                _same_shape(x, y, at, "equate")
            return [("=", x.tree, y.tree) for x, y in pairwise(sides)]
        if node.operator != "call" or node.arguments[0] not in PROPERTIES:
            raise node.error(
                "expected an equation, or a property such as hermitian(A); "
                f"the properties are {', '.join(PROPERTIES)}"
            )
        name, *arguments = node.arguments
        if len(arguments) != 1:
            raise node.error(f"{name} takes one matrix")
        x = self.expression(arguments[0])
        self.note_property(name, x, node)
        return [(name, x.tree)]

    def note_property(self, name: str, x: Sized, node: Node) -> None:
        if name in SQUARE_PROPERTIES:
            require_square(x, node, name)
        if name == "eta-hermitian":
            self.constants.setdefault("eta", node)
        if name == "complex":
            self.complex_at = self.complex_at or node

    def expression(self, node: Node) -> Sized:
        self._charge(1, node)
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise node.error(f"expressions are limited to {MAX_NESTING} levels of nesting")
        sized: Sized = getattr(self, f"_on_{node.operator}")(node, *node.arguments)
        self._depth -= 1
        return sized

    def _charge(self, weight: int, node: Node) -> None:
        self._weight += weight
        if self._weight > MAX_WEIGHT:
            raise node.error(
                f"a claim is limited to {MAX_WEIGHT} symbols, with its abbreviations and powers "
                "written out"
            )

    def _on_number(self, node: Node, value: Fraction) -> Sized:
        return _number(value, node)

    def _on_constant(self, node: Node, name: str) -> Sized:
        self.constants.setdefault(name, node)
        return _scalar(name)

    def _on_name(self, node: Node, name: str) -> Sized:
        meaning = self.meanings.get(name)
        if isinstance(meaning, Node):
            return self.expression(meaning)
        if meaning is not None:
            return Sized(("matrix", name), from_size(meaning.rows), from_size(meaning.cols))
        if name == "I":
            size = OpenSize()
            return Sized(("eye", size, size), size, size)
        if name in CONSTANTS:
            return self._on_constant(node, name)
        juxtaposed = len(name) > 1 and all(letter in self.meanings for letter in name)
        advice = f"write {'*'.join(name)}" if juxtaposed else "declare it first, with let or define"
        raise node.error(f"{name} is not declared; {advice}")

    def _on_shaped(self, node: Node, kind: str, rows: int | str, cols: int | str) -> Sized:
        m, n = from_size(rows), from_size(cols)
        return Sized((kind, m, n), m, n)

    def _on_neg(self, node: Node, operand: Node) -> Sized:
        x = self.expression(operand)
        return x._replace(tree=("neg", x.tree)) if x.number is None else _number(-x.number, node)

    def _on_add(self, node: Node, *operands: Node) -> Sized:
        parts = [self.expression(operand) for operand in operands]
        numbers = [x.number for x in parts if x.number is not None]
        if len(numbers) == len(parts):
            total = Fraction(0)
            for number in numbers:
                total = bounded(total + number, node.place)
            return _number(total, node)
        model = next((x for x in parts if not x.scalar), parts[0])
        for x, operand in zip(parts, operands, strict=True):
            _same_shape(model, x, operand, "add")
        return Sized(("add", *(x.tree for x in parts)), model.rows, model.cols, model.scalar)

    def _on_mul(self, node: Node, *operands: Node) -> Sized:
        coefficient, factors = Fraction(1), []
        for operand in operands:
            x = self.expression(operand)
            if x.number is None:
                factors.append((x, operand))
            else:
                coefficient = bounded(coefficient * x.number, operand.place)
        if not factors:
            return _number(coefficient, node)
        if abs(coefficient) != 1:
            factors.insert(0, (_scalar(str(abs(coefficient))), node))
        for (x, _), (y, at) in pairwise(factors):
            _agree(x.cols, y.rows, at, f"cannot multiply {x.shape()} by {y.shape()}")
        trees = [x.tree for x, _ in factors]
        tree = ("mul", *trees) if len(trees) > 1 else trees[0]
        scalar = all(x.scalar for x, _ in factors)
        signed = ("neg", tree) if coefficient < 0 else tree
        return Sized(signed, factors[0][0].rows, factors[-1][0].cols, scalar)

    def _on_reciprocal(self, node: Node, operand: Node) -> Sized:
        x = self.expression(operand)
        if x.number == 0:
            raise node.error("division by zero")
        if x.number is not None:
            return _number(1 / x.number, node)
        if x.tree[0] == "scalar" and x.tree[1].startswith("sqrt"):
            return x._replace(tree=("mul", ("scalar", f"1/{x.tree[1][5:-1]}", x.rows), x.tree))
        raise node.error("a divisor must be a rational number or a square root; write inv(...)")

    def _on_power(self, node: Node, base: Node, exponent: int) -> Sized:
        if abs(exponent) > MAX_EXPONENT:
            raise node.error(f"an exponent is limited to {MAX_EXPONENT}")
        before = self._weight
        x = self.expression(base)
        self._charge((self._weight - before) * max(abs(exponent) - 1, 0), node)
        if x.number == 0 and exponent <= 0:
            raise node.error("0 needs a positive exponent")
        if x.number is not None:
            return _number(x.number**exponent, node)
        require_square(x, node, "a power")
        tree = ("inv", x.tree) if exponent < 0 else x.tree
        return x._replace(tree=tree if abs(exponent) == 1 else ("power", tree, abs(exponent)))

    def _on_unary(self, node: Node, operator: str, operand: Node) -> Sized:
        x = self.expression(operand)
        if operator == "inv":
            require_square(x, node, "inv")
        if operator == "etaH":
            self.constants.setdefault("eta", node)
        rows, cols = (x.cols, x.rows) if operator in _FLIPPING else (x.rows, x.cols)
        return Sized((operator, x.tree), rows, cols, x.scalar)

    def _on_call(self, node: Node, name: str, *arguments: Node) -> Sized:
        if name not in FUNCTIONS:
            raise node.error(
                f"{name} is not a function (a product needs *); "
                f"the functions are {', '.join(FUNCTIONS)}"
            )
        if name in ("eye", "zeros") and len(arguments) <= 2:
            rows, cols = (size_of(arguments[n]) for n in (0, -1))
            return self._on_shaped(node, "eye" if name == "eye" else "zero", rows, cols)
        if name in ("tril", "triu") and len(arguments) <= 2:
            offset = self.expression(arguments[1]).number if len(arguments) == 2 else 0
            for (function, allowed), operator in _TRIANGLES.items():
                if (function, allowed) == (name, offset):
                    return self._on_unary(node, operator, arguments[0])
            raise node.error("the triangles are tril(X), tril(X, -1), triu(X) and triu(X, 1)")
        if len(arguments) != 1:
            raise node.error(f"{name} has too many arguments")
        if name != "sqrt":
            return self._on_unary(node, name, arguments[0])
        value = self.expression(arguments[0]).number
        if value is None or value.denominator != 1 or not 0 < value < 10**9:
            raise node.error("sqrt takes a positive whole number of at most 9 digits")
        root = isqrt(int(value))
        return _number(Fraction(root), node) if root**2 == value else _scalar(f"sqrt({value})")

    def _on_block(self, node: Node, *rows: tuple[Node, ...]) -> Sized:
        width = len(rows[0])
        for row in rows:
            if len(row) != width:
                raise row[0].error(f"this row has {len(row)} entries, and the first has {width}")
        cells = [(self.expression(cell), cell) for row in rows for cell in row]
        literal = all(x.scalar for x, _ in cells)
        heights, widths = [OpenSize() for _ in rows], [OpenSize() for _ in range(width)]
        for n, (x, at) in enumerate(cells):
            if x.scalar and (literal or x.number != 0):
                unify(x.rows, 1)
                unify(x.cols, 1)
            _agree(heights[n // width], x.rows, at, "the blocks of a row need one height")
            _agree(widths[n % width], x.cols, at, "the blocks of a column need one width")
        tree = ("block", width, *(x.tree for x, _ in cells))
        return Sized(tree, SizeSum(tuple(heights)), SizeSum(tuple(widths)))


def size_of(node: Node) -> Size:
    """A size as it is written: a name, a number, or a sum of these."""
    if node.operator == "add":
        return total_size([size_of(part) for part in node.arguments])
    value = node.arguments[0]
    if node.operator == "name":
        return str(value)
    if node.operator == "number" and value.denominator == 1 and 1 <= value <= MAX_SIZE:
        return int(value)
    raise node.error(f"a size is a name, a whole number from 1 to {MAX_SIZE}, or a sum of these")
