"""What to do with a goal, in the order of preference."""

from dualsym.prover.search.deduction import Strategy
from dualsym.prover.search.strategies import connectives

DECISIVE: tuple[Strategy, ...] = (
    connectives.introduce,
    connectives.eliminate,
    connectives.split_goals,
)
TENTATIVE: tuple[Strategy, ...] = (
    connectives.settle,
    connectives.choose,
    connectives.use_implications,
)
