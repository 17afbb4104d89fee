import pytest

import dualsym as ds
from dualsym.prover.kernel.statement import Statement
from dualsym.prover.printing import statement_text
from tests.prover.helpers import claim, decide


def block(width, *cells):
    return ("block", width, *cells)


TALL, SMALL, ONE = ("zero", 2, 1), ("zero", 1, 1), ("scalar", "1", 1)


@pytest.mark.parametrize(
    ("matrix", "text"),
    [
        (block(2, SMALL, ONE), "[0, 1]"),
        (block(2, TALL, TALL, SMALL, ONE), "[zeros(2, 1), zeros(2, 1); zeros(1, 1), 1]"),
        (block(2, ("scalar", "3", 2), TALL), "[3*eye(2), zeros(2, 1)]"),
        (block(1, ("eye", 1, 1), SMALL), "[eye(1); zeros(1, 1)]"),
    ],
)
def test_blocks_show_the_sizes_that_a_reader_cannot_infer(matrix, text):
    statement = Statement(("real",), (), (), (), (("diagonal", matrix),))
    assert statement_text(statement).endswith(f"show diagonal({text})")


@pytest.mark.parametrize(
    "goal",
    [
        "diagonal([zeros(2, 1), zeros(2, 1), zeros(2, 1); 0, 0, 1])",
        "[A, I; 0, I]*[I, 0; 0, A^T] = [A, A^T; 0, A^T]",
        "[I, 0]*[A; A] = A",
        "lower([2*eye(n), 0; A, eps*I])",
    ],
)
def test_a_printed_statement_reads_back_the_same(goal):
    stated = claim(f"let A: n x n | show {goal}")
    assert claim(str(stated)).statement == stated.statement


def test_a_complex_matrix_needs_a_claim_over_the_complex_numbers():
    for start in ("", "over real |"):
        with pytest.raises(ds.InvalidInput, match="real matrices only"):
            claim(f"{start} let A: n x n complex | show A^T = A^H")


def test_a_conjugate_in_a_claim_that_names_no_field_gets_a_note():
    assert "real matrices only" in decide("let A: n x n | show A^T = A^H").notes[0]
    assert decide("over real | let A: n x n | show A^T = A^H").notes == ()


def test_a_size_that_looks_like_a_digit_is_a_name():
    assert decide("let A: n+² x ² | show A = 0").sizes == {"n": 1, "²": 1}
