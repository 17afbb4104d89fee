import re
from xml.etree import ElementTree

from dualsym.documents.mathml import mathml


def pieces(latex):
    return [ElementTree.XML(x) for x in re.findall("<math.*?</math>", mathml(latex))]


def test_a_long_formula_wraps_at_its_signs_and_loses_nothing():
    terms = [f"A B C X_{n}" for n in range(9)]
    texts = ["".join(piece.itertext()) for piece in pieces(" + ".join(terms))]
    assert texts == ["ABCX0", *(f"+ABCX{n}" for n in range(1, 9))]
    assert len(pieces("A + B")) == 1


def test_an_exponent_belongs_to_the_whole_matrix():
    (formula,) = pieces(r"\begin{bmatrix} A & B \\ C & D \end{bmatrix}^{-1}")
    base, exponent = formula.find("msup")
    assert base.find(".//mtable") is not None
    assert "".join(exponent.itertext()) == "−1"
