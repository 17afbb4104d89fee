"""The singular value decomposition of a dual real symmetric matrix, from its eigenvalues."""

import numpy as np

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual
from dualsym.algebra.symmetry import hermitian
from dualsym.backends.protocol import Backend
from dualsym.decompositions.eigh import dual_eigh
from dualsym.decompositions.stacks import stackable
from dualsym.decompositions.svd import SVD
from dualsym.errors import InvalidInput
from dualsym_numeric.dense import Dense


def _atdsvd(backend: Backend, A: Dual) -> tuple[Dual, Dual, Dual]:
    A = hermitian(backend, A)
    V, values = dual_eigh(backend, A)

    # A dual number has the sign of its standard part, or failing that of its ε part.
    signs = np.array(backend.signs(values.std), dtype=int)
    null = np.flatnonzero(signs == 0)
    std = values.std.where(signs != 0)
    noise = backend.size(A.inf) + backend.size(A.std) * backend.size(V.inf[:, null])
    signs[null] = backend.signs(values.inf[:, null], noise, quiet=True)
    ones = Dense.constant(backend.arithmetic, 1, std.shape)
    flips = Dual(ones.where(signs >= 0, otherwise=-1))
    moduli = Dual(std, values.inf.where(signs != 0)) * flips

    # λ and −λ meet as one singular value, and their ε parts then decide the order.
    order = backend.ascending(-moduli.std)
    merged, clusters = backend.clusters(moduli.std[:, order])
    for cluster in clusters:
        order[cluster] = order[cluster][backend.ascending(-moduli.inf[:, order[cluster]])]
    S = Dual(merged, moduli.inf[:, order]).map(Dense.as_diagonal)
    return (V * flips)[:, order], S, V[:, order]


@stackable()
def atdsvd(A: MatrixLike, *, rtol: float | None = None) -> SVD:
    """U, S, V with A == U @ S @ V.T for real symmetric A; U is V up to the signs of its columns.

    S descends and is nonnegative in the dual order. U equals V if A is positive semidefinite.
    """
    A = as_matrix(A)
    try:
        A = A.to(field="real")
    except InvalidInput:
        raise InvalidInput(
            f"atdsvd takes a real matrix, and this one is {A.field}; use takagi, eigh or svd"
        ) from None
    return SVD._from(compute(_atdsvd, A, rtol=rtol), A)
