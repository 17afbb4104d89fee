"""The three Moore-Penrose inverses of a dual matrix."""

from collections.abc import Callable, Iterator

from dualsym.algebra.compute import compute
from dualsym.algebra.construct import MatrixLike, as_matrix
from dualsym.algebra.dual import Dual
from dualsym.algebra.matrix import Matrix
from dualsym.backends.protocol import Backend, RankFactors
from dualsym.decompositions.obstruction import unobstructed_factors
from dualsym.decompositions.results import Equation, MatrixResult
from dualsym.decompositions.stacks import stackable
from dualsym.errors import InvalidInput
from dualsym_numeric.dense import hstack, vstack


def penrose_equations(A: Matrix, X: Matrix) -> list[Equation]:
    return [
        Equation("A X A = A", [[A, X, A]], [[A]]),
        Equation("X A X = X", [[X, A, X]], [[X]]),
        Equation("(A X)^H = A X", [[X.H, A.H]], [[A, X]]),
        Equation("(X A)^H = X A", [[A.H, X.H]], [[X, A]]),
    ]


class Pseudoinverse(MatrixResult):
    kind: str

    def _equations(self) -> Iterator[Equation]:
        A, X = self._inputs[0], self
        if self.kind == "mpdgi":
            for equation in penrose_equations(A.std, X.std):
                yield equation._replace(name=equation.name.replace("A", "A_s").replace("X", "X_s"))
            yield Equation("X_i = -X_s A_i X_s", [[X.inf]], [[-X.std, A.inf, X.std]])
            return
        first, *others = penrose_equations(A, X)
        # A X A is A − εN(A), and Aᴴ removes the difference.
        weaker = Equation("A^H A X A = A^H A", [[A.H, A, X, A]], [[A.H, A]])
        yield first if self.kind == "dmpgi" else weaker
        yield from others


def essential_inverse(A: Dual, factors: RankFactors) -> Dual:
    """The DMPGI of A − εN(A). With X = A_s†, its ε part is

        −X A_i X + X Xᴴ A_iᴴ (I − A_sX) + (I − XA_s) A_iᴴ Xᴴ X,

    here with X = G†F† for A_s = FG, and in an order that cannot overflow on the way.
    """
    F, G = factors.left_inverse, factors.right_inverse
    moved = A.inf @ G
    inside = F @ moved
    left, right = G, -(inside @ F)
    if factors.rank < A.shape[0]:
        outside = (moved - factors.left @ inside).H
        right = right + (outside if factors.orthonormal else (F @ F.H) @ outside)
    if factors.rank < A.shape[1]:
        outside = G @ (F @ A.inf - inside @ factors.right)
        left, right = hstack(left, outside.H @ G), vstack(right, F)
    return Dual(G @ F, left @ right)


def _dmpgi(backend: Backend, A: Dual) -> Dual:
    way_out = "kind='ndmpi' and kind='mpdgi' always exist"
    return essential_inverse(A, unobstructed_factors(backend, A, "DMPGI", way_out))


def _mpdgi(backend: Backend, A: Dual) -> Dual:
    factors = backend.rank_factors(A.std)
    X = factors.right_inverse @ factors.left_inverse
    return Dual(X, -(X @ A.inf) @ X if A.shape[0] >= A.shape[1] else -X @ (A.inf @ X))


INVERSES: dict[str, Callable[[Backend, Dual], Dual]] = {
    "dmpgi": _dmpgi,
    "mpdgi": _mpdgi,
    "ndmpi": lambda backend, A: essential_inverse(A, backend.rank_factors(A.std)),
}


@stackable()
def pinv(A: MatrixLike, kind: str = "dmpgi", *, rtol: float | None = None) -> Pseudoinverse:
    """A dual Moore-Penrose inverse.

    "dmpgi" solves all four Penrose equations, and exists exactly when N(A) = 0. "ndmpi" is the
    DMPGI of A − εN(A), and "mpdgi" is A_s† − εA_s†A_iA_s†; both always exist.
    """
    if not isinstance(kind, str) or kind not in INVERSES:
        raise InvalidInput(f"there is no kind {kind!r}; choose 'dmpgi', 'mpdgi' or 'ndmpi'")
    A = as_matrix(A)
    outcome = compute(INVERSES[kind], A, rtol=rtol, self_evident=True)
    result = Pseudoinverse._from(outcome, outcome.value, A)
    result.kind = kind
    return result
