"""Factorizations of exact matrices, where zero means zero."""

from collections.abc import Callable, Iterable
from functools import cmp_to_key, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dualsym.backends.exact import circulant, minors, rational
from dualsym.backends.exact.arithmetic import EXACT, in_a_small_field
from dualsym.backends.exact.conditions import Conditions
from dualsym.backends.exact.packed import Rationals
from dualsym.backends.exact.spectra import (
    characteristic_polynomial,
    complex_eigenvalues,
    eigenvalues,
)
from dualsym.backends.protocol import (
    Backend,
    Defective,
    Eigenspaces,
    NotDefinite,
    Pivoting,
    RankFactors,
    Singular,
    WeightedCholesky,
    WeightedQR,
)
from dualsym.errors import Undecidable
from dualsym.exact_numbers.element import ONE, Exact, I, is_constant, is_zero
from dualsym.exact_numbers.order import known_sign, sampled_sign
from dualsym.exact_numbers.radicals import sqrt
from dualsym_numeric.arithmetic import Field, Indices, Magnitude, widest
from dualsym_numeric.blocked import Blocked
from dualsym_numeric.dense import Dense, Zero, hstack, is_in_order, vstack
from dualsym_numeric.elimination import Triangles, ZeroPivot, eliminate, largest_entry
from dualsym_numeric.embedding import takagi_operator, takagi_vectors
from dualsym_numeric.kernels import runs
from dualsym_numeric.multiprecision import object_array

Place = tuple[int, int]


class RootSpace(NamedTuple):
    """basis @ cobasis projects on the vectors that some power of A − value annihilates."""

    value: Dense
    basis: Dense
    cobasis: Dense


def _row(values: list[Exact]) -> Dense:
    return Dense(EXACT, "real", object_array(values, (1, len(values))))


def _entries(values: Dense) -> list[Exact]:
    return list(values.parts[0][0])


def _complete(vectors: Dense, values: Dense) -> tuple[Dense, Dense]:
    if vectors.shape[0] != vectors.shape[1]:
        raise Undecidable(
            "which values coincide depends on the signs of the symbols; declare them positive, "
            "or substitute numbers"
        )
    return vectors, values


def first_nonzero(matrix: Dense) -> Place | None:
    """Searching column by column."""
    if isinstance(matrix, Rationals):
        return matrix.first_nonzero()
    if not isinstance(matrix, Zero):
        for place, parts in enumerate(zip(*(part.T.flat for part in matrix.parts), strict=True)):
            if not all(map(is_zero, parts)):
                return place % matrix.shape[0], place // matrix.shape[0]
    return None


def _largest(matrix: Dense) -> Place | None:
    """The largest entry; with symbols, which have no size, the first nonzero one."""
    first = first_nonzero(matrix)
    symbolic = not all(is_constant(entry) for part in matrix.parts for entry in part.flat)
    return first if first is None or symbolic else largest_entry(matrix)


