"""Powers with natural exponents, by lemmas of the library that induction has proved."""

from collections.abc import Sequence
from itertools import product as pairs

from dualsym.prover.kernel.definitions import unfolded
from dualsym.prover.kernel.meaning import Dual
from dualsym.prover.kernel.notation import Term
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.kernel.trees import Tree
from dualsym.prover.search.tactics.citing import Citing
from dualsym.prover.search.tactics.squares import (
    factors_of,
    inverse_of,
    number_of,
    product,
    square_factors,
)
from dualsym.prover.search.theory import Theory, base_letter

MAX_BASES = 12


class Powers:
    def __init__(self, theory: Theory, citing: Citing) -> None:
        self._theory, self._citing = theory, citing
        self._bases: dict[Tree, dict[Dual, Term]] = {}  # by their exponent

    def advance(self, goals: Sequence[Poly], work: int) -> None:
        theory, citing = self._theory, self._citing
        if not theory.names("raise"):
            return
        spelled = [citing.term(theory.algebra.word(x)) for x, _ in theory.names("raise")]
        for x in (*citing.written("raise"), *(x for x in spelled if x.rows == 1)):
            if not unfolded(x):
                self._note(x.of(x.tree[2]), x.of(x.tree[1]))
        polys = (*goals, *theory.hypotheses)
        used = {x for p in polys for word in p.terms for x in word}
        used |= {x for _, (_, p, _) in theory.names("scale") for x in str(*p.terms)}
        for exponent, bases in list(self._bases.items()):
            p = citing.eye(1).of(exponent)
            for x in list(bases.values()):
                self._take_apart(x, p)
                self._mirror(x, p, used)
            end = theory.budget.work + 4 * work
            for x, y in pairs(list(bases.values())[:MAX_BASES], repeat=2):
                if theory.budget.work < end:
                    self._relate(x, y, p)
        theory.basis.absorb()

    def _note(self, p: Term, *bases: Term) -> None:
        known = self._bases.setdefault(p.tree, {})
        for x in bases:
            known.setdefault(self._citing.value(x), x)

    def _cite(self, lemma: str, p: Term, **values: Term) -> None:
        sizes = {"n": values["A"].rows, "m": values.get("B", values["A"]).rows}
        self._citing.lemma(lemma, sizes if "B" in values else {"n": sizes["n"]}, p=p, **values)

    def _take_apart(self, x: Term, p: Term) -> None:
        theory, citing = self._theory, self._citing
        if citing.holds(x.equals(x.one)):
            self._cite("power-identity", p, A=x)
            return
        if x.rows != 1 and (c := number_of(theory, citing, x)):
            citing.lemma("power-multiple", {"n": x.rows}, c=c, p=p)
            self._note(p, c)
        elif x.tree[0] == "kron" and all(u == v for u, v in map(x.scope.shape, x.tree[1:])):
            a, b = map(x.of, x.tree[1:])
            self._cite("power-kron", p, A=a, B=b)
            self._note(p, a, b)
        elif len(factors := square_factors(x)) > 1:
            for cut in range(1, len(factors)):
                self._multiply(product(*factors[:cut]), product(*factors[cut:]), x, p)
        if p.tree == ("size", x.rows) and theory.names("drazin"):
            citing.law("index_bound", x)
        if citing.value(x).inf.terms:
            self._differentiate(x, p)
        elif self._is_inverted(x, p) and (inverse := inverse_of(theory, citing, x)):
            self._note(p, inverse)
        self._absorb(x, p)

    def _differentiate(self, x: Term, p: Term) -> None:
        self._note(p, x.of(self._theory.spelling.poly(self._citing.value(x).std)))
        if self._citing.holds((x.std @ x.inf).equals(x.inf @ x.std)):
            self._cite("power-derivative", p, A=x)
        elif self._theory.names("re-trace"):
            self._cite("power-trace-derivative", p, A=x, C=x.one)

    def _is_inverted(self, x: Term, p: Term) -> bool:
        (letter,) = self._citing.value(x("raise", p)).std.terms
        return any(letter in word for _, (_, y) in self._theory.names("pinv") for word in y.terms)

    def _mirror(self, x: Term, p: Term, used: set[str]) -> None:
        theory, citing = self._theory, self._citing
        power, bases = citing.value(x("raise", p)).std, self._bases[p.tree]
        if not used.isdisjoint(theory.algebra.adjoint(power).terms) or citing.value(x.H) in bases:
            self._cite("power-adjoint", p, A=x)
            self._note(p, x.H)
        conjugate = theory.algebra.conjugate(power)
        if conjugate != power and base_letter(*conjugate.terms) in theory.alphabet:
            self._cite("power-adjoint", p, A=x("conj"))
            self._cite("power-conjugate", p, A=x)
            self._note(p, x("conj"))

    def _others(self) -> list[Term]:
        """The matrices that a power might pass."""
        citing, one = self._citing, self._citing.eye(1)
        others = [one.of(("matrix", d.name)) for d in self._theory.problem.let]
        others += [
            x for kind in ("pinv", "inv", "drazin", "group", "core") for x in citing.written(kind)
        ]
        others += [
            y for bases in self._bases.values() for x in bases.values() for y in factors_of(x)
        ]
        others += [x for x in citing.written("raise") if not unfolded(x)]
        others += map(citing.term, self._theory.letters())
        return list({citing.value(x): x for x in others if (x.rows, x.cols) != (1, 1)}.values())

    def _relate(self, x: Term, y: Term, p: Term) -> None:
        citing = self._citing
        if x is not y and x.rows == y.rows:
            if citing.holds(x.equals(y)):
                citing.law("same_value", x("raise", p), y("raise", p))
                return
            for z in (x.one, *list(self._bases[p.tree].values())):
                if z.rows == x.rows:
                    self._multiply(x, y, z, p)
        sides = [(x, y), (x, None), (None, x)] if x is y else [(x, y)]
        for z in [*self._others(), *([x] if x is y else [])]:
            for left, right in sides:
                a, b = left or z.one, right or z.H.one
                fits = (a.rows, b.rows) == (z.rows, z.cols)
                if fits and citing.holds((a @ z).equals(z @ b)) and not citing.holds(z.vanishes()):
                    self._cite("power-intertwines", p, A=a, B=b, X=z)
                    self._note(p, a, b)

    def _multiply(self, x: Term, y: Term, z: Term, p: Term) -> None:
        citing = self._citing
        is_trivial = citing.holds(x.equals(x.one)) or citing.holds(y.equals(y.one))
        if not is_trivial and citing.holds(("and", (x @ y).equals(z), (y @ x).equals(z))):
            citing.lemma("power-product", {"n": x.rows}, A=x, B=y, C=z, p=p)
            self._note(p, x, y, z)

    def _absorb(self, x: Term, p: Term) -> None:
        """What a hypothesis says of Xᵖ holds on each Y with Y = ZYX, as then Y = ZᵖYXᵖ."""
        theory, citing = self._theory, self._citing
        (letter,) = citing.value(x("raise", p)).std.terms
        if not any(letter in word for h in theory.hypotheses for word in h.terms):
            return
        if citing.holds(x("raise", p).vanishes()):
            theory.introduce([citing.value(x("drazin")).std])
        for v in [y for y in self._others() if (y.rows, y.cols) == (x.rows, 1)]:
            for c in [y for y in map(citing.term, theory.letters()) if y.rows == y.cols == 1]:
                if citing.holds(v.equals(x @ v @ c)):
                    self._cite("power-absorbs", p, A=x, B=c, X=v)
        others = [y for y in self._others() if (y.rows, y.cols) == (x.rows, x.cols)]
        for y in [y for y in others if y.tree[0] != "raise" and not citing.holds(y.vanishes())]:
            is_normal = y.tree == x.tree and citing.holds(x.has("normal"))
            if is_normal and not citing.value(x).inf.terms:
                theory.introduce([citing.value(x("pinv")).std])
            for z in dict.fromkeys([y.tree, *(z.tree for z in others if y.tree == x.tree)]):
                for a, b in ((x.of(z), x), (x, x.of(z))):
                    if citing.holds(y.equals(a @ y @ b)):
                        self._cite("power-absorbs", p, A=a, B=b, X=y)
