"""What SymPy lacks: matrices with properties, and operations that it must leave as written."""

from typing import Any, NamedTuple

from sympy import (
    Adjoint,
    Basic,
    Identity,
    MatAdd,
    MatMul,
    MatPow,
    MatrixExpr,
    MatrixSymbol,
    Mul,
    S,
    Tuple,
)
from sympy.core.symbol import Str

from dualsym.algebra.entries import sympy_eps
from dualsym.prover.language.nodes import ClaimError
from dualsym.prover.operators import OPERATORS
from dualsym.prover.printing import ATOM, LATEX, SUM, TEXT, TextPrinter

EPS = sympy_eps()
KEPT = "kept"  # the operator that only hides its operand from SymPy's rules

NO_SYMPY_TRANSPOSE = (
    "SymPy transposes and conjugates as if entries commute, which quaternions do not; "
    "use ds.sym.transpose(X) and ds.sym.conj(X)"
)


class Property(NamedTuple):
    name: str
    matrix: Any


def has_quaternions(expression: Any) -> bool:
    declared = any("quaternion" in x.properties for x in expression.atoms(DeclaredMatrix))
    return declared or any(x.operator in ("eta", "etaH") for x in expression.atoms(Operation))


class _Guarded:
    """Keeps an expression with quaternions as it is written.

    SymPy would move i to the front of a product and rewrite (XY)ᵀ as YᵀXᵀ, and both are false.
    """

    rows: Any
    cols: Any

    @property
    def _op_priority(self) -> float:
        return float(MatrixExpr._op_priority + has_quaternions(self))

    def __mul__(self, other: Any) -> Any:
        if not has_quaternions(self):
            return MatrixExpr.__mul__(self, other)
        return _joined(MatMul, self, _as_matrix(other, self.cols))

    def __rmul__(self, other: Any) -> Any:
        if not has_quaternions(self):
            return MatrixExpr.__rmul__(self, other)
        return _joined(MatMul, _as_matrix(other, self.rows), self)

    __matmul__, __rmatmul__ = __mul__, __rmul__

    def __add__(self, other: Any) -> Any:
        if not has_quaternions(self):
            return MatrixExpr.__add__(self, other)
        return _joined(MatAdd, self, other)

    def __radd__(self, other: Any) -> Any:
        if not has_quaternions(self):
            return MatrixExpr.__radd__(self, other)
        return _joined(MatAdd, other, self)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return other + -self

    def __neg__(self) -> Any:
        return _kept(MatMul(-1, self)) if has_quaternions(self) else MatrixExpr.__neg__(self)

    def __pow__(self, exponent: Any) -> Any:
        if exponent == -1:
            return self.inv()
        if not has_quaternions(self):
            return MatrixExpr.__pow__(self, exponent)
        return _kept(MatPow(self, exponent))

    def inv(self) -> Any:
        """SymPy's own would cancel, and take the hypothesis that it exists with it."""
        return Operation(Str("inv"), self)

    I = property(inv)

    def _eval_inverse(self) -> Any:
        # SymPy cancels whatever this returns, so it is not `inv` where SymPy forms the products.
        return self.inv() if has_quaternions(self) else MatrixExpr._eval_inverse(self)

    def _eval_adjoint(self) -> Any:
        return _kept(Adjoint(self)) if has_quaternions(self) else Adjoint(self)

    def _eval_transpose(self) -> Any:
        if has_quaternions(self):
            raise ClaimError(NO_SYMPY_TRANSPOSE)
        return MatrixExpr._eval_transpose(self)

    def _eval_conjugate(self) -> Any:
        if has_quaternions(self):
            raise ClaimError(NO_SYMPY_TRANSPOSE)
        return MatrixExpr._eval_conjugate(self)

    @property
    def T(self) -> Any:
        return Operation(Str("T"), self) if has_quaternions(self) else self._eval_transpose()


def _kept(expression: Any) -> Any:
    return Operation(Str(KEPT), expression)


def _as_matrix(factor: Any, size: Any) -> Any:
    return factor if getattr(factor, "is_Matrix", False) else _kept(factor * Identity(size))


def _joined(kind: Any, *operands: Any) -> Any:
    """One flat sum or product, unevaluated."""
    parts: list[Any] = []
    for x in operands:
        inner = x.args[1] if isinstance(x, Operation) and x.operator == KEPT else None
        is_alike = isinstance(inner, kind) and all(part.is_Matrix for part in inner.args)
        parts += inner.args if inner is not None and is_alike else [x]
    return _kept(kind(*parts))


class DeclaredMatrix(_Guarded, MatrixSymbol):  # type: ignore[misc]
    def __new__(cls, name: Any, rows: Any, cols: Any, properties: Any) -> Any:
        plain = MatrixSymbol(name, rows, cols)
        return Basic.__new__(cls, *plain.args, Tuple(*(Str(str(word)) for word in properties)))

    @property
    def properties(self) -> list[str]:
        return [word.name for word in self.args[3]]


class Operation(_Guarded, MatrixExpr):  # type: ignore[misc]
    """An operator of the claim language on one matrix. "eta" multiplies an identity by η."""

    @property
    def operator(self) -> str:
        return str(self.args[0].name)

    @property
    def shape(self) -> tuple[Any, Any]:
        if self.operator not in OPERATORS:
            return tuple(self.args[1].shape)
        found, sizes = OPERATORS[self.operator], {"1": S.One}
        for letters, x in zip(found.operand_sizes, self.args[1:], strict=True):
            sizes |= dict(zip(letters, x.shape, strict=True))
        rows, cols = (Mul(*map(sizes.get, size)) for size in found.value_size)
        return rows, cols

    def doit(self, **hints: Any) -> Any:
        return self

    def _sympystr(self, printer: Any) -> str:
        return self._printed(TEXT, printer)

    def _latex(self, printer: Any) -> str:
        return self._printed(LATEX, printer)

    def _printed(self, style: TextPrinter, printer: Any) -> str:
        parts = [(printer._print(x), ATOM if x.is_symbol else SUM) for x in self.args[1:]]
        if self.operator in OPERATORS:
            return style.applied(OPERATORS[self.operator], parts)[0]
        return style.scalar("eta") if self.operator == "eta" else f"({parts[0][0]})"
