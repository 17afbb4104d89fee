import numpy as np
import pytest

import dualsym as ds
from tests.hard.families import FAMILIES
from tests.hard.ratios import ratios, worst_ratios

THRESHOLD = 60
SENSITIVE_TO_GAPS = ("eigh", "atdsvd", "takagi", "svd", "polar", "lowrank")


@pytest.mark.parametrize("name", ["float", "mp"])
@pytest.mark.parametrize("family", FAMILIES)
def test_scaled_residuals(family, field, name):
    names = SENSITIVE_TO_GAPS if family.startswith("gap") else None
    worst = worst_ratios(FAMILIES[family], field, name, names)
    assert {key: pair for key, pair in worst.items() if not np.all(pair < THRESHOLD)} == {}


@pytest.mark.parametrize("part", [0, 1])
def test_the_judge_sees_an_error_in_either_part(part):
    A = ds.matrix([[2.0, 1], [1, 3]], [[1.0, 0], [0, 0]])
    L = ds.cholesky(A) * (1 + 1e-12 * [1, ds.eps][part])
    assert ratios([L, L.H], [A], "float", True)[part] > THRESHOLD
