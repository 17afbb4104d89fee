"""The rules of inference. Each speaks of standard matrices: a dual equation is already two.

A fact is a polynomial known to vanish. A rule checks its side conditions, and returns the
premises that must be facts, and its conclusion.
"""

from collections.abc import Sequence

from .meaning import Inference, Meaning, standard_pinv
from .polynomials import COMPLEX, REAL, Poly, Rational, collect
from .rejection import require
from .sizes import Size, total_size

# The kinds of argument that each rule takes in a certificate.
SIGNATURES = {
    "hypothesis": ("index",),
    "combine": ("products",),
    "adjoint": ("fact",),
    "conjugate": ("fact",),
    "below": ("fact",),
    "trace": ("fact",),
    "entry": ("fact", "index", "index", "index"),
    "penrose": ("term", "index"),
    "unique": ("term", "term"),
    "constant": ("constant", "size", "index"),
    "commute": ("constant", "term"),
    "blocks": ("sizes", "index", "index"),
    "partition": ("sizes",),
    "squares": ("facts", "squares"),
    "swap": ("term", "term"),
    "lower_product": ("term", "index", "term", "index"),
    "lower_quotient": ("term", "term", "term"),
    "unipotent": ("term",),
    "lower_normal": ("term",),
    "diagonal_commute": ("term", "term"),
    "diagonal_transpose": ("term",),
    "diagonal_pinv": ("term",),
}


def _pick(options: Sequence[Poly], index: int) -> Inference:
    require(index < len(options), f"there is no equation number {index}")
    return [], options[index]


