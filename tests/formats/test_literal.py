import pytest
import sympy

import dualsym as ds
from dualsym import eps, i, j, k


@pytest.mark.parametrize(
    "text",
    [
        "[1, -2; 3 + eps, 0.25]",
        "[1 -2; 3+eps 1/4]",
        "[1 -2\n 3 + eps .25]",
        "[[1, -2], [3 + ε, 25e-2]]",
        "[[1. -2.]\n [3+ϵ 2.5E-01]]",
        " [ +1 , \u22122 ;\r\n (3 + 1eps) , 2^-2 ; ] ",
        "[1, ... a long row\n -2 % the end of it\n 3 + epsilon, 1/2**2]",
    ],
)
def test_spellings_of_one_matrix(text):
    assert ds.matrix(text) == ds.matrix([[1, -2], [3 + eps, "1/4"]])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2i*eps", 2 * i * eps),
        ("1/2*i", i / 2),
        ("200000^(1/3)", sympy.cbrt(200000)),
        ("i*j", k),
        ("1 + 2j + k", 1 + 2 * j + k),
        ("2*j", 2 * j),
        ("(1 + eps)(1 - 2eps)", 1 - eps),
        ("1/(1 + eps)", 1 - eps),
        ("sqrt(4 + eps)", 2 + eps / 4),
        ("sqrt(-4)", 2 * i),
        ("sin(x)^2 + cos(x)^2", 1),
        ("abs(3 + 4I)", 5),
        ("cos(pi)", -1),
    ],
)
def test_entries(text, value):
    assert ds.scalar(text) == value


def test_a_trailing_j_is_never_guessed():
    with pytest.raises(ds.InvalidInput, match="field='complex'"):
        ds.matrix("[1 + 2j]")
    assert ds.matrix("[1 + 2j]", field="complex")[0, 0] == 1 + 2 * i
    assert ds.matrix("[1 + 2j]", field="quaternion")[0, 0] == 1 + 2 * j


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1, 2", "square brackets"),
        ("[1, 2; 3]", "row 2 has 1"),
        ("[1,, 2]", "empty entry"),
        ("[1 +]", "column 4"),
        ("[1, 2\n3, (4]", "line 2"),
        ("[1 2, 3]", "ambiguous"),
        ("[1/0]", "standard part"),
        ("[1/eps]", "standard part"),
        ("[f(2)]", "no function"),
        ("[2^3^2]", "out of place"),
        ("[Inf]", "not finite"),
        ('[__import__("os")]', "no meaning"),
        ("[1.2.3]", "out of place"),
    ],
)
def test_errors_say_where_and_why(text, message):
    with pytest.raises(ds.DualError, match=message):
        ds.matrix(text)


def test_symbols_in_text_are_plain_sympy_symbols():
    assert ds.matrix("[a_1 * θ]").to_sympy()[0][0] == sympy.Symbol("a_1") * sympy.Symbol("θ")
