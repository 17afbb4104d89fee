"""One step of algebra as lemmas and chains. Each link is a term of a step that was accepted."""

import re
from collections.abc import Container
from typing import Protocol

from dualsym.prover.explanation.accepted import Equation, ShortProof
from dualsym.prover.explanation.document import Line, Math, Words, listed_words
from dualsym.prover.explanation.notation import Names, Notation
from dualsym.prover.explanation.shortening import (
    Use,
    is_routine,
    multiple,
)
from dualsym.prover.kernel.logic import Sequent
from dualsym.prover.kernel.metering import MeteredWords
from dualsym.prover.kernel.notation import conjuncts
from dualsym.prover.kernel.polynomials import Poly, Rational, Terms, collect
from dualsym.prover.kernel.replay import Replay
from dualsym.prover.kernel.trees import Tree
from dualsym.prover.search.facts import Fact
from dualsym.prover.spelling import WordSpelling, sum_tree

WIDEST_SHOWN = 150  # characters of an expression inside a chain
MOST_LINKS = 100  # nobody follows a longer chain, and ordering it takes cubic time

# {0}, {1} and so on are the rule's arguments.
REASONS = {
    "penrose": "Penrose for {0}",
    "unique": "{1} satisfies the Penrose equations for {0}",
    "constant": "the rules for scalars",
    "commute": "the rules for scalars",
    "blocks": "block multiplication",
    "partition": "block multiplication",
    "conjugate": "conjugating",
    "below": "taking triangles",
    "trace": "taking traces",
    "squares": "a sum of squares is zero only if each is",
    "swap": "{0} is square with a right inverse",
    "lower_product": "a product of triangular matrices",
    "lower_quotient": "dividing by the triangular {0}",
    "unipotent": "{0} is unit triangular",
    "lower_normal": "{0} is triangular and normal",
    "diagonal_commute": "diagonal matrices commute",
    "diagonal_transpose": "{0} is diagonal",
    "diagonal_pinv": "{0} is diagonal",
}


# The properties whose equations read well as the kernel has them.
_AS_WRITTEN = ("=", "hermitian", "symmetric", "unitary", "orthogonal", "normal", "idempotent")


class Author(Protocol):
    """What the step needs to know of the proof around it."""

    names: Names

    def reason(self, formula: Tree) -> Words: ...
    def math(self, formula: Tree) -> Math: ...
    def tidy(self, tree: Tree) -> Tree: ...
    def label(self) -> str: ...


