"""Exact numbers as plain data, since generators mean nothing outside their process."""

from typing import Any

from flint import fmpq

from dualsym.exact_numbers.element import ZERO, Exact, I, fraction, is_rational
from dualsym.exact_numbers.generators import IMAGINARY_UNIT, SquareRoot
from dualsym.exact_numbers.radicals import sqrt
from dualsym.exact_numbers.ring import Generator, Polynomial, Ring


def to_record(number: Exact) -> Any:
    if is_rational(number):
        return number
    return [_terms(number.ring, polynomial) for polynomial in (number.top, number.bottom)]


def _terms(ring: Ring, polynomial: Polynomial) -> tuple[list[Any], list[Any]]:
    used = ring.used(polynomial)
    terms = [
        (coefficient, [int(exponents[ring.positions[generator]]) for generator in used])
        for exponents, coefficient in polynomial.terms()
    ]
    return [_definition(generator) for generator in used], terms


def _definition(generator: Generator) -> tuple[Any, ...]:
    if generator is IMAGINARY_UNIT:
        return ("i",)
    if isinstance(generator, SquareRoot):
        parts = (fraction(generator.ring, p) for p in (generator.top, generator.bottom))
        return ("sqrt", *map(to_record, parts))
    if generator.degree:
        return ("root", generator.expression(), generator.real)
    from dualsym.exact_numbers.meaning import to_stored

    given, real_symbols = to_stored(generator.expression(), generator.real)
    return ("opaque", given, generator.real, real_symbols)


def from_record(record: Any) -> Exact:
    if isinstance(record, fmpq):
        return record
    top, bottom = (_polynomial(*part) for part in record)
    return top / bottom


def _polynomial(definitions: list[Any], terms: list[Any]) -> Exact:
    values = [_value(*definition) for definition in definitions]
    total = ZERO
    for term, exponents in terms:
        for value, exponent in zip(values, exponents, strict=True):
            term = term * value**exponent
        total += term
    return total


def _value(kind: str, *details: Any) -> Exact:
    if kind == "i":
        return I
    if kind == "sqrt":
        top, bottom = map(from_record, details)
        return bottom * sqrt(top / bottom)
    from dualsym.exact_numbers.meaning import from_stored
    from dualsym.exact_numbers.reading import Reader
    from dualsym.exact_numbers.turns import stored_function

    if kind == "root":
        return Reader(True)(details[0])
    return stored_function(from_stored(*details), details[1])
