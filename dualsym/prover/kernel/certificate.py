"""Read a certificate and replay it. `check` returns only a statement that it has proved."""

import json
from collections.abc import Callable
from typing import Any

from .entries import EntryAlgebra
from .free import FreeAlgebra
from .meaning import Meaning
from .polynomials import Poly, Rejected, TooLarge, Unreadable, require
from .rules import SIGNATURES, Rules
from .statement import (
    CONSTANT,
    Declaration,
    Statement,
    check_expression,
    check_statement,
    is_index,
    is_size,
    matches,
    rational,
)

FORMAT = "dualsym-certificate"
VERSION = 1
METHODS = {"free": FreeAlgebra, "entries": EntryAlgebra}

MAX_CHARACTERS = 8_000_000
MAX_STATEMENT = 400_000  # characters
MAX_DEPTH = 128
MAX_WORK = 5_000_000  # operations on terms


def check(text: str, tick: Callable[[int], None] | None = None) -> Statement:
    """The statement that a certificate proves. `tick` hears of all work, and may raise."""
    work = 0

    def spend(amount: int) -> None:
        nonlocal work
        work += amount
        if work > MAX_WORK:
            raise TooLarge(f"the replay takes more than {MAX_WORK} operations")
        if tick:
            tick(amount)

    statement, proofs = read(text)
    fields = fields_to_prove(statement)
    for field, proof in zip(fields, _values(proofs, *fields), strict=True):
        try:
            Replay(statement, field, proof, spend)
        except RecursionError:
            raise TooLarge("the proof nests its terms too deeply") from None
    return statement


def fields_to_prove(statement: Statement) -> tuple[str, ...]:
    """As ℝ ⊂ ℂ ⊂ ℍ, the widest field covers the others, unless a matrix must be found in each."""
    return statement.over if statement.find else statement.over[-1:]


def read(text: str) -> tuple[Statement, Any]:
    if len(text) > MAX_CHARACTERS:
        raise Unreadable(f"a certificate is limited to {MAX_CHARACTERS} characters")
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"it is not valid JSON ({error})") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise Unreadable("it is not a dualsym certificate")
    if type(data.get("version")) is not int or data["version"] != VERSION:
        raise Unreadable(f"this release reads certificates of version {VERSION} only")
    _, _, stated, proofs = _values(data, "format", "version", "statement", "proofs")
    over, let, assume, find, show = parts = _freeze(_values(stated, *Statement._fields))
    if len(repr(parts)) > MAX_STATEMENT:
        raise TooLarge(f"a statement is limited to {MAX_STATEMENT} characters")
    let, find = (tuple(Declaration(*_list(d, 4)) for d in _list(ds)) for ds in (let, find))
    statement = Statement(_list(over), let, _list(assume), find, _list(show))
    check_statement(statement)
    return statement, proofs


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def _values(data: Any, *keys: str) -> list[Any]:
    require(isinstance(data, dict) and set(data) == set(keys), f"expected {', '.join(keys)}")
    return [data[key] for key in keys]


def _freeze(data: Any, depth: int = 0) -> Any:
    if depth > MAX_DEPTH:
        raise TooLarge(f"nesting is limited to {MAX_DEPTH} levels")
    if type(data) is list:
        return tuple([_freeze(item, depth + 1) for item in data])
    require(type(data) in (int, str), "only lists, text and whole numbers may appear here")
    return data


def _list(data: Any, length: int | None = None) -> tuple[Any, ...]:
    require(isinstance(data, tuple) and length in (None, len(data)), "a list is malformed")
    return tuple(data)


def _at(items: list[Poly], index: Any) -> Poly:
    require(is_index(index, len(items)), "a step refers to a term or fact that does not precede it")
    return items[int(index)]


class Replay:
    """One proof over one field. Constructing it checks it."""

    def __init__(
        self, statement: Statement, field: str, proof: Any, spend: Callable[[int], None]
    ) -> None:
        keys = ("method", "witnesses", "terms", "steps")
        method, self.witnesses, self.term_trees, self.steps = _freeze(_values(proof, *keys))
        require(method in METHODS, "the method is unknown")
        self.algebra = algebra = METHODS[method](spend)
        self.meaning = meaning = Meaning(algebra, statement, field)
        for tree in _list(self.witnesses, len(statement.find)) + _list(self.term_trees):
            check_expression(tree, in_proof=True)
        # A witness sees only the matrices before it, and adds no hypothesis.
        for declaration, witness in zip(statement.find, self.witnesses, strict=True):
            meaning.bind(declaration, meaning.value(witness))
        self.terms = [meaning.value(tree).std for tree in self.term_trees]
        self.facts: list[Poly] = []
        self._known: set[Poly] = set()
        for number, step in enumerate(_list(self.steps)):
            try:
                self._apply(Rules(meaning), _list(step))
            except Rejected as error:
                raise type(error)(f"step {number} over {field}: {error}") from None
        equations = [p for goal in statement.goals() for p in meaning.equations(goal)]
        self.goals = [part for p in equations for part in algebra.components(p)]
        reached = all(map(self.holds, self.goals))
        # No size is 0, so I = 0 means that nothing satisfies the hypotheses.
        absurd = any(f.rows == f.cols and f == algebra.identity(f.rows) for f in self.facts[-1:])
        require(reached or absurd, f"the steps do not reach the goal over {field}")

    def holds(self, p: Poly) -> bool:
        self.algebra.spend(1 + len(p.terms) // 4)
        return not p.terms or p in self._known

    def _apply(self, rules: Rules, step: tuple[Any, ...]) -> None:
        require(step and step[0] in SIGNATURES, "the rule is unknown")
        kinds = SIGNATURES[step[0]]
        arguments = map(self._argument, kinds, _list(step[1:], len(kinds)))
        premises, conclusion = getattr(rules, step[0])(*arguments)
        require(all(map(self.holds, premises)), f"a premise of '{step[0]}' has not been shown")
        self.algebra.spend(1 + len(conclusion.terms))
        self.facts.append(conclusion)
        self._known.add(conclusion)

    def _argument(self, kind: str, data: Any) -> Any:
        match kind:
            case "term":
                return _at(self.terms, data)
            case "fact":
                return _at(self.facts, data)
            case "facts":
                return [_at(self.facts, index) for index in _list(data)]
            case "squares":
                pairs = [_list(pair, 2) for pair in _list(data)]
                return [(rational(c), _at(self.terms, x)) for c, x in pairs]
            case "products":
                return [self._product(*_list(product, 4)) for product in _list(data)]
            case "constant":
                require(matches(CONSTANT, data), "the constant is unknown")
            case "size":
                require(is_size(data), "a size is malformed")
            case "sizes":
                require(0 < len(_list(data)) < 1000 and all(map(is_size, data)), "bad block sizes")
            case _:
                require(is_index(data, 10**9), "an index is malformed")
        return data

    def _product(self, c: Any, left: Any, fact: Any, right: Any) -> tuple[Any, ...]:
        a, f = self.algebra, _at(self.facts, fact)
        u = a.times(*(_at(self.terms, n) for n in _list(left)), a.identity(f.rows))
        v = a.times(a.identity(f.cols), *(_at(self.terms, n) for n in _list(right)))
        return rational(c), u, f, v
