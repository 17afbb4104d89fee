"""One entry in another tool's spelling, rewritten in that of a literal."""

import re
from collections.abc import Mapping

from dualsym.errors import InvalidInput
from dualsym.notation.printouts.grid import ELIDED
from dualsym.notation.tokens import NUMBER

TRUTH = {"true": "1", "false": "0", "True": "1", "False": "0", "TRUE": "1", "FALSE": "0"}
NO_VALUE = frozenset(
    """None NA NA_real_ NULL null missing nothing undef undefined Indeterminate ComplexInfinity
    Null""".split()
)

_WORD = re.compile(rf"({NUMBER})|(%?[^\W\d]\w*+)")
_CONSTRUCTOR = re.compile(r"(?<![\w.])([A-Za-z][\w.]*+)(?:\{\w+\})?\(([^()]*+)\)")
_ONE_NUMBER = re.compile(r"mpf|Decimal|Float|HFloat|Integer|S|(?:float|u?int|complex)[0-9]*|bool_?")
_UNITS = ("i", "j", "k")
_UNKNOWN_CONSTANTS = frozenset("EulerGamma Catalan TribonacciConstant Glaisher Khinchin".split())
_GOLDEN_RATIO = "((1+sqrt(5))/2)"
_ALGEBRA = {
    **TRUTH,
    **dict.fromkeys(("E", "%e"), "exp(1)"),
    **dict.fromkeys(("Pi", "%pi"), "pi"),
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan")},
    "%i": "I",
    "GoldenRatio": _GOLDEN_RATIO,
}
_MATHEMATICA = {
    **_ALGEBRA,
    **{name: name.lower() for name in "Sqrt Exp Log Sin Cos Tan Sinh Cosh Tanh".split()},
    **{f"Arc{name}": f"a{name.lower()}" for name in ("Sin", "Cos", "Tan")},
    "Degree": "(pi/180)",
}
_JULIA = {**TRUTH, "im": "i", "jm": "j", "km": "k", "ℯ": "exp(1)"}


def _renamed(cell: str, names: Mapping[str, str], has_units: bool) -> str:
    """Without `has_units`, the tool means a symbol by i, j and k."""

    def word(match: re.Match[str]) -> str:
        name = match[2]
        if name in NO_VALUE or name in _UNKNOWN_CONSTANTS or re.fullmatch(r"(?:NaN|Inf)\d+", name):
            raise InvalidInput(f"{name} is not a number that can be read; replace it by one")
        if name in _UNITS and not has_units:
            raise InvalidInput(
                f"{name} is a symbol there and a unit here; rename it, or choose field='quaternion'"
            )
        return names.get(name, name)

    if re.search(r"\.\.\.|[…⋮⋱⋯]", cell):
        raise InvalidInput(ELIDED)
    if "#" in cell or re.search(r"%(?!(?:i|e|pi)\b)", cell):
        raise InvalidInput(f"{cell!r:.40} is not a number; replace it by one")
    return _WORD.sub(lambda match: match[1] or word(match), cell)


def _constructed(match: re.Match[str]) -> str:
    """Fraction(1, 2) and its like. The units are marked, to tell them from symbols."""
    name = match[1].rpartition(".")[2]
    parts = [re.sub(r"^\s*(?:real|imag)=", "", part) for part in match[2].split(",")]
    parts = [f"({part})" for part in parts if "precision=" not in part]
    if len(parts) == 1 and _ONE_NUMBER.fullmatch(name):
        return parts[0]
    if len(parts) == 2 and name in ("Fraction", "Rational"):
        return f"({parts[0]}/{parts[1]})"
    if len(parts) == 2 and name in ("mpc", "complex", "Complex"):
        return f"({parts[0]}+{parts[1]}*I)"
    if len(parts) == 4 and re.fullmatch(r"[qQ]uaternion(?:F[0-9]+)?", name):
        return "({}+{}*I+{}*unit_j+{}*unit_k)".format(*parts)
    return match[0]


def _rewritten(cell: str, names: Mapping[str, str], has_units: bool) -> str:
    cell = _CONSTRUCTOR.sub(_constructed, " ".join(cell.split()))
    return _renamed(cell, {**names, "unit_j": "j", "unit_k": "k"}, has_units)


def python(cell: str, has_units: bool = False) -> str:
    """Also SymPy's, Maple's and Maxima's, which agree where they overlap."""
    cell = re.sub(r"\b(?:np|numpy|math|torch|jnp)\.e\b", "E", cell)
    cell = re.sub(r"\b(?:np|numpy|sp|sympy|math|torch|jnp)\.|['\"]", "", cell)
    cell = re.sub(r"(?<=[0-9.])[jJ]\b", "*I", re.sub(r"(?<=[0-9])_(?=[0-9]{3}\b)", "", cell))
    if re.search(r"(?<![\w.])0[xob]\w", cell):
        raise InvalidInput(f"{cell!r:.40} is not a decimal number; write one")
    return _rewritten(cell, _ALGEBRA, has_units)


def mathematica(cell: str, has_units: bool = False) -> str:
    cell = re.sub(r"`+[0-9.]*", "", cell).replace("*^", "e")
    named = {"ImaginaryI": "I", "ExponentialE": "E", "CurlyEpsilon": "eps"}
    cell = re.sub(r"\\\[(\w+)\]", lambda match: named.get(match[1], match[1].lower()), cell)
    if re.search(r"\.[0-9]*[fFL]\b", cell):
        raise InvalidInput(f"{cell!r:.40} has a suffix of C; remove it")
    cell = re.sub(r"(?<=[\w.)\]])\s++(?=[\w(])", "*", cell).replace("[", "(").replace("]", ")")
    return _rewritten(cell, _MATHEMATICA, has_units)


def julia(cell: str) -> str:
    if cell in ("⋅", "·"):
        return "0"
    cell = re.sub(r"(?<![\w.])0x[0-9a-f]{1,32}\b", lambda match: str(int(match[0], 16)), cell)
    cell = re.sub(r"(?<![\w.])([0-9]++\.?[0-9]*+)f(?=[-+]?[0-9])", r"\1e", cell)
    cell = re.sub(r"(?<![\w.])([0-9]++)//([0-9]++)(?![\w.])", r"(\1/\2)", cell)
    return _rewritten(re.sub(r"\bFloat(?:16|32|64)\(", "(", cell), _JULIA, True)


def r(cell: str) -> str:
    return "0" if cell == "." else _renamed(re.sub(r"(?<=[0-9])L\b", "", cell), TRUTH, True)
