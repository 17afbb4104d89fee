"""Relations among the roots of one polynomial, which reducing each root by itself misses.

A product such as V·S·Vᴴ sums one formula over all eigenvalues. These rules turn that sum back into
the rational number that it is, without ever building the splitting field.
"""

from collections import defaultdict
from itertools import pairwise
from typing import Any

from dualsym.exact_numbers.generators import Family, Root
from dualsym.exact_numbers.ring import Generator, Polynomial, Ring

# Reducing by all relations among r roots of degree n can leave n!/(n − r)! terms.
_MOST_TERMS = 6000


def roots_by_family(generators: list[Generator]) -> dict[Family, list[Root]]:
    families: dict[Family, list[Root]] = defaultdict(list)
    for generator in generators:
        if isinstance(generator, Root):
            families[generator.family].append(generator)
    return families


def collapse(ring: Ring, polynomial: Polynomial, thorough: bool = False) -> Polynomial:
    """An equal polynomial with fewer roots in it, where a rule gives one."""
    if not ring.has_roots:
        return polynomial
    for family, roots in roots_by_family(ring.used(polynomial)).items():
        if len(roots) > 1:
            total = ring.context.constant(0)
            for monomial, group in _by_dependent_monomial(ring, polynomial, family):
                group = _summed_over_roots(ring, group, family)
                total += monomial * _without_roots(ring, group, family, thorough)
            polynomial = total
    return polynomial


def _by_dependent_monomial(
    ring: Ring, polynomial: Polynomial, family: Family
) -> list[tuple[Polynomial, Polynomial]]:
    """Terms grouped by the generators built on the family's roots, such as normalizing roots."""
    own = set(family.roots)
    groups = [(ring.context.constant(1), polynomial)]
    for generator in ring.used(polynomial):
        if generator not in own and generator.needs & own:
            variable = ring.variable(generator)
            groups = [
                (monomial * variable**power, coefficient)
                for monomial, group in groups
                for power, coefficient in enumerate(ring.coefficients(group, generator))
                if not coefficient.is_zero()
            ]
    return groups


def _summed_over_roots(ring: Ring, polynomial: Polynomial, family: Family) -> Polynomial:
    """Σ f(λ), over all roots or all but one, written with the power sums of the roots."""
    if len(roots_by_family(ring.used(polynomial))[family]) < family.degree - 1:
        return polynomial
    if len(family.roots) < family.degree or not ring.members.issuperset(family.roots):
        return polynomial
    for spared in (None, *family.roots):
        summed = [root for root in family.roots if root is not spared]
        at_zero: dict[int, Any] = {ring.positions[root]: 0 for root in summed}
        rest = polynomial.subs(at_zero)
        del at_zero[ring.positions[summed[0]]]
        weights = ring.coefficients(polynomial.subs(at_zero) - rest, summed[0])
        variables = [ring.variable(root) for root in summed]
        if polynomial - rest == sum(w * v**k for k, w in enumerate(weights) for v in variables):
            for power, weight in enumerate(weights):
                left_out = 0 if spared is None else ring.variable(spared) ** power
                rest += weight * (ring.lift(family.power_sums[power]) - left_out)
            return ring.reduce(rest)
    return polynomial


def _without_roots(
    ring: Ring, polynomial: Polynomial, family: Family, thorough: bool
) -> Polynomial:
    """The polynomial reduced by Cauchy's modules, if that leaves at most one root in it."""
    roots = roots_by_family(ring.used(polynomial))[family][::-1]
    terms = 1
    for taken in range(len(roots)):
        terms *= family.degree - taken
    if len(roots) < 2 or terms > _MOST_TERMS or (len(roots) > 3 and not thorough):
        return polynomial
    # Distinct roots make each divided difference of the polynomial vanish.
    modules = [family.polynomial(ring, roots[0])]
    for earlier, later in pairwise(roots):
        moved = [ring.variable(later if g is earlier else g) for g in ring.generators]
        step = ring.variable(later) - ring.variable(earlier)
        modules.append((modules[-1].compose(*moved) - modules[-1]) / step)
    reduced = polynomial
    for module in reversed(modules):
        reduced %= module
    reduced = ring.reduce(reduced)
    return reduced if len(roots_by_family(ring.used(reduced))[family]) <= 1 else polynomial
