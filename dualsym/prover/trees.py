"""Walk the expressions of a claim: the sizes in them, and what they become given values."""

import re
from collections.abc import Iterable, Mapping

from dualsym.prover.claim import Claim
from dualsym.prover.kernel.sizes import NAME, Size, with_values
from dualsym.prover.kernel.statement import Statement
from dualsym.prover.kernel.trees import SIZE_PLACES, Declaration, Tree, map_operands, subtrees


def written_trees(claim: Claim | Statement) -> list[Tree]:
    """Every formula and witness."""
    if isinstance(claim, Statement):
        return claim.hypotheses() + claim.goals()
    return [*written_trees(claim.statement), *claim.steps, *(x for _, x in claim.witnesses)]


def sizes_in(trees: Iterable[Tree]) -> list[Size]:
    nodes = (node for tree in trees for node in subtrees(tree))
    return list(dict.fromkeys(x[n] for x in nodes for n in SIZE_PLACES.get(x[0], ())))


def written_sizes(claim: Claim | Statement) -> list[Size]:
    statement = claim if isinstance(claim, Statement) else claim.statement
    return sizes_in([*(d.bound() for d in statement.let + statement.find), *written_trees(claim)])


def size_names(claim: Claim | Statement) -> list[str]:
    return list(
        dict.fromkeys(x for size in written_sizes(claim) for x in re.findall(NAME, str(size)))
    )


def size_value(size: Size, sizes: Mapping[str, int]) -> int:
    return size if isinstance(size, int) else sizes.get(size) or int(with_values(size, sizes))


def at_sizes(d: Declaration, sizes: Mapping[str, int]) -> Declaration:
    return d._replace(rows=size_value(d.rows, sizes), cols=size_value(d.cols, sizes))


def on_duals(tree: Tree) -> Tree:
    """The same formula, of the matrices in place of their standard parts."""
    return tree[1] if tree[0] == "std" else map_operands(on_duals, tree)
