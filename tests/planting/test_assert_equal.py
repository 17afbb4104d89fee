import numpy as np
import pytest

import dualsym as ds
from dualsym.testing import assert_equal


def failure(*arguments, **options):
    with pytest.raises(AssertionError) as caught:
        assert_equal(*arguments, **options)
    return str(caught.value)


def test_the_part_the_entry_and_the_size_are_named(pair):
    A = pair.on(pair.integers(2, 3))
    change = pair.on("[1/8, 0, 0; 0, 0, 1/2]")
    assert_equal(A, A + change - change)
    for other, where in [
        (A + change, "the standard part"),
        (A + ds.eps * change, "the ε part"),
        (A + (1 + ds.eps) * change, "both parts"),
    ]:
        text = failure(A, other)
        assert text.startswith(f"the matrices differ in {where}\n")
        assert text.count("at [1, 2]") == text.count("of size 5.0e-01") + text.count("of size 0.50")
        assert len(text.splitlines()) < 8
        assert text.count("at [1, 2]") == 1 + (where == "both parts")


def test_the_tolerance_is_that_of_equals():
    A = ds.random(3, 3, "dual", backend="float", seed=0)
    assert_equal(A, A * (1 + 1e-15))
    assert_equal(A, A * (1 + 1e-9), rtol=1e-8)
    assert "is allowed" in failure(A, A * (1 + 1e-9))
    assert "both parts" in failure(A, A * (1 + 1e-7), rtol=1e-8)
    with pytest.raises(ds.InvalidInput, match="rtol"):
        assert_equal(A, A, rtol=float("nan"))


def test_other_operands():
    assert_equal(ds.matrix([[1 / 3]]), "[1/3]")
    assert_equal(np.eye(2), ds.eye(2, dps=30))
    assert_equal(ds.eps * ds.eps, 0)
    assert_equal(0, ds.zeros(2, 3, dps=20))
    assert_equal(ds.sqrt(ds.scalar(4.0, 1.0)), "2 + eps/4")
    assert "scalars differ in the ε part" in failure(1 + ds.eps * ds.j, 1)
    assert "at [0, 1]" in failure(ds.matrix("[0, 1e-400]"), 0)
    assert "2×2 on the left, 2×3 on the right" in failure(ds.eye(2), ds.eye(2, 3))
    assert "first difference is at [0, 1]" in failure("[x, y]", "[x, x]")
    with pytest.raises(ds.InvalidInput, match="with 0 alone"):
        assert_equal(ds.eye(1), 1)


def test_this_suite_has_the_explanation():
    with pytest.raises(AssertionError, match="the matrices differ in the ε part"):
        assert ds.matrix("[1, eps]") == ds.matrix("[1, 0]")
