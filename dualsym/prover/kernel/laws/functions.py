"""What holds of every operator."""

from ..notation import Term, given
from ..rejection import require
from ..trees import Tree, map_operands, operands
from .registry import law


@law
def same_value(x: Term, y: Term) -> Tree:
    """Equal operands give equal values."""
    first, second = (map_operands(lambda _: (), term.tree) for term in (x, y))
    require(first == second, "the two expressions must have one operator")
    pairs = zip(operands(x.tree), operands(y.tree), strict=True)
    return given([("=", u, v) for u, v in pairs if u != v], x.equals(y))
