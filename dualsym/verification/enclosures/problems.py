"""Each function that can be enclosed, as a computation on balls of a given precision."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from dualsym.algebra.compute import compute
from dualsym.algebra.dual import Dual, dual_block
from dualsym.algebra.eta import Eta
from dualsym.algebra.inversion import dual_solution, inverse, solution
from dualsym.algebra.matrix import Matrix
from dualsym.algebra.symmetry import hermitian, require_square
from dualsym.algebra.value import dual_of
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.exact.backend import ExactBackend
from dualsym.backends.kinds import EXACT_KIND
from dualsym.backends.protocol import Defective
from dualsym.decompositions.cholesky import dual_cholesky
from dualsym.decompositions.commutative import over_complex_numbers
from dualsym.decompositions.det import dual_det
from dualsym.decompositions.eig import commutative_form, eigenpairs, no_eigendecomposition
from dualsym.decompositions.eigh import dual_eigh
from dualsym.decompositions.lu import dual_lu
from dualsym.decompositions.pinv import INVERSES
from dualsym.decompositions.qr import dual_qr
from dualsym.decompositions.results import Factors
from dualsym.decompositions.svd import dual_svd
from dualsym.decompositions.takagi import dual_takagi, takagi_input
from dualsym.verification.enclosures.backend import BallBackend
from dualsym.verification.enclosures.balls import (
    Balls,
    Unproved,
    balls_around,
    from_flint,
    solved,
    to_flint,
)
from dualsym.verification.enclosures.multiplicity import ExactSpectrum
from dualsym_numeric.dense import Dense
from dualsym_numeric.multiprecision import binary_exponent, power_of_two, working_precision
from dualsym_numeric.shared import lazy

#: By the name of the factor, or "" for a result that is one value.
Named = dict[str, Dual]

# A pivot that this many precisions cannot tell from zero is left to exact arithmetic.
_ATTEMPTS_AT_FULL_RANK = 2


def _in_balls(exact: Dual, balls: Balls) -> Dual:
    return exact.map(lambda part: balls_around(part, balls))


class Problem:
    def __init__(self, function: Callable[..., Any], A: Matrix, **options: Any) -> None:
        self.function, self.matrix, self.options = function, A, options
        self.A = dual_of(A)

    def solve(self, balls: Balls) -> Named:
        raise NotImplementedError


class Elimination(Problem):
    """On balls where they prove the rank to be full. Otherwise the exact result is enclosed.

    That also raises whatever error the function has for this input.
    """

    _failures = 0

    def solve(self, balls: Balls) -> Named:
        algorithm = self._algorithm
        if algorithm is not None and self._failures < _ATTEMPTS_AT_FULL_RANK:
            given = [self.matrix, *filter(lambda x: isinstance(x, Matrix), self.options.values())]
            inputs = [_in_balls(dual_of(matrix), balls) for matrix in given]
            try:
                return algorithm(
                    BallBackend(balls, inputs[0].std, ExactSpectrum(lambda: self.A)), *inputs
                )
            except Unproved:
                self._failures += 1
                raise
        return {name: _in_balls(exact, balls) for name, exact in self._exact.items()}

    @lazy
    def _exact(self) -> Named:
        result = self.function(self.matrix, **self.options)
        named = dict(result._named_factors()) if isinstance(result, Factors) else {"": result}
        named |= {"obstruction": result.obstruction} if hasattr(result, "obstruction") else {}
        return {name: dual_of(value) for name, value in named.items()}

    @lazy
    def _algorithm(self) -> Callable[..., Named] | None:
        """None if the input or the options are not those of the plain case."""
        A, options, name = self.matrix, self.options, self.function.__name__
        square, pivot = A.shape[0] == A.shape[1], options.get("pivot")
        single: Callable[..., Dual] | None = None
        if name == "lu" and pivot in ("auto", "none"):
            names = "P", "L", "U", "Q", "obstruction"
            return lambda *given: dict(zip(names, dual_lu("none", False, *given), strict=True))
        if name == "qr" and pivot is False:
            return lambda *given: dict(zip("QR", dual_qr(*given), strict=True))
        if name == "cholesky" and pivot is False and A.is_hermitian():
            return lambda *given: {"": dual_cholesky(False, *given)[1]}
        if name == "solve" and square and options["B"].shape[0] == A.shape[0]:
            single = solution
        elif name == "inv" and square:
            single = inverse
        elif name == "det" and square and A.field != "quaternion":
            single = dual_det
        elif name == "pinv" and isinstance(options["kind"], str):
            single = INVERSES.get(options["kind"])
        return single and (lambda *given: {"": single(*given)})


class Exponential(Problem):
    def solve(self, balls: Balls) -> Named:
        require_square(self.A, "A")
        A = _in_balls(self.A, balls)
        return {
            "": over_complex_numbers(partial(self._of_block_form, balls), A) if A.shape[0] else A
        }

    @staticmethod
    def _of_block_form(balls: Balls, A: Dual) -> Dual:
        """Arb bounds the tail of the series. A_i is scaled, or the bound could swamp it."""
        size, norm = A.shape[0], A.inf.norm().upper()
        unit = Dense.of_magnitude(balls, power_of_two(binary_exponent(norm) if norm > 0 else 0))
        std, zero = Dual(A.std), Dual(A.std.zeros_like())
        whole = dual_block([[std, Dual(A.inf / unit)], [zero, std]]).std
        with working_precision(balls.bits):
            power = Dense(balls, A.field, from_flint(to_flint(whole.parts[0]).exp()))
        return Dual(power[:size, :size], power[:size, size:] * unit if norm > 0 else None)


class Spectral(Problem):
    """`dual_eigh` and its kin, with the exact matrix at hand for multiplicities."""

    #: The name of the diagonal factor.
    values: ClassVar[str] = "S"

    @lazy
    def given(self) -> Dual:
        """The exact matrix that the algorithm starts from, its symmetry checked."""
        return self.A

    def operator(self) -> Dual:
        """A square matrix whose eigenvalues include the values, in both parts."""
        A = self.given
        zeros = (Dual(Dense.zeros(EXACT, size, size)) for size in A.shape)
        return dual_block([[next(zeros), A], [A.H, next(zeros)]])

    @lazy
    def spectrum(self) -> ExactSpectrum:
        return ExactSpectrum(self.operator)

    def solve(self, balls: Balls) -> Named:
        A = _in_balls(self.given, balls)
        return self.factors(BallBackend(balls, A.std, self.spectrum), A)

    def factors(self, backend: BallBackend, A: Dual) -> Named:
        raise NotImplementedError

    def projector(self, V: Dual, cluster: slice) -> Dual:
        return V[:, cluster] @ V[:, cluster].H


class Hermitian(Spectral):
    @lazy
    def given(self) -> Dual:
        return hermitian(ExactBackend(), self.A)

    def operator(self) -> Dual:
        return self.given

    def factors(self, backend: BallBackend, A: Dual) -> Named:
        V, values = dual_eigh(backend, A)
        return {"V": V, "S": values.map(Dense.as_diagonal)}


class Singular(Spectral):
    @lazy
    def given(self) -> Dual:
        return self.A.H if self.A.shape[0] < self.A.shape[1] else self.A

    def factors(self, backend: BallBackend, A: Dual) -> Named:
        U, values, V = dual_svd(backend, A)
        U, V = (U, V) if self.given is self.A else (V, U)
        return {"U": U, "S": values.map(Dense.as_diagonal), "V": V}


class Symmetric(Spectral):
    @lazy
    def _eta(self) -> Eta | None:
        return None if self.options["eta"] is None else Eta(self.options["eta"], EXACT_KIND)

    @lazy
    def given(self) -> Dual:
        return takagi_input(self._eta, ExactBackend(), self.A)

    def factors(self, backend: BallBackend, A: Dual) -> Named:
        V, S = dual_takagi(backend, A)
        if self._eta is not None:
            q = balls_around(self._eta.rotor(EXACT), backend.arithmetic)
            V = V.map(lambda part: q * part / q)
        return {"V": V, "S": S}


class General(Spectral):
    values = "L"

    @lazy
    def given(self) -> Dual:
        require_square(self.A, "A")
        return commutative_form(self.A)

    def operator(self) -> Dual:
        return self.A

    def factors(self, backend: BallBackend, A: Dual) -> Named:
        try:
            V, values = eigenpairs(backend, A, self.A.field)
        except Defective as defect:
            compute(partial(_refuse, defect), self.matrix)
            raise
        return {"V": V, "L": values.map(Dense.as_diagonal)}

    def projector(self, V: Dual, cluster: slice) -> Dual:
        identity = Dual(Dense.identity(V.std.arithmetic, V.shape[0]))
        return V[:, cluster] @ dual_solution(partial(solved, V.std), V, identity)[cluster, :]


def _refuse(defect: Defective, backend: ExactBackend, A: Dual) -> None:
    raise no_eigendecomposition(defect, backend, A)


PROBLEMS: dict[str, type[Problem]] = {
    **dict.fromkeys(("solve", "inv", "det", "lu", "cholesky", "qr", "pinv"), Elimination),
    "expm": Exponential,
    "eigh": Hermitian,
    "svd": Singular,
    "takagi": Symmetric,
    "eig": General,
}
