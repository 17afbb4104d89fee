"""The value of an expression in a literal. Nothing in it is ever run as code."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from dualsym import limits
from dualsym.algebra import functions
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.scalar import Scalar, as_scalar, eps, i, j, k
from dualsym.errors import DualError, InvalidInput
from dualsym.formats.tokens import Source, decimal, start, touch

_GRAMMAR = r"""
?sum: product | sum PLUS product -> add | sum MINUS product -> subtract
?product: signed | product _TIMES signed -> multiply | product _OVER signed -> divide
        | product unsigned -> multiply
?signed: power | MINUS signed -> negate | PLUS signed -> keep
?power: unsigned | number | number _POWER exponent -> raised
?unsigned: atom | atom _POWER exponent -> raised | MATRIX -> matrix
?exponent: number | atom | MINUS exponent -> negate | PLUS exponent -> keep
number: NUMBER
?atom: NAME -> name | _OPEN sum _CLOSE | FUNCTION _OPEN sum (_COMMA sum)? _CLOSE -> call
%declare NUMBER NAME FUNCTION MATRIX PLUS MINUS _TIMES _OVER _POWER _OPEN _CLOSE _COMMA
"""

CONSTANTS = {"eps": eps, "epsilon": eps, "ε": eps, "i": i, "I": i, "j": j, "k": k}
NOT_FINITE = {"inf", "infinity", "nan", "oo", "zoo"}
_ROOT = "CRootOf"
_HIGHEST_ROOT_DEGREE, _LONGEST_ROOT_COEFFICIENT = 64, 10**2000
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **functions.BY_NAME,
    "ln": functions.log,
    "abs": abs,
    "Abs": abs,
    "conj": Scalar.conj,
}


def _checked(value: Any) -> Any:
    limits.require_small_entries(value._dual)
    return value


@v_args(inline=True)
class _Evaluator(Transformer[Token, Any]):
    def number(self, token: Token) -> Any:
        return as_scalar(decimal(token))

    def matrix(self, token: Token) -> Any:
        return token.value

    def name(self, token: Token) -> Any:
        if token in CONSTANTS:
            return CONSTANTS[token]
        if token.lower() in NOT_FINITE:
            raise InvalidInput(f"{token} is not finite; replace it by a number")
        import sympy

        return as_scalar(sympy.pi if token in ("pi", "π") else sympy.Symbol(str(token)))

    def call(self, function: Token, *arguments: Any) -> Any:
        if len(arguments) != 1 + (function == _ROOT) or Matrix in map(type, arguments):
            raise InvalidInput(
                f"{function} takes {'two numbers' if function == _ROOT else 'one number'}"
            )
        return (_real_root if function == _ROOT else FUNCTIONS[function])(*arguments)

    def add(self, left: Any, sign: Token, right: Any) -> Any:
        return _checked(left + right)

    def subtract(self, left: Any, sign: Token, right: Any) -> Any:
        return _checked(left - right)

    def multiply(self, left: Any, right: Any) -> Any:
        if isinstance(left, Matrix) and isinstance(right, Matrix):
            raise InvalidInput("two matrices stand side by side; give one, or name each of them")
        return _checked(left * right)

    def divide(self, left: Any, right: Any) -> Any:
        if isinstance(right, Matrix):
            raise InvalidInput("the divisor is a matrix; give one matrix")
        return _checked(left / right)

    def raised(self, base: Any, exponent: Any) -> Any:
        if Matrix in (type(base), type(exponent)):
            raise InvalidInput("a matrix stands in a power; write the matrix itself")
        return _checked(base**exponent)

    def negate(self, sign: Token, value: Any) -> Any:
        return -value

    def keep(self, sign: Token, value: Any) -> Any:
        return value


def real_root(coefficients: list[Any], place: int) -> Any:
    """SymPy's real root of a rational polynomial, highest power first, counted from the least."""
    import sympy
    from flint import fmpq, fmpq_poly

    from dualsym.backends.exact.numbers.generators import real_root_balls
    from dualsym.backends.exact.numbers.writing import write_root

    short = all(max(abs(c.p), c.q) < _LONGEST_ROOT_COEFFICIENT for c in coefficients)
    if short and 2 <= len(coefficients) <= _HIGHEST_ROOT_DEGREE + 1:
        polynomial = fmpq_poly([fmpq(int(c.p), int(c.q)) for c in coefficients[::-1]]).numer()
        factors = polynomial.factor()[1]
        if len(factors) == 1 == factors[0][1] and 0 <= place < len(real_root_balls(polynomial, 32)):
            minimal = factors[0][0]
            return (
                write_root(minimal, place)
                if minimal.degree() > 1
                else sympy.Rational(-int(minimal[0]), int(minimal[1]))
            )
    raise InvalidInput(
        f"{_ROOT} takes an irreducible rational polynomial of degree up to {_HIGHEST_ROOT_DEGREE}, "
        "and the place of a real root, from 0"
    )


def _real_root(polynomial: Scalar, index: Scalar) -> Any:
    import sympy

    expression, place = (part.to(field="real").to_sympy()[0] for part in (polynomial, index))
    variables, coefficients = list(polynomial.free_symbols), []
    if len(variables) == 1 and not (polynomial.inf or index.inf) and expression.is_polynomial():
        coefficients = sympy.Poly(expression, *variables).all_coeffs()
    valid = place.is_Integer and all(c.is_Rational for c in coefficients)
    return as_scalar(real_root(coefficients if valid else [], int(place) if valid else 0))


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer="basic", transformer=_Evaluator())


def _parsed(source: Source, tokens: list[Token]) -> Any:
    for before, number, name in zip([None, *tokens], tokens, tokens[1:], strict=False):
        suffixed = (number.type, name.type) == ("NUMBER", "NAME")
        if suffixed and (before == "/" or re.fullmatch(r"[dD][0-9]+", name)):
            raise InvalidInput(f"{number}{name} can be read in two ways here; use * and brackets")
    parser = _parser().parse_interactive()
    for previous, token in zip([None, *tokens], tokens, strict=False):
        if token.type == "NAME" and (token in FUNCTIONS or token == _ROOT):
            token.type = "FUNCTION"
        called = previous is not None and token.type == "_OPEN" and touch(previous, token)
        if called and previous and previous.type == "NAME" and previous not in CONSTANTS:
            known = ", ".join(functions.BY_NAME)
            raise InvalidInput(f"{previous} is no function; use *, or one of {known}, abs")
        if token != "\n":
            parser.feed_token(token)
    return parser.feed_token(Token("$END", ""))


def evaluated(source: Source, tokens: list[Token]) -> Any:
    """A rational number, a scalar, or a matrix if one of the tokens is."""
    try:
        if tokens[-1].type == "NUMBER" and [token.type for token in tokens[:-1]] in ([], ["MINUS"]):
            value = decimal("".join(tokens))
        else:
            value = _parsed(source, tokens)
        source.budget.spend(value)
    except UnexpectedInput as error:
        token = getattr(error, "token", tokens[-1])
        fault = f"{token!s:.40} is out of place"
        if token.type == "$END":
            token, fault = tokens[-1], f"the entry ends after {tokens[-1]!s:.40}"
        raise source.error(start(token), f"{fault}; complete or correct the entry") from None
    except DualError as error:
        raise type(error)(f"{source.where(start(tokens[0]))}: {error}") from None
    except RecursionError:
        raise source.error(start(tokens[0]), "the entry nests too deeply; simplify it") from None
    return value
