"""Named families of hard matrices, in the manner of LAPACK's test suite.

A family gives a general matrix, a self-adjoint one for any involution, and a semidefinite one.
They are built with guard digits and then rounded, so that a planted rank or repeat is right to
the last place of the backend.
"""

from dataclasses import dataclass

import numpy as np

import dualsym as ds

BUILDING_DPS = 60
ORDER = 6


class Source:
    def __init__(self, field, seed=0):
        self.field, self.random = field, np.random.default_rng(seed)

    def gaussian(self, rows, columns):
        parts = self.random.standard_normal((rows, columns, 4))
        arrays = {"real": parts[..., 0], "complex": parts[..., 0] + 1j * parts[..., 1]}
        return ds.matrix(arrays.get(self.field, parts), field=self.field, dps=BUILDING_DPS)

    def unitary(self, size):
        return ds.qr(self.gaussian(size, size)).Q

    def given(self, entries):
        return ds.matrix(entries, field=self.field, dps=BUILDING_DPS)

    def with_eps_part(self, std):
        """G·A_s + A_s·H, which leaves no obstruction however the rank is judged."""
        rows, columns = std.shape
        return ds.matrix(
            std, self.gaussian(rows, rows) @ std + std @ self.gaussian(columns, columns)
        )

    def congruent(self, std, adjoint):
        half = self.gaussian(*std.shape) @ std
        return ds.matrix(std, half + adjoint(half))


@dataclass
class Spectrum:
    """Given singular values, between random unitary matrices."""

    values: list
    scales: tuple = ("1", "1")

    def scaled(self, A):
        std, inf = map(ds.scalar, self.scales)
        return ds.matrix(A.std * std, A.inf * inf)

    def general(self, source, extra):
        size = len(self.values)
        left, right = (source.unitary(size + more)[:, :size] for more in extra)
        std = left @ ds.diag(self.values, dps=BUILDING_DPS) @ right.H
        return self.scaled(self.perturbed(source, std, lambda M: M, source.with_eps_part(std)))

    def self_adjoint(self, source, adjoint, signed):
        W = source.unitary(len(self.values))
        signs = ds.diag(
            [(-1) ** (k // 2 * signed) for k in range(len(self.values))], dps=BUILDING_DPS
        )
        std = W @ (signs @ ds.diag(self.values, dps=BUILDING_DPS)) @ adjoint(W)
        return self.scaled(
            self.perturbed(source, std, lambda M: M + adjoint(M), source.congruent(std, adjoint))
        )

    def perturbed(self, source, std, symmetrize, unobstructed):
        """A well-conditioned matrix can take any ε part."""
        sizes = [float(ds.scalar(value)) for value in self.values]
        if min(sizes, default=1) < 1e-9:
            return unobstructed
        return ds.matrix(std, symmetrize(source.gaussian(*std.shape)))


@dataclass
class Pattern:
    """Given real entries."""

    entries: np.ndarray

    def general(self, source, extra):
        padded = np.pad(self.entries, [(0, extra[0]), (0, extra[1])])
        return source.with_eps_part(source.given(padded))

    def self_adjoint(self, source, adjoint, signed):
        std = source.given(self.entries)
        return source.congruent(std + std.T if signed else std.T @ std, adjoint)


def kahan(size, angle=1.2):
    triangle = np.eye(size) - np.cos(angle) * np.triu(np.ones((size, size)), 1)
    # The slight taper keeps column pivoting from exchanging anything.
    return np.sin(angle) ** np.arange(size)[:, None] * triangle * (1 - 1e-10) ** np.arange(size)


def wilkinson_tridiagonal(size):
    return np.diag(np.abs(np.arange(size) - size // 2)) + np.eye(size, k=1) + np.eye(size, k=-1)


def wilkinson_growth(size):
    matrix = np.eye(size) - np.tril(np.ones((size, size)), -1)
    matrix[:, -1] = 1
    return matrix


def geometric(digits):
    return [f"{10 ** (-digits * k / (ORDER - 1)):.17e}" for k in range(ORDER)]


def families():
    plain = ["6", "5", "4", "3", "2", "1"]
    random = np.random.default_rng(1).standard_normal((ORDER, ORDER))
    grading = 10.0 ** (-2 * np.arange(ORDER))
    found = {
        "size 0": Spectrum([]),
        "size 1": Spectrum(["3"]),
        "zero": Pattern(np.zeros((ORDER, ORDER))),
        "diagonal": Pattern(np.diag([2.0, -5, 0, 5, 2, 1e-3])),
        "zero columns": Pattern(random * [0, 1, 1, 0, 1, 0]),
        "graded rows": Pattern(grading[:, None] * random),
        "graded columns": Pattern(random * grading[::-1]),
        "repeated and zero": Spectrum(["2", "2", "2", "1", "0", "0"]),
        "condition 1e8": Spectrum(geometric(8)),
        "condition 1e15": Spectrum(geometric(15)),
        "one small value": Spectrum([*plain[:-1], "1e-8"]),
        "near underflow": Spectrum(plain, ("1e-292", "1e-292")),
        "near overflow": Spectrum(plain, ("1e292", "1e292")),
        "deficient near underflow": Spectrum(["2", "2", "1", "0"], ("1e-292", "1e-292")),
        "deficient near overflow": Spectrum(["2", "2", "1", "0"], ("1e292", "1e292")),
        "large ε part": Spectrum(["2", "2", "1", "0"], ("1e-50", "1e150")),
        "small ε part": Spectrum(["2", "2", "1", "0"], ("1e50", "1e-150")),
        "Kahan": Pattern(kahan(10, 0.3)),
        "Kahan, transposed": Pattern(kahan(9, 0.3).T),
        "Kahan, singular": Pattern(kahan(16, 0.15)),
        "Wilkinson W21": Pattern(wilkinson_tridiagonal(21)),
        "Wilkinson growth": Pattern(wilkinson_growth(18)),
    }
    for digits in range(1, 17):
        found[f"gap 1e-{digits}"] = Spectrum(["3", f"1 + 1e-{digits}", "1", "1/2"])
    return found


FAMILIES = families()
