"""What SymPy can show about functions of symbols."""

import sympy
from sympy.polys.polyerrors import BasePolynomialError

from dualsym.exact_numbers.patience import patiently
from dualsym.exact_numbers.powers import released
from dualsym.exact_numbers.ring import Expression, Polynomial, Ring
from dualsym.exact_numbers.writing import expanded, factored
from dualsym_numeric.shared import exclusive

_LONGEST_SIMPLIFIED = 400
_LONGEST_ALGEBRAIC = 6


def vanishes_identically(ring: Ring, polynomial: Polynomial) -> bool:
    return len(polynomial) <= _LONGEST_SIMPLIFIED and bool(
        patiently(lambda: _simplifies_to_zero(ring, polynomial))
    )


def _simplifies_to_zero(ring: Ring, polynomial: Polynomial) -> bool:
    expression = released(expanded(ring, polynomial))
    attempts = (
        sympy.expand,
        lambda e: sympy.expand(e.rewrite(sympy.exp)),
        sympy.simplify,
        lambda e: sympy.simplify(e.rewrite(sympy.exp)),
    )
    if any(attempt(expression) == 0 for attempt in attempts):
        return True
    if len(polynomial) > _LONGEST_ALGEBRAIC or not (ring.constant and expression.is_algebraic):
        return False
    try:
        return bool(sympy.minimal_polynomial(expression).is_Symbol)
    except (BasePolynomialError, NotImplementedError):
        return False


@exclusive
def weak_sign(ring: Ring, polynomial: Polynomial) -> int | None:
    """1 if the polynomial is never negative, -1 if never positive, None if that is not known."""
    if len(polynomial) > _LONGEST_SIMPLIFIED:
        return None
    stand_ins: dict[Expression, Expression] = {}
    for generator in ring.generators:
        if generator.real and not generator.constant and not generator.independent:
            function = generator.expression()
            for root in function.atoms(sympy.Pow):
                if root.exp == sympy.S.Half:
                    stand_ins[root] = sympy.Dummy(nonnegative=True)
            if not generator.degree and function.is_real is None:
                stand_ins.setdefault(function, sympy.Dummy(real=True))
    for write in (factored, expanded):
        expression = write(ring, polynomial).xreplace(stand_ins)
        if expression.is_nonnegative:
            return 1
        if expression.is_nonpositive:
            return -1
    return None
