"""Parse one line of a `.claims` file."""

import re
from fractions import Fraction
from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedInput, UnexpectedToken

from dualsym.prover.kernel.statement import PROPERTIES
from dualsym.prover.language.nodes import MAX_DIGITS, MAX_NESTING, Node, error_at

_HYPHENATED = "|".join(name for name in PROPERTIES if "-" in name)

GRAMMAR = rf"""
words: (WORD ","?)+
declaration: names ":" size _BY size (","? WORD)* ["=" sum]
definition: NAME "=" sum
formulas: formula ("," formula)*

names: NAME ("," NAME)*
?size: extent (PLUS extent)* -> sum
?extent: NAME -> name | DIGITS -> number | "(" size ")"
?formula: sum | sum ("=" sum)+ -> equation | PROPERTY "(" sum ")" -> call

sum: product ((PLUS | MINUS) product)*
product: signed ((TIMES | OVER) signed)*
signed: (PLUS | MINUS)* power
power: atom ("^" exponent)*
?exponent: mark | "(" mark ")" | "{{" mark "}}"
mark: [MINUS] (NUMBER | NAME)
?atom: NAME -> name
     | NUMBER -> number
     | NAME "(" sum ("," sum)* ")" -> call
     | "(" sum ")"
     | OPEN row (";" row)* "]" -> block
row: sum ("," sum)*

PROPERTY.2: /({_HYPHENATED})(?=\s*\()/
WORD: /[^\W\d][\w-]*/
NAME: /[^\W\d]\w*/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?/
DIGITS: /[0-9]+/
_BY.2: /[x×]/
PLUS: "+"
MINUS: "-"
TIMES: "*"
OVER: "/"
OPEN: "["
%ignore /\s+/
"""

# One character each, so that columns stay right.
_PLAIN = str.maketrans("−–‐‑·⋅∗ϵ", "----***ε")
_SPELLED = {"ε": "eps", "η": "eta", "ηH": "etaH"}


@cache
def _parser() -> Lark:
    return Lark(GRAMMAR, parser="lalr", start=["words", "declaration", "definition", "formulas"])


def parse(start: str, text: str, source: str, line: int) -> Any:
    """Parse `text`, which begins in the first column of that line of the source."""
    text = text.translate(_PLAIN)
    builder = _NodeBuilder(source, line)
    _check_brackets(text, builder)
    try:
        tree = _parser().parse(text, start=start)
    except UnexpectedInput as error:
        raise error_at(*_explain(error, text, builder)) from None
    return builder.build(tree)


def _explain(error: UnexpectedInput, text: str, builder: "_NodeBuilder") -> tuple[str, str]:
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return builder.place_of(text, len(text.rstrip())), "the line ends too soon"
    offset = error.pos_in_stream or 0
    found = re.match(r"\w{1,20}|.", text[offset:], re.DOTALL)
    expected = getattr(error, "expected", None) or getattr(error, "allowed", None) or ()
    message = f"unexpected {found[0]!r}" if found else "unexpected text"
    if "_BY" in expected or "COLON" in expected:
        message += "; a declaration reads like 'A, B: m x n dual'"
    elif text[offset] in "'†^ᵀᴴ" or text[:offset].rstrip().endswith("^"):
        message += "; write A^T, A^H, A^etaH, A^2, inv(A) or pinv(A)"
    elif "TIMES" in expected and re.match(r"[\w(\[]", text[offset:]):
        message += "; a product needs *, and the entries of a matrix need commas"
    return builder.place_of(text, offset), message


def _check_brackets(text: str, builder: "_NodeBuilder") -> None:
    opened: list[tuple[str, int]] = []
    for found in re.finditer(r"[\[({]|[\])}]|(?<=[\w)\]])\s+[-+](?=\S)", text):
        mark, offset = found[0][-1], found.end() - 1
        problem = None
        if mark in "([{":
            opened.append((mark, offset))
            if len(opened) > MAX_NESTING:
                problem = f"brackets are limited to {MAX_NESTING} levels"
        elif mark in ")]}":
            if not opened or opened.pop()[0] + mark not in ("()", "[]", "{}"):
                problem = f"this {mark!r} closes nothing"
        elif opened and opened[-1][0] == "[":  # MATLAB reads [1 -1] as two entries
            problem = f"put a comma before this {mark!r} for a new entry, or a space after it"
        if problem:
            raise error_at(builder.place_of(text, offset), problem)
    if opened:
        mark, offset = opened[-1]
        raise error_at(builder.place_of(text, offset), f"this {mark!r} is never closed")


