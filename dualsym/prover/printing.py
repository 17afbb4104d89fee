"""Expressions, formulas and statements as text in the claim language, or as LaTeX."""

import re
from collections.abc import Iterable
from fractions import Fraction

from dualsym.documents import widths
from dualsym.prover.kernel.grammar import RATIONAL, RESERVED
from dualsym.prover.kernel.notation import FALSE
from dualsym.prover.kernel.sizes import NAME, Size, summands
from dualsym.prover.kernel.statement import Statement
from dualsym.prover.kernel.trees import (
    QUANTIFIERS,
    Declaration,
    Tree,
    bound_by,
    leaves,
    map_operands,
    operands,
)
from dualsym.prover.operators import OPERATORS, PROPERTIES, Operator

CONNECTIVES = ("iff", "implies", "or", "and", "not")  # the loosest first
SUM, PRODUCT, POWER, ATOM = range(4)
Printed = tuple[str, int]  # the text, and how tightly it binds

_WIDEST_MATRIX = widths.LINE - 6  # letters; the rest is for an indent
_MARKS = {x.mark for x in OPERATORS.values() if x.mark.isalpha()}  # A^T is never a power
UNITS = {"real": "", "complex": "i", "quaternion": "ijk"}
_GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "θ": "theta", "λ": "lambda",
    "μ": "mu", "ρ": "rho", "σ": "sigma", "τ": "tau", "φ": "phi", "ω": "omega", "Γ": "Gamma",
    "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Π": "Pi", "Σ": "Sigma", "Φ": "Phi", "Ω": "Omega",
}  # fmt: skip


def _of_its_size(tree: Tree) -> list[Tree]:
    """The operands that its size comes from, unless it prints their sizes itself."""
    if tree[0] == "raise":
        return [tree[1]]
    is_open = tree[0] in ("add", "mul", "neg", "power") or (
        tree[0] in OPERATORS and OPERATORS[tree[0]].of_numbers
    )
    return operands(tree) if is_open else []


def _ends(tree: Tree) -> list[Tree]:
    return [x for part in _of_its_size(tree) for x in _ends(part)] or [tree]


def _is_number(tree: Tree) -> bool:
    if tree[0] in ("scalar", "zero"):
        return all(size == 1 for size in tree[1 + (tree[0] == "scalar") :])
    if tree[0] in ("matrix", "eye", "block", "entry", "scale", "size", "sized"):
        return bool(tree[0] in ("entry", "size"))
    return all(map(_is_number, _of_its_size(tree) or operands(tree)))


def _sized(tree: Tree, only: int | None = None) -> Tree:
    """With a size on each 0, and on each I or `only` on those of that size."""
    if tree[0] == "zero":
        return ("sized", "zeros", *tree[1:])
    if tree[0] == "eye" and tree[1] == tree[2] and only in (None, tree[1]):
        return ("sized", "eye", tree[1])
    inner = _of_its_size(tree)
    return map_operands(lambda x: _sized(x, only) if x in inner else x, tree)


def _shows_size(tree: Tree) -> bool:
    """Whether it has more than 0, I and multiples of I, which print alike at every size."""
    return any(x[0] not in ("scalar", "scale", "zero", "eye") for x in _ends(tree))


def _with_size(tree: Tree) -> Tree:
    """Where its value depends on its size, as in trace(I), that must be in sight."""
    if _is_number(tree):
        return tree
    if _shows_size(tree):  # but beside a 1×1 matrix, a bare I reads as one of any size
        return _sized(tree, only=1)
    ends = _ends(tree)
    if all(x[0] not in ("eye", "zero") for x in ends):
        tree = ("mul", tree, ("eye", ends[0][2], ends[0][2]))
    return _sized(tree)


def _unambiguous(tree: Tree, matrices: set[str], constants: set[str]) -> Tree:
    """A size whose name would be read as something else is written as a trace."""
    if tree[0] == "size" and (matrices | constants) & set(re.findall(NAME, str(tree[1]))):
        return ("trace", ("eye", tree[1], tree[1]))
    if tree[0] == "raise":  # no constant is an exponent
        base, exponent = tree[1:]
        return (
            "raise",
            _unambiguous(base, matrices, constants),
            _unambiguous(exponent, matrices, set()),
        )
    return map_operands(lambda x: _unambiguous(x, matrices, constants), tree)


