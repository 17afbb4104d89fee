"""Generators with no relation: symbols, and functions such as sin(x) or π that SymPy evaluates."""

from __future__ import annotations

import random
from collections.abc import Iterator
from typing import Any

import sympy
from flint import acb, arb
from sympy.core.evalf import PrecisionExhausted
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from dualsym.exact_numbers.ring import (
    Evaluation,
    Expression,
    Generator,
    OffDomain,
    Polynomial,
    Ring,
)

_UNTRUSTED_BITS = 24
_known: dict[tuple[Expression, bool], Opaque] = {}


def is_variable(expression: Expression) -> bool:
    """Whether it is a symbol, or an entry such as A[0, 1] that serves as one."""
    if isinstance(expression, MatrixElement):
        return all(index.is_Integer for index in expression.indices) and expression.parent.is_symbol
    if isinstance(expression, sympy.Indexed):
        return all(index.is_Integer for index in expression.indices)
    return isinstance(expression, sympy.Symbol)


def variables(expression: Expression) -> set[Expression]:
    if is_variable(expression):
        return {expression}
    if isinstance(expression, sympy.CRootOf):
        return set()
    return set().union(*map(variables, expression.args))


class Opaque(Generator):
    def __init__(self, expression: Expression, real: bool) -> None:
        super().__init__()
        self._expression, self.real, self.partner = expression, real, self
        self.constant = bool(expression.is_number)
        inner = expression.args[0] if isinstance(expression, sympy.conjugate) else expression
        self.independent = is_variable(inner)

    def conjugate(self, ring: Ring) -> Polynomial:
        return ring.variable(self.partner)

    def expression(self) -> Expression:
        return self._expression

    def enclosure(self, evaluation: Evaluation) -> Any:
        value = _sampled(self._expression, evaluation)
        if value.is_Rational:
            return acb(int(value.p)) / int(value.q)
        try:
            real, imaginary = value.evalf(evaluation.bits // 3, strict=True).as_real_imag()
        except (PrecisionExhausted, TypeError, ValueError, ZeroDivisionError) as error:
            raise OffDomain from error
        middle = acb(_ball(real), _ball(imaginary))
        # SymPy's digits are not rigorous, so the last of them are not relied on.
        doubt = arb(0, abs(middle).upper() * arb((1, _UNTRUSTED_BITS - evaluation.bits)))
        return middle + acb(doubt, doubt)


def real_variables(ring: Ring) -> set[Expression]:
    """The symbols that are real only because some generator takes them to be."""
    functions = (g.expression() for g in ring.generators if g.real and not (g.degree or g.constant))
    found = set().union(*(variables(f) for f in functions if f.is_extended_real is None))
    return {variable for variable in found if variable.is_real is None}


def _ball(number: Expression) -> Any:
    if number.is_Integer:
        return arb(int(number))
    if not number.is_Float:
        raise OffDomain
    sign, mantissa, exponent, _ = number._mpf_
    return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))


def opaque(expression: Expression, real: bool) -> Opaque:
    """The one generator for this expression. A complex one comes with its conjugate."""
    if (expression, real) not in _known:
        generator = Opaque(expression, real)
        if not real:
            partner = Opaque(sympy.conjugate(expression), real)
            generator.partner, partner.partner = partner, generator
            generator.needs = partner.needs = frozenset({generator, partner})
            _known.setdefault((partner.expression(), real), partner)
        _known[expression, real] = generator
    return _known[expression, real]


def _sampled(expression: Expression, evaluation: Evaluation) -> Expression:
    """The expression at one admissible choice of its unknown functions and symbols."""
    sample = evaluation.sample
    for function in {applied.func for applied in expression.atoms(AppliedUndef)}:
        expression = expression.replace(function, _sample_function(function.__name__, sample))
    if expression.has(sympy.Derivative):
        expression = expression.doit()
    real = real_variables(evaluation.ring)
    return expression.xreplace({v: _sample(v, sample, v in real) for v in variables(expression)})


def _sample_function(name: str, sample: int) -> Any:
    def function(*arguments: Expression) -> Expression:
        source = random.Random(f"{name} {sample}")
        weighted = (sympy.Rational(source.randint(11, 97), 101) * a for a in arguments)
        return 2 + sympy.sin(sympy.Add(1, *weighted))

    return function


def _candidates(source: random.Random, sample: int, real: bool) -> Iterator[Expression]:
    """Sample 0 is positive where it may be. Later ones vary the signs and the sizes."""
    size = source.randint(1009, 9973)
    fraction = sympy.Rational(size, 10007) * (1 if sample < 2 else source.choice((1, 3, 20)))
    sign = source.choice((1, -1)) if sample % 2 else 1
    imaginary = sympy.I * sympy.Rational(source.randint(1009, 9973), 10007)
    if not real:
        yield sign * fraction + imaginary
    for value in (fraction, size, size + 1, sympy.nextprime(size), fraction * sympy.sqrt(2)):
        yield sign * sympy.S.One * value
        yield -sign * sympy.S.One * value
    yield imaginary


def _sample(variable: Expression, sample: int, real: bool) -> Expression:
    facts = variable.assumptions0.items()
    for value in _candidates(random.Random(f"{variable} {sample}"), sample, real):
        if all(getattr(value, f"is_{fact}") == holds for fact, holds in facts):
            return value
    raise OffDomain
