"""A `use` may need the premise of the goal, and may state the goal word for word."""

import pytest

import dualsym as ds

LEMMA = """
claim root
  let A: n x n
  show symmetric(A) implies exists(X: n x n symmetric, X = A^3)
"""


def decide(text):
    return ds.prove(ds.parse_claims(text)[-1], timeout=60)


def test_a_lemma_may_need_the_premise_of_the_goal():
    verdict = decide("""
    claim mine
      let B: n x n
      use spectral with A = B
      show B = B^T implies exists(W: n x n unitary, D: n x n real diagonal, B = W*D*W^H)
    """)
    assert (verdict.status, verdict.axioms) == ("proved", ("spectral",))


def test_matrices_are_named_under_a_premise_that_is_proved():
    verdict = decide(f"""{LEMMA}
    claim mine
      let A: n x n symmetric
      use root giving Y
      find Z: n x n = Y
      show Z = A^3
    """)
    assert (verdict.status, verdict.notes) == ("proved", ())


@pytest.mark.parametrize(
    "goal",
    [
        "exists(W: n x n unitary, D: n x n diagonal semidefinite, A = W*D*W^H)",
        "A = 0 implies exists(W: n x n unitary, D: n x n invertible, A = W*D*W^H)",
    ],
)
def test_a_goal_that_only_looks_like_the_lemma_is_not_proved(goal):
    verdict = decide(f"claim mine\nlet A: n x n hermitian\nuse spectral\nshow {goal}")
    assert verdict.status == "refuted"
