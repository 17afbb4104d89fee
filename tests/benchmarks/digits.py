"""The mp and exact backends against a few lines of python-flint.

Ours includes building the matrix. The peer's input is already in its own matrices.
"""

from functools import partial

import flint
import mpmath
import numpy as np

import dualsym as ds
from dualsym.algebra.value import dual_of
from tests.benchmarks.apart import Row

DIGITS = 100


def gaussian(size):
    return np.random.default_rng(0).standard_normal((2, size, size)).tolist()


def integers(size):
    return np.random.default_rng(0).integers(-9, 10, (2, size, size)).tolist()


def thirds(parts):
    """So that every entry has all its digits."""
    with mpmath.workdps(DIGITS):
        return [mpmath.matrix(part) / 3 for part in parts]


def ours(backend, is_read, _):
    parts = thirds(gaussian(100)) if backend == "mp" else integers(60)

    def call():
        X = ds.inv(ds.matrix(*parts, dps=DIGITS if backend == "mp" else None))
        # Exact entries come to lowest terms only when they are read.
        return X, is_read and (dual_of(X).std.parts, dual_of(X).inf.parts)

    return call, lambda result: result[0].to_numpy()[1][0]


def theirs(backend, _):
    if backend == "mp":
        flint.ctx.dps = DIGITS
        std, inf = ((flint.arb_mat(part) / 3).mid() for part in gaussian(100))
        invert = partial(std.solve, flint.arb_mat(np.eye(100).tolist()))
    else:
        std, inf = map(flint.fmpq_mat, integers(60))
        invert = std.inv

    def call():
        X = invert()
        return -(X * inf * X)

    return call, lambda slopes: slopes.tolist()[0]


def row(backend, work, peer, must, aim, is_read=False):
    sides = partial(ours, backend, is_read), partial(theirs, backend)
    return Row(
        f"{backend} `inv`, {work}", f"`{peer}` and two products", must, aim, ("inv",), *sides
    )


ROWS = {
    "inv-mp": row("mp", f"n = 100, {DIGITS} digits", "arb_mat.solve", 2, 1.2),
    "inv-exact": row("exact", "60×60 integers", "fmpq_mat.inv", 1.5, 0.8),
    "inv-read": row("exact", "with every entry then read", "fmpq_mat.inv", 1.5, 0.8, True),
}
