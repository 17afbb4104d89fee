"""The algebra of the Hadamard product."""

from collections.abc import Sequence

from dualsym.prover.kernel.free import adjoint_word
from dualsym.prover.kernel.notation import Term
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.search.tactics.citing import Citing
from dualsym.prover.search.theory import Theory, base_letter


class Hadamard:
    def __init__(self, theory: Theory, citing: Citing) -> None:
        self._theory, self._citing, self._algebra = theory, citing, theory.algebra

    def advance(self, goals: Sequence[Poly], work: int) -> None:
        theory, citing = self._theory, self._citing
        if not theory.names("hadamard"):
            return
        for term in citing.written("hadamard"):
            x, y = term.tree[1:]
            if x[0] == y[0] == "kron":
                self._mix(*map(term.of, (*x[1:], *y[1:])))
            if x[0] == y[0] == "block":
                citing.law("hadamard_blocks", term.of(x), term.of(y))
        placed = [name[1] for _, name in theory.names("below")]
        placed += [str(*name[1].terms) for _, name in theory.names("vec")]
        end = theory.budget.work + 2 * work
        for letter, (_, x, y) in theory.names("hadamard"):
            if theory.budget.work < end:
                self._rearrange(x, y)
                self._take_out_factors(x, y)
                if letter in placed or adjoint_word(letter) in placed:
                    self._split(x, y)
        theory.basis.absorb()

    def _rearrange(self, x: Poly, y: Poly) -> None:
        theory, a, citing = self._theory, self._algebra, self._citing
        citing.law("hadamard_order", x, y)
        citing.law("hadamard_adjoint", x, y)
        if theory.names("conj"):
            citing.law("hadamard_transpose", x, y)
        if (rests := (theory.reduced(x), theory.reduced(y))) != (x, y):
            u, v = (citing.term(p)("hadamard", citing.term(q)) for p, q in ((x, y), rests))
            citing.law("same_value", u, v)
        if inner := self._operands(x):
            citing.law("hadamard_grouping", *inner, y)
        if inner := self._operands(y):
            citing.law("hadamard_grouping", x, *inner)
        one = a.eye(x.rows, x.cols)
        if one in (x, y):
            citing.law("hadamard_identity", y if x == one else x)

    def _operands(self, x: Poly) -> tuple[Poly, ...]:
        (word,) = x.terms
        if len(word) != 1 or word != base_letter(word):
            return ()
        kind, *operands = self._algebra.letters[word].name
        return tuple(operands) if kind == "hadamard" else ()

    def _take_out_factors(self, x: Poly, y: Poly) -> None:
        a, citing = self._algebra, self._citing
        (word,), (other,) = x.terms, y.terms
        first = a.word(word[0]) if word else None
        if first and first.rows == first.cols:
            rest = a.word(word[1:]) if word[1:] else a.identity(x.cols)
            citing.law("hadamard_rows", first, rest, y)
        columns, others = (
            [n for n, letter in enumerate(w[:-1], 1) if a.letters[letter].cols == 1]
            for w in (word, other)
        )
        if columns and others:  # an outer product is a Kronecker product
            m, n = columns[0], others[0]
            halves = (word[:m], word[m:], other[:n], other[n:])
            self._mix(*(citing.term(a.word(half)) for half in halves))

    def _mix(self, a: Term, b: Term, c: Term, d: Term) -> None:
        if (a.rows, a.cols, b.rows, b.cols) == (c.rows, c.cols, d.rows, d.cols):
            self._citing.law("hadamard_mixed", a, b, c, d)

    def _split(self, x: Poly, y: Poly) -> None:
        citing = self._citing
        u, v = citing.term(x), citing.term(y)
        if "below" not in (u.tree[0], v.tree[0]):
            citing.law("hadamard_places", u, v)
            citing.law("hadamard_places", v.H, u.H)
            if x.rows == x.cols:
                citing.law("hadamard_rows", u("diag"), u.one, v)
