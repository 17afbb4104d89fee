"""Semidefinite programming in floating point. What it finds is only a guess for `gram`."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from dualsym.prover.budget import Budget

Array = NDArray[np.float64]

MAX_STEPS = 40
FLOPS_A_WORK = 15_000
WORK_ON_A_STEP = 100
CLEARLY = 1e-4
CONVERGED = 1e-12


def null_space(equations: Array, budget: Budget) -> Array:
    """Orthonormal rows."""
    unknowns = equations.shape[1]
    budget.spend(20 + unknowns**2 * (len(equations) + 10 * unknowns) // FLOPS_A_WORK)
    values, vectors = np.linalg.eigh(equations.T @ equations)
    return np.asarray(vectors[:, values < 1e-10 * max(1, values[-1])].T)


def most_definite(space: Array, budget: Budget) -> Array | None:
    """A semidefinite matrix of the greatest rank among the combinations of these, if not 0.

    It maximizes tr G/n with G + (1 − tr G/n)I semidefinite, along the central path.
    """
    count, n, _ = space.shape
    gains = np.trace(space, axis1=1, axis2=2) / n
    if not count or np.abs(gains).max() < CONVERGED:
        return None
    flat = space.reshape(count, -1)
    nearest: Array = np.tensordot(np.linalg.solve(flat @ flat.T, gains * n), space, 1)
    if np.linalg.eigvalsh(nearest)[0] > 100 * CLEARLY:
        return nearest
    sides = gains[:, None, None] * np.eye(n) - space
    x, y = np.eye(n), np.zeros(count)
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        for _ in range(MAX_STEPS):
            budget.spend(WORK_ON_A_STEP + count * n**2 * (4 * n + 2 * count) // FLOPS_A_WORK)
            is_feasible = np.abs(np.tensordot(sides, x, 2) - gains).max() < 1e-8
            if is_feasible and np.trace(x) < 1 - CLEARLY:
                return None
            gap = np.trace(x) - gains @ y
            if is_feasible and gap < max(CONVERGED, gains @ y - 1):
                break
            x, y = _step(sides, gains, x, y)
    return np.tensordot(y, space, 1) if gains @ y > 1 - CLEARLY else None


def _step(sides: Array, gains: Array, x: Array, y: Array) -> tuple[Array, Array]:
    """Mehrotra's predictor and corrector, for max gains·y with I − Σ y·sides semidefinite."""
    n, flat = len(x), sides.reshape(len(sides), -1)
    slack = np.eye(n) - np.tensordot(y, sides, 1)
    x_root, slack_root = (np.linalg.inv(np.linalg.cholesky(z)) for z in (x, slack))
    inverse = slack_root.T @ slack_root
    schur = flat @ (x @ sides @ inverse).reshape(flat.shape).T

    def direction(aim: Array) -> tuple[Array, Array, Array, float, float]:
        dy = np.linalg.solve(schur, gains - flat @ aim.ravel())
        ds = -np.tensordot(dy, sides, 1)
        dx = aim - x - x @ ds @ inverse
        dx = (dx + dx.T) / 2
        return dx, dy, ds, _length(x_root, dx), _length(slack_root, ds)

    dx, _, ds, primal, dual = direction(np.zeros((n, n)))
    gap = np.vdot(x, slack)
    centring = max(0.02, (np.vdot(x + primal * dx, slack + dual * ds) / gap) ** 2)
    dx, dy, _, primal, dual = direction((centring * gap / n * np.eye(n) - dx @ ds) @ inverse)
    if not np.isfinite(dy).all():
        raise np.linalg.LinAlgError
    return x + primal * dx, y + dual * dy


def _length(inverse_root: Array, change: Array) -> float:
    least = float(np.linalg.eigvalsh(inverse_root @ change @ inverse_root.T)[0])
    return 0.95 / max(0.95, -least)
