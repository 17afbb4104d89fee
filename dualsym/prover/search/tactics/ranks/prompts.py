"""Put to the theory what its other tactics must know of, before they can help with ranks."""

from collections.abc import Iterator, Sequence

from dualsym.prover.kernel.meaning import standard_pinv
from dualsym.prover.kernel.polynomials import Poly
from dualsym.prover.search.tactics.cancellation import MAX_ROOT_TERMS, cancel
from dualsym.prover.search.theory import Theory


def invert_factors(theory: Theory, stated: Sequence[Poly]) -> None:
    """A multiple of the identity, or a triangle, is found invertible only if that is asked."""
    a = theory.algebra
    for letter in dict.fromkeys(x for p in stated for word in p.terms for x in word):
        name, rows, cols, _ = a.letters[letter]
        if name[0] == "scale":
            names = [a.letters[x].name for word in name[1].terms for x in word]
            is_inverse = [x[0] for x in names] == ["pinv"]
            c = names[0][1] if is_inverse else standard_pinv(a, name[1])
            spell = theory.spelling.poly
            theory.introduce([c])
            theory.basis.absorb()
            theory.lemma("multiples-invert", {"n": rows}, c=spell(name[1]), d=spell(c))
        elif name[0] == "std" and rows == cols and theory.names("below"):
            theory.introduce([standard_pinv(a, a.word(letter))])


def split_grams(theory: Theory, matrices: Sequence[Poly]) -> None:
    """If X = Σ YᴴWY with each W semidefinite, then each √W·Y vanishes on the kernel of X."""
    a = theory.algebra
    named = theory.names("sqrtm")
    roots = {name[1]: a.word(x) for x, name in named if name[1].terms and name[1].rows != 1}
    for w in roots:
        theory.law("root", theory.spelling.poly(w))
    theory.basis.absorb()
    for x in matrices if roots else ():
        is_small = x.rows == x.cols and len(x.terms) <= MAX_ROOT_TERMS
        if is_small and theory.is_zero(a.minus(x, a.adjoint(x))):
            halves = [y for word in x.terms if word for y in _halves(theory, word, roots)]
            null = a.minus(a.identity(x.cols), a.times(standard_pinv(a, x), x))
            theory.introduce([null] * bool(halves))
            theory.basis.absorb()
            killed = [a.times(y, null) for y in halves]
            for y in killed:
                if not theory.is_zero(y) and cancel(theory, y, [z for z in killed if z is not y]):
                    theory.basis.absorb()


def _halves(theory: Theory, word: str, roots: dict[Poly, Poly]) -> Iterator[Poly]:
    """A Y with YᴴY equal to the word. A root may stand for the middle letter or its inverse."""
    a, middle = theory.algebra, len(word) // 2
    tail = a.word(word[middle:])
    rest = Poly(a.letters[word[middle]].cols, tail.cols, {word[middle + 1 :]: 1})
    options = [
        tail,
        *(a.times(r, y) for r in roots.values() for y in (rest, tail) if r.cols == y.rows),
    ]
    for y in options:
        if theory.is_zero(a.minus(a.times(a.adjoint(y), y), a.word(word))):
            yield y
            return


def reach_cores(theory: Theory, stated: Sequence[Poly]) -> None:
    """Where XY has the range of Y, that range lies in the range of every power of X."""
    a, spell = theory.algebra, theory.spelling.poly
    for _, (_, x) in theory.names("drazin"):
        for y in (y for y in stated if y.rows == x.cols):
            if (longer := a.times(x, y)) in stated:
                z = a.times(standard_pinv(a, longer), y)
                theory.law("core_range", spell(x), spell(y), spell(z))
