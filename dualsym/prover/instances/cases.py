"""Choose one way for compound formulas to hold, in terms of equations that can be solved."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, product
from random import Random

from dualsym.prover.instances.evaluation import Instance
from dualsym.prover.instances.terms import Term, TermTable
from dualsym.prover.kernel.grammar import Scope
from dualsym.prover.kernel.notation import conjuncts
from dualsym.prover.kernel.trees import Declaration, Tree, bound_by, resized, substitute
from dualsym.prover.operators import PROPERTIES
from dualsym.prover.trees import at_sizes

MOST_ALTERNATIVES = 32
VALUES_FOR_ALL = 4  # how many values stand in for all those of a `forall`


def negated(formula: Tree) -> Tree:
    return formula[1] if formula[0] == "not" else ("not", formula)


def exposed(formula: Tree) -> Tree:
    """The same, with "and", "or" or a quantifier outermost, but for an atom or its negation."""
    match formula:
        case ("implies", premise, conclusion):
            return ("or", negated(premise), conclusion)
        case ("iff", *parts):
            return ("or", ("and", *parts), ("and", *map(negated, parts)))
        case ("not", ("not", part)):
            return exposed(part)
        case ("not", ("implies", premise, conclusion)):
            return ("and", premise, negated(conclusion))
        case ("not", ("iff", *parts)):
            pairs = zip(parts, parts[1:] + parts[:1], strict=True)
            return ("or", *(("and", p, negated(q)) for p, q in pairs))
        case ("not", ("and" | "or" as name, *parts)):
            return ("or" if name == "and" else "and", *map(negated, parts))
        case ("not", ("exists" | "forall" as name, *bound, body)):
            return ("forall" if name == "exists" else "exists", *bound, negated(body))
    return formula


def alternatives(formula: Tree) -> list[list[Tree]]:
    """The formula as an "or" of "and"s, or as itself if they are too many."""
    name, *parts = formula = exposed(formula)
    if name == "or":
        found: Iterable[list[Tree]] = (x for part in parts for x in alternatives(part))
    elif name == "and":
        found = (list(chain(*choice)) for choice in product(*map(alternatives, parts)))
    else:
        return [[formula]]
    listed = list(islice(found, MOST_ALTERNATIVES + 1))
    return listed if len(listed) <= MOST_ALTERNATIVES else [[formula]]


def linear_consequences(formula: Tree) -> list[Tree]:
    """Equations that follow from an atom which is itself none."""
    if formula[0] in ("<=", "<"):
        return [("hermitian", _difference(formula))]
    found = PROPERTIES.get(formula[0])
    return [(found.implies, formula[1])] if found and found.implies else []


def _difference(comparison: Tree) -> Tree:
    _, less, more = comparison
    return more if less[0] == "zero" else ("add", more, ("neg", less))


@dataclass
class Case:
    """What is asked holds wherever the formulas do, for any values of the helpers."""

    formulas: list[Term] = field(default_factory=list)
    helpers: list[Declaration] = field(default_factory=list)
    witnesses: dict[Tree, dict[str, str]] = field(default_factory=dict)  # helpers by bound name


class Cases:
    """Draws one case, for the unknowns that an instance is still to get."""

    def __init__(
        self, instance: Instance, unknowns: Sequence[Declaration], terms: TermTable, random: Random
    ) -> None:
        self._instance, self._unknowns = instance, list(unknowns)
        self._terms, self._random = terms, random
        self._case = Case()

    def draw(self, formulas: Sequence[Term]) -> Case:
        for formula in formulas:
            if formula.tree[0] == "=":
                self._case.formulas.append(formula)
            else:
                self._case.formulas += [self._terms[x] for x in self._parts(formula.tree)]
        return self._case

    def _parts(self, formula: Tree) -> Iterator[Tree]:
        if all(d.name not in self._terms[formula].names for d in self._unknowns):
            yield formula
            return
        formula = exposed(formula)
        kind = formula[0]
        if kind in ("and", "or"):
            for part in formula[1:] if kind == "and" else [self._random.choice(formula[1:])]:
                yield from self._parts(part)
        elif kind == "exists":
            names, body = self._opened(formula)
            self._case.witnesses[formula] = names
            yield from self._parts(body)
        else:
            yield from self._aids(formula)
            yield formula

    def _aids(self, formula: Tree) -> Iterator[Tree]:
        """Equations under which a formula is likely to hold."""
        kind = formula[0]
        if kind == "forall":
            if all(self._terms[part].is_equation for part in conjuncts(formula[-1])):
                for _ in range(VALUES_FOR_ALL):
                    yield from conjuncts(self._opened(formula)[1])
        elif kind == "unique" and self._random.random() < 0.5:
            yield from self._parts(("exists", *formula[1:]))
        elif kind.endswith(("range", "kernel")) and self._random.random() < 0.7:
            yield self._factored(formula)
        elif kind in ("<=", "<"):
            name = "semidefinite" if kind == "<=" else "definite"
            if _difference(formula)[0] == "matrix":
                yield (name, _difference(formula))
            else:
                yield from self._aids((name, _difference(formula)))
        elif kind in PROPERTIES and formula[1][0] != "matrix":
            found, x = PROPERTIES[kind], self._terms[formula[1]]
            solvable = (x.degree([d.name]) == 1 for d in self._unknowns if "natural" not in d[3])
            if (found.makers or found.flip) and any(solvable) and self._random.random() < 0.7:
                helper = self._helper(*self._shape(x.tree), self._sort(x.tree))
                yield from ((kind, helper), ("=", x.tree, helper))
            else:
                yield from linear_consequences(formula)

    def _factored(self, relation: Tree) -> Tree:
        kind, x, y = relation
        if kind.startswith("same") and self._random.random() < 0.5:
            x, y = y, x
        (m, n), (p, q), sort = self._shape(x), self._shape(y), self._sort(relation)
        if kind.endswith("range"):
            return ("=", x, ("mul", y, self._helper(q, n, sort)))
        return ("=", y, ("mul", self._helper(p, m, sort), x))

    def _opened(self, formula: Tree) -> tuple[dict[str, str], Tree]:
        bound = bound_by(formula)
        values = {d.name: self._helper(*d[1:]) for d in bound}
        body = ("and", *(f for d in bound for f in d.formulas()), formula[-1])
        return {name: x[1] for name, x in values.items()}, substitute(body, values)

    def _helper(self, rows: int | str, cols: int | str, properties: tuple[str, ...]) -> Tree:
        name = f"?{len(self._instance.matrices)}.{len(self._case.helpers)}"
        self._case.helpers.append(Declaration(name, rows, cols, properties))
        self._unknowns.append(self._case.helpers[-1])
        return ("matrix", name)

    def _scope(self) -> Scope:
        known = (
            Declaration(name, x.rows, x.cols, ("natural",) + ("dual",) * (x.inf is not None))
            for name, x in self._instance.matrices.items()  # as any of them may be an exponent
        )
        sized = (at_sizes(d, self._instance.sizes) for d in self._unknowns)
        return Scope(self._instance.field, [*known, *sized])

    def _shape(self, tree: Tree) -> tuple[int | str, int | str]:
        return self._scope().shape(resized(tree, self._instance.sizes))

    def _sort(self, tree: Tree) -> tuple[str, ...]:
        return ("dual",) * self._scope().may_be_dual(tree)
