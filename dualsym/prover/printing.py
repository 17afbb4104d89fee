"""Expressions, formulas and statements as text in the claim language, or as LaTeX."""

import re
from collections.abc import Iterable
from fractions import Fraction

from dualsym.prover.kernel.polynomials import Size
from dualsym.prover.kernel.statement import (
    RATIONAL,
    Declaration,
    Statement,
    Tree,
    operands,
    subtrees,
)

SUM, PRODUCT, POWER, ATOM = range(4)
Printed = tuple[str, int]  # the text, and how tightly it binds

_GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "θ": "theta", "λ": "lambda",
    "μ": "mu", "ρ": "rho", "σ": "sigma", "τ": "tau", "φ": "phi", "ω": "omega", "Γ": "Gamma",
    "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Π": "Pi", "Σ": "Sigma", "Φ": "Phi", "Ω": "Omega",
}  # fmt: skip


def _is_number(tree: Tree) -> bool:
    if tree[0] in ("scalar", "zero"):
        return all(size == 1 for size in tree[1 + (tree[0] == "scalar") :])
    if tree[0] in ("matrix", "eye", "block", "entry"):
        return bool(tree[0] == "entry")
    return all(map(_is_number, operands(tree)))


def _showing_sizes(width: int, cells: list[Tree]) -> list[Tree]:
    """The blocks, with a size on each 0, I or scalar whose size its row and column do not show.

    Without them `diagonal([0, 0, 0; 0, 0, 1])` could stand for a true statement.
    """

    def kinds(tree: Tree) -> set[str]:
        return {node[0] for node in subtrees(tree)}

    def sized(tree: Tree, with_identities: bool) -> Tree:
        if tree[0] == "zero":
            return ("sized", "zeros", *tree[1:])
        if tree[0] == "eye" and tree[1] == tree[2] and with_identities:
            return ("sized", "eye", tree[1])
        if tree[0] in ("block", "entry"):
            return tree
        return tuple(sized(x, with_identities) if isinstance(x, tuple) else x for x in tree)

    if all(map(_is_number, cells)):
        return cells
    evident = {n for n, x in enumerate(cells) if kinds(x) & {"matrix", "block"}}
    rows, cols = {n // width for n in evident}, {n % width for n in evident}
    shown = []
    for n, x in enumerate(cells):
        in_row, in_col = n // width in rows, n % width in cols
        if not kinds(x) & {"matrix", "block", "eye", "zero"} and not _is_number(x):
            size = subtrees(x)[0][2]
            x = ("mul", x, ("eye", size, size))
        is_placed_zero = x[0] == "zero" and in_row and in_col
        shown.append(x if is_placed_zero else sized(x, not (in_row or in_col)))
    return shown


class TextPrinter:
    times = "*"

    def __init__(self, definitions: Iterable[tuple[str, Tree]] = ()) -> None:
        self._abbreviations = {tree: name for name, tree in definitions}

    def expression(self, tree: Tree) -> str:
        return self._print(tree)[0]

    def formula(self, formula: Tree) -> str:
        if formula[0] == "=":
            return f"{self.expression(formula[1])} = {self.expression(formula[2])}"
        if formula[0] == "has-pinv":
            return self.expression(("pinv", formula[1])) + self.words(" exists")
        return self.call(formula[0], self.expression(formula[1]))

    def _operand(self, tree: Tree, at_least: int) -> str:
        text, binding = self._print(tree)
        return text if binding >= at_least else f"({text})"

    def _print(self, tree: Tree) -> Printed:
        if self._abbreviations and tree in self._abbreviations:
            return self.name(self._abbreviations[tree]), ATOM
        match tree:
            case ("matrix", name):
                return self.name(name), ATOM
            case ("scalar", name, _):
                binding = SUM if name.startswith("-") else PRODUCT if "/" in name else ATOM
                return self.scalar(name), binding
            case ("fact", number):  # in a printed proof
                return f"({number})", ATOM
            case ("zero", _, _):
                return "0", ATOM
            case ("eye", rows, cols):
                return ("I", ATOM) if rows == cols else self._print(("sized", *tree))
            case ("sized", function, *sizes):
                return self.call(function, ", ".join(map(self.size, sizes))), ATOM
            case ("add", first, *rest):
                signed = (
                    f" - {self._operand(x[1], PRODUCT)}"
                    if x[0] == "neg"
                    else f" + {self._operand(x, PRODUCT)}"
                    for x in rest
                )
                return self.expression(first) + "".join(signed), SUM
            case ("neg", operand):
                return f"-{self._operand(operand, PRODUCT)}", SUM
            case ("mul", first, *rest):
                others = (self._operand(x, PRODUCT if x[0] == "mul" else POWER) for x in rest)
                return self.times.join([self._operand(first, PRODUCT), *others]), PRODUCT
            case ("power", base, exponent):
                return self.raised(self._operand(base, ATOM), str(exponent)), POWER
            case ("block", width, *parts):
                cells = [self.expression(x) for x in _showing_sizes(width, parts)]
                return self.block([cells[n : n + width] for n in range(0, len(cells), width)]), ATOM
            case ("entry", base, row, col, unit):
                place = f"{row + 1}, {col + 1}"
                return self.entry(self._operand(base, ATOM), place, "1ijk"[unit]), POWER
        return self.unary(*tree)

    def unary(self, operator: str, operand: Tree) -> Printed:
        if operator in ("T", "H", "etaH"):
            return self.raised(self._operand(operand, ATOM), operator), POWER
        name, offset = {"below": ("tril", ", -1"), "above": ("triu", ", 1")}.get(
            operator, (operator, "")
        )
        return self.call(name, self.expression(operand) + offset), ATOM

    def declaration(self, declaration: Declaration) -> str:
        name, rows, cols, properties = declaration
        return " ".join([f"{name}: {rows} x {cols}", *properties])

    def name(self, name: str) -> str:
        return name

    def size(self, size: Size) -> str:
        return str(size)

    def scalar(self, name: str) -> str:
        return name

    def words(self, text: str) -> str:
        return text

    def call(self, function: str, arguments: str) -> str:
        return f"{function}({arguments})"

    def raised(self, base: str, exponent: str) -> str:
        return f"{base}^{exponent}"

    def block(self, rows: list[list[str]]) -> str:
        return "[" + "; ".join(", ".join(row) for row in rows) + "]"

    def entry(self, base: str, place: str, unit: str) -> str:
        return f"{base}[{place}]" + ("" if unit == "1" else f".{unit}")


class LatexPrinter(TextPrinter):
    """Mathematics mode, with amsmath and amssymb."""

    times = r" \, "

    def unary(self, operator: str, operand: Tree) -> Printed:
        marks = {"T": r"\mathsf{T}", "H": r"\mathsf{H}", "etaH": r"\eta\mathsf{H}"}
        marks |= {"inv": "-1", "pinv": r"\dagger"}
        if operator in marks:
            return self.raised(self._operand(operand, ATOM), marks[operator]), POWER
        if operator == "conj":
            return rf"\overline{{{self.expression(operand)}}}", ATOM
        if operator in ("std", "inf"):
            return f"{{{self._operand(operand, ATOM)}}}_{{{operator[0]}}}", ATOM
        return super().unary(operator, operand)

    def declaration(self, declaration: Declaration) -> str:
        name, rows, cols, properties = declaration
        shape = rf"{self.name(name)} \colon \, {self.size(rows)} \times {self.size(cols)}"
        return shape + (self.words(" " + " ".join(properties)) if properties else "")

    def name(self, name: str) -> str:
        def letter(c: str) -> str:
            if c in _GREEK:
                return rf"{{\{_GREEK[c]}}}"
            return r"\_" if c == "_" else c if c.isascii() else rf"\mathrm{{u{ord(c):04x}}}"

        text = "".join(map(letter, name))
        return text if len(name) == 1 else rf"\mathit{{{text}}}"

    def size(self, size: Size) -> str:
        parts = [part if part.isdecimal() else self.name(part) for part in str(size).split("+")]
        return parts[0] if len(parts) == 1 else "(" + "+".join(parts) + ")"

    def scalar(self, name: str) -> str:
        if re.fullmatch(RATIONAL, name):
            value = abs(Fraction(name))
            fraction = rf"\tfrac{{{value.numerator}}}{{{value.denominator}}}"
            return "-" * name.startswith("-") + fraction if "/" in name else name
        if name.startswith("sqrt"):
            return rf"\sqrt{{{name[5:-1]}}}"
        return {"eps": r"\varepsilon", "eta": r"\eta"}.get(name, rf"\mathbf{{{name}}}")

    def words(self, text: str) -> str:
        return rf"\text{{{text}}}"

    def call(self, function: str, arguments: str) -> str:
        return f"{self.words(function)}({arguments})"

    def raised(self, base: str, exponent: str) -> str:
        return f"{base}^{{{exponent}}}"

    def block(self, rows: list[list[str]]) -> str:
        body = r" \\ {}".join(" & ".join(row) for row in rows)
        return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"

    def entry(self, base: str, place: str, unit: str) -> str:
        return f"[{base}]_{{{place}}}" + ("" if unit == "1" else f"^{{({unit})}}")


TEXT, LATEX = TextPrinter(), LatexPrinter()


def statement_lines(statement: Statement, printer: TextPrinter) -> list[tuple[str, str]]:
    return [
        ("over", printer.words(", ".join(statement.over))),
        *(("let", printer.declaration(d)) for d in statement.let),
        *(("assume", printer.formula(f)) for f in statement.assume),
        *(("given", printer.formula(f)) for f in statement.added_hypotheses()),
        *(("find", printer.declaration(d)) for d in statement.find),
        *(("show", printer.formula(f)) for f in statement.show),
    ]


def statement_text(statement: Statement) -> str:
    """A `given` line is a hypothesis that an inv or a pinv has added."""
    return "\n".join(map(" ".join, statement_lines(statement, TEXT)))


def statement_latex(statement: Statement) -> str:
    """An `aligned` environment, for mathematics mode."""
    rows = [rf"&\text{{{word}}} && {rest}" for word, rest in statement_lines(statement, LATEX)]
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
