"""The tactics for numbers, and for the operators that make or use them."""

from collections.abc import Sequence

from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.search.tactics.citing import Citing
from dualsym.prover.search.tactics.coefficients import Coefficients
from dualsym.prover.search.tactics.determinants import Determinants
from dualsym.prover.search.tactics.hadamard import Hadamard
from dualsym.prover.search.tactics.kronecker import Kronecker
from dualsym.prover.search.tactics.numbers import Numbers
from dualsym.prover.search.tactics.powers import Powers
from dualsym.prover.search.tactics.repeats import Repeats
from dualsym.prover.search.tactics.traces import Traces
from dualsym.prover.search.theory import Theory

MAX_PASSES = 3
EFFORT = 10  # times the work of a round


class Scalars:
    """Each does nothing while its operators are not in use."""

    def __init__(self, theory: Theory) -> None:
        self._theory, citing = theory, Citing(theory)
        coefficients = Coefficients(theory, citing)
        self._tactics = (
            coefficients,
            Numbers(theory, citing),
            Kronecker(theory, citing),
            Repeats(theory, citing),
            Hadamard(theory, citing),
            Powers(theory, citing),
            Determinants(theory, citing),
            Traces(theory, citing),
            coefficients,
        )

    def advance(self, goals: Sequence[Poly], work: int) -> None:
        """One tactic brings in letters for another, so they go round again while that is cheap."""
        theory = self._theory
        end = theory.budget.work + EFFORT * work
        for _ in range(MAX_PASSES):
            letters = len(theory.alphabet)
            for tactic in self._tactics:
                known = len(theory.basis.history)
                tactic.advance(goals, work)
                has_learnt = len(theory.basis.history) > known
                if has_learnt and goals and all(map(theory.is_zero, goals)):
                    return
            if len(theory.alphabet) == letters or theory.budget.work > end:
                return

    def is_crowded(self) -> bool:
        """Whether laws have filled the alphabet, which makes cancellation dear."""
        return any(map(self._theory.names, ("det", "hadamard", "kron", "scale", "gaps", "repeats")))
