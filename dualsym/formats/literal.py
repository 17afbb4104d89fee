"""Matrix literals such as "[2 + eps, 1/3; i, sqrt(x)]". Nothing in them is ever run as code."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from flint import fmpq, fmpz
from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from dualsym import limits
from dualsym.algebra import functions
from dualsym.algebra.construct import matrix
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.scalar import Scalar, as_scalar, eps, i, j, k
from dualsym.errors import DualError, InvalidInput
from numeric.arithmetic import Field

_GRAMMAR = r"""
?sum: product | sum PLUS product -> add | sum MINUS product -> subtract
?product: signed | product _TIMES signed -> multiply | product _OVER signed -> divide
        | product unsigned -> juxtapose
?signed: power | MINUS signed -> negate | PLUS signed -> keep
?power: unsigned | number | number _POWER exponent -> raised
?unsigned: atom | atom _POWER exponent -> raised
?exponent: number | atom | MINUS exponent -> negate | PLUS exponent -> keep
number: NUMBER
?atom: NAME -> name | _OPEN sum _CLOSE | FUNCTION _OPEN sum (_COMMA sum)? _CLOSE -> call
%declare NUMBER NAME FUNCTION PLUS MINUS _TIMES _OVER _POWER _OPEN _CLOSE _COMMA
"""

_TOKEN = re.compile(
    r"""(?P<SPACE>[^\S\n]+|\.\.\.[^\n]*\n|[%\#][^\n]*)
    |(?P<NUMBER>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<NAME>ε|[^\W\dε][^\Wε]*)|(?P<_POWER>\^|\*\*)|(?P<PLUS>\+)|(?P<MINUS>-)|(?P<_TIMES>\*)
    |(?P<_OVER>/)|(?P<_OPEN>\()|(?P<_CLOSE>\))|(?P<_COMMA>,)|(?P<ROW>[;\n])|(?P<BEGIN>\[)|(?P<END>\])
    |(?P<OTHER>.)""",
    re.VERBOSE,
)
_PLAIN_FORMS = str.maketrans(
    {
        **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-"),
        **dict.fromkeys("\u00d7\u00b7\u22c5\u2217", "*"),
        **dict.fromkeys("\u03f5\u025b\U0001d700\U0001d716", "ε"),
        **dict.fromkeys("\u200b\ufeff\u2060", None),
        "\u2044": "/",
        "\u00b2": "^2",
        "\u00b3": "^3",
        "\r": "\n",
    }
)
_CONSTANTS = {"eps": eps, "epsilon": eps, "ε": eps, "i": i, "I": i, "j": j, "k": k}
_NOT_FINITE = {"inf", "infinity", "nan", "oo", "zoo"}
_FUNCTIONS = {**functions.BY_NAME, "ln": functions.log, "abs": abs, "Abs": abs, "conj": Scalar.conj}
_ROOT = "CRootOf"
_STARTS = {"NUMBER", "NAME", "FUNCTION", "_OPEN"}
_ENDS = {"NUMBER", "NAME", "_CLOSE"}


def plain(text: str) -> str:
    """With the typeset forms of minus, times and ε replaced by the plain ones."""
    return text.replace("\r\n", "\n").translate(_PLAIN_FORMS)


def decimal(text: str) -> Any:
    """The exact value of a decimal number without a sign."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    too_large = len(exponent) > 12 or abs(int(exponent or 0)) > limits.LARGEST_DECIMAL_EXPONENT
    if too_large or len(mantissa) > limits.MOST_DIGITS:
        raise InvalidInput(
            f"the number {text[:30]} is past the limits of {limits.MOST_DIGITS} digits and an "
            f"exponent of {limits.LARGEST_DECIMAL_EXPONENT}; scale the matrix"
        )
    return fmpz(whole + fraction) * fmpq(10) ** (int(exponent or 0) - len(fraction))


@dataclass(frozen=True)
class _Source:
    text: str

    def error(self, place: int, message: str) -> InvalidInput:
        line, start = self.text.count("\n", 0, place) + 1, self.text.rfind("\n", 0, place) + 1
        where = f"column {place - start + 1}"
        return InvalidInput(f"{f'line {line}, ' if chr(10) in self.text else ''}{where}: {message}")

    def tokens(self) -> list[Token]:
        found: list[Token] = []
        depth = 0
        for match in _TOKEN.finditer(self.text):
            kind, value = str(match.lastgroup), match.group()
            if kind == "OTHER":
                raise self.error(match.start(), f"{value!r} has no meaning in a matrix; remove it")
            depth += (kind in ("_OPEN", "BEGIN")) - (kind in ("_CLOSE", "END"))
            if depth > limits.DEEPEST_NESTING:
                message = f"brackets nest over the limit of {limits.DEEPEST_NESTING}; simplify"
                raise self.error(match.start(), message)
            if kind == "NAME" and (value in _FUNCTIONS or value == _ROOT):
                kind = "FUNCTION"
            if kind != "SPACE":
                found.append(Token(kind, value, match.start(), end_pos=match.end()))
        return found


def _start(token: Token) -> int:
    return token.start_pos or 0


def _touch(earlier: Token, later: Token) -> bool:
    return earlier.end_pos == later.start_pos


@v_args(inline=True)
class _Evaluator(Transformer[Token, Scalar]):
    def number(self, token: Token) -> Any:
        return as_scalar(decimal(token))

    def name(self, token: Token) -> Any:
        if token in _CONSTANTS:
            return _CONSTANTS[token]
        if token.lower() in _NOT_FINITE:
            raise InvalidInput(f"{token} is not finite; replace it by a number")
        import sympy

        return as_scalar(sympy.pi if token in ("pi", "π") else sympy.Symbol(str(token)))

    def call(self, function: Token, argument: Scalar, index: Scalar | None = None) -> Any:
        if (function == _ROOT) != (index is not None):
            raise InvalidInput(
                f"{function} takes {'two arguments' if index is None else 'one argument'}"
            )
        return _FUNCTIONS[function](argument) if index is None else _real_root(argument, index)

    def add(self, left: Scalar, sign: Token, right: Scalar) -> Any:
        return left + right

    def subtract(self, left: Scalar, sign: Token, right: Scalar) -> Any:
        return left - right

    def multiply(self, left: Scalar, right: Scalar) -> Any:
        return limits.checked_size(left * right)

    juxtapose = multiply

    def divide(self, left: Scalar, right: Scalar) -> Any:
        return limits.checked_size(left / right)

    def raised(self, base: Scalar, exponent: Scalar) -> Any:
        return base**exponent

    def negate(self, sign: Token, value: Scalar) -> Any:
        return -value

    def keep(self, sign: Token, value: Scalar) -> Any:
        return value


def _real_root(polynomial: Scalar, index: Scalar) -> Any:
    import sympy

    expression, place = polynomial.to(field="real").to_sympy()[0], index.to_sympy()[0]
    variables = list(polynomial.free_symbols)
    if len(variables) == 1 and not polynomial.inf and expression.is_polynomial():
        parsed = sympy.Poly(expression, *variables)
        rational = parsed.domain in (sympy.ZZ, sympy.QQ) and parsed.degree() <= 64
        if rational and getattr(place, "is_Integer", False):
            roots = parsed.real_roots(radicals=False)
            if 0 <= place < len(roots):
                return as_scalar(roots[int(place)])
    raise InvalidInput(f"{_ROOT} takes a rational polynomial and the place of a real root, from 0")


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer="basic", transformer=_Evaluator())


def _value(source: _Source, tokens: list[Token]) -> Scalar:
    parser = _parser().parse_interactive()
    token = tokens[0]
    try:
        for previous, token in zip([None, *tokens], tokens, strict=False):
            called = previous and token.type == "_OPEN" and _touch(previous, token)
            if called and previous and previous.type == "NAME" and previous not in _CONSTANTS:
                known = ", ".join(functions.BY_NAME)
                raise InvalidInput(f"{previous} is no function; use *, or one of {known}, abs")
            parser.feed_token(token)
        value: Scalar = parser.feed_token(Token("$END", ""))
    except UnexpectedInput as error:
        ended = getattr(error, "token", token).type == "$END"
        fault = (
            f"the entry ends after {token.value!r}" if ended else f"{token.value!r} is out of place"
        )
        raise source.error(_start(token), f"{fault}; complete or correct the entry") from None
    except DualError as error:
        raise type(error)(str(source.error(_start(tokens[0]), str(error)))) from None
    return value


def _with_units(source: _Source, tokens: list[Token], field: Field | None) -> list[Token]:
    """The j of 2j is Python's imaginary unit in a complex matrix, and j in a quaternion one."""
    suffixes = [
        place
        for place, token in enumerate(tokens[1:], 1)
        if token.type == "NAME" and token in ("j", "J") and tokens[place - 1].type == "NUMBER"
        if _touch(tokens[place - 1], token)
    ]
    others = (
        t for place, t in enumerate(tokens) if t.type == "NAME" and place not in set(suffixes)
    )
    if suffixes and field is None and not any(token in ("j", "k") for token in others):
        raise source.error(
            _start(tokens[suffixes[0]]),
            "a number ending in j may be complex or quaternion; choose the field "
            "(field='complex' or field='quaternion'; --field on the command line)",
        )
    for place in suffixes:
        tokens[place] = tokens[place].update(value="i" if field in ("real", "complex") else "j")
    return tokens


def _split(tokens: Iterable[Token], separator: str) -> Iterator[list[Token]]:
    depth, current = 0, list[Token]()
    for token in tokens:
        depth += (token.type in ("_OPEN", "BEGIN")) - (token.type in ("_CLOSE", "END"))
        if token.type == separator and depth == 0:
            yield current
            current = []
        elif token.type != "ROW" or depth == 0 or token == ";":
            current.append(token)
    yield current


def _split_at_spaces(tokens: list[Token]) -> list[list[Token]]:
    """As MATLAB does: `1 -2` is two entries, and `1 - 2` is one."""
    entries, depth = [[tokens[0]]], int(tokens[0].type == "_OPEN")
    for place, token in enumerate(tokens[1:], 1):
        previous, following = tokens[place - 1], tokens[place + 1 : place + 2]
        sign = token.type in ("PLUS", "MINUS") and following and _touch(token, following[0])
        after_space = depth == 0 and previous.type in _ENDS and not _touch(previous, token)
        if after_space and (token.type in _STARTS or sign):
            entries.append([])
        entries[-1].append(token)
        depth += (token.type == "_OPEN") - (token.type == "_CLOSE")
    return entries


def _row(source: _Source, tokens: list[Token]) -> list[list[Token]]:
    cells = list(_split(tokens, "_COMMA"))
    if len(cells) > 1 and not cells[-1]:
        cells.pop()
    if not all(cells):
        raise source.error(_start(tokens[0]), "this row has an empty entry; write 0 for a zero")
    entries = [_split_at_spaces(cell) for cell in cells]
    if len(cells) == 1:
        return entries[0]
    for cell in entries:
        if len(cell) > 1:
            raise source.error(
                _start(cell[1][0]),
                "this row has commas, so the space here is ambiguous; write a comma, a *, or a "
                "space on both sides of a sign",
            )
    return cells


def _rows(source: _Source, tokens: list[Token]) -> list[list[Token]]:
    while tokens and tokens[-1].type == "ROW":
        tokens.pop()
    tokens = tokens[next((n for n, t in enumerate(tokens) if t.type != "ROW"), 0) :]
    if len(tokens) < 2 or tokens[0].type != "BEGIN" or tokens[-1].type != "END":
        raise source.error(0, "a matrix stands in square brackets; write it as [1, 2; 3, 4]")
    inner = tokens[1:-1]
    if next((token.type for token in inner if token.type != "ROW"), None) != "BEGIN":
        return [row for row in _split(inner, "ROW") if row]
    # Rows in brackets of their own, as Python and NumPy print them.
    rows: list[list[Token]] = []
    inside = False
    for token in inner:
        if token.type == ("END" if inside else "BEGIN"):
            rows += [] if inside else [[]]
            inside = not inside
        elif inside and token != "\n":
            rows[-1].append(token)
        elif token.type not in ("ROW", "_COMMA"):
            raise source.error(_start(token), f"{token.value!r} is outside a row; put it in one")
    if inside:
        raise source.error(_start(tokens[-1]), "a ] is missing; close the last row")
    return rows


def parse_matrix(text: str, field: Field | None = None) -> Matrix:
    source = _Source(plain(text))
    rows = _rows(source, _with_units(source, source.tokens(), field))
    cells = [_row(source, row) if row else [] for row in rows]
    for number, (row, entries) in enumerate(zip(rows, cells, strict=True), 1):
        if len(entries) != len(cells[0]):
            raise source.error(
                _start(row[0]) if row else 0,
                f"row {number} has {len(entries)} entries and row 1 has {len(cells[0])}; give "
                "every row the same number",
            )
    return matrix([[_value(source, entry) for entry in row] for row in cells])


def parse_scalar(text: str, field: Field | None = None) -> Scalar:
    source = _Source(plain(text).strip())
    tokens = _with_units(source, source.tokens(), field)
    if not tokens:
        raise InvalidInput("an entry is empty; write 0 for a zero")
    try:
        return _value(source, tokens)
    except DualError as error:
        raise type(error)(f"in {source.text[:60]!r}, {error}") from None
