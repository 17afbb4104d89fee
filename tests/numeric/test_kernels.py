"""The ordinary factorizations, judged by their defining equations."""

from fractions import Fraction

import numpy as np
import pytest

from dualsym_numeric.dense import Dense
from dualsym_numeric.embedding import takagi_adjoint
from dualsym_numeric.float64 import FLOAT64
from dualsym_numeric.lapack import LAPACK
from dualsym_numeric.multiprecision import Multiprecision
from dualsym_numeric.refinement import REFINEMENT

THRESHOLD = 20
SPECTRA = {
    "empty": [],
    "single": [3],
    "zero": [0, 0, 0],
    "simple": [5, 4, 3, 2, 1],
    "repeated": [2, 2, 2, 1, 1, 0, 0],
    "graded": [f"1e-{7 * step}" for step in range(8)],
    "close": ["1." + "0" * digits + "1" for digits in (3, 7, 11, 14, 25, 40)] + [1],
}


class Setting:
    def __init__(self, arithmetic, kernels, field):
        self.arithmetic, self.kernels, self.field = arithmetic, kernels, field
        self.random = np.random.default_rng(7)

    def matrix(self, rows, columns):
        count = {"real": 1, "complex": 2, "quaternion": 4}[self.field]
        arrays = self.random.standard_normal((count, rows, columns))
        if self.arithmetic is not FLOAT64:
            arrays = map(Multiprecision.from_float, arrays)
        return Dense.from_components([Dense(self.arithmetic, "real", a) for a in arrays])

    def unitary(self, size):
        return self.kernels.qr(self.matrix(size, size))[0]

    def row(self, values):

        entries = self.arithmetic.zeros((1, len(values)))
        entries[0, :] = [self.arithmetic.number(Fraction(value)) for value in values]
        return Dense(self.arithmetic, "real", entries)

    def assert_equal(self, left, right):
        assert left.shape == right.shape
        bound = right.norm() * self.arithmetic.epsilon * (THRESHOLD * max(right.shape))
        assert (left - right).norm() <= bound

    def assert_orthonormal(self, basis):
        self.assert_equal(basis.H @ basis, Dense.identity(self.arithmetic, basis.shape[1]))


@pytest.fixture(params=["float", "mp"])
def number_type(request):
    return (FLOAT64, LAPACK) if request.param == "float" else (Multiprecision(200), REFINEMENT)


@pytest.fixture(params=["real", "complex", "quaternion"])
def setting(request, number_type):
    return Setting(*number_type, request.param)


@pytest.mark.parametrize("name", SPECTRA)
def test_eigh_finds_planted_values(setting, name):
    planted, basis = setting.row(SPECTRA[name]), setting.unitary(len(SPECTRA[name]))
    matrix = (basis * planted) @ basis.H
    vectors, values = setting.kernels.eigh(matrix)
    setting.assert_orthonormal(vectors)
    setting.assert_equal((vectors * values) @ vectors.H, matrix)
    setting.assert_equal(values[:, ::-1], planted)


@pytest.mark.parametrize("field", ["complex", "quaternion"])
@pytest.mark.parametrize("name", SPECTRA)
def test_takagi_finds_planted_values(number_type, field, name):
    setting = Setting(*number_type, field)
    planted, basis = setting.row(SPECTRA[name]), setting.unitary(len(SPECTRA[name]))
    matrix = (basis * planted) @ takagi_adjoint(basis)
    vectors, values = setting.kernels.takagi(matrix)
    setting.assert_orthonormal(vectors)
    setting.assert_equal((vectors * values) @ takagi_adjoint(vectors), matrix)
    setting.assert_equal(values, planted)


@pytest.mark.parametrize("extra", [(0, 0), (2, 0), (0, 2)])
@pytest.mark.parametrize("name", SPECTRA)
def test_svd_finds_planted_values(setting, name, extra):
    planted = setting.row(SPECTRA[name])
    size = planted.shape[1]
    left, right = (setting.unitary(size + more)[:, :size] for more in extra)
    matrix = (left * planted) @ right.H
    left, values, right = setting.kernels.svd(matrix, full=True)
    assert (left.shape[1], right.shape[1]) == matrix.shape
    setting.assert_orthonormal(left)
    setting.assert_orthonormal(right)
    setting.assert_equal((left[:, :size] * values) @ right[:, :size].H, matrix)
    setting.assert_equal(values, planted)


@pytest.mark.parametrize("shape", [(0, 2), (1, 1), (5, 5), (6, 3), (3, 6)])
def test_triangular_factorizations(setting, shape):
    matrix, kernels = setting.matrix(*shape), setting.kernels
    rows, lower, upper = kernels.lu(matrix, exchange=True)
    setting.assert_equal(lower.tril() @ upper.triu(), matrix[rows, :])
    rows, columns, lower, upper = kernels.complete_lu(matrix, min(shape))
    setting.assert_equal(kernels.multiply_lower(lower, upper), matrix[rows, columns])
    setting.assert_equal(kernels.multiply_upper(lower, upper), matrix[rows, columns])
    unitary, upper = kernels.qr(matrix)
    setting.assert_orthonormal(unitary)
    setting.assert_equal(unitary @ upper.triu(), matrix)
    definite = matrix @ matrix.H + Dense.identity(setting.arithmetic, shape[0])
    factor = kernels.cholesky(definite)
    setting.assert_equal(factor.tril() @ factor.H, definite)


def test_triangular_solves(setting):
    kernels, right = setting.kernels, setting.matrix(4, 3)
    lower = setting.matrix(4, 4).tril() + Dense.identity(setting.arithmetic, 4) * 5
    setting.assert_equal(lower @ kernels.solve_lower(lower, right), right)
    setting.assert_equal(lower.T @ kernels.solve_upper(lower.T, right), right)
    setting.assert_equal(kernels.divide_upper(right.T, lower.T) @ lower.T, right.T)
