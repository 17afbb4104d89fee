"""What a result with symbols in it assumes about them."""

from collections.abc import Iterable

from dualsym.backends.exact.numbers.element import Exact, fraction, is_constant
from dualsym.backends.exact.numbers.generators import SquareRoot
from dualsym.backends.exact.numbers.order import known_sign
from dualsym.backends.exact.numbers.ring import Expression
from numeric.dense import Dense


class Conditions:
    """Kept as numbers, since factoring and writing them out is wasted if nobody looks."""

    def __init__(self) -> None:
        self._nonzero: list[Exact] = []
        self._positive: list[Exact] = []
        self._defined: list[Exact] = []

    def require_nonzero(self, number: Exact) -> None:
        if not is_constant(number):
            self._nonzero.append(number)

    def require_positive(self, number: Exact) -> None:
        if not is_constant(number):
            self._positive.append(number)

    def require_defined(self, matrix: Dense) -> None:
        entries = (entry for part in matrix.parts for entry in part.flat)
        self._defined.extend(entry for entry in entries if not is_constant(entry))

    def relations(self) -> tuple[Expression, ...]:
        """SymPy relations, without those that the symbols' assumptions already imply."""
        if not (self._nonzero or self._positive or self._defined):
            return ()
        import sympy

        from dualsym.backends.exact.numbers.reading import to_sympy

        signed = [number for number in self._positive if known_sign(number) != 1]
        unsigned = [number for number in self._positive if known_sign(number) == 1]
        denominators = [fraction(x.ring, x.bottom) for x in self._defined + self._nonzero]
        implied = _factors(signed)
        found = [sympy.Gt(to_sympy(number), 0) for number in signed]
        found += [
            sympy.Ne(factor, 0)
            for factor in _factors([*self._nonzero, *unsigned, *denominators])
            if factor not in implied
        ]
        return tuple(dict.fromkeys(relation for relation in found if relation is not sympy.true))


def _factors(numbers: Iterable[Exact]) -> dict[Expression, None]:
    """In order, the distinct factors of the numerators whose vanishing makes one zero."""
    from dualsym.backends.exact.numbers.writing import expanded, irreducible_factors

    found: dict[Expression, None] = {}
    seen = set()
    for number in numbers:
        if is_constant(number) or str(number.top) in seen:
            continue
        seen.add(str(number.top))
        for polynomial, _ in irreducible_factors(number.top)[1]:
            factor = fraction(number.ring, polynomial)
            if is_constant(factor):
                continue
            root = factor.ring.generators[0]
            if isinstance(root, SquareRoot) and factor.top == factor.ring.variable(root):
                found.update(_factors([fraction(root.ring, root.top)]))
            else:
                expression = expanded(factor.ring, factor.top)
                found[-expression if expression.could_extract_minus_sign() else expression] = None
    return found
