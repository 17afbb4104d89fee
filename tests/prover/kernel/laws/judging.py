"""Judge a law on random exact instances.

A recipe is "declarations | terms", with the terms parted by " ; ". Some of a law's recipes should
make its premises true, and others should nearly do so.
"""

from contextlib import suppress

from dualsym.prover.arithmetic.small import Undefined, Unwieldy
from dualsym.prover.kernel.logic import law_instance
from dualsym.prover.kernel.rejection import Rejected
from tests.prover.helpers import FIELDS, claim
from tests.prover.kernel.instances import LARGEST_SIZES, Setting

DRAWS = 8


def judge(name, recipes, fields=FIELDS):
    """Every instance of the law is true, and in each field its conclusion is really tested."""
    for field in fields:
        tested = set()
        for recipe in recipes:
            declared, _, terms = recipe.rpartition("|")
            shown = ", ".join(f"{term} = {term}" for term in terms.split(" ; "))
            stated = claim(f"over {field} | {declared} | show {shown}")
            setting = Setting(stated, field)
            try:
                terms = [goal[1] for goal in stated.statement.show]
                formula = law_instance(name, terms, stated.statement.scope(field))
            except Rejected:
                continue
            for largest in LARGEST_SIZES * DRAWS:
                with suppress(Undefined, Unwieldy):
                    if instance := setting.draw(largest):
                        assert setting.holds(instance, formula), (field, recipe)
                        if formula[0] != "implies" or setting.holds(instance, formula[1]):
                            tested.add(largest)
        assert {1, 2} <= tested, f"{name} is not tested over {field}"