class Rules:
    def __init__(self, meaning: Meaning, hypotheses: Sequence[Inference] = ()) -> None:
        self.meaning, self.hypotheses = meaning, hypotheses
        self.algebra = meaning.algebra

    def hypothesis(self, index: int) -> Inference:
        require(index < len(self.hypotheses), f"there is no equation number {index}")
        return self.hypotheses[index]

    def combine(self, products: Sequence[tuple[Rational, Poly, Poly, Poly]]) -> Inference:
        """Σ c·u·f·v, where each f is a fact."""
        total = self.algebra.sum([(c, self.algebra.times(u, f, v)) for c, u, f, v in products])
        return [f for _, _, f, _ in products], total

    def adjoint(self, fact: Poly) -> Inference:
        return [fact], self.algebra.adjoint(fact)

    def conjugate(self, fact: Poly) -> Inference:
        return [fact], self.algebra.conjugate(fact)

    def below(self, fact: Poly) -> Inference:
        return [fact], self.algebra.below(fact)

    def trace(self, fact: Poly) -> Inference:
        require(fact.rows == fact.cols, "only a square matrix has a trace")
        return [fact], self.algebra.trace(fact)

    def entry(self, fact: Poly, row: int, col: int, unit: int) -> Inference:
        return [fact], self.algebra.entry(fact, row, col, unit)

    def penrose(self, x: Poly, index: int) -> Inference:
        """X† satisfies the four Penrose equations."""
        return _pick(self._penrose(x, standard_pinv(self.algebra, x)), index)

    def unique(self, x: Poly, y: Poly) -> Inference:
        """Nothing else does."""
        return self._penrose(x, y), self.algebra.minus(standard_pinv(self.algebra, x), y)

    def _penrose(self, x: Poly, y: Poly) -> list[Poly]:
        a = self.algebra
        xy, yx = a.times(x, y), a.times(y, x)
        sides = [(a.times(xy, x), x), (a.times(yx, y), y), (a.adjoint(xy), xy), (a.adjoint(yx), yx)]
        return [a.minus(left, right) for left, right in sides]

    def constant(self, name: str, size: Size, index: int) -> Inference:
        """u² = −1 and uᴴ = −u for u = i, j, η; s² = n and sᴴ = s for s = √n."""
        a, u = self.algebra, self._constant(name, size)
        square, sign = (int(name[5:-1]), 1) if name.startswith("sqrt") else (-1, -1)
        squared = a.sum([(1, a.times(u, u)), (-square, a.identity(size))])
        return _pick([squared, a.sum([(1, a.adjoint(u)), (-sign, u)])], index)

    def commute(self, name: str, x: Poly) -> Inference:
        """√n commutes with all, η with real X, i with complex X; jX = conj(X)j for complex X."""
        a = self.algebra
        widest = {"eta": REAL, "i": COMPLEX, "j": COMPLEX}.get(name)
        require(widest is None or a.field(x) <= widest, f"{name} does not commute with that matrix")
        left = a.times(self._constant(name, x.rows), x)
        right = a.times(a.conjugate(x) if name == "j" else x, self._constant(name, x.cols))
        return [], a.minus(left, right)

    def _constant(self, name: str, size: Size) -> Poly:
        return self.meaning.value(("scalar", name, size)).std

    def blocks(self, parts: tuple[Size, ...], first: int, second: int) -> Inference:
        """The block columns of the identity are orthonormal."""
        require(max(first, second) < len(parts), "there is no such block")
        a = self.algebra
        inner = a.times(a.adjoint(a.inclusion(parts, first)), a.inclusion(parts, second))
        return [], a.minus(inner, a.identity(parts[first])) if first == second else inner

    def partition(self, parts: tuple[Size, ...]) -> Inference:
        """Their projections add up to the identity."""
        a = self.algebra
        columns = [a.inclusion(parts, index) for index in range(len(parts))]
        total = a.plus(*(a.times(e, a.adjoint(e)) for e in columns))
        return [], a.minus(total, a.identity(total_size(parts)))

    def squares(self, facts: list[Poly], squares: list[tuple[Rational, Poly]]) -> Inference:
        """If Σ c·tr XᴴX = 0 with every c > 0, the first X vanishes (as do the others)."""
        a = self.algebra
        require(squares and all(c > 0 for c, _ in squares), "the squares need positive weights")
        require(all(f.rows == f.cols for f in facts), "only a square matrix has a trace")
        parts = [(c, a.times(a.adjoint(x), x)) for c, x in squares] + [(-1, f) for f in facts]
        rest = collect((key, c * d) for c, p in parts for key, d in a.real_trace(p).items())
        require(not rest, "the facts do not have the trace of that sum of squares")
        return facts, squares[0][1]

    def swap(self, x: Poly, y: Poly) -> Inference:
        """XY = I gives YX = I, for square X."""
        require(x.rows == x.cols, "a one-sided inverse is two-sided only for a square matrix")
        return [self._inverts(x, y)], self._inverts(y, x)

    def _inverts(self, x: Poly, y: Poly) -> Poly:
        return self.algebra.minus(self.algebra.times(x, y), self.algebra.identity(x.rows))

    def lower(self, x: Poly, strictly: int = 0) -> Poly:
        """What vanishes when X, of any shape, is lower or strictly lower triangular."""
        return self.algebra.minus(x, self.algebra.below(x)) if strictly else self.algebra.above(x)

    def lower_product(self, x: Poly, x_strictly: int, y: Poly, y_strictly: int) -> Inference:
        """A product of lower matrices is lower, and strictly so if a factor is."""
        conclusion = self.lower(self.algebra.times(x, y), x_strictly or y_strictly)
        return [self.lower(x, x_strictly), self.lower(y, y_strictly)], conclusion

    def lower_quotient(self, p: Poly, right_inverse: Poly, x: Poly) -> Inference:
        """If P is lower with a right inverse, and PX is lower and square, then X is lower.

        Such a P is [P₁ 0] with P₁ invertible. So the leading square of X is lower, and the other
        rows of X lie wholly below the diagonal.
        """
        require(x.cols == p.rows, "the product must be square")
        product = self.algebra.times(p, x)
        return [self.lower(p), self._inverts(p, right_inverse), self.lower(product)], self.lower(x)

    def unipotent(self, x: Poly) -> Inference:
        """A square lower matrix with a unit diagonal is invertible."""
        strict_part = self.algebra.minus(x, self.algebra.identity(x.rows))
        return [self.lower(strict_part, True)], self._inverts(x, standard_pinv(self.algebra, x))

    def lower_normal(self, x: Poly) -> Inference:
        """A lower matrix with XXᴴ = XᴴX is diagonal: compare row and column norms in turn."""
        a = self.algebra
        commutator = a.minus(a.times(x, a.adjoint(x)), a.times(a.adjoint(x), x))
        return [self.lower(x), commutator], a.below(x)

    def off_diagonal(self, x: Poly) -> Poly:
        return self.algebra.plus(self.algebra.below(x), self.algebra.above(x))

    def diagonal_commute(self, x: Poly, y: Poly) -> Inference:
        """Square diagonal matrices commute, if their entries do."""
        a = self.algebra
        require(x.rows == x.cols == y.rows == y.cols, "the matrices must be square, of one size")
        fields = (a.field(x), a.field(y))
        require(min(fields) == REAL or max(fields) == COMPLEX, "quaternions do not commute")
        return [self.off_diagonal(x), self.off_diagonal(y)], a.minus(a.times(x, y), a.times(y, x))

    def diagonal_transpose(self, x: Poly) -> Inference:
        """A square diagonal matrix is symmetric: Xᴴ = conj(X)."""
        require(x.rows == x.cols, "the matrix must be square")
        a = self.algebra
        return [self.off_diagonal(x)], a.minus(a.adjoint(x), a.conjugate(x))

    def diagonal_pinv(self, x: Poly) -> Inference:
        """The Moore-Penrose inverse of a diagonal matrix is diagonal."""
        return [self.off_diagonal(x)], self.off_diagonal(standard_pinv(self.algebra, x))
