"""The manuscript's five algorithms, kept to be tested. Use the library's functions for real work.

Two slips are mended. Algorithms 1 and 2 factor A_s = W D W* but then form W* A_i W; here
B = W⁻¹ A_i W⁻*, so that A = W (D + εB) W*. Algorithm 4 has a third index on L_s, which is dropped.
The ordinary factorizations that the algorithms call for come from the library.
"""

from collections.abc import Callable
from itertools import groupby
from typing import Any

import dualsym as ds

Factorization = Callable[[ds.Matrix], tuple[ds.Matrix, ds.Matrix]]


def _two_stages(
    A: ds.Matrix, factor: Factorization, star: Callable[[ds.Matrix], ds.Matrix]
) -> tuple[ds.Matrix, ds.Matrix]:
    """Algorithms 1 to 3 differ only in the ordinary factorization and the adjoint."""
    W, D = factor(A.std)
    B, values = W.H @ A.inf @ star(W.H), D.diagonal()
    indices = range(len(values))

    def coupling(j: int, k: int) -> Any:
        return 0 if values[j] == values[k] else B[j, k] / (values[j] - values[k])

    Q = ds.matrix([[coupling(j, k) for k in indices] for j in indices])
    U = Theta = ds.zeros(len(values))
    for _, members in groupby(indices, key=values.__getitem__):
        columns = ds.eye(len(values))[:, list(members)]
        U_block, Theta_block = factor(columns.T @ B @ columns)
        U += columns @ U_block @ columns.T
        Theta += columns @ Theta_block @ columns.T
    return W @ U - ds.eps * (W @ Q @ U), D + ds.eps * Theta


def algorithm_1(A: ds.Matrix) -> tuple[ds.Matrix, ds.Matrix]:
    """V and Σ for a complex symmetric matrix."""
    return _two_stages(A, lambda X: (*ds.takagi(X),), lambda X: X.T)


def algorithm_2(A: ds.Matrix, eta: str) -> tuple[ds.Matrix, ds.Matrix]:
    """V and Σ for an η-Hermitian matrix."""
    return _two_stages(A, lambda X: (*ds.takagi(X, eta),), lambda X: X.eta_H(eta))


def algorithm_3(A: ds.Matrix, signed: bool = False) -> tuple[ds.Matrix, ds.Matrix]:
    """V and Σ for a real symmetric matrix. `signed` reads each SVD as an eigendecomposition."""

    def factor(X: ds.Matrix) -> tuple[ds.Matrix, ds.Matrix]:
        result = ds.eigh(X) if signed else ds.svd(X)
        return result.V, result.S

    return _two_stages(A, factor, lambda X: X.T)


def algorithm_4(A: ds.Matrix, L: ds.Matrix, U: ds.Matrix) -> tuple[ds.Matrix, ds.Matrix, ds.Matrix]:
    """The dual factors, and P, from trapezoidal factors L and U of A_s."""
    (m, k), n = L.shape, U.shape[1]
    off_columns, off_rows = ds.eye(m) - L @ ds.pinv(L), ds.eye(n) - ds.pinv(U) @ U
    A_i = A.inf - off_columns @ A.inf @ off_rows
    B, C = ds.pinv(L) @ A_i, off_columns @ A_i @ ds.pinv(U)
    P: list[list[Any]] = [[0] * k for _ in range(k)]
    for t in range(k - 1):
        for s in range(t + 1, k):
            P[s][t] = (B[s, t] - sum(P[s][r] * U[r, t] for r in range(t))) / U[t, t]
            P[t][s] = (1 / L[t, t]) * (-C[t, s] - sum(L[t, r] * P[r][s] for r in range(t)))
    free = ds.matrix(P)
    return L + ds.eps * (C + L @ free), U + ds.eps * (B - free @ U), free


def algorithm_5(A: ds.Matrix) -> ds.Matrix:
    """The dual Cholesky factor of a real positive definite matrix."""
    n, L = A.shape[0], ds.cholesky(A.std)
    B = A.inf @ ds.inv(L.T) / 2
    P = ds.zeros(n)
    for t in range(n - 1, 0, -1):
        column = ds.inv(L)[:t, :t] @ B[:t, t : t + 1]
        placed = ds.eye(n, t) @ column @ ds.eye(n)[t : t + 1, :]
        P += placed - placed.T
    return ds.matrix(L, B - L @ P)
