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
        for tactic in self._tactics:
            known = len(self._theory.basis.history)
            tactic.advance(goals, work)
            has_learnt = len(self._theory.basis.history) > known
            if has_learnt and goals and all(map(self._theory.is_zero, goals)):
                return
