"""Run the proof searches side by side, and put their proofs into a certificate."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dualsym.prover.budget import Budget
from dualsym.prover.claim import Claim
from dualsym.prover.instances.trials import Trials, has_root
from dualsym.prover.kernel import certificate
from dualsym.prover.kernel.polynomials import TooLarge
from dualsym.prover.kernel.statement import Statement, Tree
from dualsym.prover.search.all_sizes import AllSizesSearch, Proof
from dualsym.prover.search.fixed_sizes import FixedSizesSearch
from dualsym.prover.trees import size_names, written_trees

Search = AllSizesSearch | FixedSizesSearch

HEAD_START = 30_000  # of work, for the search that usually wins
DRAWS_FOR_A_WITNESS = 200


class ProofSearch:
    def __init__(self, claim: Claim, budget: Budget) -> None:
        self._claim, self._budget = claim, budget
        self._searches: list[Search] = []
        self._limits: list[str] = []
        self.unproved_steps: list[Tree] = []

    def tried(self) -> list[str]:
        by_kind = {type(search): search for search in reversed(self._searches)}
        return [search.summary() for search in by_kind.values()] + list(dict.fromkeys(self._limits))

    def rounds(self) -> Iterator[str | None]:
        """None after each round that fails, then a certificate if there is a proof."""
        statement = self._claim.statement
        proofs = {}
        for field in certificate.fields_to_prove(statement):
            for proof in self._race(field):
                if proof:
                    proofs[field] = proof
                    break
                yield None
            else:
                return
        yield certificate_text(statement, proofs)

    def _race(self, field: str) -> Iterator[Proof | None]:
        claim, budget = self._claim, self._budget
        self._searches = [AllSizesSearch(claim, field, budget, order) for order in (False, True)]
        spent = dict(zip(self._searches, (0, HEAD_START), strict=True))
        if not size_names(claim) and (witnessed := _with_witnesses(claim, field, budget)):
            self._searches.append(FixedSizesSearch(witnessed, field, budget))
            spent[self._searches[-1]] = 1
        running = {search: search.rounds() for search in self._searches}
        while running:
            search = min(running, key=spent.__getitem__)
            before = budget.work
            try:
                proof = next(running[search])
            except (StopIteration, TooLarge) as end:
                self._limits += [str(end)] if isinstance(end, TooLarge) else []
                del running[search]
                continue
            spent[search] += budget.work - before
            if proof:
                self.unproved_steps += search.unproved_steps
            yield proof


def _with_witnesses(claim: Claim, field: str, budget: Budget) -> Claim | None:
    """The claim, if it gives every witness. With no `let`, sampling may supply them."""
    statement = claim.statement
    if len(claim.witnesses) == len(statement.find):
        return claim
    if statement.let or claim.witnesses or any(map(has_root, written_trees(claim))):
        return None
    goals = tuple(goal for goal in statement.goals() if goal[0] != "standard")
    wanted = Statement(statement.over, statement.find, goals, (), ())
    trials = Trials(replace(claim, statement=wanted, steps=()), budget)
    for _ in range(DRAWS_FOR_A_WITNESS):
        if instance := trials.draw(field, 1):
            return replace(claim, witnesses=tuple(trials.example(instance).matrices.items()))
    return None


def certificate_text(statement: Statement, proofs: dict[str, Proof]) -> str:
    header = {"format": certificate.FORMAT, "version": certificate.VERSION}
    return _layout(header | {"statement": statement._asdict(), "proofs": proofs}) + "\n"


def _layout(value: Any, depth: int = 0, is_listing: bool = False) -> str:
    """JSON with one line for each declaration, formula, term and step."""
    if isinstance(value, dict):
        items = [f'"{key}": {_layout(item, depth + 1, True)}' for key, item in value.items()]
    elif is_listing and isinstance(value, list | tuple) and value and not isinstance(value[0], str):
        items = [_layout(item) for item in value]
    else:
        return json.dumps(value, separators=(",", ":"))
    start, end = "{}" if isinstance(value, dict) else "[]"
    margin = "\n" + " " * depth
    return start + ",".join(f"{margin} {item}" for item in items) + margin + end
