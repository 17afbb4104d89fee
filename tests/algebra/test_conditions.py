import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import sympy

import dualsym as ds
from dualsym.files.saving import SUFFIXES

STORED = Path(__file__).parents[1] / "formats" / "stored"
a, b, x, y = sympy.symbols("a b x y")


@pytest.fixture(scope="module")
def S():
    """diag(a, b), where a < b."""
    return ds.eigh("[a, 0; 0, b]").S


DERIVED = {
    "itself": lambda S: S,
    "entry": lambda S: S[0, 0],
    "zero entry": lambda S: S[0, 1],
    "row": lambda S: next(iter(S)),
    "parts": lambda S: S.std.H.tril().components()[0].block_form(),
    "trace": lambda S: S.trace(),
    "eta_H": lambda S: S.eta_H("j"),
    "product": lambda S: ds.eye(2) @ S,
    "SymPy product": lambda S: sympy.eye(2) @ S,
    "scaled": lambda S: S[0, 0] * ds.eye(2),
    "sum": lambda S: sum([S]),
    "power": lambda S: S**-1,
    "zeroth power": lambda S: S**0,
    "abs": lambda S: abs(S[0, 0]),
    "function": lambda S: ds.exp(S[0, 0]),
    "root": lambda S: ds.sqrt(S[0, 1] + 2),
    "exponent": lambda S: 2 ** (S[0, 1] + 2),
    "quaternion function": lambda S: ds.cos(S[0, 0] * ds.j),
    "matrix": lambda S: ds.matrix(S, field="complex"),
    "eps part": lambda S: ds.matrix(ds.eye(2), S),
    "nested": lambda S: ds.matrix([[S[0, 0], 0.5, x]]),
    "quaternion": lambda S: ds.quaternion(1, S[0, 0]),
    "diag": lambda S: ds.diag(S.diagonal()),
    "block": lambda S: ds.block([[ds.eye(2), S]]),
    "simplify": lambda S: S.simplify().expand(),
    "det": ds.det,
    "inv": ds.inv,
    "factor": lambda S: ds.lu(S).U,
    "solve": lambda S: ds.solve(ds.eye(2), S),
    "kron": lambda S: ds.kron(ds.eye(1), S),
    "eta": lambda S: ds.eye(1).eta_H([S[0, 1], 1, 0]),
    "rank": lambda S: ds.matrix([[ds.rank(S)]]),
    "copy": copy.deepcopy,
    "pickle": lambda S: pickle.loads(pickle.dumps(S)),
    "pickled result": lambda S: pickle.loads(pickle.dumps(ds.inv(S))),
    "pickled factors": lambda S: pickle.loads(pickle.dumps(ds.lu(S))).U,
}


@pytest.mark.parametrize("derive", DERIVED.values(), ids=DERIVED)
def test_all_that_is_computed_from_a_factor_has_its_conditions(S, derive):
    value = derive(S)
    assert set(S.conditions) <= set(value.conditions)
    assert r"\text{where }" in ds.latex(value)
    assert r"\text{where }" in value._repr_latex_()
    inside = value.subs({a: 1, b: 2})
    assert inside == derive(ds.matrix("[1, 0; 0, 2]"))
    assert inside.conditions == ()
    with pytest.raises(ds.InvalidInput, match="holds where"):
        value.subs({a: 2, b: 1})


def test_a_takagi_value_is_never_negative():
    result = ds.takagi("[a + eps, b; b, c]")
    assert ds.latex(result).count("where") == result._repr_latex_().count("where") == 1
    with pytest.raises(ds.InvalidInput, match="holds where"):
        result.S.subs({"a": 2, "b": 1, "c": 2})


def test_a_pickled_norm_keeps_its_conditions():
    norm = pickle.loads(pickle.dumps(ds.norm("[x, 0; 0, y]", 2)))
    assert norm.subs({x: 1, y: 5}) == 5
    with pytest.raises(ds.InvalidInput, match="holds where"):
        norm.subs({x: 5, y: 1})


def test_a_partial_substitution_leaves_the_rest(S):
    first = S[0, 0].subs(a, 3)
    assert first.conditions == (b - 3 > 0,)
    assert float(first.subs(b, 4)) == 3
    for value, point in (first, {b: 2}), (S, {b: a}), (S, {b: a - 1}), (S, {b: a - x**2}):
        with pytest.raises(ds.InvalidInput, match="holds where"):
            value.subs(point)


