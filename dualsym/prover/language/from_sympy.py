"""Turn SymPy formulas into a claim."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import sympy

from dualsym.prover.claim import Claim
from dualsym.prover.kernel.polynomials import FIELDS
from dualsym.prover.language.builder import ClaimBuilder
from dualsym.prover.language.library import shipped
from dualsym.prover.language.nodes import ClaimError, Node
from dualsym.prover.language.symbols import is_matrix
from dualsym.prover.language.sympy_formulas import Citation
from dualsym.prover.language.sympy_reading import NEGATED, Findings, Reader, properties_of
from dualsym.prover.trees import size_names

T = TypeVar("T")

_HERE = Node("python")
_MAY_BE_REWRITTEN = (
    "SymPy rewrites expressions as if their entries commute, unless they are built from "
    "ds.sym.quaternion and the functions of ds.sym; compare statement() with what you meant"
)
_TOTAL_ORDER = (
    "SymPy reads Not(a <= b) as a > b, which holds only for real scalars; if you negated a "
    "comparison, write it with ds.sym.le or ds.sym.lt"
)


def read_sympy(
    goal: Any,
    assume: Any = (),
    over: Any = None,
    have: Any = (),
    find: Any = (),
    use: Any = (),
    *,
    name: str = "claim",
    is_axiom: bool = False,
) -> Claim:
    witnesses = find if isinstance(find, Mapping) else dict.fromkeys(_symbols(find))
    _symbols(list(witnesses))
    witnesses = {x: _immutable(value) for x, value in witnesses.items()}
    hints = [*map(citation, listed(use)), *listed(have)]
    parts = (list(listed(assume)), list(listed(goal)), hints, witnesses)
    assembly = _Assembly(*parts, infers_sums=False)
    try:
        return assembly.read(over, ClaimBuilder(name, "", _HERE, is_axiom))
    except ClaimError as error:
        if not assembly.reader.has_sums:
            raise
        # m + n is one size to SymPy and two here, so let the neighbours of I and 0 say which.
        try:
            second = _Assembly(*parts, infers_sums=True)
            claim = second.read(over, ClaimBuilder(name, "", _HERE, is_axiom))
        except ClaimError:
            raise error from None
        if not set(size_names(claim)) <= set(claim.size_symbols):
            raise
        return claim


def listed(formulas: Any) -> Iterator[Any]:
    for formula in formulas if isinstance(formulas, list | tuple) else [formulas]:
        yield from formula.args if isinstance(formula, sympy.And) else [_immutable(formula)]


def _immutable(x: Any) -> Any:
    if isinstance(x, sympy.MatrixBase):
        return x.as_immutable()
    return sympy.Integer(x) if type(x) is int else x


def citation(lemma: Any) -> Citation:
    if isinstance(lemma, Citation):
        return lemma
    claim = shipped(lemma) if isinstance(lemma, str) else getattr(lemma, "claim", lemma)
    if not isinstance(claim, Claim):
        raise ClaimError(f"a lemma is a Claim, a Verdict or an id of the library, not {lemma!r}")
    return Citation(claim, {}, None)


def _symbols(find: Any) -> list[Any]:
    symbols = list(listed(find))
    if not all(isinstance(symbol, sympy.MatrixSymbol | sympy.Symbol) for symbol in symbols):
        raise ClaimError("find takes symbols, or a dict from each to its witness")
    return symbols


def _narrowest(findings: Findings) -> str:
    return next((f for f in reversed(FIELDS) if f in findings.needs), "real")


def _fields(over: Any, stated: Findings) -> Sequence[str]:
    over = _narrowest(stated) if over is None else over
    fields = over.replace(",", " ").split() if isinstance(over, str) else over
    if not isinstance(fields, list | tuple):
        raise ClaimError("over is a field, such as 'complex', or a list of fields")
    if "quaternion" in stated.needs and "quaternion" not in fields:
        raise ClaimError("the claim has quaternions in it, so it needs over='quaternion'")
    return fields


class _Assembly:
    def __init__(
        self,
        assume: list[Any],
        show: list[Any],
        hints: list[Any],
        witnesses: dict[Any, Any],
        infers_sums: bool,
    ) -> None:
        self._assume, self._show, self._hints, self._witnesses = assume, show, hints, witnesses
        uses = [x for x in hints if isinstance(x, Citation)]
        self._given = {x for use in uses for x in use.giving or ()}
        values = [x for use in uses for x in use.values.values()]
        everything = [*assume, *show, *hints, *witnesses, *witnesses.values(), *values]
        self.reader = Reader([*everything, *self._given], infers_sums)
        self._remarks: list[str] = []

    def _apart(self, read: Callable[..., T], *arguments: Any) -> tuple[T, Findings]:
        """What a hint brings in is kept from the statement, which it may not change."""
        stated, self.reader.found = self.reader.found, Findings()
        value = read(*arguments)
        found, self.reader.found = self.reader.found, stated
        for symbol in found.symbols.keys() - stated.symbols.keys() - self._given:
            if set(properties_of(symbol)) - {"dual", *FIELDS}:  # they would become hypotheses
                raise ClaimError(
                    f"{symbol.name} has properties, but is only in a step or a witness"
                )
        return value, found

    def read(self, over: Any, builder: ClaimBuilder) -> Claim:
        reader, stated = self.reader, self.reader.found
        assume = [reader.formula(x, "assume") for x in self._assume]
        show = [reader.formula(x, "show") for x in self._show]
        for symbol in self._witnesses:
            reader.refuse_size(symbol)
            reader.expression(symbol)
        own_field, in_hints = _narrowest(stated), Findings()
        witnesses = {}
        for symbol, value in self._witnesses.items():
            if value is not None:
                witnesses[symbol], found = self._apart(reader.expression, value)
                in_hints.add(found)
        stated.needs |= in_hints.needs
        fields = _fields(over, stated)
        if over is None and fields != [own_field]:
            self._remarks.append(f"a witness made this a claim over {fields[0]}, not {own_field}")
        if over is not None or fields != ["real"]:
            builder.over(fields, _HERE)
        hints = self._usable_hints(min(map(FIELDS.index, fields)), in_hints)
        stated.add(in_hints)
        self._note_rewriting(fields, stated)
        builder.cautions += stated.cautions
        builder.scope.note_sizes(*reader.sizes)
        universal = stated.symbols.keys() - self._witnesses.keys() - self._given
        for symbol in sorted(universal, key=lambda x: str(x.name)):
            self._declare(builder, "let", symbol, None)
        self._state_hints(builder, hints, witnesses)
        for node in assume:
            builder.state("assume", node)
        for node in show:
            builder.state("show", node)
        symbols = {x.name: x for x in stated.symbols}
        return replace(
            builder.build(),
            remarks=tuple(self._remarks),
            symbols=symbols,
            size_symbols=reader.sizes,
        )

    def _usable_hints(self, narrowest: int, in_hints: Findings) -> list[tuple[Any, Any]]:
        hints = []
        read: Any
        for hint in self._hints:
            if isinstance(hint, Citation):
                read, found = self._apart(self._settings, hint)
            else:
                read, found = self._apart(self.reader.formula, hint, "have")
            if FIELDS.index(_narrowest(found)) <= narrowest:
                hints.append((hint, read))
                in_hints.add(found)
            else:
                what = f"the use of {hint.lemma.id}" if isinstance(hint, Citation) else f"{hint}"
                self._remarks.append(
                    f"{what} was left out: it needs {_narrowest(found)} numbers, and a step never "
                    "widens the field"
                )
        return hints

    def _settings(self, use: Citation) -> list[tuple[Node, Node]]:
        sizes = size_names(use.lemma.statement)
        matrices = {d.name for d in use.lemma.statement.let}
        read = dict.fromkeys(set(sizes) - matrices, self.reader.size_node)
        return [
            (Node("name", (name,)), read.get(name, self.reader.expression)(value))
            for name, value in use.values.items()
        ]

    def _note_rewriting(self, fields: Sequence[str], found: Findings) -> None:
        if "quaternion" in fields:
            if found.rewritten:
                raise ClaimError(found.rewritten)
            self._remarks += [_MAY_BE_REWRITTEN] * found.may_be_rewritten
        is_real = list(fields) == ["real"] or all(map(self.reader.is_real, found.compared))
        if not is_real or any(is_matrix(x) and x.shape != (1, 1) for x in found.compared):
            self._remarks.append(_TOTAL_ORDER)

    def _declare(
        self, builder: ClaimBuilder, keyword: str, symbol: Any, value: Node | None
    ) -> None:
        words = properties_of(symbol)
        plain = [word for word in words if word != "quaternion" and word not in NEGATED]
        builder.declare(keyword, symbol.name, self.reader.shape(symbol), plain, _HERE, value)
        negative = Node("neg", (Node("name", (symbol.name,)),))
        for word in NEGATED.keys() & words:
            formula = Node("call", (NEGATED[word], negative))
            builder.state("assume" if keyword == "let" else "show", formula)

    def _state_hints(
        self, builder: ClaimBuilder, hints: list[tuple[Any, Any]], witnesses: dict[Any, Node]
    ) -> None:
        """What is to be found is declared late, so that its witness may come from a lemma."""
        waiting = list(self._witnesses)

        def declare_waiting() -> None:
            while waiting:
                self._declare(builder, "find", waiting[0], witnesses.get(waiting.pop(0)))

        for hint, read in hints:
            if isinstance(hint, Citation):
                names = hint.giving and [Node("name", (x.name,)) for x in hint.giving]
                builder.use(hint.lemma, read, names or None, _HERE)
                continue
            if hint.free_symbols & self._witnesses.keys():
                declare_waiting()
            builder.state("have", read)
        declare_waiting()
