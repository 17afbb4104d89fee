"""The best approximation of a given rank."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any, Self

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual
from dualsym.algebra.matrix import Matrix, whole_number
from dualsym.backends.protocol import Backend
from dualsym.decompositions.norm import distance
from dualsym.decompositions.results import Equation, MatrixResult, Parts
from dualsym.decompositions.spectral import diagonalizing_turns, turned
from dualsym.decompositions.svd import frames
from dualsym.errors import InvalidInput, NotUnique
from dualsym_numeric.dense import Dense


class LowRank(MatrixResult):
    #: False if the singular values k and k + 1 tie, so that other answers are as near.
    unique: bool

    def _equations(self) -> Iterator[Equation]:
        A, B = self._inputs[0], self
        for name, part, own in ("s", A.std, B.std), ("i", A.inf, B.inf):
            left, right = [[B.std.H, part]], [[B.std.H, own]]
            yield Equation(f"B_s^H A_{name} = B_s^H B_{name}", left, right)
            yield Equation(f"A_{name} B_s^H = B_{name} B_s^H", [[part, B.std.H]], [[own, B.std.H]])

    def _unique_parts(self, reference: Self) -> Parts:
        if reference.unique:
            yield "result", self
        else:
            yield "standard distance", distance(self._inputs[0], self).std


def _tied(backend: Backend, values: Dense, k: int, scale: Any) -> slice:
    """The values equal to value k − 1."""
    signs = backend.signs(values - values[:, k - 1 : k], scale)
    return slice(signs.index(0), signs.index(0) + signs.count(0))


def _lowrank(k: int, backend: Backend, A: Dual) -> tuple[Dual, bool]:
    if k >= min(A.shape) or k == 0:
        return (A if k else A.map(Dense.zeros_like)), True
    if A.shape[0] < A.shape[1]:
        adjoint, unique = _lowrank(k, backend, A.H)
        return adjoint.H, unique
    U, d, V, null, infinitesimal = frames(backend, A)
    if k <= null.start:
        tie = _tied(backend, d, k, backend.size(d[:, :1]))
        unique = tie.stop == k
        if not unique:
            turns = diagonalizing_turns(backend, U.H @ A.inf @ V, [tie], descending=True)
            U, V = turned(U, turns), turned(V, turns)
    else:
        kept, scale = k - null.start, backend.size(A.inf)
        nothing_left = backend.is_zero(infinitesimal[:, kept:], scale)
        unique = nothing_left or _tied(backend, infinitesimal, kept, scale).stop == kept
    U, V = U[:, :k], V[:, :k]
    inside = U @ (U.H @ A.inf)
    return Dual((U * d[:, :k]) @ V.H, inside + ((A.inf - inside) @ V) @ V.H), unique


def lowrank(A: MatrixLike, k: int, *, rtol: float | None = None) -> LowRank:
    """The dual matrix of rank at most k that is nearest to A in `distance`.

    With the first k singular vectors of A_s, it is UUᴴA_s + ε(A_i − (I − UUᴴ)A_i(I − VVᴴ)). Beyond
    rank A_s, the vectors are those of N(A). Where singular values k and k + 1 tie, it warns and
    `unique` is false: the standard part is still optimal, but another choice may give a smaller ε
    part of the distance.
    """
    matrix: Matrix = as_matrix(A)
    if whole_number(k, "k") < 0:
        raise InvalidInput(f"k is {k}; give a rank of 0 or more")
    outcome = compute(partial(_lowrank, int(k)), matrix, rtol=rtol)
    result = LowRank._from(outcome, outcome.value[0], matrix)
    result.unique = outcome.value[1]
    if not result.unique:
        message = (
            f"singular values {k} and {k + 1} are equal, so the best rank-{k} approximation is "
            "not unique; choose a rank at a gap"
        )
        warnings.warn(NotUnique(message), stacklevel=2)
    return result
