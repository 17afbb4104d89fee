import pytest
from hypothesis import given, settings, strategies as st

from dualsym.documents.mathml import mathml
from dualsym.documents.prose import prose


def marked(text):
    parts = (x if isinstance(x, str) else f"${x.text.replace(' ', '')}$" for x in prose(text))
    return "".join(parts).replace(r"\mathsf", "")


@pytest.mark.parametrize(
    ("text", "typeset"),
    [
        ("A_s A_sᵀ = I", "$A_{s}A_{s}^{{T}}=I$"),
        ("A is VΣV^ηH, with V unitary", r"$A$ is $V\SigmaV^{\eta{H}}$, with $V$ unitary"),
        ("A real A has an SVD", "A real $A$ has an SVD"),
        ("Lemma 4.1: AX − YB = C.", "Lemma 4.1: $AX-YB=C$."),
        ("a + εb is a block [a, b; 0, a]", r"$a+\varepsilonb$ is a block $[a,b;0,a]$"),
        ("η-Hermitian of rank-k", r"$\eta$-Hermitian of rank-$k$"),
        ("A†ᴴ and A^-1 and A⁻¹", r"$A^{\dagger{H}}$ and $A^{-1}$ and $A^{-1}$"),
        ("A^T^H", "$A^{{T}}{}^{{H}}$"),
        ("solve_transpose and ds.lu in Example 5.2", "solve_transpose and ds.lu in Example 5.2"),
        (r"\input{a} $x$ 5%", r"\input{a} $x$ 5%"),
    ],
)
def test_formulas_are_found_and_words_are_left(text, typeset):
    assert marked(text) == typeset


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.text("AVaik1εηᴴ†₁_^()[],;. =−-<\\${}%&#", max_size=12))
def test_any_text_gives_safe_formulas(text):
    for formula in (x.text for x in prose(text) if not isinstance(x, str)):
        assert not set(formula) & set("$%&#")
        assert formula.count("{") == formula.count("}")
        assert mathml(formula).startswith("<math")
