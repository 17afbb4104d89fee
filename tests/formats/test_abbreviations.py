"""Long formulas print with names for what they repeat."""

import pytest

import dualsym as ds


@pytest.fixture(scope="module")
def S():
    return ds.svd("[a + eps*e, b + eps*f; c + eps*g, x1 + eps*h]").S.without_conditions()


def test_long_formulas_print_short_and_read_back(S):
    assert len(str(S)) < 2500 < len(ds.latex(S))
    assert " with y1 = " in str(S)
    assert "\nwith y1 = " in repr(S)
    assert r"\text{with } y_{1} = \sqrt" in S._repr_latex_()
    assert ds.matrix(str(S)) == S
    assert ds.scalar(str(S[0, 0])) == S[0, 0]


def test_a_print_in_a_file_reads_back(S, tmp_path):
    (tmp_path / "S.txt").write_text(str(S))
    assert ds.load(tmp_path / "S.txt") == S


def test_saved_text_has_no_names(tmp_path):
    S = ds.svd("[a + eps, b; c, d]").S.without_conditions()
    assert "with" in str(S)
    ds.save(tmp_path / "S.tex", S)
    assert "with" not in (tmp_path / "S.tex").read_text()


def test_short_formulas_have_no_names():
    assert "with" not in str(ds.svd("[a, b; c, d]").S)


def test_a_name_stands_for_a_whole_value():
    assert ds.matrix("[2*x2, x1^2] with x1 = a + 1, x2 = x1 - b") == ds.matrix(
        "[2*a + 2 - 2*b, (a + 1)^2]"
    )


@pytest.mark.parametrize(
    "names",
    [
        "x1 = x2, x2 = 1",
        "x1 = 1, x1 = 2",
        "x1 = a, " + ", ".join(f"x{n + 1} = x{n} + x{n}" for n in range(1, 60)),
    ],
    ids=["forward", "twice", "doubling"],
)
def test_bad_names_are_refused(names):
    with pytest.raises(ds.InvalidInput, match="name"):
        ds.matrix(f"[x1] with {names}")