class _NodeBuilder:
    """Turns lark's tree into nodes, with one method a grammar rule."""

    def __init__(self, source: str, line: int) -> None:
        self._source, self._line = source, line

    def build(self, tree: Any) -> Any:
        if tree is None or isinstance(tree, Token):
            return tree
        return getattr(self, tree.data)(*map(self.build, tree.children))

    def place_of(self, text: str, offset: int) -> str:
        line = self._line + text.count("\n", 0, offset)
        column = offset - text.rfind("\n", 0, offset)
        return f"{self._source}:{line}:{column}"

    def _place(self, token: Token) -> str:
        return f"{self._source}:{self._line + (token.line or 1) - 1}:{token.column}"

    def words(self, *words: Token) -> list[str]:
        return [str(word) for word in words]

    def declaration(self, names: list[Node], rows: Node, cols: Node, *rest: Any) -> tuple[Any, ...]:
        return names, rows, cols, self.words(*rest[:-1]), rest[-1]

    def definition(self, name: Token, value: Node) -> tuple[Node, Node]:
        return self.name(name), value

    def formulas(self, *formulas: Node) -> tuple[Node, ...]:
        return formulas

    def names(self, *names: Token) -> list[Node]:
        return [self.name(name) for name in names]

    def equation(self, *sides: Node) -> Node:
        return Node("=", sides, sides[0].place)

    def sum(self, first: Node, *rest: Any) -> Node:
        return self._chain("add", first, rest)

    def product(self, first: Node, *rest: Any) -> Node:
        return self._chain("mul", first, rest)

    def _chain(self, operator: str, first: Node, rest: tuple[Any, ...]) -> Node:
        inverses = {"-": "neg", "/": "reciprocal"}
        operands = [
            Node(inverses[sign], (x,), x.place) if sign in inverses else x
            for sign, x in zip(rest[::2], rest[1::2], strict=True)
        ]
        return Node(operator, (first, *operands), first.place) if operands else first

    def signed(self, *parts: Any) -> Node:
        *signs, operand = parts
        return Node("neg", (operand,), self._place(signs[0])) if signs.count("-") % 2 else operand

    def power(self, base: Node, *marks: tuple[bool, Token]) -> Node:
        for n, (negative, mark) in enumerate(marks):
            place, word = self._place(mark), _SPELLED.get(mark, str(mark))
            if word in ("T", "H", "etaH"):
                base = Node("unary", (word, base), base.place)
                base = Node("unary", ("inv", base), place) if negative else base
            elif not re.fullmatch("[0-9]+", word):
                raise error_at(place, "an exponent is T, H, etaH or a whole number")
            elif n and marks[n - 1][1].type == "NUMBER":
                raise error_at(place, "a power of a power needs brackets, as in (A^2)^3")
            else:
                exponent = int(self.number(mark).arguments[0])
                base = Node("power", (base, -exponent if negative else exponent), base.place)
        return base

    def mark(self, minus: Token | None, word: Token) -> tuple[bool, Token]:
        return minus is not None, word

    def name(self, token: Token) -> Node:
        return Node("name", (_SPELLED.get(token, str(token)),), self._place(token))

    def number(self, token: Token) -> Node:
        mantissa, _, exponent = token.lower().partition("e")
        if len(mantissa) > MAX_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DIGITS:
            raise error_at(self._place(token), f"a number is limited to {MAX_DIGITS} digits")
        return Node("number", (Fraction(str(token)),), self._place(token))

    def call(self, name: Token, *arguments: Node) -> Node:
        return Node("call", (str(name), *arguments), self._place(name))

    def block(self, bracket: Token, *rows: tuple[Node, ...]) -> Node:
        return Node("block", rows, self._place(bracket))

    def row(self, *entries: Node) -> tuple[Node, ...]:
        return entries