def _showing_sizes(width: int, cells: list[Tree]) -> list[Tree]:
    """The blocks, with a size on each 0, I or scalar whose size its row and column do not show.

    Without them `diagonal([0, 0, 0; 0, 0, 1])` could stand for a true statement.
    """
    if all(map(_is_number, cells)):
        return cells
    evident = {n for n, x in enumerate(cells) if _shows_size(x)}
    rows, cols = {n // width for n in evident}, {n % width for n in evident}
    shown = []
    for n, x in enumerate(cells):
        in_row, in_col = n // width in rows, n % width in cols
        if all(end[0] not in ("eye", "zero") for end in _ends(x)):
            x = _with_size(x)
        is_placed_zero = x[0] == "zero" and in_row and in_col
        shown.append(x if is_placed_zero else _sized(x, 0 if in_row or in_col else None))
    return shown


class TextPrinter:
    def __init__(self, definitions: Iterable[tuple[str, Tree]] = ()) -> None:
        self._abbreviations = {tree: name for name, tree in definitions}

    def expression(self, tree: Tree) -> str:
        return self._print(tree)[0]

    def formula(self, formula: Tree, within: int = 0) -> str:
        """`within` is the place in CONNECTIVES from which on no brackets are needed."""
        match formula:
            case _ if formula == FALSE:
                return self.relation("=", "1", "0")
            case ("implies", part, conclusion) if conclusion == FALSE:
                return self.formula(("not", part), within)
            case ("not", ("=" | "same-range" | "same-kernel" as name, left, right)):
                return self._compared(name, "!=", left, right)
            case ("and",):
                return self.relation("=", "0", "0")
            case (name, *parts) if name in CONNECTIVES:
                level = CONNECTIVES.index(name)
                texts = [self.formula(part, level + (name != "not")) for part in parts]
                text = (
                    self.words("not ") + texts[0]
                    if name == "not"
                    else self.words(f" {name} ").join(texts)
                )
                return text if level >= within else f"({text})"
            case (name, *_, body) if name in QUANTIFIERS:
                parts = body[1:] if body[0] == "and" and body[1:] else [body]
                texts = [*map(self.declaration, bound_by(formula)), *map(self.formula, parts)]
                return self.call(name, ", ".join(texts))
            case ("defined", inverse):
                return self.call("exists", self.expression(inverse))
            case (name, left, right):
                sign = "=" if name.startswith("same") else "<=" if name.isalpha() else name
                return self._compared(name, sign, left, right)
        name, x = formula
        if inverse := PROPERTIES[name].about:
            return self.expression((inverse, x)) + self.words(" exists")
        return self.call(name, self.expression(_with_size(x) if name == "distinct" else x))

    def _compared(self, name: str, sign: str, left: Tree, right: Tree) -> str:
        space = name.removeprefix("same-") if name[0].isalpha() else ""
        if sign == "<" and (_shows_size(left) or _shows_size(right)):
            left, right = (x if x[0] == "zero" else _sized(x, only=1) for x in (left, right))
        elif space or sign == "<":
            left, right = _with_size(left), _with_size(right)
        x, y = self.expression(left), self.expression(right)
        if space:
            return self.relation(sign, self.call(space, x), self.call(space, y), of_spaces=True)
        return self.relation(sign, x, y)

    def relation(self, sign: str, left: str, right: str, of_spaces: bool = False) -> str:
        return f"{left} {sign} {right}"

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
            case ("mul", ("neg", first), *rest) if (
                first[0] not in ("add", "neg") and tree[1] not in self._abbreviations
            ):
                return f"-{self._operand(('mul', first, *rest), PRODUCT)}", SUM
            case ("mul", first, *rest):
                others = (self._factor(x, PRODUCT if x[0] == "mul" else POWER) for x in rest)
                return self.product([self._factor(first, PRODUCT), *others]), PRODUCT
            case ("scale", _, size):
                return self._print(("mul", tree, ("eye", size, size)))
            case ("size", size):
                return self.size(size), SUM if "+" in str(size) or "*" in str(size) else ATOM
            case ("power", base, exponent):
                return self.raised(self._operand(base, ATOM), str(exponent)), POWER
            case ("raise", base, ("matrix" | "size", name) as exponent) if name in _MARKS:
                return self._print(("raise", base, ("mul", ("scalar", "1", 1), exponent)))
            case ("block", width, *parts):
                cells = [self.expression(x) for x in _showing_sizes(width, parts)]
                return self.block([cells[n : n + width] for n in range(0, len(cells), width)]), ATOM
            case ("entry", base, row, col, unit):
                place = f"{row + 1}, {col + 1}"
                return self.entry(self._operand(base, ATOM), place, "1ijk"[unit]), POWER
        operator, parts = OPERATORS[tree[0]], operands(tree)
        return self.applied(
            operator, [self._print(x if operator.of_numbers else _with_size(x)) for x in parts]
        )

    def _factor(self, tree: Tree, at_least: int) -> str:
        is_scalar = tree[0] == "scale" and tree not in self._abbreviations
        return self._operand(tree[1], POWER) if is_scalar else self._operand(tree, at_least)

    def applied(self, operator: Operator, parts: list[Printed]) -> Printed:
        def operand(found: re.Match[str]) -> str:
            text, binding = parts[int(found[2])]
            return f"({text})" if found[1] == "#" and binding < ATOM else text

        template = self.template(operator)
        return re.sub(r"([$#])(\d)", operand, template), POWER if "#0^" in template else ATOM

    def template(self, operator: Operator) -> str:
        return operator.text

    def product(self, factors: list[str]) -> str:
        return "*".join(factors)

    def declaration(self, declaration: Declaration) -> str:
        name, rows, cols, properties = declaration
        size = [] if properties[:1] == ("natural",) else [f"{rows} x {cols}"]
        return " ".join([f"{self.name(name)}:", *size, *properties])

    def name(self, name: str) -> str:
        """A matrix that is bound inside a proof has a name such as #0.1."""
        return "Z" + name[1:].replace(".", "_") if name.startswith("#") else name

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

    def template(self, operator: Operator) -> str:
        return operator.latex

    def product(self, factors: list[str]) -> str:
        """Two numbers side by side would read as one."""
        joined = (
            r" \cdot " + x if re.match(r"\d|\\tfrac", x) else r" \, " + x for x in factors[1:]
        )
        return factors[0] + "".join(joined)

    def relation(self, sign: str, left: str, right: str, of_spaces: bool = False) -> str:
        signs = {"!=": r"\neq", "<=": r"\subseteq" if of_spaces else r"\leq"}
        return f"{left} {signs.get(sign, sign)} {right}"

    def declaration(self, declaration: Declaration) -> str:
        name, rows, cols, properties = declaration
        shape = rf"{self.name(name)} \colon \, {self.size(rows)} \times {self.size(cols)}"
        if properties == ("natural",):
            return rf"{self.name(name)} \in \mathbb{{N}}"
        return shape + (self.words(" " + " ".join(properties)) if properties else "")

    def name(self, name: str) -> str:
        def letter(c: str) -> str:
            if c in _GREEK:
                return rf"{{\{_GREEK[c]}}}"
            return r"\_" if c == "_" else c if c.isascii() else rf"\mathrm{{u{ord(c):04x}}}"

        name = super().name(name)
        text = "".join(map(letter, name))
        return text if len(name) == 1 else rf"\mathit{{{text}}}"

    def size(self, size: Size) -> str:
        parts = [
            str(x) if isinstance(x, int) else " ".join(map(self.name, x.split("*")))
            for x in summands(size)
        ]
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


class WrappingLatex(LatexPrinter):
    """For lines that wrap. Factors stand close, and a matrix too wide for a page is a list."""

    def product(self, factors: list[str]) -> str:
        return super().product(factors).replace(r" \, ", " ")

    def applied(self, operator: Operator, parts: list[Printed]) -> Printed:
        """Nothing breaks inside a group or under a bar."""
        text, binding = parts[0]
        is_long = widths.width(text) > _WIDEST_MATRIX / 2
        if operator.latex.startswith("{#0}") and (binding < ATOM or is_long):
            return f"({text}){operator.latex[4:]}", ATOM
        if operator.name == "conj" and is_long:
            return self.call("conj", text), ATOM
        return super().applied(operator, parts)

    def name(self, name: str) -> str:
        if numbered := re.fullmatch(r"([^\W_])_([0-9]+)", name):
            return f"{{{super().name(numbered[1])}_{{{numbered[2]}}}}}"
        return super().name(name)

    def block(self, rows: list[list[str]]) -> str:
        matrix = super().block(rows)
        return matrix if widths.width(matrix) <= _WIDEST_MATRIX else TextPrinter.block(self, rows)


TEXT, LATEX = TextPrinter(), LatexPrinter()


def statement_lines(statement: Statement, printer: TextPrinter) -> list[tuple[str, str]]:
    matrices = {d.name for d in statement.let + statement.find}
    constants = {*RESERVED, *UNITS[statement.over[-1]]}

    def formula(tree: Tree) -> str:
        return printer.formula(_unambiguous(tree, matrices | leaves("bound", tree), constants))

    return [
        ("over", printer.words(", ".join(statement.over))),
        *(("let", printer.declaration(d)) for d in statement.let),
        *(("assume", formula(f)) for f in statement.assume),
        *(("given", formula(f)) for f in statement.added_hypotheses()),
        *(("find", printer.declaration(d)) for d in statement.find),
        *(("show", formula(f)) for f in statement.show),
    ]


def statement_text(statement: Statement) -> str:
    """A `given` line is a hypothesis that an inv or a pinv has added."""
    return "\n".join(map(" ".join, statement_lines(statement, TEXT)))


def statement_latex(statement: Statement) -> str:
    """An `aligned` environment, for mathematics mode."""
    rows = [rf"&\text{{{word}}} && {rest}" for word, rest in statement_lines(statement, LATEX)]
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
