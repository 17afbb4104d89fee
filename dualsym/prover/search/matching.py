"""Read the witnesses of a goal off what is known, where that states the goal word for word."""

from collections.abc import Iterator, Sequence

from dualsym.prover.budget import Budget
from dualsym.prover.kernel.logic import Sequent
from dualsym.prover.kernel.notation import conjuncts
from dualsym.prover.kernel.trees import QUANTIFIERS, Tree, bound_by

Values = dict[str, Tree | None]


def known_witnesses(s: Sequent, budget: Budget) -> tuple[Tree, ...] | None:
    """Values of the right sizes at which the body of an `exists` is among the known formulas."""
    bound = bound_by(s.goal)
    unset: Values = dict.fromkeys(d.name for d in bound)
    for values in _among([*conjuncts(s.goal[-1])], s.known, unset, budget):
        terms = tuple(filter(None, values.values()))
        if [s.scope.shape(x) for x in terms] == [(d.rows, d.cols) for d in bound]:
            return terms
    return None


def _among(
    patterns: Sequence[Tree], known: Sequence[Tree], values: Values, budget: Budget
) -> Iterator[Values]:
    if not patterns:
        yield values
        return
    budget.spend(len(known))
    for formula in known:
        if formula[0] not in QUANTIFIERS and _fits(patterns[0], formula, wider := dict(values)):
            yield from _among(patterns[1:], known, wider, budget)


def _fits(pattern: object, tree: object, values: Values) -> bool:
    if not (isinstance(pattern, tuple) and isinstance(tree, tuple)):
        return pattern == tree
    if pattern[0] == "matrix" and pattern[1] in values:
        values[pattern[1]] = values[pattern[1]] or tree
        return values[pattern[1]] == tree
    if pattern[0] in QUANTIFIERS or len(pattern) != len(tree):
        return pattern == tree
    return all(_fits(p, x, values) for p, x in zip(pattern, tree, strict=True))
