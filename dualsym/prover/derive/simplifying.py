"""The shortest equal expression that is found and proved."""

from dualsym.prover.derive.givens import Certified, Givens, first_certified
from dualsym.prover.derive.shortening import candidates
from dualsym.prover.kernel.trees import Tree


def simplified(givens: Givens, tree: Tree) -> tuple[Tree, Certified]:
    """The inverses in the expression are taken to exist, as in a claim."""
    givens = givens.assuming(*givens.needs(tree))
    answers = [*candidates(givens, tree), tree]
    claims = [givens.claim("simplify", [("=", tree, x)]) for x in answers]
    place, proof = first_certified(claims, givens.budget)
    return answers[place], proof
