"""Checking that input equals its transpose or adjoint, in both parts."""

from __future__ import annotations

from collections.abc import Callable

from dualsym.algebra.dual import Dual
from dualsym.backends.exact.arithmetic import EXACT, common_ring
from dualsym.backends.protocol import Backend
from dualsym.errors import InvalidInput
from dualsym_numeric.dense import Dense

Involution = Callable[[Dense], Dense]


def require_square(matrix: Dual, name: str, way_out: str = "give a square matrix") -> None:
    rows, columns = matrix.shape
    if rows != columns:
        raise InvalidInput(f"{name} is {rows}×{columns}, but it must be square; {way_out}")


def is_fixed(backend: Backend, matrix: Dual, involution: Involution) -> bool:
    return matrix.shape[0] == matrix.shape[1] and all(
        backend.violation(part - involution(part), backend.size(part)) is None
        for part in (matrix.std, matrix.inf)
    )


def symmetrized(
    backend: Backend,
    matrix: Dual,
    involution: Involution,
    property_name: str,
    mirror: str,
    name: str = "A",
) -> Dual:
    """The matrix with its rounding errors averaged out, or an error that names the worst entry.

    `mirror` is how a user would write the involution.
    """
    require_square(matrix, name)

    def checked(part: Dense, part_name: str) -> Dense:
        mirrored = involution(part)
        if part.is_surely(mirrored):
            return part
        difference = part - mirrored
        place = backend.violation(difference, backend.size(part))
        if place is None:
            return part if backend.vanishes(difference) else part - difference / 2
        row, column = place
        fault = f"entry ({row}, {column}) does not match entry ({column}, {row})"
        if row == column:
            fault = f"the diagonal entry ({row}, {row}) cannot have the value that it has"
        way_out = f"correct it, or pass ({name} + {mirror}) / 2"
        if part.arithmetic is EXACT and _has_complex_symbols(part):
            way_out = "declare real symbols with real=True, or " + way_out
        raise InvalidInput(
            f"the {part_name} of {name} is not {property_name}: {fault}, counting from 0; "
            f"{way_out}{backend.advice()}"
        )

    return Dual(checked(matrix.std, "standard part"), checked(matrix.inf, "infinitesimal (ε) part"))


def hermitian(backend: Backend, matrix: Dual, name: str = "A") -> Dual:
    property_name = "symmetric (Hermitian)" if matrix.field == "real" else "Hermitian"
    return symmetrized(backend, matrix, lambda part: part.H, property_name, f"{name}.H", name)


def _has_complex_symbols(matrix: Dense) -> bool:
    return any(not (g.real or g.constant) for g in common_ring(*matrix.parts).generators)
