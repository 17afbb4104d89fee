"""What a result with symbols in it assumes about them."""

from collections.abc import Iterable

from dualsym.exact_numbers.element import Exact, fraction, is_constant, is_zero
from dualsym.exact_numbers.generators import SquareRoot
from dualsym.exact_numbers.order import known_sign
from dualsym.exact_numbers.radicals import content
from dualsym.exact_numbers.ring import Expression
from dualsym.exact_numbers.zero import norm_over_square_roots
from dualsym_numeric.dense import Dense, Zero
from dualsym_numeric.permutation import Permutation

_LONGEST_COMPARED = 200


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
        if isinstance(matrix, Zero | Permutation):
            return
        entries = (entry for part in matrix.parts for entry in part.ravel().tolist())
        self._defined.extend(entry for entry in entries if not is_constant(entry))

    def relations(self) -> tuple[Expression, ...]:
        """SymPy relations, without those that the symbols' assumptions already imply."""
        if not (self._nonzero or self._positive or self._defined):
            return ()
        import sympy

        from dualsym.exact_numbers.reading import to_sympy

        signed = [number for number in self._positive if known_sign(number) != 1]
        unsigned = [number for number in self._positive if known_sign(number) == 1]
        denominators = [fraction(x.ring, x.bottom) for x in self._defined + self._nonzero]
        roots = {g for x in self._defined for g in x.ring.generators if isinstance(g, SquareRoot)}
        denominators += [fraction(g.ring, g.bottom) for g in sorted(roots, key=lambda g: g.serial)]
        implied, factors = _factors(signed), _factors([*self._nonzero, *unsigned, *denominators])
        found = [sympy.Gt(to_sympy(number / content(number.top)), 0) for number in signed]
        for key, factor in factors.items():
            if key not in implied and not _follows(factor, factors.keys() | implied.keys()):
                expression = to_sympy(factor)
                negative = expression.could_extract_minus_sign()
                found.append(sympy.Ne(-expression if negative else expression, 0))
        return tuple(dict.fromkeys(relation for relation in found if relation is not sympy.true))


def _follows(factor: Exact, nonzero: set[str]) -> bool:
    """Whether a factor with roots in it has a norm whose factors are required to be nonzero."""
    roots = [generator for generator in factor.ring.used(factor.top) if generator.degree]
    if not any(generator.real for generator in roots) or len(factor.top) > _LONGEST_COMPARED:
        return False
    norm = fraction(factor.ring, norm_over_square_roots(factor.ring, factor.top))
    if is_constant(norm):
        return not is_zero(norm)
    return not any(g.degree for g in norm.ring.generators) and _factors([norm]).keys() <= nonzero


def _factors(numbers: Iterable[Exact]) -> dict[str, Exact]:
    """In order, the distinct factors of the numerators whose vanishing makes one zero."""
    from dualsym.exact_numbers.writing import irreducible_factors

    found: dict[str, Exact] = {}
    distinct = {str(number.top): number for number in numbers if not is_constant(number)}
    for number in distinct.values():
        for polynomial, _ in irreducible_factors(number.top)[1]:
            factor = fraction(number.ring, polynomial)
            if is_constant(factor):
                continue
            root = factor.ring.generators[0]
            if isinstance(root, SquareRoot) and factor.top == factor.ring.variable(root):
                found.update(_factors([fraction(root.ring, root.top)]))
            else:
                found[str(factor.top)] = factor
    return found
