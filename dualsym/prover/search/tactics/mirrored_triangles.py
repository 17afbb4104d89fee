"""A goal that has a triangle of X beside its transpose often says that diag X is symmetric."""

from collections.abc import Sequence

from dualsym.prover.kernel.free import adjoint_word
from dualsym.prover.kernel.polynomials import REAL, Poly
from dualsym.prover.search.theory import Theory


def transpose_diagonals(theory: Theory, goals: Sequence[Poly]) -> None:
    a = theory.algebra
    for goal in goals if theory.names("below") else ():
        letters = dict.fromkeys(x for word in theory.reduced(goal).terms for x in word)
        for letter in [x for x in letters if a.letters[x].name[0] == "below"]:
            x = a.word(a.letters[letter].name[1])
            if adjoint_word(letter) in letters and x.rows == x.cols and a.field(x) == REAL:
                theory.infer("diagonal_transpose", a.minus(x, theory.rules.off_diagonal(x)))
