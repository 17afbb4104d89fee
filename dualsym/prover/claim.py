"""A statement, with the hints and labels that its author gave it."""

from dataclasses import dataclass

from dualsym.prover.kernel.statement import Statement, Tree
from dualsym.prover.printing import statement_text


@dataclass(frozen=True)
class Claim:
    """A statement about matrices, from `load_claims` or `parse_claims`.

    `expected` is the verdict that counts as a pass. `str(claim)` is the statement, with its
    abbreviations written out.
    """

    id: str
    title: str
    statement: Statement
    expected: str = "proved"
    steps: tuple[Tree, ...] = ()  # the `have` lines
    witnesses: tuple[tuple[str, Tree], ...] = ()  # of the `find` lines that give one
    definitions: tuple[tuple[str, Tree], ...] = ()  # the `define` lines, for display only
    cautions: tuple[str, ...] = ()  # how a proof of it may say less than its author meant

    @property
    def fields(self) -> tuple[str, ...]:
        return self.statement.over

    def __str__(self) -> str:
        return statement_text(self.statement)

    def __repr__(self) -> str:
        return f"<Claim {self.id}>"
