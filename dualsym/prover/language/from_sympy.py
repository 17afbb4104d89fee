"""Turn SymPy matrix expressions into a claim."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy
from sympy.matrices.expressions.special import GenericIdentity, GenericZeroMatrix

from dualsym.prover.claim import Claim
from dualsym.prover.kernel.grammar import matches
from dualsym.prover.kernel.polynomials import FIELDS
from dualsym.prover.kernel.sizes import NAME, Size
from dualsym.prover.language.builder import ClaimBuilder
from dualsym.prover.language.expressions import size_of
from dualsym.prover.language.nodes import MAX_NESTING, MAX_WEIGHT, ClaimError, Node, bounded
from dualsym.prover.language.symbols import (
    EPS,
    KEPT,
    NO_SYMPY_TRANSPOSE,
    DeclaredMatrix,
    Operation,
    Property,
    has_quaternions,
)
from dualsym.prover.operators import OPERATORS, PROPERTIES

_PREDICATES = {x.sympy: name for name, x in PROPERTIES.items() if x.sympy}
_NATIVE = {getattr(sympy, kind): name for name, x in OPERATORS.items() for kind in x.sympy}
_ZERO = Node("number", (Fraction(0),))
_HERE = Node("python")
_ANY_SIZE = sympy.Symbol("n", integer=True, positive=True).assumptions0
_ADVICE = "write Eq(left, right, evaluate=False), with ZeroMatrix for 0 and ds.sym.inv"
_SIMPLIFIED_AWAY = "SymPy had already made the two sides of a goal the same; that was not checked"
_MAY_BE_REWRITTEN = (
    "SymPy rewrites symbols as if their entries commute, unless ds.sym.quaternion made them; "
    "compare statement() with what you meant"
)


def claim_from_sympy(goal: Any, assume: Any, over: Any, have: Any, find: Any) -> Claim:
    reader = _Reader()
    witnesses = find if isinstance(find, Mapping) else dict.fromkeys(_symbols(find))
    _symbols(list(witnesses))
    lines = [*reader.lines("assume", assume), *reader.lines("show", goal)]
    for symbol in witnesses:
        reader.expression(symbol)
    stated = set(reader.symbols)
    given = {x: None if w is None else reader.expression(w) for x, w in witnesses.items()}
    lines += reader.lines("have", have)
    for symbol in reader.symbols:
        # Its properties would become hypotheses, and a hint may not change what is claimed.
        if symbol not in stated and set(_properties(symbol)) - {"dual", *FIELDS}:
            raise ClaimError(f"{symbol.name} has properties, but is only in a step or a witness")
    builder = ClaimBuilder("claim", "", _HERE)
    fields = reader.fields(over)
    if over is not None or fields != ["real"]:
        builder.over(fields, _HERE)
    builder.cautions += reader.cautions
    if "quaternion" in fields and not all(map(has_quaternions, reader.symbols)):
        builder.cautions.append(_MAY_BE_REWRITTEN)
    universal = sorted((x for x in reader.symbols if x not in given), key=lambda x: str(x.name))
    for symbol in (*universal, *given):
        keyword = "find" if symbol in given else "let"
        shape = (reader.size(symbol.rows), reader.size(symbol.cols))
        properties = [word for word in _properties(symbol) if word != "quaternion"]
        builder.declare(keyword, symbol.name, shape, properties, _HERE, given.get(symbol))
    for keyword, node in lines:
        builder.state(keyword, node)
    return builder.build()


def _properties(symbol: Any) -> list[str]:
    return symbol.properties if isinstance(symbol, DeclaredMatrix) else []


def _listed(formulas: Any) -> Iterator[Any]:
    is_many = isinstance(formulas, list | tuple) and not isinstance(formulas, Property)
    for formula in formulas if is_many else [formulas]:
        yield from formula.args if isinstance(formula, sympy.And) else [formula]


def _symbols(find: Any) -> list[Any]:
    symbols = list(_listed(find))
    if not all(isinstance(symbol, sympy.MatrixSymbol) for symbol in symbols):
        raise ClaimError("find takes matrix symbols, or a dict from each to its witness")
    return symbols


class _Reader:
    def __init__(self) -> None:
        self.symbols: dict[Any, None] = {}
        self.cautions: list[str] = []
        self._size_symbols: dict[str, Any] = {}
        self._needs: set[str] = set()  # the fields that the symbols and numbers call for
        self._unsafe_for_quaternions: str | None = None
        self._count = 0

    def fields(self, over: Any) -> Sequence[str]:
        if over is None:
            over = next((f for f in ("quaternion", "complex") if f in self._needs), "real")
        fields = over.replace(",", " ").split() if isinstance(over, str) else over
        if not isinstance(fields, list | tuple):
            raise ClaimError("over is a field, such as 'complex', or a list of fields")
        if "quaternion" in fields and self._unsafe_for_quaternions:
            raise ClaimError(self._unsafe_for_quaternions)
        if "quaternion" in self._needs and "quaternion" not in fields:
            raise ClaimError("the claim has quaternions in it, so it needs over='quaternion'")
        return fields

    def lines(self, keyword: str, formulas: Any) -> list[tuple[str, Node]]:
        return [(keyword, self._formula(formula, keyword)) for formula in _listed(formulas)]

    def _formula(self, formula: Any, keyword: str) -> Node:
        if keyword == "show" and _is_trivial(formula):
            self._unsafe_for_quaternions = f"SymPy has simplified the equation away; {_ADVICE}"
            self.cautions.append(_SIMPLIFIED_AWAY)
        if isinstance(formula, sympy.Equality):
            return _equation(*map(self.expression, formula.args))
        if isinstance(formula, Property):
            self._needs.add(formula.name)
            return Node("call", (formula.name, self.expression(formula.matrix)))
        if isinstance(formula, sympy.AppliedPredicate) and formula.function.name in _PREDICATES:
            name = _PREDICATES[formula.function.name]
            return Node("call", (name, *map(self.expression, formula.arguments)))
        if isinstance(formula, sympy.MatrixExpr | sympy.MatrixBase):
            return _equation(self.expression(formula), _ZERO)
        if formula is sympy.true and keyword != "assume":
            return _equation(_ZERO, _ZERO)
        if formula is sympy.true or formula is sympy.false:
            raise ClaimError(f"SymPy has already reduced an equation to {formula}; {_ADVICE}")
        if isinstance(formula, bool):
            raise ClaimError("== compares SymPy expressions at once; write Eq(left, right)")
        advice = "; for the text of a claim, use parse_claims" if isinstance(formula, str) else ""
        raise ClaimError(
            f"expected Eq(left, right) or a Claim, not {type(formula).__name__}{advice}"
        )

    def size(self, size: Any) -> Size:
        return size_of(self._size_node(sympy.S.One * size))

    def _size_node(self, size: Any) -> Node:
        if size.is_Symbol and matches(NAME, size.name):
            if self._size_symbols.setdefault(size.name, size) != size:
                raise ClaimError(f"two different sizes are both named {size.name}")
            if not size.assumptions0.items() <= _ANY_SIZE.items():
                raise ClaimError(f"{size.name} stands for every size from 1 up; assume no more")
            return Node("name", (size.name,))
        if size.is_Integer:
            return Node("number", (Fraction(int(size)),))
        count, rest = size.as_coeff_Mul()
        if size.is_Add or (count.is_Integer and 1 < count < MAX_NESTING):
            parts = size.as_ordered_terms() if size.is_Add else [rest] * int(count)
            return Node("add", tuple(map(self._size_node, parts)))
        raise ClaimError(f"a size is a symbol, a positive whole number or a sum, not {size}")

    def expression(self, x: Any, depth: int = 0) -> Node:
        self._count += 1
        if depth > MAX_NESTING or self._count > MAX_WEIGHT:
            raise ClaimError(f"a claim is limited to {MAX_WEIGHT} symbols and {MAX_NESTING} levels")

        def inner(part: Any) -> Node:
            return self.expression(part, depth + 1)

        if isinstance(x, sympy.MatrixSymbol):
            self.symbols[x] = None
            self._needs.update(_properties(x))
            return Node("name", (x.name,))
        if isinstance(x, GenericIdentity | GenericZeroMatrix):
            raise ClaimError("give Identity and ZeroMatrix their sizes")
        if isinstance(x, sympy.Identity | sympy.ZeroMatrix):
            kind = "eye" if isinstance(x, sympy.Identity) else "zero"
            return Node("shaped", (kind, self.size(x.rows), self.size(x.cols)))
        if isinstance(x, Operation) and x.operator == KEPT:
            return self.expression(x.args[1], depth)
        if isinstance(x, Operation):
            self._needs.update(["quaternion"] if x.operator.startswith("eta") else [])
            if x.operator == "eta":
                return Node("mul", (Node("constant", ("eta",)), inner(x.args[1])))
            return Node("operator", (x.operator, *map(inner, x.args[1:])))
        if isinstance(x, sympy.BlockMatrix | sympy.MatrixBase) and 0 not in x.shape:
            rows = (x.blocks if isinstance(x, sympy.BlockMatrix) else x).tolist()
            return Node("block", tuple(tuple(map(inner, row)) for row in rows))
        if isinstance(x, sympy.MatMul) and _has_moved_i(x):
            self._unsafe_for_quaternions = "SymPy moves i past matrices; use ds.sym.quaternion"
        if isinstance(x, sympy.Add | sympy.Mul) and x.args:
            return Node("add" if isinstance(x, sympy.Add) else "mul", tuple(map(inner, x.args)))
        if isinstance(x, sympy.MatPow | sympy.Pow):
            return _power(inner(x.args[0]), x)
        for classes, operator in _NATIVE.items():
            if isinstance(x, classes):
                if isinstance(x, sympy.Transpose):
                    self._unsafe_for_quaternions = NO_SYMPY_TRANSPOSE
                return Node("operator", (operator, *map(inner, x.args)))
        return self._scalar(x)

    def _scalar(self, x: Any) -> Node:
        if x is sympy.I:
            self._needs.add("complex")
            return Node("constant", ("i",))
        if isinstance(x, sympy.Symbol) and x.name == EPS.name:
            return Node("constant", ("eps",))
        if isinstance(x, sympy.Float) and abs(x) < 2**20 and sympy.Rational(x).q <= 1024:
            x = sympy.Rational(x)
        if isinstance(x, sympy.Rational):
            return Node("number", (bounded(Fraction(int(x.p), int(x.q)), ""),))
        raise ClaimError(
            f"a claim cannot contain this {type(x).__name__}: its scalars are rational numbers, "
            "their square roots, i and ε, and its operations are those of ds.sym"
        )


def _equation(left: Node, right: Node) -> Node:
    return Node("relation", (("=",), left, right))


def _is_trivial(formula: Any) -> bool:
    is_equation = isinstance(formula, sympy.Equality)
    is_zero = isinstance(formula, sympy.ZeroMatrix)
    return formula is sympy.true or is_zero or (is_equation and formula.lhs == formula.rhs)


def _has_moved_i(product: Any) -> bool:
    coefficient, matrices = product.as_coeff_matrices()
    return coefficient.has(sympy.I) and not all(isinstance(x, sympy.Identity) for x in matrices)


def _power(base: Node, power: Any) -> Node:
    exponent = power.args[1]
    if exponent.is_negative and power.args[0] == EPS:
        raise ClaimError("ε has no inverse")
    if exponent == sympy.S.Half and power.args[0].is_Integer:
        return Node("call", ("sqrt", base))
    if not exponent.is_Integer:
        raise ClaimError(f"an exponent must be a whole number, not {exponent}")
    return Node("power", (base, int(exponent)))
