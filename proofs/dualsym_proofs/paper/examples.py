"""The paper's worked examples. Its printed numbers are the data here."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import dualsym as ds
from dualsym_proofs.paper.algorithms import algorithm_3, algorithm_5
from dualsym_proofs.parts import claim

entry = partial(ds.statement, section="§5 Examples")

# Example 5.1 prints its input to four places too. That rounding passes into the factors, and
# into V_i magnified by the inverse of the smallest gap, 0.13.
PRINTED_TOLERANCE = 3e-4
PRINTED_TOLERANCE_OF_V_I = 7e-4

SPD = (
    """[0.4910 0.4263 0.3317 0.8574; 0.4263 1.5287 1.1186 1.7450
        0.3317 1.1186 1.0930 1.3879; 0.8574 1.7450 1.3879 2.4994]""",
    """[1.1980 0.9304 1.0057 0.9948; 0.9304 0.8665 1.1222 0.8256
        1.0057 1.1222 2.0469 1.1378; 0.9948 0.8256 1.1378 1.0240]""",
)
SPD_VECTORS = (
    """[-0.2182  0.7044 -0.1299 -0.6628; -0.5280 -0.4138  0.6310 -0.3896
        -0.4268 -0.4469 -0.7642 -0.1847; -0.7010  0.3645  0.0304  0.6122]""",
    """[-0.2237  0.0523 -1.8169  0.4854;  0.0509  0.5157 -0.3976 -1.2605
        -0.1896 -0.5158  0.0263  1.5775;  0.1468 -0.1482  1.1493  0.1992]""",
)
SPD_VALUES = ("[4.9258 0.4738 0.1705 0.0421]", "[3.6787 0.4183 0.4973 0.5411]")
SPD_CHOLESKY = (
    """[0.7007 0 0 0; 0.6084 1.0763 0 0; 0.4733 0.7717 0.5229 0; 1.2235 0.9296 0.1748 0.3281]""",
    """[0.8548 0 0 0; 0.5856 0.0715 0 0; 0.8578 0.2489 0.8133 0; -0.0731 0.0808 -0.5987 1.9236]""",
)
HANKEL_VECTORS = """[-0.5774 0       0       0.8165  0
                      0      0.7071  0.3801  0      -0.5963
                     -0.5774 0      -0.5963 -0.4082 -0.3801
                      0      0.7071 -0.3801  0       0.5963
                     -0.5774 0       0.5963 -0.4082  0.3801]"""


def hankel() -> ds.Matrix:
    """The matrix of Example 5.2: ones where the row and the column have the same parity."""
    parity = [[(row + column + 1) % 2 for column in range(5)] for row in range(5)]
    return ds.matrix(parity, parity)


def near(name: str, computed: ds.Matrix, printed: ds.Matrix, tolerance: float) -> ds.Check:
    error = float(np.abs(np.asarray(computed - printed)).max())
    return ds.Check(f"{name} is as printed", error < tolerance, f"they differ by {error:.1e}")


def with_signs_of(printed: ds.Matrix, vectors: ds.Matrix) -> ds.Matrix:
    """Each column is determined up to its sign."""
    overlaps = (printed.std.T @ vectors.std).diagonal()
    return vectors @ ds.diag([1 if overlap > 0 else -1 for overlap in overlaps])


@entry(
    "example-spd",
    "Example 5.1: ATDSVD and Cholesky of a 4×4 matrix",
    place="Example 5.1",
    correction="It agrees to the accuracy of its rounded input.",
)
def example_spd() -> Iterator[ds.Check]:
    """The input is printed to four places, so the factors agree to about as many, up to signs."""
    A = ds.matrix(*SPD)
    U, S, V = ds.atdsvd(A)
    yield ds.Check("A = V S V^T exactly", U == V and V @ S @ V.T == A)
    printed = ds.matrix(*SPD_VECTORS)
    V = with_signs_of(printed, V)
    yield near("V_s", V.std, printed.std, PRINTED_TOLERANCE)
    yield near("V_i", V.inf, printed.inf, PRINTED_TOLERANCE_OF_V_I)
    L = ds.cholesky(A)
    yield ds.Check("A = L L^T exactly", L @ L.T == A)
    yield ds.Check("Algorithm 5 gives the same L", algorithm_5(A) == L)
    for name, computed, halves in (
        ("S", ds.matrix([S.diagonal()]), SPD_VALUES),
        ("L", L, SPD_CHOLESKY),
    ):
        yield near(f"{name}_s", computed.std, ds.matrix(halves[0]), PRINTED_TOLERANCE)
        yield near(f"{name}_i", computed.inf, ds.matrix(halves[1]), PRINTED_TOLERANCE)
    yield from certified_spd(A)


def proved_near(
    name: str, middle: ds.Matrix, radius: ds.Matrix, printed: ds.Matrix, tolerance: float
) -> ds.Check:
    """Every matrix in the enclosure is that near, in exact arithmetic."""
    difference, reach = middle.to("exact") - printed, radius.to("exact")
    worst = max(abs(difference[at]) + reach[at] for at in np.ndindex(printed.shape))
    holds = worst < ds.scalar(str(tolerance))
    return ds.Check(f"{name} is proved to be as printed", holds, f"within {float(worst):.1e}")


def certified_spd(A: ds.Matrix) -> Iterator[ds.Check]:
    """A_s is positive definite, so that its ATDSVD is its eigendecomposition, descending."""
    V, S = (factor[:, ::-1] for factor in ds.enclose(ds.eigh, A, dps=30))
    S, L = S[::-1, :], ds.enclose(ds.cholesky, A, dps=30)
    yield ds.Check(
        "the enclosures hold the exact S and L", ds.atdsvd(A).S in S and ds.cholesky(A) in L
    )
    vectors = ds.matrix(*SPD_VECTORS)
    values = ds.matrix(*SPD_VALUES)
    for name, middle, radius, printed in (
        ("V", with_signs_of(vectors, V.mid.to("exact")), V.rad, vectors),
        ("S", S.mid, S.rad, ds.diag(values)),
        ("L", L.mid, L.rad, ds.matrix(*SPD_CHOLESKY)),
    ):
        tolerance = PRINTED_TOLERANCE_OF_V_I if name == "V" else PRINTED_TOLERANCE
        yield proved_near(f"{name}_s", middle.std, radius.std, printed.std, PRINTED_TOLERANCE)
        yield proved_near(f"{name}_i", middle.inf, radius.inf, printed.inf, tolerance)


@entry(
    "example-hankel",
    "Example 5.2: ATDSVD of a noisy Hankel matrix",
    place="Example 5.2",
    correction="The printed U_i is rounding error; it is exactly 0.",
)
def example_hankel() -> Iterator[ds.Check]:
    H, printed = hankel(), ds.matrix(HANKEL_VECTORS)
    U, S, V = ds.atdsvd(H)
    yield ds.Check("H = U S U^T exactly", U == V and U @ S @ U.T == H)
    yield ds.Check("S = (1 + ε) diag(3, 2, 0, 0, 0)", (1 + ds.eps) * ds.diag([3, 2, 0, 0, 0]) == S)
    yield ds.Check("U_i is exactly 0, where rounding noise is printed", U.inf.is_zero())
    yield ds.Check("Algorithm 3 gives the same S", algorithm_3(H)[1] == S)
    leading = with_signs_of(printed[:, :2], U[:, :2])
    yield near("the first two columns of U_s", leading, printed[:, :2], PRINTED_TOLERANCE)
    null, printed_null = U[:, 2:] @ U[:, 2:].T, printed[:, 2:] @ printed[:, 2:].T
    yield near("the span of the other three", null, printed_null, PRINTED_TOLERANCE)


@entry(
    "example-hankel-no-dlu",
    "Example 5.2: H has no DLU, as H_s is not positive definite",
    expect="refuted",
    claims=claim("example-hankel-no-dlu.factors"),
    fixed="dlu-exists",
    place="Example 5.2",
    correction="H has a DLU of width 2. It lacks only an invertible Cholesky factor.",
)
def hankel_no_dlu() -> Iterator[ds.Check | ds.Counterexample]:
    """H also has a Cholesky factor of width 2. What it lacks is an invertible one."""
    H = hankel()
    L, U = H.std[:, :2], H[:2, :]
    yield ds.Check(
        "H = LU, with trapezoidal L and U", L.tril() == L and U.triu() == U and L @ U == H
    )
    own = ds.lu(H, pivot="none")
    yield ds.Check("lu finds these factors", (own.L, own.U) == (L, U))
    P, factor = ds.cholesky(H, pivot=True)
    yield ds.Check(
        "cholesky factors H", factor.shape == (5, 2) and P @ factor @ (P @ factor).T == H
    )
    yield ds.Counterexample({"H": H, "L": L, "U": U})


@entry(
    "hankel-toeplitz",
    "Example 5.2: Hankel matrices are Toeplitz matrices",
    expect="refuted",
    place="Example 5.2",
    correction="True once the rows are reversed.",
)
def hankel_toeplitz() -> Iterator[ds.Check | ds.Counterexample]:
    """A Hankel matrix becomes Toeplitz when its rows are reversed. The example's own H is both."""
    H = ds.matrix("[1, 0; 0, 0]")
    yield ds.Check("H is constant on its antidiagonal", H[0, 1] == H[1, 0])
    yield ds.Check("but not on its diagonal", H[0, 0] != H[1, 1])
    yield ds.Counterexample({"H": H})