class ExactBackend(Backend):
    arithmetic = EXACT
    kernels = Blocked()
    # Single steps keep every intermediate as short as a minor; a closed formula's are far longer.
    block_size = 1

    def __init__(self) -> None:
        self.conditions = Conditions()

    def size(self, matrix: Dense) -> Magnitude:
        return 0

    def is_zero(self, matrix: Dense, scale: Magnitude, sensitivity: Magnitude = 0) -> bool:
        place = first_nonzero(matrix)
        if place is not None:
            self._require_nonzero(matrix, place)
        return place is None

    def violation(self, difference: Dense, scale: Magnitude) -> Place | None:
        return first_nonzero(difference)

    def is_stable(self, residual: Dense, scale: Magnitude) -> bool:
        return True

    def advice(self) -> str:
        relations = self.conditions.relations()
        shown = ", ".join(map(str, relations))
        return f". This holds where {shown}" if relations and len(shown) < 300 else ""

    def _require_nonzero(self, matrix: Dense, place: Place) -> None:
        entry = matrix[[place[0]], [place[1]]]
        if not all(is_constant(part[0, 0]) for part in entry.parts):
            entry = entry.abs_squared() if entry.field == "quaternion" else entry
            self.conditions.require_nonzero(entry.parts[0][0, 0])

    def _sign(self, number: Exact, strict: bool = True) -> int:
        """The sign, which with symbols becomes a condition."""
        sign = known_sign(number)
        if sign is None or strict:
            sign = sampled_sign(number) if sign is None else sign
            self.conditions.require_positive(number * sign)
        return sign

    def signs(self, values: Dense, scale: Magnitude = 0, quiet: bool = False) -> list[int]:
        return [self._sign(value, strict=not quiet) for value in _entries(values)]

    def ascending(self, values: Dense) -> Indices:
        entries = _entries(values)

        def compare(first: int, second: int) -> int:
            difference = entries[first] - entries[second]
            sign = known_sign(difference)
            return sampled_sign(difference) if sign is None else sign

        order = sorted(range(len(entries)), key=cmp_to_key(compare))
        for lower, higher in pairwise(order):
            if known_sign(entries[higher] - entries[lower]) is None:
                self.conditions.require_positive(entries[higher] - entries[lower])
        return np.array(order, dtype=np.intp)

    def clusters(self, values: Dense) -> tuple[Dense, list[slice]]:
        gaps = [later - earlier for earlier, later in pairwise(_entries(values))]
        apart = np.flatnonzero([not self.is_zero(_row([gap]), 0) for gap in gaps])
        return values, list(runs(apart, values.shape[1]))

    def _nullspace(self, matrix: Dense) -> Dense:
        if rational.is_rational_matrix(matrix):
            return rational.nullspace(matrix)
        _, columns, _, upper = self.lu(matrix, "auto")
        rank = upper.shape[0]
        bound = -self.kernels.solve_upper(upper[:, :rank], upper[:, rank:])
        free = Dense.identity(EXACT, matrix.shape[1] - rank)
        return vstack(bound, free)[columns.argsort(), columns[rank:].argsort()]

    def _orthonormal_nullspace(self, matrix: Dense) -> Dense:
        _, basis, _, weights = self.qr(self._nullspace(matrix), pivot=False)
        assert weights is not None
        return basis / _row([sqrt(weight, any_sign=True) for weight in _entries(weights)])

    def _eigenvectors(self, matrix: Dense, values: Iterable[Exact]) -> tuple[Dense, Dense]:
        identity = Dense.identity(EXACT, matrix.shape[0])
        bases, repeated = [matrix[:, :0]], []
        for value in values:
            bases.append(self._orthonormal_nullspace(matrix - identity * _row([value])))
            repeated += [value] * bases[-1].shape[1]
        return hstack(*bases), _row(repeated)

    def _ascending_eigenvalues(self, matrix: Dense) -> list[Exact]:
        values = _row(eigenvalues(matrix) if matrix.shape[0] else [])
        return _entries(values[:, self.ascending(values)])

    def eigh(self, matrix: Dense) -> tuple[Dense, Dense]:
        if circulant.is_circulant(matrix):
            vectors, values = circulant.eigenpairs(matrix)
            order = self.ascending(_row(values))
            return vectors[:, order], _row(values)[:, order]
        return _complete(*self._eigenvectors(matrix, self._ascending_eigenvalues(matrix)))

    def _signed_modes(self, matrix: Dense) -> tuple[Dense, Dense, list[int]] | None:
        """For a real symmetric circulant: eigenvectors, descending moduli of values, and signs."""
        if not (circulant.is_circulant(matrix) and circulant.is_real_symmetric(matrix)):
            return None
        vectors, values = circulant.eigenpairs(matrix)
        signs = [self._sign(value) or 1 for value in values]
        moduli = _row([value * sign for value, sign in zip(values, signs, strict=True)])
        order = self.ascending(moduli)[::-1]
        return vectors[:, order], moduli[:, order], [signs[place] for place in order]

    def takagi(self, matrix: Dense) -> tuple[Dense, Dense]:
        if matrix.field == "complex" and (modes := self._signed_modes(matrix)):
            phases = [ONE if sign == 1 else I for sign in modes[2]]
            return modes[0] * Dense(EXACT, "complex", _row(phases).parts[0]), modes[1]
        operator = takagi_operator(matrix)
        signed = self._ascending_eigenvalues(operator)
        vectors, values = self._eigenvectors(operator, signed[::-1][: len(signed) // 2])
        null = self._orthonormal_nullspace(matrix.H)
        zeros = Dense.zeros(EXACT, 1, null.shape[1])
        return _complete(hstack(takagi_vectors(vectors, matrix.field), null), hstack(values, zeros))

    def svd(self, matrix: Dense, full: bool) -> tuple[Dense, Dense, Dense]:
        height, width = matrix.shape
        if height < width:
            right, values, left = self.svd(matrix.H, full)
            return left, values, right
        if height == width and (modes := self._signed_modes(matrix)):
            return modes[0] * _row([ONE * sign for sign in modes[2]]), modes[1], modes[0]
        right, squares = self.eigh(matrix.H @ matrix)
        roots = [sqrt(square, any_sign=True) for square in _entries(squares)[::-1]]
        right, values = right[:, ::-1], _row([root * self._sign(root) for root in roots])
        rank = sum(not self.is_zero(values[:, [k]], 0) for k in range(width))
        left = matrix @ right[:, :rank] / values[:, :rank]
        if rank < (height if full else width):
            left = hstack(left, self._orthonormal_nullspace(matrix.H))
        return left if full else left[:, :width], values, right

    def complex_eigenvalues(self, matrix: Dense) -> list[Dense]:
        """Each once, in no order. One that is real is in the real field."""
        sign = partial(self._sign, strict=False)
        roots = complex_eigenvalues(matrix, sign) if matrix.shape[0] else []
        values = [Dense(EXACT, "complex", *_row([root]).parts) for root in roots]
        return [z if first_nonzero(z.halves()[1]) else z.real for z in values]

    def root_spaces(self, matrix: Dense, values: list[Dense], defective: bool) -> list[RootSpace]:
        """One for each eigenvalue. Unless `defective` is allowed, that raises `Defective`."""
        size = matrix.shape[0]
        shifted = [matrix - Dense.identity(EXACT, size) * value for value in values]
        powers, bases = list(shifted), list(map(self._nullspace, shifted))
        for _ in range(size):
            if sum(basis.shape[1] for basis in bases) >= size:
                break
            if not defective:
                raise Defective
            powers = [power @ own for power, own in zip(powers, shifted, strict=True)]
            bases = list(map(self._nullspace, powers))
        _complete(hstack(matrix[:, :0], *bases), matrix)
        rows = [self._nullspace(power.T).T for power in powers]
        return [
            RootSpace(value, basis, self.solver(left @ basis)(left))
            for value, basis, left in zip(values, bases, rows, strict=True)
        ]

    def eigenspaces(self, matrix: Dense, scale: Magnitude, origin: Field) -> Eigenspaces:
        values = self.complex_eigenvalues(matrix)
        real, imaginary = hstack(_row([]), *values).halves()
        by_real, order = self.ascending(real), []
        for tie in self.clusters(real[:, by_real])[1]:
            tied = by_real[tie][self.ascending(imaginary[:, by_real[tie]])]
            # For the conditions that keep these apart.
            self.clusters(imaginary[:, tied])
            order += tied.tolist()
        spaces = self.root_spaces(matrix, [values[k] for k in order], defective=False)
        return Eigenspaces.of(
            [space.basis for space in spaces],
            vstack(matrix[:0, :], *(space.cobasis for space in spaces)),
            hstack(_row([]), *(space.value for space in spaces)),
        )

    def resolved(self, matrix: Dense, spaces: Eigenspaces, columns: Dense) -> Dense:
        """One system for each value, so that no column holds the roots that the others need."""
        identity, solved = Dense.identity(EXACT, matrix.shape[0]), [columns[:, :0]]
        for at in spaces.clusters:
            projector = spaces.basis[:, at] @ spaces.cobasis[at, :]
            regular = identity * spaces.values[:, [at.start]] - matrix + projector
            solved.append(self.solver(regular)(columns[:, at] - projector @ columns[:, at]))
        return hstack(*solved)

    def diagonalizing_congruence(self, matrix: Dense) -> Dense:
        """By adding multiples of columns to others, which needs no root."""
        size = matrix.shape[0]
        identity = total = Dense.identity(EXACT, size)
        rest = list(range(size))
        while rest and (entry := first_nonzero(matrix[rest, rest])) is not None:
            pivot = first_nonzero(matrix[rest, rest].diagonal())
            if pivot is None:
                row, column = (rest[place] for place in entry)
                step = (
                    identity + identity[:, [row]] @ matrix[[row], [column]] @ identity[[column], :]
                )
            else:
                k = rest.pop(pivot[1])
                multipliers = matrix[[k], rest] / matrix[[k], [k]].real
                step = identity - identity[:, [k]] @ multipliers @ identity[rest, :]
            matrix, total = step.H @ matrix @ step, total @ step
        return total

    def sylvester_solver(self, left: Dense, right: Dense) -> Callable[[Dense], Dense]:
        """With p the characteristic polynomial of −right, p(left) X is a sum of known products."""
        polynomial = characteristic_polynomial(-right, hermitian=False)
        field = widest(left.field, right.field)
        first, *others = (Dense(EXACT, field, *_row([c]).parts) for c in reversed(polynomial))

        def horner(matrix: Dense) -> list[Dense]:
            identity = Dense.identity(EXACT, matrix.shape[0])
            steps = [identity * first]
            for coefficient in others:
                steps.append(steps[-1] @ matrix + identity * coefficient)
            return steps

        solve, partial_sums = self.solver(horner(left)[-1]), horner(-right)[:-1]

        def solution(target: Dense) -> Dense:
            total = target.zeros_like()
            for partial_sum in partial_sums:
                total = left @ total + target @ partial_sum
            return solve(total)

        return solution

    def independent_columns(self, matrix: Dense, count: int) -> Indices:
        return self._pivot_columns(matrix)[:count]

    def _pivot_columns(self, matrix: Dense) -> Indices:
        if rational.is_rational_matrix(matrix):
            return rational.pivot_columns(matrix)
        with self.conditions.as_one_minor():
            _, columns, lower, _ = self.lu(matrix, "auto")
        return np.sort(columns[: lower.shape[1]])

    def rank(self, matrix: Dense) -> int:
        return len(self._pivot_columns(matrix))

    def rank_factors(self, matrix: Dense, scale: Magnitude = 0) -> RankFactors:
        left = matrix[:, self._pivot_columns(matrix)]
        left_inverse = self._left_inverse(left)
        right = left_inverse @ matrix
        return RankFactors(left, right, left_inverse, self._left_inverse(right.H).H)

    def _left_inverse(self, tall: Dense) -> Dense:
        if tall.shape[0] == tall.shape[1]:
            return self.solver(tall)(Dense.identity(EXACT, tall.shape[0]))
        return self.solver(tall.H @ tall)(tall.H)

    def adjugate(self, matrix: Dense) -> tuple[Dense, Dense] | None:
        return rational.adjugate(matrix) or minors.adjugate(matrix)

    def inverse(self, matrix: Dense) -> Dense | None:
        regular = rational.is_rational_matrix(matrix) and rational.is_regular(matrix)
        return rational.inverse(matrix) if regular else None

    def solver(self, matrix: Dense) -> Callable[[Dense], Dense]:
        if rational.is_rational_matrix(matrix):
            return rational.solver(matrix)
        if found := minors.adjugate(matrix):
            adjugate, determinant = found
            if self.is_zero(determinant, 0):
                raise Singular
            return lambda right: adjugate @ right / determinant
        with self.conditions.as_one_minor():
            return super().solver(matrix)

    def _lu_pivot(self, pivot: Pivoting, rest: Dense, steps: int) -> Place | None:
        allowed = rest[:1, :1] if pivot == "none" else rest[:, :1] if pivot == "partial" else rest
        place = first_nonzero(allowed) if pivot in ("auto", "none") else _largest(allowed)
        if place is not None:
            self._require_nonzero(rest, place)
        elif first_nonzero(rest) is not None:
            raise ZeroPivot
        return place

    def lu(self, matrix: Dense, pivot: Pivoting) -> Triangles:
        triangles = rational.lu(matrix) if pivot in ("auto", "none") else None
        if triangles and (pivot == "auto" or is_in_order(triangles.rows, matrix.shape[0])):
            return triangles
        return eliminate(in_a_small_field(matrix), partial(self._lu_pivot, pivot))

    def _cholesky_pivot(self, pivot: bool, rest: Dense, steps: int) -> Place | None:
        diagonal = (rest if pivot else rest[:1, :1]).diagonal().real
        place = _largest(diagonal) if pivot else (0, 0)
        if place is None and first_nonzero(rest) is None:
            return None
        if place is None or known_sign(diagonal.parts[0][place]) in (0, -1):
            raise NotDefinite
        self.conditions.require_positive(diagonal.parts[0][place])
        return place[1], place[1]

    def cholesky(self, matrix: Dense, pivot: bool) -> WeightedCholesky:
        order, _, lower, upper = eliminate(
            in_a_small_field(matrix), partial(self._cholesky_pivot, pivot)
        )
        return WeightedCholesky(order, lower, upper.diagonal().real)

    def qr(self, matrix: Dense, pivot: bool, scale: Magnitude = 0) -> WeightedQR:
        """Gram-Schmidt without normalizing, so that no square root is needed."""
        matrix = in_a_small_field(matrix)
        width, steps = matrix.shape[1], min(matrix.shape)
        rest, chosen, basis, weights = matrix, list[int](), [matrix[:, :0]], [_row([])]
        while len(chosen) < steps:
            lengths = rest.abs_squared().column_sums() if pivot else None
            place = (0, len(chosen)) if lengths is None else _largest(lengths)
            if place is None:
                break
            column = rest[:, [place[1]]]
            weight = (column.H @ column).real
            if self.is_zero(weight, 0):
                raise ZeroPivot
            chosen.append(place[1])
            basis.append(column)
            weights.append(weight)
            if len(chosen) < steps:
                rest = rest - column * (column.H @ rest / weight)
        order = np.array(chosen + [k for k in range(width) if k not in chosen], dtype=np.intp)
        orthogonal, squares = hstack(*basis), hstack(*weights)
        upper = (orthogonal.H @ matrix[:, order] / squares.T).triu()
        return WeightedQR(order, orthogonal, upper, squares)
