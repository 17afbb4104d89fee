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
from dualsym.exact_numbers.identities import declared_real
from dualsym.exact_numbers.opaque import is_variable, variables
from dualsym.exact_numbers.order import known_sign
from dualsym.exact_numbers.radicals import sqrt
from dualsym.exact_numbers.reading import complex_variables, is_real, reader_for, to_sympy
from dualsym.exact_numbers.ring import Expression, Generator


def symbols_in(number: Exact) -> set[Expression]:
    if is_constant(number):
        return set()
    generators = (g for g in number.ring.generators if not (g.degree or g.constant))
    return set().union(*(variables(generator.expression()) for generator in generators))


def rewritten(number: Exact, rewrite: Callable[[Expression], Expression]) -> Exact:
    """The number after a SymPy function that keeps its value, such as `simplify`."""
    if is_rational(number) or number.ring.algebraic:
        return number
    stand_ins = declared_real(number.ring)
    result = rewrite(to_sympy(number).xreplace(stand_ins))
    return reader_for([number])(result.xreplace({new: old for old, new in stand_ins.items()}))


def substitution(
    numbers: list[Exact], values: Mapping[Expression, Expression]
) -> Callable[[Exact], Exact]:
    """The function that puts all `values` at once into any of `numbers`."""
    known = reader_for(numbers)
    reader = replace(
        known, complex_symbols=known.complex_symbols | complex_variables(values.values())
    )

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
                raise _not_real(generator.expression())
            return bottom * sqrt(top / bottom)
        changed = generator.expression().subs(values, simultaneous=True)
        value = replace(reader, assume_real=generator.real)(changed)
        if generator.real and not is_real(value):
            raise _not_real(generator.expression())
        return value

    def substitute(number: Exact) -> Exact:
        try:
            if is_constant(number) or all(map(is_variable, values)):
                return number if is_constant(number) else mapped(number, image)
            result = reader(to_sympy(number).subs(values, simultaneous=True))
        except ZeroDivisionError:
            raise DivisionByZero(
                "these values make a denominator zero, so the formula does not cover them; "
                "substitute them into the input and compute again"
            ) from None
        if is_real(number) and not is_real(result):
            raise _not_real(to_sympy(number))
        return result

    return substitute


def _not_real(expression: Expression) -> InvalidInput:
    return InvalidInput(
        f"{expression} was taken to be real, and these values make it complex; keep to the "
        "result's conditions, or build the matrix from SymPy with field='complex'"
    )
