"""A backend on balls. It proves each decision that it makes, or raises `Unproved`."""

from collections.abc import Callable
from functools import cmp_to_key, partial
from itertools import pairwise
from typing import Any

import numpy as np
from flint import acb, arb

from dualsym.backends.protocol import (
    Backend,
    Defective,
    Eigenspaces,
    Pivoting,
    RankFactors,
    WeightedCholesky,
    WeightedQR,
)
from dualsym.verification.enclosures.balls import Balls, Unproved, entries, is_nonzero, solved
from dualsym.verification.enclosures.multiplicity import ExactSpectrum, Roots
from dualsym.verification.enclosures.subspaces import (
    Group,
    echelon,
    groups,
    require_disjoint,
    simple_groups,
)
from dualsym_numeric.arithmetic import Field, Indices, Magnitude
from dualsym_numeric.blocked import Blocked
from dualsym_numeric.dense import Dense, hstack
from dualsym_numeric.elimination import Triangles, ZeroPivot
from dualsym_numeric.embedding import takagi_operator, takagi_vectors
from dualsym_numeric.kernels import runs
from dualsym_numeric.multiprecision import object_array, working_precision


class BallBackend(Backend):
    """Eliminations succeed only at full rank, with every pivot proved to be nonzero.

    `spectrum` must hold the values of every matrix that a spectral method is given: in its
    `standard` roots for `standard` itself, and in `everything` for an ε block.
    """

    arithmetic: Balls
    kernels = Blocked()

    def __init__(self, balls: Balls, standard: Dense, spectrum: ExactSpectrum) -> None:
        self.arithmetic, self._standard, self._spectrum = balls, standard, spectrum

    def size(self, matrix: Dense) -> Magnitude:
        return 0

    def is_zero(self, matrix: Dense, scale: Magnitude, sensitivity: Magnitude = 0) -> bool:
        if all(entry.is_zero() for entry in entries(matrix)):
            return True
        if is_nonzero(matrix):
            return False
        raise Unproved

    def violation(self, difference: Dense, scale: Magnitude) -> None:
        """Balls cannot show a symmetry, so the caller checks it on the exact matrix."""

    def is_stable(self, residual: Dense, scale: Magnitude) -> bool:
        return True

    def advice(self) -> str:
        return ""

    def signs(self, values: Dense, scale: Magnitude = 0, quiet: bool = False) -> list[int]:
        balls = entries(values)
        if not all(ball > 0 or ball < 0 or ball.is_zero() for ball in balls):
            raise Unproved
        return [int(ball > 0) - int(ball < 0) for ball in balls]

    def ascending(self, values: Dense) -> Indices:
        raise Unproved

    def clusters(self, values: Dense) -> tuple[Dense, list[slice]]:
        """The spectral methods give equal values one ball, and different ones disjoint balls."""
        apart = [not a.overlaps(b) for a, b in pairwise(entries(values))]
        return values, list(runs(np.flatnonzero(apart), values.shape[1]))

    def _roots(self, matrix: Dense) -> Roots:
        return self._spectrum.standard if matrix is self._standard else self._spectrum.everything

    def _proved(self, matrix: Dense, found: list[Group], zeros: bool) -> list[Group]:
        """With one value in each box. With `zeros`, a box holds 0 only if it is 0."""
        bits, proved = self.arithmetic.bits, []
        require_disjoint([group.box for group in found])
        for box, basis in found:
            if box.is_exact():
                pass
            elif zeros and box.contains(0):
                if not self._roots(matrix).is_zero(box, bits):
                    raise Unproved
                box = acb(0)
            elif basis.shape[1] > 1 and not self._roots(matrix).has_one_in(box, bits):
                raise Unproved
            proved.append(Group(box, basis))
        return proved

    def _hermitian_groups(self, matrix: Dense) -> list[Group]:
        """Ascending, with real boxes and orthonormal bases."""
        found = simple_groups(matrix)
        real = []
        for box, basis in groups(matrix, hermitian=True) if found is None else found:
            basis = echelon(basis.widened(matrix.field))
            basis = basis.real if matrix.field == "real" else basis
            real.append(Group(acb(box.real), self.qr(basis, pivot=False).basis))
        require_disjoint([group.box for group in real])
        return sorted(real, key=lambda group: group.box.real.mid())

    def _joined(self, like: Dense, found: list[Group]) -> tuple[Dense, Dense]:
        values = [box.real for box, basis in found for _ in range(basis.shape[1])]
        row = Dense(self.arithmetic, "real", object_array(values, (1, len(values))))
        return hstack(like[:, :0], *(group.basis for group in found)), row

    def _left_null_space(self, matrix: Dense, rank: int) -> Dense:
        """The rank is proved, so the box of that many values that holds 0 holds nothing else."""
        if rank == matrix.shape[0]:
            return matrix[:, :0]
        box, basis = self._hermitian_groups(matrix @ matrix.H)[0]
        if not (box.contains(0) and basis.shape[1] == matrix.shape[0] - rank):
            raise Unproved
        return basis

    def eigh(self, matrix: Dense) -> tuple[Dense, Dense]:
        found = self._hermitian_groups(matrix)
        return self._joined(matrix, self._proved(matrix, found, zeros=matrix is self._standard))

    def takagi(self, matrix: Dense) -> tuple[Dense, Dense]:
        operator = takagi_operator(matrix)
        signed = self._proved(matrix, self._hermitian_groups(operator), zeros=True)
        vectors, values = self._joined(operator, [g for g in signed[::-1] if g.box.real > 0])
        null = self._left_null_space(matrix, values.shape[1])
        zeros = Dense.zeros(self.arithmetic, 1, null.shape[1])
        return hstack(takagi_vectors(vectors, matrix.field), null), hstack(values, zeros)

    def svd(self, matrix: Dense, full: bool) -> tuple[Dense, Dense, Dense]:
        wide = matrix.shape[0] < matrix.shape[1]
        tall = matrix.H if wide else matrix
        with working_precision(self.arithmetic.bits):
            found = [Group(_root(box), V) for box, V in self._hermitian_groups(tall.H @ tall)]
        right, values = self._joined(tall.H, self._proved(matrix, found, zeros=True))
        right, values = right[:, ::-1], values[:, ::-1]
        rank = sum(self.signs(values))
        left = tall @ right[:, :rank] / values[:, :rank]
        if rank < tall.shape[0 if full else 1]:
            left = hstack(left, self._left_null_space(tall, rank))
        left = left if full else left[:, : tall.shape[1]]
        return (right, values, left) if wide else (left, values, right)

    def eigenspaces(self, matrix: Dense, scale: Magnitude, origin: Field) -> Eigenspaces:
        standard, spectrum = matrix is self._standard, self._spectrum
        if (found := simple_groups(matrix)) is None:
            if spectrum.is_standard_defective if standard else spectrum.is_anything_defective:
                raise Defective
            found = groups(matrix, hermitian=False)
        found = self._proved(matrix, found, zeros=standard)
        boxes = [group.box for group in found]

        def are_conjugate(first: Any, second: Any) -> bool:
            """The conjugate of a value is in some box, and only one can hold it."""
            image = first.conjugate(exact=True)
            return origin != "complex" and [
                box is second for box in boxes if box.overlaps(image)
            ] == [True]

        def compare(first: Group, second: Group) -> int:
            a, b = first.box, second.box
            if not a.real.overlaps(b.real):
                return -1 if a.real < b.real else 1
            exact = a.real.is_exact() and b.real.is_exact()
            bits = self.arithmetic.bits
            if exact or are_conjugate(a, b) or self._roots(matrix).have_one_real_part(a, b, bits):
                return -1 if a.imag < b.imag else 1
            raise Unproved

        bases, values = [], [matrix.real[:1, :0] if found else matrix.real.diagonal()]
        for box, basis in sorted(found, key=cmp_to_key(compare)):
            real = are_conjugate(box, box)
            value = Dense(self.arithmetic, "complex", object_array([box], (1, 1)))
            basis = echelon(basis)
            values.append(value.real if real else value)
            bases.append(basis.real if real and matrix.field == "real" else basis)
        identity = Dense.identity(self.arithmetic, matrix.shape[0])
        cobasis = solved(hstack(identity[:, :0], *bases), identity)
        return Eigenspaces.of(bases, cobasis, hstack(*values))

    def independent_columns(self, matrix: Dense, count: int) -> Indices:
        chosen: list[int] = []
        for place in range(matrix.shape[1]):
            column = matrix[:, [place]]
            if len(chosen) < count and is_nonzero(column):
                chosen.append(place)
                matrix = matrix - column @ (column.H @ matrix / (column.H @ column).real)
        if len(chosen) < count:
            raise Unproved
        return np.array(chosen, dtype=np.intp)

    def solver(self, matrix: Dense) -> Callable[[Dense], Dense]:
        return partial(solved, matrix)

    def sylvester_solver(self, left: Dense, right: Dense) -> Callable[[Dense], Dense]:
        raise Unproved

    def rank(self, matrix: Dense) -> int:
        return self.rank_factors(matrix).rank

    def rank_factors(self, matrix: Dense, scale: Magnitude = 0) -> RankFactors:
        height, width = matrix.shape
        identity = Dense.identity(self.arithmetic, min(height, width))
        if height < width:
            return RankFactors(identity, matrix, identity, solved(matrix @ matrix.H, matrix).H)
        inverse = (
            solved(matrix, identity) if height == width else solved(matrix.H @ matrix, matrix.H)
        )
        return RankFactors(matrix, identity, inverse, identity)

    def _lu(self, matrix: Dense, exchange: bool) -> Triangles:
        try:
            rows, lower, upper = self.kernels.lu(matrix, exchange)
        except ZeroPivot:
            raise Unproved from None
        return Triangles(rows, np.arange(matrix.shape[1]), lower, upper)

    def lu(self, matrix: Dense, pivot: Pivoting) -> Triangles:
        """As on the exact backend, "auto" exchanges nothing while the pivots are nonzero."""
        if pivot not in ("auto", "none"):
            raise Unproved
        return self._lu(matrix, exchange=False)

    def unrounded_lu(self, matrix: Dense) -> Triangles:
        return self._lu(matrix, exchange=True)

    def cholesky(self, matrix: Dense, pivot: bool) -> WeightedCholesky:
        if pivot:
            raise Unproved
        try:
            return WeightedCholesky(np.arange(matrix.shape[0]), self.kernels.cholesky(matrix), None)
        except ZeroPivot:
            raise Unproved from None

    def qr(self, matrix: Dense, pivot: bool, scale: Magnitude = 0) -> WeightedQR:
        leading, rest = matrix[:, : min(matrix.shape)], matrix[:, min(matrix.shape) :]
        upper = self.cholesky(leading.H @ leading, pivot).lower.H
        basis = self.kernels.divide_upper(leading, upper)
        return WeightedQR(np.arange(matrix.shape[1]), basis, hstack(upper, basis.H @ rest), None)


def _root(square: Any) -> Any:
    """Of a number in the box that is known to be nonnegative."""
    real = square.real
    return acb(real.sqrt() if real > 0 else arb(0, real.abs_upper().sqrt().upper()))