class AlgebraStep:
    def __init__(self, replay: Replay, s: Sequent, goal: Tree, author: Author) -> None:
        assert isinstance(replay.algebra, MeteredWords)
        self._replay, self._algebra, self._author, self._goal = replay, replay.algebra, author, goal
        self._proof = proof = ShortProof(replay, s.scope, goal)
        self._short, self._live = proof.short, proof.short.live()
        self._written = [goal, *(x for _, x in replay.given)]
        self._notation = Notation(
            replay, self._algebra, self._written, author.names, proof.is_whole
        )
        declared = (x for d in replay.find for x in d.formulas())
        self._atoms = [x for x in dict.fromkeys(conjuncts(*declared, goal)) if x not in s.known]
        self._used = {x for fact in self._live for x in self._short.needs(fact)}
        self._labels: dict[Fact, Words] = {}
        self._stated: dict[Tree, Words] = {}
        self._cited: set[Fact] = set()
        for fact in self._live:
            self._cited |= {fact} if self._needs_no_line(fact) else set()

    def lines(self) -> list[Line]:
        goals = self._proof.goals
        shown = [x for x in self._live if x not in self._cited]
        sides = {x: self._sides(x, goals) for x in shown if x in self._short.sums}
        chains = {x: self._chain(x, *pair) for x, pair in sides.items()}
        polys = [
            *(x.poly for x in shown if x.rule != "hypothesis"),
            *(p for chain in chains.values() for p, _ in chain),
        ]
        named = [[Math(x)] for x in self._notation.name_repeats(polys)]
        lines = [Line(["Write ", *listed_words(named), "."])] if named else []
        witnesses = zip(self._replay.find, self._replay.witnesses, strict=True)
        for d, witness in () if self._proof.is_absurd else witnesses:
            lines.append(
                Line(["Take ", Math(("=", ("matrix", d.name), self._witness(witness))), "."])
            )
        for fact in shown:
            if fact in chains:
                lines.append(
                    self._as_chain(fact, sides[fact][0], chains[fact], goals.get(fact.poly))
                )
            else:
                lines += self._by_rule(fact)
        if self._proof.is_absurd:
            return [
                *lines,
                Line(["That is impossible, by ", *self._reasons(self._short.roots), "."]),
            ]
        return [*lines, *(x for atom in self._atoms for x in self._finish(atom, chains))]

    def _finish(self, atom: Tree, chains: Container[Fact]) -> list[Line]:
        """What is left to say of a goal."""
        parts = {
            x: self._proof.goals[x.poly]
            for x in self._short.roots
            if self._proof.goals[x.poly].atom == atom
        }
        open_parts = [x for x in parts if x not in chains]
        if atom in self._stated or (atom[0] == "=" and parts and not open_parts):
            return []
        why = self._reasons(list(parts)) if parts else ["multiplying out"]
        if atom[0] != "=":
            return [Line([self._author.math(atom), ", by ", *why, "."])]
        if len(open_parts) == len(parts):
            is_said = (
                len(parts) == 1
                and open_parts[0] not in self._cited
                and self._says(open_parts[0], atom)
            )
            return (
                []
                if is_said
                else [
                    Line(
                        first=self._author.tidy(atom[1]), links=[(self._author.tidy(atom[2]), why)]
                    )
                ]
            )
        return [
            Line(first=parts[x].left, links=[(parts[x].right, self._reason(x))]) for x in open_parts
        ]

    def _says(self, fact: Fact, atom: Tree) -> bool:
        return {*self._notation.sides(fact.poly)} == {
            self._replay.meaning.value(x).std for x in atom[1:]
        }

    def _witness(self, tree: Tree) -> Tree:
        value = self._replay.meaning.value(tree)
        plain = Notation(self._replay, self._algebra, self._written, self._author.names, False)
        parts = [plain.poly(value.std)] * bool(value.std.terms or not value.inf.terms)
        parts += [("mul", ("scalar", "eps", value.inf.rows), plain.poly(value.inf))] * bool(
            value.inf.terms
        )
        is_spelt = WordSpelling(self._algebra, self._replay.meaning).dual(value) == tree
        return (("add", *parts) if parts[1:] else parts[0]) if is_spelt else tree

    def _needs_no_line(self, fact: Fact) -> bool:
        """Whether a few words say why it holds."""
        if fact in self._short.sums:
            return sum(not is_routine(f) for _, f, _ in self._short.sums[fact]) <= 1
        return fact.rule not in ("squares", "unique") and self._cited.issuperset(fact.premises)

    def _sides(self, fact: Fact, goals: dict[Poly, Equation]) -> tuple[Poly, Rational]:
        """Where its chain starts, and the sign of the fact as that start less the end."""
        if fact.poly in goals:
            return goals[fact.poly].value, 1
        if self._square_of(fact):
            return fact.poly, 1
        left, right = self._notation.sides(fact.poly)
        return left, 1 if self._algebra.minus(left, right) == fact.poly else -1

    def _square_of(self, fact: Fact) -> Fact | None:
        """The step of cancellation whose sum of squares this is."""
        a = self._algebra
        for user in (x for x in self._live if x.rule == "squares" and list(x.premises) == [fact]):
            squares = user.arguments[1]
            if len({x.cols for _, x in squares}) == 1 and fact.poly == a.sum(
                [(c, a.times(a.adjoint(x), x)) for c, x in squares]
            ):
                return user
        return None

    def _chain(self, fact: Fact, start: Poly, sign: Rational) -> list[tuple[Poly, list[Fact]]]:
        """Each expression after the first, with the facts that lead to it."""
        left = dict(self._short.sums.get(fact) or {("", fact, ""): 1})
        links: list[tuple[Poly, list[Fact]]] = []
        now, last = start, None
        if len(left) > MOST_LINKS:
            end = self._algebra.sum([(1, start), (-sign, fact.poly)])
            return [(end, list(dict.fromkeys(self._short.origin(x) for _, x, _ in left)))]

        def after(use: Use) -> Terms:
            return collect(
                [
                    *now.terms.items(),
                    *((w, -sign * left[use] * c) for w, c in multiple(use).items()),
                ]
            )

        while left:
            use = min(
                left,
                key=lambda x: (
                    now.terms.keys().isdisjoint(multiple(x)),
                    not is_routine(x[1]),
                    len(after(x)) > len(now.terms),
                    self._short.origin(x[1]) is not last,
                    len(after(x)),
                ),
            )
            now, origin = Poly(start.rows, start.cols, after(use)), self._short.origin(use[1])
            del left[use]
            reasons = links[-1][1] if links else []
            is_same = bool(reasons) and (
                is_routine(origin)
                or all(is_routine(x) or self._is_same_reason(x, origin) for x in reasons)
            )
            if is_same or (
                reasons
                and self._notation.width(self._notation.expanded(links[-1][0])) > WIDEST_SHOWN
            ):
                links[-1] = (now, [*reasons, origin])
            else:
                links.append((now, [origin]))
            last = origin
        return links

    def _is_same_reason(self, x: Fact, y: Fact) -> bool:
        if x.rule == y.rule == "hypothesis" and {x, y} <= self._cited:
            return x.arguments[0].formula[0] != "has-pinv" and self._why(x) == self._why(y)
        return x is y

    def _as_chain(
        self, fact: Fact, start: Poly, chain: list[tuple[Poly, list[Fact]]], goal: Equation | None
    ) -> Line:
        notation, show = self._notation, self._author.names.printer.expression
        links = [(notation.expanded(p), self._reasons(reasons)) for p, reasons in chain]
        if (terms := len(self._short.sums.get(fact, ()))) > MOST_LINKS:
            links = [(side, [f"a sum of {terms} multiples of: ", *why]) for side, why in links]
        first = opened = notation.expanded(start)
        if goal and goal.atom[0] in _AS_WRITTEN:
            first, links[-1] = (
                self._author.tidy(goal.left),
                (self._author.tidy(goal.right), links[-1][1]),
            )
        elif square := self._square_of(fact):
            roots = [(c, notation.poly(x)) for c, x in square.arguments[1]]
            first = sum_tree(
                ((c, [notation.adjoint(x), x]) for c, x in roots), start.rows, start.cols
            )
        is_worth_showing = (
            len(start.terms) > 1 and len(links) > 1 and len(show(opened)) <= WIDEST_SHOWN // 2
        )
        if is_worth_showing and show(first) != show(opened):
            links.insert(0, (opened, ["multiplying out"]))
        is_wanted = fact in self._used or not goal or goal.atom[0] != "="
        return Line(label=self._label(fact) if is_wanted else "", first=first, links=links)

    def _label(self, fact: Fact) -> str:
        self._labels[fact] = [label := self._author.label()]
        return label

    def _by_rule(self, fact: Fact) -> list[Line]:
        """The equations of one conclusion of a law share a line."""
        statement = self._conclusion(fact) or self._notation.statement(fact.poly)
        if statement in self._stated:
            self._labels[fact] = self._stated[statement]
            return []
        is_square = fact.rule == "squares" and fact.premises and self._square_of(fact.premises[0])
        why = ["cancellation"] if is_square else self._why(fact)
        words = [
            self._author.math(statement),
            ", from ",
            *self._reasons(list(fact.premises)),
            ": ",
            *why,
            ".",
        ]
        goal = self._proof.goals.get(fact.poly)
        is_last = (
            fact not in self._used and goal and goal.atom[0] == "=" and self._says(fact, goal.atom)
        )
        line = Line(
            words if fact.premises else [words[0], ": ", *why, "."],
            "" if is_last else self._label(fact),
        )
        self._stated[statement] = self._labels.setdefault(fact, why)
        return [line]

    def _conclusion(self, fact: Fact) -> Tree | None:
        formula: Tree = fact.arguments[0].formula if fact.rule == "hypothesis" else ("and",)
        while formula[0] == "implies":
            formula = formula[2]
        atoms = (x for x in conjuncts(formula) if x[0] not in ("=", "implies"))
        return next((x for x in atoms if fact.poly in self._replay.meaning.equations(x)), None)

    def _reasons(self, facts: list[Fact]) -> Words:
        real = [x for x in facts if not is_routine(x)]
        return listed_words(
            list(
                dict.fromkeys(map(tuple, (y for x in real or facts[:1] for y in self._grounds(x))))
            )
        )

    def _reason(self, fact: Fact) -> Words:
        return self._reasons([fact])

    def _grounds(self, fact: Fact) -> list[Words]:
        if fact in self._labels:
            return [self._labels[fact]]
        if fact in self._short.sums or fact.rule in ("conjugate", "below", "trace"):
            needs = self._short.needs(fact)
            needs = [x for x in needs if not is_routine(x)] or needs[:1]
            return [y for x in needs for y in self._grounds(x)] or [["multiplying out"]]
        return [self._why(fact)]

    def _why(self, fact: Fact) -> Words:
        if fact.rule == "hypothesis":
            return self._author.reason(fact.arguments[0].formula)
        pieces = re.split(r"\{(\d)\}", REASONS[fact.rule])
        return [
            Math(self._notation.poly(fact.arguments[int(x)]), False) if n % 2 else x
            for n, x in enumerate(pieces)
        ]