@pytest.mark.parametrize(
    "convert",
    [
        np.asarray,
        lambda V: V.to_numpy(),
        lambda V: V.to_mpmath(),
        lambda V: V.to("float"),
        lambda V: ds.matrix(V, dps=20),
        lambda V: float(V[0, 0]),
        lambda V: V[0, 0] * ds.eye(2, backend="float"),
    ],
)
def test_plain_numbers_need_their_conditions_settled(convert):
    V = ds.eigh("[a, 0; 0, b]").V
    with pytest.warns(ds.LostConditions, match="without_conditions"):
        convert(V)
    assert repr(convert(V.without_conditions())) == repr(convert(V.subs({a: 1, b: 2})))


def test_pivots_are_no_conditions_of_a_unique_result():
    A, swap = ds.matrix("[a, 1; 1, b]"), ds.matrix("[0, 1; 1, 0]")
    origin = {a: 0, b: 0}
    assert ds.det(A).conditions == ()
    for inverse in ds.inv(A), A**-1, ds.pinv(A), ds.solve(A, ds.eye(2)):
        assert inverse.conditions == (sympy.Ne(a * b - 1, 0),)
        assert inverse.subs(origin) == swap
    assert ds.pinv("[a, b]").subs({a: 0, b: 2}) == ds.matrix("[0; 1/2]")
    with pytest.raises(ds.InvalidInput, match="holds where"):
        ds.solve("[a]", "[a]").subs(a, 0)


def test_an_obstruction_and_a_modulus_have_conditions():
    with pytest.raises(ds.DoesNotExist) as failure:
        ds.pinv("[a, 0; 0, eps]")
    assert failure.value.obstruction.conditions == (sympy.Ne(a, 0),)
    with pytest.raises(ds.DualError):
        abs(ds.scalar("a^2 - eps")).subs(a, 0)


def test_json_keeps_conditions_under_a_version_of_its_own(tmp_path, S):
    path = tmp_path / "saved.json"
    for value, version in (S.without_conditions(), 1), (S, 2):
        ds.save(path, value)
        assert json.loads(path.read_text())["version"] == version
        assert ds.load(path).conditions == value.conditions
    with pytest.raises(ds.InvalidInput, match="holds where"):
        ds.load(path).subs({a: 2, b: 1})


@pytest.mark.parametrize("suffix", sorted(set(SUFFIXES) - {".json"}))
def test_other_formats_keep_conditions_or_say_that_they_cannot(tmp_path, suffix):
    V, path = ds.eigh("[a, 0; 0, b]").V, tmp_path / f"V{suffix}"
    if suffix in (".mat", ".npy", ".npz"):
        with pytest.warns(ds.LostConditions, match="cannot keep"):
            ds.save(path, V)
    else:
        ds.save(path, V)
        with pytest.raises(ds.InvalidInput, match="holds where"):
            ds.load(path).subs({a: 2, b: 1})
    assert ds.load(path, backend="exact") == V.without_conditions()


@pytest.mark.parametrize("suffix", [".m", ".tex"])
def test_symbolic_factors_are_saved_as_text_with_their_conditions(tmp_path, suffix):
    factors = ds.takagi("[a + eps, b; b, c]")
    ds.save(tmp_path / f"S{suffix}", {"S": factors.S})
    with pytest.raises(ds.InvalidInput, match="holds where"):
        ds.load(tmp_path / f"S{suffix}").subs({"a": 2, "b": 1, "c": 2})


def test_a_denominator_is_its_own_condition_in_text(tmp_path):
    ds.save(tmp_path / "X.tex", ds.inv("[a, 1; 1, b]"))
    assert ds.load(tmp_path / "X.tex") == ds.inv("[a, 1; 1, b]")


def test_files_of_format_2_still_open():
    """The stored file is never written again."""
    S, U = (ds.load(STORED / "format-2.json", variable=name) for name in "SU")
    assert ds.matrix("[a, 0; 0, b + eps]") == S
    assert S.conditions == (b - a > 0,)
    assert U.conditions == (sympy.Ne(x, 0), sympy.Ne(x * y - 1, 0))


@pytest.mark.parametrize("damage", [[["positive", "-1"]], [["less", "1"]], [[1]], 3, None])
def test_damaged_conditions_are_refused(tmp_path, damage):
    document = json.loads((STORED / "format-2.json").read_text())
    document["matrices"]["S"]["conditions"] = damage
    (tmp_path / "S.json").write_text(json.dumps(document))
    with pytest.raises(ds.InvalidInput, match="damaged"):
        ds.load(tmp_path / "S.json", variable="S")
