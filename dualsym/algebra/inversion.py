"""Solving with a dual matrix, and the obstruction N(A) that a refusal carries."""

from collections.abc import Callable

from dualsym.algebra.dual import Dual
from dualsym.algebra.running import Obstructed
from dualsym.backends.protocol import Backend, RankFactors, Singular
from dualsym_numeric.arithmetic import Magnitude
from dualsym_numeric.dense import Dense


def sensitivity(backend: Backend, A: Dual, factors: RankFactors) -> Magnitude:
    """How far N(A) moves when A_s moves by its own size, to first order."""
    if not backend.size(A.inf) > 0:
        return 0
    turning = (
        factors.off_range(A.inf @ factors.right_inverse) @ factors.left_inverse,
        factors.right_inverse @ factors.off_rows(factors.left_inverse @ A.inf),
    )
    return backend.size(A.std) * sum(map(backend.size, turning))


def nonzero_obstruction(backend: Backend, A: Dual, factors: RankFactors) -> Dense | None:
    """N(A), or None if it counts as zero."""
    if factors.rank == min(A.shape):
        return None
    N = factors.off_range(factors.off_rows(A.inf))
    if backend.is_zero(N, backend.size(A.inf), sensitivity(backend, A, factors)):
        return None
    # Again, because N may be far smaller than the A_i whose rounding errors are in it.
    return factors.off_range(factors.off_rows(N))


def obstruction_of(backend: Backend, A: Dual) -> Dense:
    N = nonzero_obstruction(backend, A, backend.rank_factors(A.std))
    return A.inf.zeros_like() if N is None else N


def refused(backend: Backend, A: Dual, message: str) -> Obstructed:
    """For a cause other than N(A). The advice is taken first, so that it is about that cause."""
    return Obstructed(message + backend.advice(), Dual(obstruction_of(backend, A)))


def dual_solution(solve: Callable[[Dense], Dense], A: Dual, B: Dual) -> Dual:
    """X with A X = B, given the function that solves with A_s."""
    X = solve(B.std)
    return Dual(X, solve(B.inf - A.inf @ X))


def solution(backend: Backend, A: Dual, B: Dual) -> Dual:
    try:
        solve = backend.solver(A.std)
    except Singular:
        message = "A has no inverse, because its standard part is singular; use lstsq or pinv"
        raise refused(backend, A, message) from None
    return dual_solution(solve, A, B)


def inverse(backend: Backend, A: Dual) -> Dual:
    if (X := backend.inverse(A.std)) is not None:
        return Dual(X, -(X @ A.inf) @ X)
    return solution(backend, A, Dual(backend.kernels.identity(backend.arithmetic, A.shape[0])))
