"""What a result with symbols in it assumes about them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from dualsym.backends.exact.arithmetic import all_rational
from dualsym.backends.exact.packed import Rationals
from dualsym.errors import DivisionByZero, InvalidInput
from dualsym.exact_numbers.element import ONE, Exact, fraction, is_constant, is_zero
from dualsym.exact_numbers.generators import SquareRoot
from dualsym.exact_numbers.order import known_sign
from dualsym.exact_numbers.radicals import content
from dualsym.exact_numbers.ring import Expression
from dualsym.exact_numbers.zero import norm_over_square_roots
from dualsym_numeric.dense import Dense, Zero
from dualsym_numeric.permutation import Permutation

_LONGEST_COMPARED = 200


class Requirement(NamedTuple):
    """That a number with symbols in it is positive, or else that it is not zero."""

    number: Exact
    positive: bool

    def relation(self) -> Expression:
        import sympy

        from dualsym.exact_numbers.meaning import as_given
        from dualsym.exact_numbers.reading import expression_of

        meant = expression_of(self.number)
        if meant.is_positive or (not self.positive and meant.is_zero is False):
            return sympy.true
        expression = as_given(meant)
        if self.positive:
            return sympy.Gt(expression, 0)
        return sympy.Ne(-expression if expression.could_extract_minus_sign() else expression, 0)

    def text(self) -> str:
        """Also where the symbols' assumptions make the relation true."""
        from dualsym.exact_numbers.reading import to_sympy

        return f"{to_sympy(self.number)} {'>' if self.positive else '≠'} 0"

    def is_broken(self) -> bool:
        """Whether it fails for all values of the symbols."""
        return known_sign(self.number) in (0, -1) if self.positive else is_zero(self.number)


class Conditions:
    """Kept as numbers, since factoring and writing them out is wasted if nobody looks.

    Only the call that makes them adds to them. After that, values share them unchanged.
    """

    #: The requirements and the relations, after how many numbers they were worked out from.
    _reduced: tuple[int, tuple[Requirement, ...]] = (0, ())
    _written: tuple[int, tuple[Expression, ...]] = (0, ())

    def __init__(self, requirements: Iterable[Requirement] = ()) -> None:
        self._nonzero: list[Exact] = []
        self._positive: list[Exact] = []
        self._defined: list[Exact] = []
        for number, positive in requirements:
            (self.require_positive if positive else self.require_nonzero)(number)

    def _lists(self) -> tuple[list[Exact], ...]:
        return self._nonzero, self._positive, self._defined

    def __len__(self) -> int:
        return len(self._nonzero) + len(self._positive) + len(self._defined)

    def numbers(self) -> list[Exact]:
        return [number for numbers in self._lists() for number in numbers]

    def include(self, other: Conditions) -> None:
        for own, others in zip(self._lists(), other._lists(), strict=True):
            own[:] = {id(number): number for number in (*own, *others)}.values()

    def __or__(self, other: Conditions) -> Conditions:
        if other is self or not other:
            return self
        if not self:
            return other
        both = Conditions()
        both.include(self)
        both.include(other)
        return self if len(both) == len(self) else both

    def require_nonzero(self, number: Exact) -> None:
        if not is_constant(number):
            self._nonzero.append(number)

    def require_positive(self, number: Exact) -> None:
        if not is_constant(number):
            self._positive.append(number)

    def require_defined(self, matrix: Dense) -> None:
        if isinstance(matrix, Zero | Permutation | Rationals):
            return
        arrays = (part for part in matrix.parts if not all_rational(part))
        entries = (entry for array in arrays for entry in array.ravel().tolist())
        self._defined.extend(entry for entry in entries if _may_be_undefined(entry))

    @contextmanager
    def as_one_minor(self) -> Iterator[None]:
        """For an elimination whose result needs only the product of its pivots to be nonzero."""
        start = len(self._nonzero)
        yield
        pivots = self._nonzero[start:]
        del self._nonzero[start:]
        self.require_nonzero(math.prod(pivots, start=ONE))

    def requirements(self) -> tuple[Requirement, ...]:
        """In irreducible factors, each of them once."""
        if self._reduced[0] != len(self):
            self._reduced = len(self), tuple(self._irredundant())
        return self._reduced[1]

    def _irredundant(self) -> Iterator[Requirement]:
        signs = [(number, known_sign(number)) for number in self._positive]
        signed = [number for number, sign in signs if sign != 1]
        unsigned = [number for number, sign in signs if sign == 1]
        denominators = [fraction(x.ring, x.bottom) for x in self._defined + self._nonzero]
        roots = {g for x in self._defined for g in x.ring.generators if isinstance(g, SquareRoot)}
        denominators += [fraction(g.ring, g.bottom) for g in sorted(roots, key=lambda g: g.serial)]
        implied, factors = _factors(signed), _factors([*self._nonzero, *unsigned, *denominators])
        primitive = (number / content(number.top) for number in signed)
        for number in {(str(x.top), str(x.bottom)): x for x in primitive}.values():
            yield Requirement(number, positive=True)
        for key, factor in factors.items():
            if key not in implied and not _follows(factor, factors.keys() | implied.keys()):
                yield Requirement(factor, positive=False)

    def relations(self) -> tuple[Expression, ...]:
        """SymPy relations, without those that the symbols' assumptions already imply."""
        if self._written[0] != len(self):
            import sympy

            found = dict.fromkeys(requirement.relation() for requirement in self.requirements())
            self._written = len(self), tuple(r for r in found if r is not sympy.true)
        return self._written[1]

    def after(self, substitute: Callable[[Exact], Exact]) -> Conditions:
        """What is left of them after a substitution. Raises if it breaks one."""
        left = []
        for requirement in self.requirements():
            try:
                changed = requirement._replace(number=substitute(requirement.number))
            except (DivisionByZero, InvalidInput):
                changed = None
            if changed is None or changed.is_broken():
                raise InvalidInput(
                    f"this formula holds where {requirement.text():.300}, and these values "
                    "are outside that; substitute them into the input and compute again"
                )
            left.append(changed)
        return Conditions(left)

    def __getstate__(self) -> dict[str, list[Exact]]:
        return {name: numbers for name, numbers in vars(self).items() if isinstance(numbers, list)}


NO_CONDITIONS = Conditions()


def _may_be_undefined(number: Exact) -> bool:
    return not is_constant(number) and (
        not number.bottom.is_one() or any(isinstance(g, SquareRoot) for g in number.ring.generators)
    )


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
