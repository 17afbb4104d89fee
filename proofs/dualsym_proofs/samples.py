"""Exact matrices for the entries to run the library on."""

from collections.abc import Callable
from typing import Any

import dualsym as ds

FIELDS = ("real", "complex", "quaternion")


def sample(field: str, rows: int, columns: int, seed: int = 0) -> ds.Matrix:
    """Small dual integers that follow no pattern."""
    units = [1, ds.i, ds.j, ds.k][: 2 ** FIELDS.index(field)]
    state = 17 + seed

    def integer() -> int:
        nonlocal state
        state = (state * 75 + 74) % 65537
        return state % 7 - 3

    def entry() -> Any:
        return sum((integer() + integer() * ds.eps) * unit for unit in units)

    return ds.matrix([[entry() for _ in range(columns)] for _ in range(rows)], field=field)


def unitary(field: str, size: int, seed: int = 0) -> ds.Matrix:
    """A rational dual unitary matrix, by Cayley's transform."""
    skew = sample(field, size, size, seed) - sample(field, size, size, seed).H
    return ds.solve(ds.eye(size) + skew, ds.eye(size) - skew)


def deficient(field: str) -> ds.Matrix:
    return sample(field, 4, 2) @ sample(field, 2, 3, 1)


def obstructed(field: str) -> ds.Matrix:
    return deficient(field) + sample(field, 4, 3, 2) * ds.eps


def planted(field: str, values: str, adjoint: Callable[[ds.Matrix], ds.Matrix]) -> ds.Matrix:
    S = ds.diag(values.split(","))
    V = unitary(field, S.shape[0])
    return V @ S @ adjoint(V)


REPEATED = "3 + eps, 3 - 2*eps, 1, 2*eps, 0"
SIGNED = "2 + eps, -2 + 3*eps, 2 + eps, -eps"


def generic(name: str, rows: int, columns: int, dual: bool = True) -> ds.Matrix:
    """A real matrix with a symbol of its own in every place."""

    def part(letter: str) -> list[list[str]]:
        return [[f"{letter}{row}{column}" for column in range(columns)] for row in range(rows)]

    return ds.matrix(part(name), part(f"d{name}") if dual else None)
