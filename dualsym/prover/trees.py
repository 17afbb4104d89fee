"""Walk the expressions of a claim: the sizes in them, and what they become given values."""

from collections.abc import Callable, Mapping

from dualsym.prover.claim import Claim
from dualsym.prover.kernel.polynomials import Size
from dualsym.prover.kernel.statement import Tree, subtrees

_FIRST_SIZE = {"scalar": 2, "eye": 1, "zero": 1}  # where the sizes start in such a node


def written_trees(claim: Claim) -> list[Tree]:
    """Every formula and witness of the claim."""
    formulas = claim.statement.hypotheses() + claim.statement.goals()
    return [*formulas, *claim.steps, *(tree for _, tree in claim.witnesses)]


def written_sizes(claim: Claim) -> list[Size]:
    statement = claim.statement
    sizes = [size for d in statement.let + statement.find for size in (d.rows, d.cols)]
    for tree in written_trees(claim):
        for node in subtrees(tree):
            sizes += node[_FIRST_SIZE.get(node[0], len(node)) :]
    return list(dict.fromkeys(sizes))


def size_names(claim: Claim) -> list[str]:
    parts = (part for size in written_sizes(claim) for part in str(size).split("+"))
    return list(dict.fromkeys(part for part in parts if not part.isdecimal()))


def size_value(size: Size, sizes: Mapping[str, int]) -> int:
    if isinstance(size, int):
        return size
    return sizes.get(size) or sum(sizes.get(part) or int(part) for part in size.split("+"))


def with_sizes(leaf: Tree, sizes: Mapping[str, int]) -> Tree:
    """A scalar, eye or zero, with numbers for its sizes."""
    first = _FIRST_SIZE[leaf[0]]
    return (*leaf[:first], *(size_value(size, sizes) for size in leaf[first:]))


def map_operands(change: Callable[[Tree], Tree], tree: Tree) -> Tree:
    return tuple(change(part) if isinstance(part, tuple) else part for part in tree)
