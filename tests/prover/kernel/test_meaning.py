"""The kernel's algebras and rules against exact arithmetic on random instances."""

from collections import Counter
from contextlib import suppress
from random import Random

import pytest

from dualsym.prover.budget import Budget
from dualsym.prover.instances.arithmetic import Undefined, Unwieldy
from dualsym.prover.instances.trials import Trials
from dualsym.prover.kernel.entries import EntryAlgebra
from dualsym.prover.kernel.free import FreeAlgebra
from dualsym.prover.kernel.meaning import Meaning
from dualsym.prover.kernel.polynomials import Rejected
from dualsym.prover.kernel.rules import SIGNATURES, Rules
from dualsym.prover.spelling import WordSpelling
from tests.prover.helpers import FIELDS, claim, random_declarations, random_expression


def free_meaning(stated, field):
    algebra = FreeAlgebra(lambda work: None)
    meaning = Meaning(algebra, stated.statement, field)
    return meaning, WordSpelling(algebra, meaning)


def with_eta(field):
    return " | show eta = eta" * (field == "quaternion")


@pytest.mark.parametrize("field", FIELDS)
def test_a_polynomial_has_the_value_of_its_expression(field):
    random, compared = Random(2), 0
    for _ in range(150):
        text = random_expression(random, field, 4)
        declared = random_declarations(random, field)
        stated = claim(f"over {field} | {declared} | show {text} = A")
        tree = stated.statement.show[0][1]
        meaning, spelling = free_meaning(stated, field)
        trials = Trials(stated, Budget(60))
        if instance := trials.draw(field, 3):
            with suppress(Unwieldy):
                formula = ("=", tree, spelling.dual(meaning.value(tree)))
                assert instance.holds(trials.terms[formula]), text
                compared += 1
    assert compared > 80


@pytest.mark.parametrize("field", FIELDS)
def test_entries_of_literals_multiply_as_exact_matrices_do(field):
    random = Random(3)
    for _ in range(40):
        text = random_expression(random, field, 3).replace("pinv", "").replace("inv", "")
        text = text.replace("etaH", "H").replace("eta", "k")
        stated = claim(f"over {field} | let A, B, C: 2 x 2 dual | show {text} = A")
        trials = Trials(stated, Budget(60))
        instance = trials.draw(field, 2)
        example = trials.example(instance)
        meaning = Meaning(EntryAlgebra(lambda work: None), stated.statement, field)
        meaning.values = {("matrix", x): meaning.value(t) for x, t in example.matrices.items()}
        tree = stated.statement.show[0][1]
        d = instance.d
        for poly, parts in zip(
            meaning.value(tree), instance.value(trials.terms[tree]).parts(), strict=True
        ):
            expected = {
                (n // d // 2, n // d % 2, n % d, ""): str(x) for n, x in enumerate(parts) if x
            }
            assert {key: str(c) for key, c in poly.terms.items()} == expected, text


def test_every_rule_on_terms_keeps_truth():
    random, applied = Random(4), Counter()
    on_terms = [r for r, kinds in SIGNATURES.items() if set(kinds) <= {"term", "index", "constant"}]
    on_terms.remove("hypothesis")
    texts = ["A", "B", "C", "A^H", "pinv(A)", "I + tril(A, -1)", "pinv(I + tril(A, -1))"]
    texts += ["tril(B)", "triu(tril(B))", "triu(tril(C))", "tril(C, -1)", "I"]
    for _ in range(40):
        field = random.choice(FIELDS)
        goals = " | ".join(f"show std({text}) = A" for text in texts) + with_eta(field)
        declared = random_declarations(random, field).replace("dual", "")
        stated = claim(f"over {field} | {declared} | {goals}")
        meaning, spelling = free_meaning(stated, field)
        terms = [meaning.value(goal[1]).std for goal in stated.statement.show[: len(texts)]]
        trials = Trials(stated, Budget(60))
        instance = trials.draw(field, 3)
        choices = {"term": terms, "index": (0, 1), "constant": ("i", "j", "eta")}
        for rule in on_terms * 12 * (instance is not None):
            arguments = [random.choice(choices[kind]) for kind in SIGNATURES[rule]]
            with suppress(Rejected, Undefined):
                premises, conclusion = getattr(Rules(meaning), rule)(*arguments)
                trees = [spelling.poly(p) for p in (*premises, conclusion)]
                *given, follows = (instance.value(trials.terms[t]).is_zero() for t in trees)
                assert follows or not all(given), (rule, stated, trees)
                applied[rule] += all(given)
    assert all(applied[rule] > 3 for rule in on_terms), applied
