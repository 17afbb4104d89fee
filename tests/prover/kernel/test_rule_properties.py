"""Each rule of algebra keeps truth on random exact instances, in each field and at size 1."""

from contextlib import suppress
from random import Random

import pytest

from dualsym.prover.arithmetic.small import Undefined, Unwieldy
from dualsym.prover.instances.literals import literal
from dualsym.prover.kernel.meaning import Meaning
from dualsym.prover.kernel.metering import MeteredEntries
from dualsym.prover.kernel.rejection import Rejected
from dualsym.prover.kernel.rules import SIGNATURES, Rules
from tests.prover.helpers import FIELDS, claim, random_declarations
from tests.prover.kernel.instances import Setting

TERMS = ["A", "B", "C", "A^H", "pinv(A)", "I + tril(A, -1)", "pinv(I + tril(A, -1))", "tril(B)"]
TERMS += ["diag(B)", "diag(C)", "tril(C, -1)", "A - A + I", "A*pinv(A)*A - A", "A^H*A", "re(B)"]


def argument(kind, terms, facts, random):
    """A new rule is tested as soon as its kinds of argument are among these."""
    term, fact, c = random.choice(terms), random.choice(facts), random.choice((1, 2, -1))
    return {
        "term": term,
        "fact": fact,
        "facts": [fact],
        "index": random.choice((0, 0, 1, 1, 2, 3)),
        "constant": random.choice(("i", "j", "eta")),
        "size": "n",
        "sizes": random.choice((("n", 1), (2, "n", "n"))),
        "products": [(c, term, fact, random.choice(terms)), (1, term, random.choice(facts), term)],
        "squares": [(c, random.choice(terms[-3:]))],
    }[kind]


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("rule", sorted(set(SIGNATURES) - {"entry"}))
def test_a_rule_keeps_truth(rule, field):
    random, applied = Random(rule), {1: 0, 3: 0}
    for number in range(16):
        declared = random_declarations(random, field).replace("dual", "")
        stated = claim(f"over {field} | {declared} | show " + ", ".join(f"{x} = A" for x in TERMS))
        setting, largest = Setting(stated, field, number), (1, 3)[number % 2]
        a, meaning = setting.algebra, setting.meaning
        terms = [meaning.value(goal[1]).std for goal in stated.statement.show]
        facts = [terms[-3], a.times(a.adjoint(terms[-3]), terms[-3]), *random.sample(terms, 2)]
        hypotheses = [x for f in stated.statement.hypotheses() for x in meaning.inferences(f)]
        instance = setting.draw(largest)
        for _ in range(25 if instance else 0):
            arguments = [argument(kind, terms, facts, random) for kind in SIGNATURES[rule]]
            with suppress(Rejected, Undefined, Unwieldy):
                premises, conclusion = getattr(Rules(meaning, hypotheses), rule)(*arguments)
                if all(setting.vanishes(instance, p) for p in premises):
                    assert setting.vanishes(instance, conclusion), (str(stated), arguments)
                    applied[largest] += 1
    needs_units = rule in ("constant", "commute") and field == "real"
    assert needs_units or all(applied.values()), applied


@pytest.mark.parametrize("field", FIELDS)
def test_the_entries_of_a_matrix_are_its_components(field):
    setting = Setting(claim(f"over {field} | let A: m x n | show A = 0"), field)
    for largest in (1, 2, 3, 3):
        x = setting.draw(largest).matrices["A"]
        meaning = Meaning(MeteredEntries(lambda work: None), field, ())
        fact = meaning.value(literal(x)).std
        for n, value in enumerate(x.parts()[0]):
            _, entry = Rules(meaning).entry(fact, n // x.d // x.cols, n // x.d % x.cols, n % x.d)
            assert str(entry.terms.get((0, 0, 0, ""), 0)) == str(value)


@pytest.mark.parametrize("field", FIELDS)
def test_a_square_root_squares_to_its_number_and_commutes(field):
    setting = Setting(claim(f"over {field} | let A: n x n | show A = 0"), field)
    rules, x = Rules(setting.meaning), setting.meaning.value(("matrix", "A")).std
    instance = setting.draw(3)
    for _, conclusion in (
        rules.constant("sqrt(4)", "n", 0),
        rules.constant("sqrt(4)", "n", 1),
        rules.commute("sqrt(4)", x),
    ):
        tree = setting.spelling.poly(conclusion)
        assert setting.value(instance, with_two(tree)).is_zero()


def with_two(tree):
    return tuple(
        with_two(x) if isinstance(x, tuple) else "2" if x == "sqrt(4)" else x for x in tree
    )
