"""What SymPy lacks: matrices with properties, and operations that it must leave as written."""

from typing import Any, NamedTuple

from sympy import Basic, MatrixExpr, MatrixSymbol, Symbol, Tuple
from sympy.core.symbol import Str

from dualsym.prover.language.nodes import ClaimError
from dualsym.prover.printing import LATEX, TEXT

EPS = Symbol("ε")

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
    """Stops SymPy from rewriting (XY)ᵀ as YᵀXᵀ, and the like, where that is false."""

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
        rows, cols = self.args[1].shape
        return (cols, rows) if self.operator in ("T", "etaH", "pinv") else (rows, cols)

    def doit(self, **hints: Any) -> Any:
        return self

    def _sympystr(self, printer: Any) -> str:
        text = printer._print(self.args[1])
        return "eta" if self.operator == "eta" else self._applied(TEXT, text)

    def _latex(self, printer: Any) -> str:
        text = printer._print(self.args[1])
        return r"\eta" if self.operator == "eta" else self._applied(LATEX, text)

    def _applied(self, style: Any, operand: str) -> str:
        return str(style.call(self.operator, operand))
