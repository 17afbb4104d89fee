"""From expressions to pairs of polynomials, and from formulas to polynomials that must vanish.

Every expression has a value here. Where an inverse does not exist the value is merely some
matrix over the field; that it exists is a separate formula, from `Statement.conditions`.
"""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from .polynomials import FIELDS, REAL, SCALAR_FIELDS, Algebra, Poly, Rejected, Size, require
from .statement import (
    CONSTANT,
    SQUARE_PROPERTIES,
    Declaration,
    Statement,
    Tree,
    matches,
    rational,
)


class Dual(NamedTuple):
    std: Poly
    inf: Poly


def standard(p: Poly) -> Dual:
    return Dual(p, Poly(p.rows, p.cols, {}))


def standard_pinv(algebra: Algebra, x: Poly) -> Poly:
    """The Moore-Penrose inverse, which every standard matrix has, over its own field."""
    return algebra.unknown(("pinv", x), x.cols, x.rows, algebra.field(x))


class Meaning:
    def __init__(self, algebra: Algebra, statement: Statement, field: str) -> None:
        self.algebra = algebra
        self.field = FIELDS.index(field)
        self.values: dict[Tree, Dual] = {}
        for declaration in statement.let:
            self.bind(declaration, self.generic(declaration))
        self.hypotheses = [p for f in statement.hypotheses() for p in self.equations(f)]

    def generic(self, declaration: Declaration) -> Dual:
        name, rows, cols, properties = declaration
        field = min([self.field, *(FIELDS.index(p) for p in properties if p in FIELDS)])
        std = self.algebra.unknown(("std", name), rows, cols, field)
        if "dual" not in properties:
            return standard(std)
        return Dual(std, self.algebra.unknown(("inf", name), rows, cols, field))

    def bind(self, declaration: Declaration, value: Dual) -> None:
        name, rows, cols, _ = declaration
        require((value.std.rows, value.std.cols) == (rows, cols), f"{name} has the wrong size")
        self.values["matrix", name] = value

    def value(self, tree: Tree) -> Dual:
        if tree not in self.values:
            self.values[tree] = self._evaluate(tree)
        return self.values[tree]

    def _evaluate(self, tree: Tree) -> Dual:
        a = self.algebra
        match tree:
            case ("matrix", name):
                raise Rejected(f"{name} is not in scope")
            case ("scalar", name, size):
                return self._scalar(name, size)
            case ("eye", rows, cols):
                return standard(a.eye(rows, cols))
            case ("zero", rows, cols):
                return standard(Poly(rows, cols, {}))
            case ("add", *parts):
                return self._add(list(map(self.value, parts)))
            case ("mul", *parts):
                return reduce(self._multiply, map(self.value, parts))
            case ("power", base, exponent):
                x = self.value(base)
                return reduce(self._multiply, [x] * exponent, standard(a.identity(_order(x))))
            case ("block", width, *parts):
                return self._block(width, list(map(self.value, parts)))
            case ("entry", base, *place):
                return Dual(*(a.entry(p, *place) for p in self.value(base)))
            case ("etaH", base):
                x = self.value(("neg", ("H", base)))
                left, right = (self._scalar("eta", n) for n in (x.std.rows, x.std.cols))
                return reduce(self._multiply, [left, x, right])
            case ("std" | "inf" as part, base):
                return standard(getattr(self.value(base), part))
            case ("inv", base):
                x = self.value(base)
                _order(x)
                g = standard_pinv(a, x.std)
                return Dual(g, a.sum([(-1, a.times(g, x.inf, g))]))
            case ("pinv", base):
                x = self.value(base)
                g = standard_pinv(a, x.std)
                if not x.inf.terms:
                    return standard(g)
                field = max(map(a.field, x))
                return Dual(g, a.unknown(("pinv-inf", x), g.rows, g.cols, field))
        linear: dict[str, Callable[[Poly], Poly]] = {
            "neg": lambda p: a.sum([(-1, p)]),
            "H": a.adjoint,
            "conj": a.conjugate,
            "T": lambda p: a.adjoint(a.conjugate(p)),
            "below": a.below,
            "above": a.above,
            "tril": lambda p: a.minus(p, a.above(p)),
            "triu": lambda p: a.minus(p, a.below(p)),
        }
        return Dual(*map(linear[tree[0]], self.value(tree[1])))

    def _scalar(self, name: str, size: Size) -> Dual:
        one = self.algebra.identity(size)
        if name == "eps":
            return Dual(Poly(size, size, {}), one)
        if name == "k":
            return self._multiply(self._scalar("i", size), self._scalar("j", size))
        if matches(CONSTANT, name):
            inside = SCALAR_FIELDS.get(name, REAL) <= self.field
            require(inside, f"{name} is not a {FIELDS[self.field]} number")
            return standard(self.algebra.scalar(name, size))
        return standard(self.algebra.sum([(rational(name), one)]))

    def _add(self, parts: list[Dual]) -> Dual:
        plus = self.algebra.plus
        return Dual(plus(*(x.std for x in parts)), plus(*(x.inf for x in parts)))

    def _multiply(self, x: Dual, y: Dual) -> Dual:
        a = self.algebra
        return Dual(a.times(x.std, y.std), a.plus(a.times(x.std, y.inf), a.times(x.inf, y.std)))

    def _block(self, width: int, blocks: list[Dual]) -> Dual:
        a = self.algebra
        heights = tuple(x.std.rows for x in blocks[::width])
        widths = tuple(x.std.cols for x in blocks[:width])
        placed = []
        for n, x in enumerate(blocks):
            left, right = a.inclusion(heights, n // width), a.inclusion(widths, n % width)
            placed.append(Dual(*(a.times(left, p, a.adjoint(right)) for p in x)))
        return self._add(placed)

    def equations(self, formula: Tree) -> list[Poly]:
        """Polynomials that all vanish exactly when the formula holds."""
        sides = [(self.value(left), self.value(right)) for left, right in self._sides(formula)]
        return [self.algebra.minus(x[part], y[part]) for x, y in sides for part in (0, 1)]

    def _sides(self, formula: Tree) -> list[tuple[Tree, Tree]]:
        kind, x = formula[:2]
        if kind == "=":
            return [(x, formula[2])]
        if kind in SQUARE_PROPERTIES:
            _order(self.value(x))
        m, n = self.value(x).std.rows, self.value(x).std.cols
        zero, one_m, one_n = ("zero", m, n), ("eye", m, m), ("eye", n, n)
        s, g, h, t = ("std", x), ("pinv", x), ("H", x), ("T", x)
        full_columns = (("mul", ("pinv", s), s), one_n)
        full_rows = (("mul", s, ("pinv", s)), one_m)
        table: dict[str, list[tuple[Tree, Tree]]] = {
            "standard": [(("inf", x), zero)],
            "real": [(x, ("conj", x))],
            "complex": [(("mul", ("scalar", "i", m), x), ("mul", x, ("scalar", "i", n)))],
            "symmetric": [(t, x)],
            "skew-symmetric": [(t, ("neg", x))],
            "hermitian": [(h, x)],
            "skew-hermitian": [(h, ("neg", x))],
            "eta-hermitian": [(("etaH", x), x)],
            "unitary": [(("mul", h, x), one_n), (("mul", x, h), one_m)],
            "orthogonal": [(("mul", t, x), one_n), (("mul", x, t), one_m)],
            "lower": [(("above", x), zero)],
            "upper": [(("below", x), zero)],
            "diagonal": [(("above", x), zero), (("below", x), zero)],
            "full-column-rank": [full_columns],
            "full-row-rank": [full_rows],
            "invertible": [full_columns, full_rows],
            "has-pinv": [
                (("mul", x, g, x), x),
                (("mul", g, x, g), g),
                (("H", ("mul", x, g)), ("mul", x, g)),
                (("H", ("mul", g, x)), ("mul", g, x)),
            ],
        }
        return [] if kind == "complex" and FIELDS[self.field] != "quaternion" else table[kind]


def _order(x: Dual) -> Size:
    require(x.std.rows == x.std.cols, f"a {x.std.rows} x {x.std.cols} matrix must be square")
    return x.std.rows
