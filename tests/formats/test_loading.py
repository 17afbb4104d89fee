"""Files as people save them give the same matrix as a clean file, or a message."""

import io
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import dualsym as ds

EXPECTED = ds.matrix("[1.5, -2; 0.001, 40]")
CLEAN = "1.5,-2\n0.001,40\n"


@pytest.fixture
def load(tmp_path):
    def from_content(content, name="matrix.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return ds.load(path, **options)

    return from_content


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        *(
            CLEAN.encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("-", "\u2212"),
        "1,5;-2\n0,001;40\n",
        "sep=;\n1,5;-2;\n;;\n0,001;40;\n",
        "1,5\t-2\n0,001\t40\n",
        "1,5 -2,0\n0,001 40,0\n",
        '"1,5","-2"\n"0,001","40"\n',
        "\n\n 1.5 , -2 \n\n,\n 1e-3 , +40 \n\n",
        "  1.5\t-2\n  1E-03\t4.0E+01\n",
        "   1.5000   -2.0000\n    0.0010   40.0000\n",
        "1.5D+00 -2.0D+00\n1.0D-03 4.0D+01\n",
        "1.5, -2;\n0.001, 40;\n",
        "Stiffness matrix, run 2\n\nx [m],y [m]\n" + CLEAN,
        "Matrix 2 x 2\n1.5 -2\n0.001 40\n",
        "Größe\n".encode("cp1252") + CLEAN.encode(),
        "col1,col2\n" + CLEAN,
        "Matrix (2 x 2)\n" + CLEAN,
        "matrix(kg)\n" + CLEAN,
        "Matrix(2,2)\n1.5 -2\n0.001 40\n",
        "\x1b[1m1.5\x1b[0m,-2\n0.001,40\n",
        "2×2 Matrix{Float64}:\n 1.5  -2.0\n 0.001  40.0\n".encode("cp1252"),
        "The result\narray([[1.5, -2], [0.001, 40]])\n",
        '"V1" "V2"\n"1" 1.5 -2\n"2" 0.001 40\n',
        "［1.5, （-2）; 0.001, 40]",
        f"```csv\n{CLEAN}```\n",
        ",0,1\n0,1.5,-2\n1,0.001,40\n",
        ",a,b\nfirst,1.5,-2\nsecond,0.001,40\n",
        ",1.5,-2,\n,0.001,40,\n",
        "# saved by hand\n1.5 -2  % first row\n0.001 40\n",
        "A =\n\n   1.0e+02 *\n\n    0.015   -0.02\n    0.00001    0.4\n",
        "[1.5 -2; 0.001 40]",
        "The input\nA = [1.5, -2;  % first\n     1e-3, 40];\n",
        "[[1.5, -2], [0.001, 40]]",
        r"\begin{bmatrix} \frac{3}{2} & -2 \\ 10^{-3} & 40 \end{bmatrix}",
        r"$$A = \frac12\begin{pmatrix}3&-4\\[2pt]0.002&80\\\end{pmatrix}.$$",
        "\\begin{equation}\\label{a}\n\\left[\\begin{array}{r|r}\n1.5 & {-}2\\\\\\hline % rule\n"
        "1\\times 10^{-3} & \\phantom{-}\\sqrt{1600}\n\\end{array}\\right],\n\\end{equation}\n",
    ],
)
def test_one_matrix_in_many_spellings(load, content):
    assert load(content) == EXPECTED
    assert load(content, backend="float").equals(EXPECTED.to("float"), rtol=0)
    assert load(content, dps=60).to("exact") == EXPECTED


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("1 + 2i  3 - ε\n-4i  2eps\n", {}, "[1 + 2*i, 3 - eps; -4*i, 2*eps]"),
        ("(1+2j),(3+-4j)\n", {"field": "complex"}, "[1 + 2*i, 3 - 4*i]"),
        ("1+2j,3\n", {"field": "quaternion"}, "[1 + 2*j, 3]"),
        ("1+2j,3k\n", {}, "[1 + 2*j, 3*k]"),
        ("1,5+2,5i;1/3\n0;1\n", {}, "[3/2 + 5/2*i, 1/3; 0, 1]"),
        ("1+2j, 1-j\n", {"field": "complex"}, "[1 + 2*i, 1 - i]"),
        ("A = [1+i j];", {}, "[1 + i, j]"),
        ("[[1. +1.j 2.5-1.j]]", {"field": "complex"}, "[1 + i, 5/2 - i]"),
        ("[1 -2j]", {"field": "complex"}, "[1, -2*i]"),
        ("A = [1 2\n%{\n3 4\n%}\n5 6]", {}, "[1, 2; 5, 6]"),
        (">> A\n\nA =\n\n 1.0e+03 *\n\n 1 2\n", {}, "[1000, 2000]"),
        (
            r"\begin{bmatrix}h_{-1}-h_1 & a_\alpha - a_{\beta}\end{bmatrix}",
            {},
            "[h_m1 - h_1, a_alpha - a_beta]",
        ),
        (
            r"\begin{bmatrix}3{+2i} & \mathrm{e}^{2} & -\sin x\cos y\end{bmatrix}",
            {},
            "[3 + 2*i, exp(2), -sin(x)*cos(y)]",
        ),
        ("i,0\n0,-i\n", {}, "[i, 0; 0, -i]"),
        ("0,1\n1,0\n", {}, "[0, 1; 1, 0]"),
        ("1,234;2\n3;4\n", {"decimal": ","}, "[1.234, 2; 3, 4]"),
        ("1,234;2\n3;4\n", {"decimal": "."}, "[1234, 2; 3, 4]"),
        ("1.234,5;2\n1 000;4\n", {}, "[1234.5, 2; 1000, 4]"),
        ("1,5\n2,5\n", {"decimal": ","}, "[1.5; 2.5]"),
        ("1,2\n3,4\n5,6\n", {"skip_rows": 1}, "[3, 4; 5, 6]"),
        ("As = [1 2];\nAi = [3 4];", {}, "[1 + 3*eps, 2 + 4*eps]"),
        ("P = [1 2]; Q = [3 4]", {"variable": "Q", "inf_variable": "P"}, "[3 + eps, 4 + 2*eps]"),
        (
            r"\begin{bmatrix}0&1\end{bmatrix}+\epsilon \begin{bmatrix}2&3\end{bmatrix}",
            {},
            "[2*eps, 1 + 3*eps]",
        ),
        (
            r"A_{s} = \begin{bmatrix}1\end{bmatrix}, A_i = 10^{-2}*\begin{bmatrix}2\end{bmatrix}.",
            {},
            "[1 + eps/50]",
        ),
        (
            r"\frac{1}{\sqrt{2}}\begin{bmatrix}1+\mathbf{i}&-2\textbf{j}\varepsilon\end{bmatrix}",
            {},
            "[(1 + i)/sqrt(2), -sqrt(2)*j*eps]",
        ),
        (
            r"\begin{bmatrix}a_{11}b & \\ \sqrt[3]{8}\cos^2\theta & e^{2}\end{bmatrix}",
            {},
            "[a_11*b, 0; 2*cos(theta)^2, exp(2)]",
        ),
    ],
)
def test_entries_and_options(load, content, options, expected):
    assert load(content, **options) == ds.matrix(expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no numbers"),
        ("x,y\n", "not a number"),
        ("1+2j,3\n", "field='complex'"),
        ("1,234;2\n3;4\n", "line 1: 1,234 may have a decimal mark or a thousands separator"),
        ("1,5;2\n3.5;4\n", "another decimal mark"),
        ("1,2;3,4", "semicolons may end rows"),
        ("1,2\n3\n", "line 2 has 1 entries"),
        ("1,,2\n3,4,5\n", "line 1, entry 2.*empty"),
        ("x,y\n1,\n2,\n", "line 2, entry 2.*empty"),
        ("1,2O\n3,4\n", "line 1, entry 2"),
        ("1O\n3\n", "line 1, entry 1"),
        ("a,2\n3,4\n", "line 1, entry 1"),
        ("NaN,NaN\n3,4\n", "not finite"),
        ("#N/A,1\n3,4\n", "line 1, entry 1"),
        ("1,2\n3,4\nTotal,6\n", "line 3"),
        ("i,j,k\n1,2,3\n", "header or the first row"),
        ("0,1\n0.5,1.5\n2.5,3.5\n", "header or the first row"),
        ("(5),1\n", "negative amount"),
        ("50%,1\n", "not a plain number"),
        ("1/2/2024,1\n", "date"),
        (b"1,2\n3,4\xe5\n", "save the file as UTF-8"),
        (b"\x00\x01\x02\x00\x00\x00", "not a text file"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 5\n", "Matrix Market"),
        ("# name: A\n# type: matrix\n1 2\n\n# name: B\n# type: matrix\n3 4\n", "Octave"),
        ("[1 2]'", "transpose"),
        ("A = [1 j; -j 1];", "field='complex'"),
        ("1 -2\t3\n4\t-5 -6", "several entries"),
        ("  a  b\n0 1.5 2.0\n1 3.0 4.0", "number the rows"),
        ("#¡VALOR!;1\n2;3\n", "line 1"),
        ("Err:502,Err:502\n2,3\n", "line 1"),
        ("1.234(5),1\n", "digits in brackets"),
        ("[[1 2] [3 4]]", "side by side"),
        ("[1/2i]", "two ways"),
        ("[1d3]", "two ways"),
        ("Columns 3 through 4\n1 2\n", "every group of columns"),
        *(
            (rf"\begin{{bmatrix}}{entry}\end{{bmatrix}}", message)
            for entry, message in [
                (r"\cos\pi/4", "two ways"),
                (r"\sin\omega t", "two ways"),
                (r"2\frac{1}{2}", "two ways"),
                (r"1.5\mathrm{e}{-3}", "two ways"),
                (r"\sqrt[3]{-8}", "two ways"),
                (r"3.14\mathbf{16}", "out of place"),
                ("a_{-1} & a_{m1}", "one name"),
                ("I & 0", "block"),
                ("NaN", "not finite"),
            ]
        ),
        ("[50% 1\n2]", "no meaning"),
        ("[1 2];\n[3 4];", "second matrix"),
        ("P = [1]; Q = [2]", "holds P, Q"),
        (r"\begin{bmatrix}1&\cdots&2\end{bmatrix}", r"cdots cannot be read"),
        (r"\begin{bmatrix}1&2\end{bmatrix}^T", "out of place"),
        (r"\begin{bmatrix}1\end{bmatrix}\begin{bmatrix}2\end{bmatrix}", "side by side"),
        (r"\begin{bmatrix}1&2", "ends too early"),
        (r"\begin{vmatrix}1\end{vmatrix}", "use bmatrix"),
        ('{"rows": 1}', "not in the format"),
        ("% dualsym format 2\n[1]", "upgrade"),
    ],
)
def test_what_is_ambiguous_or_wrong_names_its_cause(load, content, message):
    with pytest.raises(ds.DualError, match=message) as caught:
        load(content)
    assert "matrix.txt" in str(caught.value)
    assert "\n" not in str(caught.value)


