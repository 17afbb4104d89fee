"""Read the block rows and columns of a matrix from the inclusions at the ends of its words."""

from collections.abc import Iterator

from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.search.facts import Fact, combination
from dualsym.prover.search.tactics.ranks.inner import InnerTheory


class Layout:
    def __init__(self, inner: InnerTheory) -> None:
        self._inner, self._algebra = inner, inner.algebra

    def has_blocks(self, x: Poly) -> bool:
        return bool(self._parts(x) or self._parts(self._algebra.adjoint(x)))

    def _parts(self, x: Poly) -> list[Poly]:
        a = self._algebra
        for word in x.terms:
            if word and ord(word[0]) % 2 == 0 and a.letters[word[0]].name[0] == "inclusion":
                parts = a.letters[word[0]].name[1]
                return [a.adjoint(a.inclusion(parts, n)) for n in range(len(parts))]
        return []

    def rows(self, x: Poly) -> list[Poly]:
        """The block rows of the identity that cut X. Blocks inside blocks are taken apart too."""
        cuts = [
            self._algebra.times(inner, outer)
            for outer in self._parts(x)
            for inner in self.rows(self._inner.reduced(outer, x))
        ]
        return cuts or [self._algebra.identity(x.rows)]

    def cols(self, x: Poly) -> list[Poly]:
        return list(map(self._algebra.adjoint, self.rows(self._algebra.adjoint(x))))

    def entries(self, fact: Fact) -> Iterator[Fact]:
        """That each block vanishes, where that is news. A basis would be slow to find it."""
        cols = self.cols(fact.poly)
        for u in self.rows(fact.poly):
            for v in cols:
                rest, used = self._inner.basis.reduce(self._algebra.times(u, fact.poly, v).terms)
                products = [(-c, left, x, right) for c, left, x, right in used]
                products.append((1, str(*u.terms), fact, str(*v.terms)))
                if rest:
                    yield combination(Poly(u.rows, v.cols, rest), products)
