"""One solution of linear equations, and what must hold for it to be one. Nothing is proved here."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dualsym.errors import CannotCompute
from dualsym.prover.derive.givens import Givens
from dualsym.prover.derive.knowledge import Knowledge
from dualsym.prover.kernel.meaning import Dual
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.trees import Declaration, Tree, leaves, operands
from dualsym.prover.search.bases.span import Span
from dualsym.prover.search.witnesses.elimination import Elimination
from dualsym.prover.search.witnesses.triangular import FULL, Band, BandedElimination

WORK_ON_TRIANGLES = 400_000


class Particular(NamedTuple):
    values: list[Tree]
    conditions: list[Tree]


def bare_unknowns(unknowns: Sequence[Declaration]) -> list[Declaration]:
    """Without their properties, which are among the equations."""
    return [d._replace(properties=("dual",) * ("dual" in d.properties)) for d in unknowns]


def _known_parts(tree: Tree, unknown: set[str]) -> Iterator[Tree]:
    if not unknown & leaves("matrix", tree):
        yield tree
        return
    for x in operands(tree):
        yield from _known_parts(x, unknown)


class LinearSystem:
    """The equations are atoms. The `passive` matrices are given, but never serve as inverses."""

    def __init__(
        self,
        givens: Givens,
        equations: Sequence[Tree],
        unknowns: Sequence[Declaration],
        passive: Sequence[Declaration] = (),
    ) -> None:
        knowledge = Knowledge(givens.declaring(*bare_unknowns(unknowns), *passive))
        theory = self._theory = knowledge.theory
        self._elimination = Elimination(theory)
        hidden = {d.name for d in (*unknowns, *passive)}
        known = [y for x in equations for side in operands(x) for y in _known_parts(side, hidden)]
        polys = [p for x in equations for p in theory.meaning.equations(x)]
        letters = (theory.algebra.letters[a] for p in polys for word in p.terms for a in word)
        knowledge.learn([*known, *dict.fromkeys(x.name for x in letters if x.name[0] == "scalar")])
        self._values = {d.name: theory.meaning.value(("matrix", d.name)) for d in unknowns}
        self._polys = [p for p in map(theory.reduced, polys) if p.terms]
        self._bands = {
            letter: self._band(part)
            for x in self._values.values()
            for part in x
            for letter in part.terms
        }
        self.is_banded = any(band != FULL for band in self._bands.values())
        self._linear = [p for p in self._polys if not (self.is_banded and self._is_about_a_band(p))]
        if not all(self._elimination.is_linear(p, self._bands) for p in self._linear):
            raise CannotCompute(
                "the equations are not linear in the unknowns; for the ε part of a factor L, "
                "solve for inf(L)"
            )

    def _band(self, x: Poly) -> Band:
        """Where the equations let this unknown be nonzero."""
        a = self._theory.algebra
        span: Span[int] = Span(self._theory.budget)
        for n, p in enumerate(self._polys):
            span.add(n, p.terms)
        below, above = a.below(x), a.above(x)
        pieces = (below, a.sum([(1, x), (-1, below), (-1, above)]), above)
        band = Band(*(span.express(p.terms) is None for p in pieces))
        return band if below.terms and above.terms and any(band) else FULL

    def _is_about_a_band(self, p: Poly) -> bool:
        names = (self._theory.algebra.letters[a].name for word in p.terms for a in word)
        triangles = (name[1] for name in names if name[0] == "below" and len(name[1]) == 1)
        return any(self._elimination.unknown_in(x) in self._bands for x in triangles)

    def _vanishing(self, polys: Sequence[Poly]) -> list[Tree]:
        spell = self._theory.spelling.poly
        return [("=", spell(p), ("zero", p.rows, p.cols)) for p in polys if p.terms]

    def _spelled(self, values: dict[str, Poly], conditions: Sequence[Poly]) -> Particular:
        def value(x: Dual) -> Tree:
            parts = (self._elimination.substitute(part, values) for part in x)
            return self._theory.spelling.dual(Dual(*parts))

        return Particular(list(map(value, self._values.values())), self._vanishing(conditions))

    def necessary(self) -> list[Tree]:
        """Conditions that hold if there is a solution, with triangles or without."""
        return self._vanishing(self._elimination.solve(self._linear, list(self._bands)).conditions)

    def solutions(self) -> Iterator[Particular]:
        """Each is linear in the terms that have no unknown."""
        elimination = self._elimination
        if self.is_banded:
            banded = BandedElimination(elimination)
            for values in banded.solutions(self._linear, self._bands, WORK_ON_TRIANGLES):
                yield self._spelled(
                    values, [elimination.substitute(p, values) for p in self._linear]
                )
            return
        for variant in range(2):
            solution = elimination.solve(self._linear, list(self._bands), variant=variant)
            if not solution.unsolved:
                yield self._spelled(elimination.particular(solution), solution.conditions)
