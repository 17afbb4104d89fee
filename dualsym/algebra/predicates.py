"""Properties of dual matrices, decided by the zero test of their backend."""

from typing import Any

from dualsym.algebra.dual import Dual
from dualsym.algebra.running import run
from dualsym.algebra.symmetry import Involution, is_fixed
from dualsym.algebra.value import Value, dual_of
from dualsym.backends.protocol import Backend, NotDefinite
from dualsym.errors import Undecidable
from dualsym_numeric.dense import Dense


def is_self_adjoint(matrix: Value[Any], involution: Involution, rtol: object) -> bool:
    return run(lambda backend, A: is_fixed(backend, A, involution), matrix, rtol=rtol).value


def is_unitary(matrix: Value[Any], rtol: object) -> bool:
    def decide(backend: Backend, A: Dual) -> bool:
        gram, identity = A.H @ A, Dense.identity(backend.arithmetic, A.shape[1])
        defects = (gram.std - identity, backend.size(identity)), (gram.inf, backend.size(A.inf))
        return all(backend.violation(*defect) is None for defect in defects)

    rows, columns = dual_of(matrix).shape
    return rows == columns and run(decide, matrix, rtol=rtol).value


def is_positive_definite(matrix: Value[Any], rtol: object) -> bool:
    def decide(backend: Backend, A: Dual) -> bool:
        if not is_fixed(backend, A, lambda part: part.H):
            return False
        try:
            backend.cholesky(A.std.hermitian_part(), pivot=False)
        except NotDefinite:
            return False
        return True

    outcome = run(decide, matrix, rtol=rtol)
    relations = outcome.conditions.relations() if outcome.value else ()
    if relations := tuple(r for r in relations if r not in matrix.conditions):
        raise Undecidable(
            f"the matrix is positive definite only where {', '.join(map(str, relations))}; "
            "substitute numbers, or declare the symbols positive"
        )
    return outcome.value
