"""Assemble a claim line by line, whether the lines come from a file or from Python."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from dualsym.prover.claim import Claim
from dualsym.prover.kernel.polynomials import FIELDS, Rejected, Size
from dualsym.prover.kernel.statement import (
    MAX_MATRICES,
    NAME,
    PROPERTIES,
    RESERVED,
    Declaration,
    Statement,
    Tree,
    check_statement,
    leaves,
    matches,
    subtrees,
)
from dualsym.prover.language.expressions import FUNCTIONS, Scope
from dualsym.prover.language.nodes import Node
from dualsym.prover.language.sizes import OpenSize, SizeSum, from_size, settle, unify

VERDICTS = ("proved", "refuted", "undecided")
_NARROWEST_FIELD = {"i": "complex", "j": "quaternion", "k": "quaternion", "eta": "quaternion"}
_CONJUGATING = {"H", "conj", "hermitian", "skew-hermitian", "unitary", "real"}
ONLY_REAL = "no field was named, so this is proved for real matrices only; name one with 'over'"


class ClaimBuilder:
    def __init__(self, claim_id: str, title: str, start: Node) -> None:
        self.id, self._title, self._start = claim_id, title, start
        self.scope = Scope()
        self.cautions: list[str] = []
        self._fields: tuple[str, ...] | None = None
        self._expected: str | None = None
        self._declared: dict[str, list[Declaration]] = {"let": [], "find": []}
        self._formulas: dict[str, list[Tree]] = {"assume": [], "have": [], "show": []}
        self._witnesses: list[tuple[str, Tree]] = []
        self._definitions: list[tuple[str, Tree]] = []

    def over(self, fields: Sequence[str], at: Node) -> None:
        if self._fields is not None:
            raise at.error("a claim has one 'over' line; list the fields with commas")
        if not fields or any(field not in FIELDS for field in fields):
            raise at.error(f"the fields are {', '.join(FIELDS)}, not {', '.join(map(str, fields))}")
        self._fields = tuple(field for field in FIELDS if field in fields)

    def expect(self, verdict: str, at: Node) -> None:
        if self._expected is not None or verdict not in VERDICTS:
            raise at.error(f"a claim expects one verdict, of {', '.join(VERDICTS)}")
        self._expected = verdict

    def define(self, name: str, value: Node, at: Node) -> None:
        self._definitions.append((name, self.scope.expression(value).tree))
        self._introduce(name, value, at)

    def declare(
        self,
        keyword: str,
        name: str,
        shape: tuple[Size, Size],
        properties: Sequence[str],
        at: Node,
        witness: Node | None = None,
    ) -> None:
        if keyword == "let" and self._declared["find"]:
            raise at.error(
                "'let' must come before 'find': what is found may depend on every 'let' matrix"
            )
        for word in properties:
            if word != "dual" and word not in PROPERTIES:
                raise at.error(f"{word} is not a property; they are dual, {', '.join(PROPERTIES)}")
        if witness is not None:
            self._give_witness(name, shape, witness)
        declaration = Declaration(name, *shape, tuple(dict.fromkeys(properties)))
        self._introduce(name, declaration, at)
        self._declared[keyword].append(declaration)
        matrix = self.scope.expression(Node("name", (name,), at.place))
        for word in properties:
            self.scope.note_property(word, matrix, at)

    def _give_witness(self, name: str, shape: tuple[Size, Size], witness: Node) -> None:
        value = self.scope.expression(witness)
        written = "a scalar" if value.scalar else value.shape()
        misplaced_scalar = value.scalar and value.number != 0 and shape != (1, 1)
        fits = all(map(unify, (value.rows, value.cols), map(from_size, shape)))
        if misplaced_scalar or not fits:
            raise witness.error(f"{name} is {shape[0]} x {shape[1]}, but its witness is {written}")
        self._witnesses.append((name, value.tree))

    def _introduce(self, name: str, meaning: Declaration | Node, at: Node) -> None:
        if not matches(NAME, name):
            raise at.error(f"{name!r} is not a name: use up to 64 letters, digits and underscores")
        if name in RESERVED or name in FUNCTIONS or name in self.scope.constants:
            raise at.error(f"{name} already has a meaning; choose another name")
        if name in self.scope.meanings:
            raise at.error(f"{name} is declared twice")
        if len(self.scope.meanings) == MAX_MATRICES:
            raise at.error(f"a claim is limited to {MAX_MATRICES} names")
        self.scope.meanings[name] = meaning

    def state(self, keyword: str, node: Node) -> None:
        formulas = self.scope.formulas(node)
        found = leaves("matrix", *formulas) & {d.name for d in self._declared["find"]}
        if keyword == "assume" and found:
            raise node.error(f"{min(found)} is to be found, so nothing can be assumed of it")
        self._formulas[keyword] += formulas

    def _let_with_assumed_fields(self) -> tuple[Declaration, ...]:
        """`assume real(A)` says what `let A real` says, but only the second unlocks its rules."""
        assumed = self._formulas["assume"]
        let = []
        for d in self._declared["let"]:
            fields = [f for f in ("real", "complex") if (f, ("matrix", d.name)) in assumed]
            let.append(d._replace(properties=tuple(dict.fromkeys([*d.properties, *fields]))))
        return tuple(let)

    def build(self) -> Claim:
        if not self._formulas["show"]:
            raise self._start.error(f"the claim {self.id} has no goal; add a 'show' line")
        fields = self._fields or ("real",)
        for constant, at in self.scope.constants.items():
            needed = _NARROWEST_FIELD.get(constant, "real")
            if FIELDS.index(fields[0]) < FIELDS.index(needed):
                raise at.error(
                    f"{constant} is not a {fields[0]} number; state the claim 'over {needed}'"
                )
        if self.scope.complex_at and fields == ("real",):
            raise self.scope.complex_at.error(
                "this claim is about real matrices only; for complex ones state it 'over complex'"
            )
        let, find = self._let_with_assumed_fields(), tuple(self._declared["find"])
        written = repr((let, find, self._formulas))
        names = (name for n in count(1) if (name := f"size{n}") not in written)
        assume, have, show = (_settled(tuple(fs), names) for fs in self._formulas.values())
        statement = Statement(fields, let, assume, find, show)
        try:
            check_statement(statement)
        except Rejected as error:
            raise self._start.error(str(error)) from None
        witnesses = _settled(tuple(self._witnesses), names)
        definitions = _settled(tuple(self._definitions), names)
        expected = self._expected or "proved"
        used = {node[0] for f in statement.hypotheses() + statement.goals() for node in subtrees(f)}
        cautions = (*self.cautions, *[ONLY_REAL] * bool(not self._fields and used & _CONJUGATING))
        return Claim(
            self.id, self._title, statement, expected, have, witnesses, definitions, cautions
        )


def _settled(tree: Any, unused_names: Iterator[str]) -> Any:
    if isinstance(tree, OpenSize | SizeSum):
        return settle(tree, unused_names)
    if isinstance(tree, tuple):
        return tuple(_settled(part, unused_names) for part in tree)
    return tree
