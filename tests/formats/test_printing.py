import numpy as np
import pytest

import dualsym as ds


def test_text_reads_back(pair):
    A = pair.on(pair.integers(3, 2) / 7 * ds.sqrt(2))
    back = ds.matrix(str(A), field=pair.field, backend=pair.backend, dps=pair.dps)
    assert back.equals(A, rtol=0 if pair.backend == "float" else None)


@pytest.mark.parametrize(
    "text", ["x^2*(y - 1)/(x + 2) - i*(x + y)*eps", "exp(1) - 2^(1/3)*k", "-(x + 1)*j"]
)
def test_formulas_read_back(text):
    assert ds.scalar(repr(ds.scalar(text))) == ds.scalar(text)


def test_repr_is_a_table():
    assert repr(ds.matrix("[2 + eps, 1/3 - i*eps; 0, (1 + i)*eps]")) == (
        "2×2 complex matrix (exact)\n[2 + eps, 1/3 - i*eps;\n       0, (1 + i)*eps]"
    )
    assert repr(ds.matrix("[1/3]", dps=5)) == "1×1 real matrix (mp, 5 digits)\n[0.33333]"
    assert repr(ds.matrix(np.ones((500, 500)))).count("\n") == 7


def test_latex():
    assert ds.latex(ds.matrix("[-1/2 + eps, sqrt(x)*j]")) == (
        r"\begin{bmatrix} -\frac{1}{2} + \epsilon & \sqrt{x} \mathbf{j} \end{bmatrix}"
    )
    assert ds.latex(ds.scalar(1.23456e-9), digits=3) == r"1.23 \cdot 10^{-9}"
    assert ds.latex(ds.eigh("[2]")).startswith(r"\begin{aligned} V &= \begin{bmatrix} 1 ")
    with pytest.raises(ds.InvalidInput):
        ds.latex("A")


def test_notebooks_get_latex(pair):
    A = pair.on(ds.eye(20, field=pair.field))
    for value in A, A[0, 0], ds.lu(A):
        assert value._repr_latex_().startswith("$")
    assert r"\ddots" in A._repr_latex_()
