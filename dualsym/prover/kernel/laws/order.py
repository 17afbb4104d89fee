"""Semidefinite matrices, their roots, and the order of numbers."""

from ..grammar import rational
from ..notation import Term, given
from ..rejection import require
from ..trees import Tree
from .registry import law


@law
def root(x: Term) -> Tree:
    """A square root is semidefinite."""
    return x.std("sqrtm").has("semidefinite")


@law
def dual_root(x: Term) -> Tree:
    """A definite matrix has a Hermitian square root."""
    r = x("sqrtm")
    return given([x.has("definite")], (r @ r).equals(x), r.has("hermitian"))


@law
def unique_root(x: Term, r: Term) -> Tree:
    """A standard matrix has at most one semidefinite square root."""
    x, r = x.std, r.std
    return given([r.has("semidefinite"), (r @ r).equals(x)], x("sqrtm").equals(r))


@law
def positive_number(c: Term) -> Tree:
    """A positive multiple of the identity is semidefinite."""
    require(c.tree[0] == "scalar" and rational(c.tree[1]) >= 0, "the number must not be negative")
    return c.has("semidefinite")


@law
def gram_sum(x: Term, *pairs: Term) -> Tree:
    """A sum of congruences of semidefinite matrices is semidefinite.

    The terms after X are P, Y, P, Y, …, and X is to be Σ YᴴPY.
    """
    require(len(pairs) % 2 == 0, "the terms must come in pairs")
    middles, sides = pairs[::2], pairs[1::2]
    terms = [y.H @ p @ y for p, y in zip(middles, sides, strict=True)]
    total = ("0" * x)("add", *terms) if terms else "0" * x
    return given(
        [*(p.has("semidefinite") for p in middles), x.equals(total)], x.has("semidefinite")
    )


@law
def trace_sign(x: Term) -> Tree:
    """A semidefinite matrix has a nonnegative trace."""
    return given([x.has("semidefinite")], x("trace").has("semidefinite"))


@law
def kron_sign(x: Term, y: Term) -> Tree:
    """A Kronecker product of semidefinite matrices is semidefinite, if their entries commute."""
    return _product_sign(x, y, x("kron", y))


@law
def hadamard_sign(x: Term, y: Term) -> Tree:
    """So is their Hadamard product (Schur's theorem)."""
    return _product_sign(x, y, x("hadamard", y))


def _product_sign(x: Term, y: Term, product: Term) -> Tree:
    signs = [x.has("semidefinite"), y.has("semidefinite")]
    # A Hermitian number is real.
    commuting = [] if 1 in (x.rows, y.rows) else [x.has("complex"), y.has("complex")]
    return given([*signs, *commuting], product.has("semidefinite"))
