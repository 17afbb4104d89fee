"""Inequalities from laws and lemmas, at the matrices that the claim writes."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, combinations_with_replacement, islice, permutations, product

from dualsym.prover.kernel.free import adjoint_word
from dualsym.prover.kernel.notation import Term
from dualsym.prover.kernel.polynomials import COMPLEX, Poly
from dualsym.prover.kernel.sizes import Size
from dualsym.prover.kernel.trees import leaves, operands
from dualsym.prover.search.facts import Fact
from dualsym.prover.search.tactics.order.signs import Sign, proofs
from dualsym.prover.search.tactics.order.stock import Stock
from dualsym.prover.search.tactics.order.sums import Family, Summand
from dualsym.prover.search.tactics.repeats import numbers_in
from dualsym.prover.search.theory import base_letter

MAX_PRODUCTS = 64
MAX_LENGTHS = 8
MAX_NORMS = 12


class Bounds:
    def __init__(self, stock: Stock) -> None:
        self._stock, self._signs = stock, stock.signs
        self._theory, self._algebra = stock.signs.theory, stock.signs.algebra
        scope = self._theory.scope
        nodes = (x for x in stock.nodes() if leaves("matrix", x) <= scope.declared.keys())
        self._nodes = [Term(x, scope) for x in nodes]
        self._forms: dict[tuple[Poly, Poly], Sign] = {}  # P and Y, for each tr YᴴPY
        self._done: set[object] = set()

    def _written(self, *operators: str) -> list[Term]:
        return [x for x in self._nodes if x.tree[0] in operators]

    def _std(self, x: Term) -> Poly:
        return self._signs.meaning.value(x.tree).std

    def _operands(self, x: Term) -> list[Poly]:
        return [self._std(x.of(y)) for y in operands(x.tree)]

    def _is_new(self, *key: object) -> bool:
        is_new = key not in self._done
        self._done.add(key)
        return is_new

    def _state(self, sign: Sign, is_factor: bool = False) -> None:
        self._theory.introduce([sign.matrix])
        self._stock.add(sign, is_factor)

    def lengths(self) -> None:
        """A norm is the root of a nonnegative number."""
        for norm in self._written("norm"):
            for y in self._signs.meaning.value(norm.tree[1]):
                self._length(y)

    def _length(self, y: Poly) -> None:
        signs, stock = self._signs, self._stock
        if y.terms and self._is_new("length", y):
            one = signs.identity(y.rows)
            square = signs.trace(signs.congruence(one, y))
            stock.shown[square.matrix] = square
            stock.summands[square.matrix] = [Summand(1, Family(one, [y], is_traced=True), y)]
            self._forms[one.matrix, y] = one
            root = signs.root(square.matrix)
            stock.written_roots.update(root.matrix.terms)
            self._state(root, is_factor=True)
            signs.learn([root.proof()[0], *square.proof()])

    def of_operators(self) -> None:
        self._products()
        self._determinants()
        self._entries()
        self._numbers()

    def _products(self) -> None:
        stock, a, alphabet = self._stock, self._algebra, self._theory.alphabet
        given = [y for y in stock.middles() if ("product", y.matrix) not in self._done]
        for x in self._written("kron", "hadamard"):
            name, parts = x.tree[0], self._operands(x)
            first, second = (
                [y for y in (stock.prove(p, quickly=True), *given) if y and y.matrix.rows == p.rows]
                for p in parts
            )
            for p, q in islice(product(first, second), MAX_PRODUCTS):
                commute = max(a.field(p.matrix), a.field(q.matrix)) <= COMPLEX
                if commute and self._is_new(name, p.matrix, q.matrix):
                    sign = self._signs.product(name, p, q)
                    self._done.add(("product", sign.matrix))
                    if all(base_letter(y) in alphabet for y in "".join(sign.matrix.terms)):
                        stock.add(sign)
            if name == "hadamard" and self._std(x) in stock.known:
                given_facts = proofs(filter(None, map(stock.prove, parts)))
                self._signs.learn(self._signs.law("hadamard_definite", *parts, given=given_facts))

    def _determinants(self) -> None:
        """Those of differences are not compared again."""
        stock, a, signs = self._stock, self._algebra, self._signs
        operands = (p for _, (_, p) in self._theory.names("det"))
        matrices = [p for p in operands if ("difference", p) not in self._done][:MAX_LENGTHS]
        matrices += [a.identity(p.rows) for p in matrices]
        proved = [x for p in dict.fromkeys(matrices) if (x := stock.prove(p))]
        for x in proved:
            self._state(self._det(x), is_factor=True)
        for x, whole in permutations(proved, 2):
            p, total = x.matrix, whole.matrix
            if p.rows == total.rows and (y := stock.prove(a.minus(total, p), quickly=True)):
                self._done.update([("difference", y.matrix)] * (y.matrix not in matrices))
                parts = a.plus(self._det(x).matrix, self._det(y).matrix)
                excess = a.minus(self._det(whole).matrix, parts)
                self._state(signs.by_law(excess, "det_sign", p, y.matrix, using=[x, y]))
                self._state(self._det(y))

    def _det(self, x: Sign) -> Sign:
        det = self._signs.value("det", x.matrix)
        return self._signs.by_law(det, "det_sign", x.matrix, x.matrix, using=[x])

    def _entries(self) -> None:
        """Diagonals and conjugates."""
        stock, a, signs = self._stock, self._algebra, self._signs
        for x in self._written("diag"):
            if p := stock.prove(self._operands(x)[0], quickly=True):
                sign = signs.by_law(self._std(x), "diagonal_sign", p.matrix, using=[p])
                self._state(sign)
                signs.learn(sign.proof())
                if self._theory.names("det"):
                    excess = a.minus(self._det(sign).matrix, self._det(p).matrix)
                    self._state(signs.by_law(excess, "det_bound", p.matrix, using=[p]))
        for p in stock.middles() if self._theory.names("conj") else ():
            if a.field(p.matrix) == COMPLEX and self._is_new("conj", p.matrix):
                self._done.add(("conj", a.conjugate(p.matrix)))
                if found := stock.sums.root(p):
                    r, facts = found
                    given = [self._theory.image("conjugate", stock.sums.total(facts))]
                    self._state(self._square(a.conjugate(p.matrix), a.conjugate(r), given))

    def _square(self, matrix: Poly, root: Poly, excess: list[Fact]) -> Sign:
        """From RᴴR − X = 0."""
        a, one = self._algebra, self._signs.identity(matrix.rows)
        minus = a.sum([(-1, one.matrix)])
        given = [self._stock.sums.multiple(minus, x, one.matrix) for x in excess] + one.proof()
        facts = self._signs.law("gram_sum", matrix, one.matrix, root, given=given)
        return Sign(matrix, lambda: facts)

    def _numbers(self) -> None:
        """Nonnegative traces, forms and reciprocals may multiply other sums."""
        stock, a = self._stock, self._algebra
        forms = [x for x in self._written("trace", "mul") if (x.rows, x.cols) == (1, 1)]
        numbers = [self._std(x) for x in forms]
        for x in forms:  # the parser does not keep the brackets round factors
            numbers += [a.word(y) for w in self._std(x).terms for y in numbers_in(a, w)]
        self._weigh_columns()
        for letter, (_, p) in self._theory.names("pinv"):
            if (p.rows, p.cols) == (1, 1) and (sign := stock.prove(p, quickly=True)):
                g = a.word(letter)
                if self._theory.is_zero(a.minus(g, a.times(a.adjoint(g), p, g))):
                    stock.add(self._signs.by_law(g, "gram_sum", g, p, g, using=[sign]), True)
        for p in list(dict.fromkeys(numbers))[: 2 * MAX_LENGTHS]:
            if p not in stock.factors and (sign := stock.prove(p, quickly=True)):
                if all(len(numbers_in(a, word)) == 1 for word in p.terms):
                    stock.factors[p] = sign
                for _, family, y in stock.decomposition(p):
                    if not family.factor and y.rows != 1:
                        self._forms.setdefault((family.middle.matrix, y), family.middle)

    def _weigh_columns(self) -> None:
        """Where vᴴv is inverted, so is vᴴPv for a definite P, which may have to be divided by."""
        theory, a = self._theory, self._algebra
        inverted = [x for _, (_, x) in theory.names("pinv")]
        for word in [w for x in inverted if x.rows == x.cols == len(x.terms) == 1 for w in x.terms]:
            if len(word) == 2 and word == adjoint_word(word):
                v = a.word(word[1])
                for p in (x for x in inverted if x in self._stock.known and x.cols == v.rows != 1):
                    theory.introduce([self._signs.value("pinv", a.times(a.adjoint(v), p, v))])
        theory.basis.absorb()

    def of_forms(self) -> None:
        """These bound products of two numbers, so they are stated where the claim has one."""
        theory, a = self._theory, self._algebra
        if self._written("norm"):
            self._norms()
        written = (theory.reduced(self._std(x)) for x in self._written("mul", "power"))
        has_product = any(self._count_compound(word) > 1 for p in written for word in p.terms)
        scaled = (word for _, (_, c, _) in theory.names("scale") for word in c.terms)
        has_product |= any(map(self._count_compound, scaled))
        roots, sums = self._stock.written_roots, self._stock.factors.keys()
        compared = [x for _, (_, x) in theory.names("sqrtm") if roots.intersection(x.terms)]
        adds_roots = any(len(x.terms) > 2 for x in compared)
        # A trace that is compared with a root will be squared.
        others = (a.word(w) for x in compared for w in x.terms if w and w not in roots)
        has_product |= any(x in sums and self._count_compound(*x.terms) for x in others)
        if not (has_product or adds_roots):
            return
        forms = [(p, y) for (_, y), p in self._forms.items()][:MAX_LENGTHS]
        for (p, x), (q, y) in combinations_with_replacement(forms, 2):
            if p.matrix == q.matrix:
                is_plain = p.matrix == a.identity(x.rows)
                for z in dict.fromkeys((y, a.adjoint(y)) if is_plain else (y,)):
                    if (x.rows, x.cols) == (z.rows, z.cols) and theory.reduced(x) != theory.reduced(
                        z
                    ):
                        self._cauchy_schwarz(p, x, z)
        for p, y in forms if has_product else ():
            self._trace_bound(self._signs.congruence(p, y))
            if p.matrix == a.identity(y.rows):
                one = self._signs.identity(y.cols)
                self._trace_bound(self._signs.congruence(one, a.adjoint(y)))

    def _count_compound(self, word: str) -> int:
        """The numbers in it, but for declared ones and reciprocals."""
        kinds = (x[1:] or self._algebra.letters[x].name[0] for x in numbers_in(self._algebra, word))
        return sum(kind not in ("std", "inf", "pinv", "size", "scalar") for kind in kinds)

    def _cauchy_schwarz(self, p: Sign, x: Poly, y: Poly) -> None:
        a = self._algebra
        if self._is_new("cauchy", p.matrix, x, y):
            pairs = ((x, x), (y, y), (x, y))
            xx, yy, xy = (a.trace(a.times(a.adjoint(u), p.matrix, v)) for u, v in pairs)
            excess = a.minus(a.times(xx, yy), a.times(a.adjoint(xy), xy))
            self._state(self._signs.by_law(excess, "cauchy_schwarz", p.matrix, x, y, using=[p]))

    def _trace_bound(self, p: Sign) -> None:
        a, x = self._algebra, p.matrix
        if x.rows == 1:
            return
        excess = a.minus(a.kron(a.trace(x), a.identity(x.rows)), x)
        if self._theory.names("scale"):
            self._theory.introduce([excess])
        self._stock.add(self._signs.by_law(excess, "trace_bound", x, using=[p]))

    def _norms(self) -> None:
        """Split what is under a norm as it is written, and join what is under two."""
        a, reduced = self._algebra, self._theory.reduced
        terms = [x.of(x.tree[1]) for x in self._written("norm")]
        normed = list(dict.fromkeys(map(self._std, terms)))[:MAX_NORMS]
        present = {reduced(a.sum([(c, x)])) for x in normed for c in (1, -1)}
        for x, y in product(normed, repeat=2):
            if x.cols == y.rows and reduced(x, y) in present:
                self._norm_of("product", x, y)
        for x, y, z in product(normed, repeat=3):
            fit = x.cols == y.rows and y.cols == z.rows
            if (
                fit
                and reduced(x, y) not in present
                and reduced(y, z) not in present
                and reduced(x, y, z) in present - {reduced(w) for w in (x, y, z)}
            ):
                self._norm_of("product", x, y)
                self._norm_of("product", a.times(x, y), z)
        for x, y in combinations(normed, 2):
            for z in (y, a.sum([(-1, y)])) if (x.rows, x.cols) == (y.rows, y.cols) else ():
                if reduced(a.plus(x, z)) in present:
                    self._norm_of("sum", x, z)
        for term in terms:
            for name, first, second in self._splits(term, present):
                self._norm_of(name, first, second)

    def _splits(self, x: Term, present: set[Poly]) -> Iterator[tuple[str, Poly, Poly]]:
        """Those that end in matrices whose norms the claim takes."""
        if x.tree[0] == "neg":
            yield from self._splits(x.of(x.tree[1]), present)
        if x.tree[0] not in ("add", "mul") or len(x.tree) < 3:
            return
        first = x.of(x.tree[1])
        rest = x.of((x.tree[0], *x.tree[2:]) if x.tree[3:] else x.tree[2])
        inner = {y.tree: list(self._splits(y, present)) for y in (first, rest)}
        if all(
            inner[y.tree] or self._theory.reduced(self._std(y)) in present for y in (first, rest)
        ):
            yield "sum" if x.tree[0] == "add" else "product", self._std(first), self._std(rest)
            yield from (split for splits in inner.values() for split in splits)

    def _norm_of(self, name: str, x: Poly, y: Poly) -> None:
        a, signs, lemma = self._algebra, self._signs, f"norm-{name}"
        if not self._is_new(name, x, y) or not self._theory.setting.library(lemma):
            return
        join = a.plus if name == "sum" else a.times
        for z in (x, y, join(x, y)):
            self._length(z)
        first, second, whole = (signs.value("norm", z) for z in (x, y, join(x, y)))
        sizes: dict[str, Size] = {"m": x.rows, "n": x.cols}
        sizes |= {"p": y.cols} if name == "product" else {}
        proof = cache(lambda: signs.lemma(lemma, sizes, X=x, Y=y))
        self._state(Sign(a.minus(join(first, second), whole), proof))
