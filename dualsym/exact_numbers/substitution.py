"""Substituting into exact numbers, and rewriting them with SymPy."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache

from dualsym.errors import DivisionByZero, InvalidInput
from dualsym.exact_numbers.element import (
    Exact,
    element_of,
    fraction,
    is_constant,
    is_rational,
    mapped,
)
from dualsym.exact_numbers.generators import SquareRoot
from dualsym.exact_numbers.meaning import open_variables
from dualsym.exact_numbers.opaque import is_variable
from dualsym.exact_numbers.order import known_sign
from dualsym.exact_numbers.patience import patiently
from dualsym.exact_numbers.powers import held, released
from dualsym.exact_numbers.radicals import sqrt
from dualsym.exact_numbers.reading import expression_of, is_real, reader_for
from dualsym.exact_numbers.ring import Expression, Generator
from dualsym_numeric import progress
from dualsym_numeric.shared import exclusive


def rewritten(number: Exact, rewrite: Callable[[Expression], Expression]) -> Exact:
    """The number after a SymPy function that keeps its value, such as `simplify`."""
    if is_rational(number) or number.ring.algebraic:
        return number
    with progress.watched("dualsym, SymPy is rewriting an entry", "substitute numbers to spare it"):
        result = patiently(lambda: rewrite(expression_of(number)), endless=True)
    return reader_for([number])(result)


def substitution(
    numbers: list[Exact], values: Mapping[Expression, Expression]
) -> Callable[[Exact], Exact]:
    """The function that puts all `values` at once into any of `numbers`.

    Keys and values have their meaning in them: a symbol that is not known to be real is complex.
    """
    known = reader_for(numbers)
    brought = set().union(*map(open_variables, values.values()))
    reader = replace(known, complex_symbols=known.complex_symbols | brought)

    def changed(expression: Expression) -> Expression:
        if expression in values:
            return values[expression]
        return released(held(expression).subs(values, simultaneous=True))

    @cache
    def image(generator: Generator) -> Exact:
        if generator.constant:
            return element_of(generator)
        if isinstance(generator, SquareRoot):
            top, bottom = (
                mapped(fraction(generator.ring, p), image)
                for p in (generator.top, generator.bottom)
            )
            if known_sign(top / bottom) == -1:
                raise not_real(generator.expression())
            return bottom * sqrt(top / bottom)
        if not generator.expression().has(*values):
            return element_of(generator)
        value = replace(reader, assume_real=generator.real)(changed(generator.expression()))
        if generator.real and not is_real(value):
            raise not_real(generator.expression())
        return value

    @exclusive
    def substitute(number: Exact) -> Exact:
        try:
            if is_constant(number) or all(map(is_variable, values)):
                return number if is_constant(number) else mapped(number, image)
            result = reader(expression_of(number).subs(values, simultaneous=True))
        except ZeroDivisionError:
            raise DivisionByZero(
                "these values make a denominator zero, so the formula does not cover them; "
                "substitute them into the input and compute again"
            ) from None
        if is_real(number) and not is_real(result):
            raise not_real(expression_of(number))
        return result

    return substitute


def not_real(expression: Expression) -> InvalidInput:
    return InvalidInput(
        f"{expression} was taken to be real, and these values make it complex; keep to the "
        "result's conditions, or build the matrix from SymPy with field='complex'"
    )
