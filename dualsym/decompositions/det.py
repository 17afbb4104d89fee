"""The determinant of a dual real or complex matrix."""

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual
from dualsym.algebra.scalar import Scalar
from dualsym.algebra.symmetry import require_square
from dualsym.algebra.value import dual_of
from dualsym.backends.protocol import Backend
from dualsym.decompositions.lu import tangent
from dualsym.errors import InvalidInput
from dualsym_numeric.arithmetic import Indices
from dualsym_numeric.dense import Dense, hstack


def _parity(order: Indices) -> int:
    targets, sign = order.tolist(), 1
    for place in range(len(targets)):
        while (target := targets[place]) != place:
            targets[place], targets[target], sign = targets[target], target, -sign
    return sign


def _det(backend: Backend, A: Dual) -> Dual:
    """The product of the dual pivots. Two of them without a standard part multiply to zero."""
    rows, columns, L, U = backend.unrounded_lu(A.std)
    missing = A.shape[0] - L.shape[1]
    if missing > 1:
        return Dual(Dense.zeros(backend.arithmetic, 1, 1, A.field))
    _, U_i, rest = tangent(backend, L, U, A.inf[rows, columns])
    wide = backend.unbounded
    pivots = Dual(wide(U.diagonal()), wide(U_i.diagonal()))
    if missing:
        pivots = Dual(hstack(pivots.std, wide(rest.zeros_like())), hstack(pivots.inf, wide(rest)))
    product = Dual(Dense.constant(pivots.std.arithmetic, _parity(rows) * _parity(columns)))
    for place in range(A.shape[0]):
        product = product * pivots[:, place : place + 1]
    return product.widened(A.field)


def det(A: MatrixLike) -> Scalar:
    """det A_s + ε·tr(adj(A_s)A_i), also where A_s is singular. No rank is decided for it."""
    A = as_matrix(A)
    require_square(dual_of(A), "A")
    if A.field == "quaternion":
        raise InvalidInput("quaternions do not commute, so det is not defined; use svd or rank")
    outcome = compute(_det, A, self_evident=True)
    return outcome.scalar(outcome.value)
