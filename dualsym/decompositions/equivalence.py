"""Four conditions that hold or fail together, each decided by its own construction."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual
from dualsym.algebra.inversion import sensitivity
from dualsym.algebra.matrix import Matrix
from dualsym.backends.protocol import Backend
from dualsym.decompositions.lu import eliminated, permuted_factors
from dualsym.decompositions.pinv import essential_inverse
from dualsym.decompositions.rank_factor import essential_factors
from dualsym.decompositions.results import Parts
from dualsym.errors import Undecidable
from dualsym_numeric.dense import Dense

_Decision = tuple[bool, tuple[Dual, ...]]


@dataclass(frozen=True, eq=False)
class Condition:
    """True where it holds. The witness is then what exists, and otherwise what fails to vanish."""

    holds: bool
    witness: Matrix | tuple[Matrix, ...]

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True, eq=False)
class Equivalence:
    """Unpacks into the four conditions, and is true where all of them hold.

    The witnesses are X; (B, C); (P, L, U, Q); and the zero N(A). Where the conditions fail, they
    are the ε parts of A − AXA, of A − BC and of the Schur complement, and N(A).
    """

    dmpgi: Condition
    rank_factor: Condition
    lu: Condition
    no_obstruction: Condition
    conditions: tuple[Any, ...]

    def _by_name(self) -> dict[str, Condition]:
        return {
            name: getattr(self, name) for name in ("dmpgi", "rank_factor", "lu", "no_obstruction")
        }

    def __iter__(self) -> Iterator[Condition]:
        return iter(self._by_name().values())

    @property
    def agree(self) -> bool:
        """Whether the four came out alike. Only rounding near a tolerance can make it false."""
        return len({condition.holds for condition in self}) == 1

    def __bool__(self) -> bool:
        if not self.agree:
            raise Undecidable(
                "the four conditions differ, so A is near the tolerance; use more digits"
            )
        return self.dmpgi.holds

    def __repr__(self) -> str:
        listed = ", ".join(
            f"{name}={condition.holds}" for name, condition in self._by_name().items()
        )
        return f"Equivalence({listed})"

    def _unique_parts(self, reference: Self) -> Parts:
        yield "conditions", as_matrix([[int(condition.holds) for condition in self]])


def _decide(backend: Backend, A: Dual) -> list[_Decision]:
    factors, size = backend.rank_factors(A.std), backend.size
    slack = sensitivity(backend, A, factors)

    def decision(left_over: Dense, *witness: Dual) -> _Decision:
        holds = backend.is_zero(left_over, size(A.inf), slack)
        return holds, witness if holds else (Dual(left_over),)

    # The candidate meets the other three Penrose equations whatever A is.
    X = essential_inverse(A, factors)
    left_over = A - A @ X @ A
    # I − AX and I − XA keep the exact left-over as it is, and remove most of its rounding error.
    left_over = left_over - A @ (X @ left_over)
    dmpgi = decision((left_over - left_over @ X @ A).inf, X)

    B, C = essential_factors(A, factors)
    rank_factor = decision((A - B @ C).inf, B, C)

    triangles = backend.lu(A.std, "auto")
    L, U, rest = eliminated(backend, A, triangles)
    lu = (True, permuted_factors(triangles, L, U)) if rest is None else (False, (Dual(rest),))

    # With the projectors of L_s and U_s, as the theorem states it.
    rows, columns, lower, upper = triangles
    left = backend.rank_factors(lower[rows.argsort(), :])
    right = backend.rank_factors(upper[:, columns.argsort()])
    N = left.off_range(right.off_rows(A.inf))
    return [dmpgi, rank_factor, lu, decision(N, Dual(N.zeros_like()))]


def equivalence(A: MatrixLike, *, rtol: float | None = None) -> Equivalence:
    """Whether A has a DMPGI, a rank-k decomposition and an LU, and whether N(A) = 0."""
    outcome = compute(_decide, as_matrix(A), rtol=rtol)
    conditions = []
    for holds, duals in outcome.value:
        witness = tuple(map(outcome.matrix, duals))
        conditions.append(Condition(holds, witness if len(witness) > 1 else witness[0]))
    dmpgi, rank_factor, lu, no_obstruction = conditions
    return Equivalence(dmpgi, rank_factor, lu, no_obstruction, outcome.conditions.relations())
