"""The exponential, and the principal logarithm and square root, of a dual matrix."""

from collections.abc import Iterator
from functools import partial

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike
from dualsym.algebra.dual import Dual
from dualsym.algebra.inversion import refused
from dualsym.backends.exact.backend import ExactBackend
from dualsym.backends.protocol import Backend, OnBranchCut
from dualsym.backends.rounded import Refining, Rounded
from dualsym.backends.stacked import Generic
from dualsym.decompositions import approximation
from dualsym.decompositions.commutative import over_complex_numbers
from dualsym.decompositions.drazin import CoreSplit, core_solver, square_matrix
from dualsym.decompositions.interpolation import interpolated
from dualsym.decompositions.obstruction import unobstructed_factors
from dualsym.decompositions.results import Equation, MatrixResult, identity_like
from dualsym.decompositions.stacks import stackable
from dualsym_numeric.dense import Dense

_APPROXIMATIONS = {
    "exp": approximation.exponential,
    "log": approximation.logarithm,
    "sqrt": approximation.square_root,
}


class _Function(MatrixResult):
    """An exact exponential or logarithm is checked only by what holds for every function."""

    def _equations(self) -> Iterator[Equation]:
        (A,) = self._inputs
        yield Equation("A X = X A", [[A, self]], [[self, A]])


class Exponential(_Function):
    def _equations(self) -> Iterator[Equation]:
        yield from super()._equations()
        if self.backend != "exact":
            # Halves would repeat the steps that X came from.
            yield Equation("expm(A/3)^3 = X", [[expm(self._inputs[0] / 3)] * 3], [[self]])


class Logarithm(_Function):
    def _equations(self) -> Iterator[Equation]:
        yield from super()._equations()
        if self.backend != "exact":
            yield Equation("A = expm(X)", [self._inputs], [[expm(self)]])


class SquareRoot(MatrixResult):
    def _equations(self) -> Iterator[Equation]:
        yield Equation("X X = A", [[self, self]], [self._inputs])


def _function(name: str, backend: Backend, A: Dual) -> Dual:
    if not A.shape[0]:
        return A
    if isinstance(backend, ExactBackend):
        return over_complex_numbers(partial(interpolated, name, backend), A)
    assert isinstance(backend, Rounded)
    return over_complex_numbers(partial(_APPROXIMATIONS[name], backend), A)


def _exponentials(backend: Generic, A: Dual) -> Dual:
    return over_complex_numbers(partial(approximation.exponentials, backend), A)


def _on_cut(backend: Backend, A: Dual, what: str) -> Exception:
    return refused(
        backend,
        A,
        f"A has no principal {what}, because its standard part has a negative eigenvalue, which "
        "is on the branch cut; over the complex numbers, turn A off the cut by a unit factor",
    )


def _logm(backend: Backend, A: Dual, from_identity: Dual) -> Dual:
    if backend.rank(A.std) < A.shape[0]:
        cause = "its standard part is singular: the eigenvalue 0 is at the end of the branch cut"
        raise refused(backend, A, f"A has no logarithm, because {cause}; shift it away from 0")
    if isinstance(backend, Refining) and backend.size(from_identity.std) > 0:
        # The logarithm is as small as A − I, and is wanted to as many digits as a large one.
        backend.note_reliability(backend.size(from_identity.std), "the logarithm")
    try:
        return _function("log", backend, A)
    except OnBranchCut:
        raise _on_cut(backend, A, "logarithm") from None


def _singular_root(backend: Backend, A: Dual, split: CoreSplit) -> Dual:
    """A_s is the core beside a zero block, so their coupling is divided by the core's root."""
    Q, Y = split.basis, split.cobasis()
    P = Dense.identity(backend.arithmetic, A.shape[0]) - Q @ Y
    R = _function("sqrt", backend, Dual(split.core, Y @ A.inf @ Q))

    def divided(root: Dense, square: Dense, right: Dense) -> Dense:
        if isinstance(backend, ExactBackend):
            # Dividing by a sum of roots is far slower.
            return root @ core_solver(backend, square)(right)
        return backend.kernels.solver(root)(right)

    above = divided(R.std, split.core, Y @ A.inf @ P)
    below = divided(R.std.H, split.core.H, (P @ A.inf @ Q).H).H
    # Projected again, since the division magnifies what rounding left on the core.
    coupled = Q @ (above @ P) + (P @ below) @ Y
    return Dual(Q @ R.std @ Y, Q @ R.inf @ Y + coupled).widened(A.field)


def _sqrtm(backend: Backend, A: Dual) -> Dual:
    split, what = CoreSplit(backend, A.std), "principal square root"
    if split.index > 1:
        cause = f"its index is above 1: A_s has a Jordan block of order {split.index} at 0"
        raise refused(backend, A, f"A has no {what}, because {cause}; shift it away from 0")
    try:
        if not split.index:
            return _function("sqrt", backend, A)
        unobstructed_factors(backend, A, what, "its index is 2, and √x has no derivative at 0")
        return _singular_root(backend, A, split)
    except OnBranchCut:
        raise _on_cut(backend, A, "square root") from None


@stackable(lambda **_: _exponentials)
def expm(A: MatrixLike) -> Exponential:
    """The exponential. Its ε part is the Fréchet derivative at A_s in the direction A_i."""
    A = square_matrix(A)
    outcome = compute(partial(_function, "exp"), A)
    return Exponential._from(outcome, outcome.value, A)


@stackable()
def logm(A: MatrixLike, *, rtol: float | None = None) -> Logarithm:
    """The principal logarithm, for an A_s with no eigenvalue that is negative or zero."""
    A = square_matrix(A)
    outcome = compute(_logm, A, A - identity_like(A, A.shape[0]), rtol=rtol)
    return Logarithm._from(outcome, outcome.value, A)


@stackable()
def sqrtm(A: MatrixLike, *, rtol: float | None = None) -> SquareRoot:
    """The principal square root, for an index of at most 1 and no negative eigenvalue in A_s.

    It is a polynomial in A, and so is the semidefinite root of a semidefinite matrix.
    """
    A = square_matrix(A)
    outcome = compute(_sqrtm, A, rtol=rtol)
    return SquareRoot._from(outcome, outcome.value, A)
