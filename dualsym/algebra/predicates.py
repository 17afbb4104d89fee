"""Properties of dual matrices, decided by the zero test of their backend."""

from dualsym.algebra.compute import compute
from dualsym.algebra.dual import Dual
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.symmetry import Involution, is_fixed
from dualsym.backends.protocol import Backend, NotDefinite
from dualsym.errors import Undecidable
from dualsym_numeric.dense import Dense


def is_self_adjoint(matrix: Matrix, involution: Involution, rtol: object) -> bool:
    return compute(lambda backend, A: is_fixed(backend, A, involution), matrix, rtol=rtol).value


def is_unitary(matrix: Matrix, rtol: object) -> bool:
    def decide(backend: Backend, A: Dual) -> bool:
        gram, identity = A.H @ A, Dense.identity(backend.arithmetic, A.shape[1])
        defects = (gram.std - identity, backend.size(identity)), (gram.inf, backend.size(A.inf))
        return all(backend.violation(*defect) is None for defect in defects)

    return matrix.shape[0] == matrix.shape[1] and compute(decide, matrix, rtol=rtol).value


def is_positive_definite(matrix: Matrix, rtol: object) -> bool:
    def decide(backend: Backend, A: Dual) -> bool:
        if not is_fixed(backend, A, lambda part: part.H):
            return False
        try:
            backend.cholesky(A.std.hermitian_part(), pivot=False)
        except NotDefinite:
            return False
        return True

    outcome = compute(decide, matrix, rtol=rtol)
    if outcome.value and (relations := outcome.conditions.relations()):
        raise Undecidable(
            f"the matrix is positive definite only where {', '.join(map(str, relations))}; "
            "substitute numbers, or declare the symbols positive"
        )
    return outcome.value
