from contextlib import suppress
from random import Random

import pytest

import dualsym as ds
from dualsym.prover.kernel.entries import EntryAlgebra
from dualsym.prover.kernel.free import FreeAlgebra
from dualsym.prover.kernel.meaning import Meaning
from dualsym.prover.kernel.statement import Statement
from dualsym.prover.kernel.trees import Declaration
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


def printed(goal, *let, over="real"):
    declared = tuple(Declaration(*d) for d in let)
    return statement_text(Statement((over,), declared, (), (), (goal,))).rpartition("show ")[2]


@pytest.mark.parametrize(("name", "over"), [("n", "real"), ("eps", "real"), ("i", "complex")])
def test_a_size_is_not_printed_as_a_matrix_or_a_unit_of_its_name(name, over):
    goal = ("<=", ONE, ("size", name))
    assert printed(goal, ("n", 1, 1, ()), over=over) == f"1 <= trace(eye({name}))"


def test_a_power_is_not_printed_as_a_transpose():
    a = ("matrix", "A")
    goal = ("=", ("raise", a, ("matrix", "T")), a)
    assert printed(goal, ("A", "n", "n", ()), ("T", 1, 1, ("natural",))) == "A^(1*T) = A"


@pytest.mark.parametrize(
    "goal",
    [
        "trace(c*eye(1)) = c",
        "trace(eye(2)^p) = 2",
        "trace(trace(eye(2))*eye(3)) = 6",
        "trace(zeros(1, n)*A*zeros(n, 1) + I) = 1",
        "0 < c*eye(1)",
        "distinct(c*eye(1))",
    ],
)
def test_a_size_that_the_value_depends_on_is_printed(goal):
    stated = claim(f"let A: n x n | let c: scalar dual | let p: natural | show {goal}")
    assert claim(str(stated)).statement == stated.statement


def random_tree(random, m, n, depth):
    if depth == 0 or random.random() < 0.2:
        leaves = [("zero", m, n), ("eye", m, n), ("matrix", f"A{m}{n}")]
        return random.choice(leaves + [("scalar", "3", m)] * (m == n))

    def part(rows, cols):
        return random_tree(random, rows, cols, depth - 1)

    k = random.randint(1, 3)
    forms = [
        lambda: ("add", part(m, n), part(m, n)),
        lambda: ("mul", part(m, k), part(k, n)),
        lambda: ("neg", part(m, n)),
        lambda: ("T", part(n, m)),
        lambda: ("hadamard", part(m, n), part(m, n)),
        lambda: ("kron", part(m, 1), part(1, n)),
    ]
    forms += [lambda: ("scale", part(1, 1), m)] * (m == n > 1)
    forms += [lambda: ("raise", part(m, m), ("scalar", "2", 1))] * (m == n)
    forms += [lambda: ("trace", part(k, k))] * 3 * (m == n == 1)
    forms += [lambda: ("block", 2, part(m, 1), part(m, n - 1))] * (n > 1)
    return random.choice(forms)()


def test_what_is_printed_never_reads_back_with_another_value():
    random, read_back = Random(0), 0
    let = tuple(Declaration(f"A{m}{n}", m, n, ()) for m in (1, 2, 3) for n in (1, 2, 3))
    for _ in range(400):
        size = random.randint(1, 3)
        tree = ("trace", random_tree(random, size, size, 3))
        text = statement_text(Statement(("real",), let, (), (), (("=", tree, SMALL),)))
        with suppress(ds.InvalidInput):
            ((_, again, _),) = claim(text).statement.show
            meaning = Meaning(FreeAlgebra(), "real", let)
            if meaning.value(again) != meaning.value(tree):
                meaning = Meaning(EntryAlgebra(), "real", let)
                assert meaning.value(again) == meaning.value(tree), text
            read_back += 1
    assert read_back > 200


def test_a_size_with_the_name_of_a_unit_stays_an_exponent():
    stated = claim("over quaternion | let A: k x k | show A^k = A")
    assert str(stated).endswith("show A^k = A")
