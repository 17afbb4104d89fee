import pickle
import random

import pytest
import sympy
from sympy import Matrix, expand

import dualsym as ds
from dualsym import sym
from dualsym.sym import eps, i, j, k

x, y, n = sympy.symbols("x y n")


def test_the_square_of_eps_is_zero_at_once():
    assert eps**2 is sympy.S.Zero
    for power in (eps * eps, (x * eps) * (y * eps), (2 * eps) ** 3, (x**2).subs(x, eps)):
        assert power == 0
        assert str(power) == "0"
    assert expand((x + eps) ** 3) == x**3 + 3 * x**2 * eps
    assert expand(Matrix([[1, eps], [eps, x]]) ** 2) == Matrix(
        [[1, eps + eps * x], [eps + eps * x, x**2]]
    )
    A = sym.matrix("A", n, n)
    assert (eps * A) * (eps * A.T) == sym.zeros(n)
    assert pickle.loads(pickle.dumps(eps)) ** 2 == 0


@pytest.mark.parametrize("divide", [lambda: 1 / eps, lambda: x / (2 * eps), lambda: eps**-1])
def test_dividing_by_eps_raises(divide):
    with pytest.raises(ds.DivisionByZero):
        divide()


@pytest.mark.parametrize("rewrite", [sympy.simplify, sympy.factor, sympy.cancel, sympy.together])
def test_sympys_own_rewriting_keeps_the_value(rewrite):
    for value in (
        1 / (1 + eps),
        eps * x + eps * y,
        (x + eps) ** 2 / (y + eps),
        eps / (2 + eps * x),
    ):
        assert ds.scalar(rewrite(value)) == ds.scalar(value)


def test_expand_multiplies_as_dual_quaternions_do():
    assert (i * j, j * k, k * i, j * i, i * j * k, i**-1) == (k, i, j, -k, -1, -i)
    draw = random.Random(1)

    def pair():
        weights = [draw.randint(-3, 3) for _ in range(8)]
        return [
            sum(w * e * u for w, (e, u) in zip(weights, basis, strict=True))
            for basis in (
                [(e, u) for e in (1, unit.eps) for u in (1, unit.i, unit.j, unit.k)]
                for unit in (sym, ds)
            )
        ]

    for _ in range(5):
        (a, first), (b, second) = pair(), pair()
        assert ds.scalar(str(expand(a * b * a))) == first * second * first
        corner = expand(Matrix([[a, b]]) * Matrix([b, a]) * j)[0]
        assert ds.scalar(str(corner)) == (first * second + second * first) * ds.j


def test_printing():
    A, P = sym.dual("A", n, n), sym.quaternion("P", n, n)
    product = sym.pinv(sym.std(A)) * sym.inf(A).H * A.T
    assert str(product) == "A_s†*A_iᴴ*Aᵀ"
    assert sympy.latex(product) == r"{A}_{s}^{\dagger} \, {A}_{i}^{\mathsf{H}} \, A^{\mathsf{T}}"
    assert str(P - 2 * P.H * (P + j * P) * sym.pinv(P * P)) == "P - 2*Pᴴ*(P + j*P)*pinv(P*P)"
    assert A.T == sympy.Transpose(A) == A.T
    assert sympy.Adjoint(A) - A.H == sym.zeros(n)
