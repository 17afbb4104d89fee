import pytest

import dualsym as ds
from tests.support import Pair, similar

CORE = ds.matrix("[2 + eps, 1; 0, 2]")
NILPOTENT = {
    0: ds.zeros(0),
    1: ds.zeros(2),
    2: ds.matrix("[eps]"),
    3: ds.matrix("[eps, 1; 0, 0]"),
    4: ds.matrix("[0, 1; eps, 0]"),
}


def planted(pair, index):
    """A, and its Drazin inverse, under one similarity."""
    N = NILPOTENT[index]
    corner = ds.zeros(2, N.shape[0])
    return [
        similar(Pair(pair.field, "exact"), ds.block([[C, corner], [corner.T, rest]]))
        for C, rest in ((CORE, N), (ds.inv(CORE), N * 0))
    ]


@pytest.mark.parametrize("index", NILPOTENT)
def test_index_and_drazin(pair, index):
    A, expected = planted(pair, index)
    assert ds.index(pair.on(A)) == index
    X = ds.drazin(pair.on(A))
    pair.assert_equal(X, expected)
    pair.assert_residuals(X)


@pytest.mark.parametrize("index", NILPOTENT)
def test_the_index_is_where_the_ranks_of_the_block_form_settle(field, index):
    M = planted(Pair(field, "exact"), index)[0].block_form()
    assert index == next(p for p in range(9) if ds.rank(M**p) == ds.rank(M ** (p + 1)))


@pytest.mark.parametrize("index", [0, 1])
def test_group_and_core(pair, index):
    A, expected = planted(pair, index)
    group, core = ds.group_inverse(pair.on(A)), ds.core_inverse(pair.on(A))
    pair.assert_equal(group, expected)
    pair.assert_equal(core, expected @ A @ ds.pinv(A))
    pair.assert_residuals(group)
    pair.assert_residuals(core)


@pytest.mark.parametrize("function", [ds.group_inverse, ds.core_inverse])
@pytest.mark.parametrize("index", [2, 3])
def test_an_index_above_one_is_named(pair, function, index):
    with pytest.raises(ds.DoesNotExist, match=r"index.* above 1"):
        function(pair.on(planted(pair, index)[0]))


def test_symbols():
    X = ds.drazin("[a, eps; 0, 0]")
    assert ds.matrix("[1/a, eps/a^2; 0, 0]") == X
    with pytest.raises(ds.DualError):
        X.subs({"a": 0})