def mat(compressed=True, **variables):
    buffer = io.BytesIO()
    scipy.io.savemat(buffer, variables, do_compression=compressed)
    return buffer.getvalue()


def test_mat_files(load):
    std, inf = np.array([[1.0, 2j]]), np.array([[3, 4]], dtype=np.uint8)
    expected = ds.matrix(std, inf)
    assert load(mat(A_s=std, A_i=inf), "a.mat") == expected
    assert load(mat(X=std, Y=inf, note="text"), "a.mat", variable="X", inf_variable="Y") == expected
    assert load(mat(M=scipy.sparse.csc_array(std)), "a.mat") == expected.std
    assert load(mat(Q=np.ones((1, 2, 4))), "a.mat", field="quaternion").shape == (1, 2)
    assert load("1 2\n3 4\n", "ascii.mat").shape == (2, 2)
    for content, options, message in [
        (mat(X=std, Y=inf), {}, "holds X, Y"),
        (mat(X=std), {"variable": "Z"}, "no variable Z"),
        (mat(X={"a": "text"}), {}, "struct"),
        (mat(X=std)[:150], {}, "not a whole"),
        (mat(False, X=np.eye(1)).replace(b"\x09\0\0\0\x08", b"\x63\0\0\0\x08"), {}, "damaged"),
        (b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF\r\n\x1a\n", {}, "not a whole MATLAB v7.3"),
    ]:
        with pytest.raises(ds.InvalidInput, match=message):
            load(content, "a.mat", **options)


def test_numpy_files_and_a_second_file(tmp_path):
    std, inf = np.asfortranarray([[1.0, 2], [3, 4]]), np.array([[5, 6], [7, 8]], dtype=">i2")
    np.save(tmp_path / "std.npy", std)
    np.savez_compressed(tmp_path / "both.npz", std=std, inf=inf)
    (tmp_path / "inf.csv").write_text("5,6\n7,8\n")
    assert ds.load(tmp_path / "both.npz") == ds.matrix(std, inf)
    assert ds.load(tmp_path / "std.npy", tmp_path / "inf.csv") == ds.matrix(std, inf)
    with pytest.raises(ds.InvalidInput, match="ε part already"):
        ds.load(tmp_path / "both.npz", tmp_path / "inf.csv")
    with pytest.raises(ds.InvalidInput, match="cannot read"):
        ds.load(tmp_path / "missing.csv")


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


def test_nothing_is_unpickled(tmp_path):
    np.save(tmp_path / "a.npy", np.array([Trap(tmp_path / "sprung")], dtype=object))
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.write(tmp_path / "a.npy", "A.npy")
    for name in "a.npy", "a.npz":
        with pytest.raises(ds.InvalidInput, match="Python objects"):
            ds.load(tmp_path / name)
    assert not (tmp_path / "sprung").exists()
