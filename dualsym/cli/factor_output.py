"""A result of `dualsym factor`, as text or LaTeX."""

from typing import Any

from dualsym.algebra.construct import matrix
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.scalar import Scalar
from dualsym.algebra.typesetting import latex
from dualsym.algebra.value import printable
from dualsym.cli.certifying import Certified
from dualsym.decompositions.equivalence import Equivalence
from dualsym.decompositions.listing import BY_KIND
from dualsym.decompositions.lu import PROJECTED
from dualsym.decompositions.results import Factors
from dualsym.files.saving import reads_back
from dualsym.notation.printing import full_latex, full_table, literal
from dualsym_numeric import progress


def _named_values(kind: str, result: Any) -> dict[str, Any]:
    if isinstance(result, Factors):
        return dict(result._named_factors())
    if isinstance(result, Certified):
        return result.midpoints
    if isinstance(result, Equivalence):
        return result._by_name()
    return {BY_KIND[kind].result: result}


def as_matrices(kind: str, result: Any) -> dict[str, Any]:
    """For `ds.save`. A rank or a truth value becomes a 1×1 matrix."""

    def saved(value: Any) -> Any:
        if isinstance(value, Matrix | Scalar):
            return value
        return [[value if isinstance(value, int) else int(bool(value))]]

    named = _named_values(kind, result) | (result.radii if isinstance(result, Certified) else {})
    return {name: saved(value) for name, value in named.items()}


def not_read_back(named: dict[str, Any], in_latex: bool) -> str | None:
    """The first result whose symbols its text would lose."""
    for name, value in named.items():
        if isinstance(value, Matrix | Scalar) and value.free_symbols:
            A = value if isinstance(value, Matrix) else matrix([[value]])
            if not reads_back(A, (full_latex if in_latex else full_table)(printable(A))):
                return name
    return None


def _remarks(result: Any) -> list[str]:
    if isinstance(result, Certified):
        return result.remarks
    remarks = [PROJECTED] * getattr(result, "projected", False)
    remarks += [f"where {condition}" for condition in getattr(result, "conditions", ())]
    with progress.shown("dualsym, checking the residuals"):
        residuals = result.residuals() if hasattr(result, "residuals") else {}
    for name, parts in residuals.items():
        std, inf = ("0" if part == 0 else _two_digits(part) for part in parts)
        remarks.append(f"residual of {name}: {std} in the standard part, {inf} in the eps part")
    return remarks


def _two_digits(number: Any) -> str:
    import mpmath

    return str(mpmath.nstr(mpmath.mpf(number), 2, min_fixed=0, max_fixed=0, strip_zeros=False))


def _plain(value: Any) -> str:
    return str(value) if isinstance(value, int) else str(bool(value)).lower()


def as_text(kind: str, result: Any, digits: int | None, with_values: bool = True) -> str:
    """Assignments and comments, so that `ds.load` reads the factors back."""
    lines = []
    for name, value in _named_values(kind, result).items() if with_values else ():
        if isinstance(value, Matrix):
            lines.append(f"{name} =\n{full_table(printable(value), digits)}")
        elif isinstance(value, Scalar):
            lines.append(f"{name} = {literal(printable(value), digits)[1:-1]}")
        else:
            lines.append(f"{name} = {_plain(value)}")
    return "\n".join([*lines, *(f"% {remark}" for remark in _remarks(result))]) + "\n"


def as_latex(kind: str, result: Any, digits: int | None) -> str:
    lines = []
    for name, value in _named_values(kind, result).items():
        label = name if len(name) == 1 else rf"\text{{{name.replace('_', ' ')}}}"
        typeset = isinstance(value, Matrix | Scalar)
        formula = latex(value, digits=digits) if typeset else rf"\text{{{_plain(value)}}}"
        lines.append(rf"\[ {label} = {formula}, \]")
    lines[-1] = lines[-1].removesuffix(r", \]") + r" \]"
    return "\n".join([*lines, *(f"% {remark}" for remark in _remarks(result))]) + "\n"
