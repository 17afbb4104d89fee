"""Equal operands give equal values, for the operators that multiplying out leaves as letters."""

from dualsym.prover.kernel.meaning import Dual
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.trees import Tree
from dualsym.prover.search.theory import Theory

_OF_MATRICES = ("group", "core", "drazin", "sqrtm", "det", "raise", "repeats")


def identify_values(theory: Theory) -> None:
    for kind in (*_OF_MATRICES, *(f"{name}-inf" for name in (*_OF_MATRICES, "pinv"))):
        first: dict[tuple[Poly, ...], Tree] = {}
        for letter, (_, *parts) in theory.names(kind):
            polys = (p for x in parts for p in (x if isinstance(x, Dual) else [x]))
            tree = theory.spelling.letter(letter)
            tree = tree[1] if kind.endswith("-inf") else tree
            if (other := first.setdefault(tuple(map(theory.reduced, polys)), tree)) != tree:
                theory.law("same_value", tree, other)
