"""Diagonal matrices, and dividing entries by the gaps or the sums of their values."""

from ..notation import Term, all_of, given
from ..rejection import require
from ..trees import Tree, operands
from .registry import law


def _square_diagonal(d: Term) -> Tree:
    require(d.rows == d.cols, "the diagonal matrix must be square")
    return d.has("diagonal")


@law
def scaled_rows(d: Term, x: Term) -> Tree:
    """A diagonal factor on the left passes through triangles."""
    parts = ((d @ x)(name).equals(d @ x(name)) for name in ("below", "above"))
    return given([_square_diagonal(d)], *parts)


@law
def block_triangle(x: Term) -> Tree:
    """Where the diagonal blocks are square, triangles are taken block by block."""
    require(x.tree[0] == "block", "the law is about a block matrix")
    width, parts = x.tree[1], []
    for n, y in enumerate(map(x.of, operands(x.tree))):
        row, col = divmod(n, width)
        require(row != col or y.rows == y.cols, "the diagonal blocks must be square")
        parts.append(y("below") if row == col else y if row > col else "0" * y)
    return x("below").equals(x.of(("block", width, *(y.tree for y in parts))))


@law
def strict_triangle(x: Term) -> Tree:
    """A strictly triangular matrix is nilpotent."""
    return all_of(*(given([x.equals(x(name))], x.has("nilpotent")) for name in ("below", "above")))


@law
def separation(d: Term, x: Term) -> Tree:
    """What commutes with a diagonal matrix of distinct complex values is diagonal."""
    premises = [d.has("distinct"), d.has("complex"), x.has("complex"), (d @ x).equals(x @ d)]
    return given(premises, x.has("diagonal"))


@law
def real_separation(d: Term, x: Term) -> Tree:
    """What commutes with a diagonal matrix of distinct real values is diagonal."""
    return given([d.has("distinct"), d.has("real"), (d @ x).equals(x @ d)], x.has("diagonal"))


def _parts(quotient: Term) -> tuple[str, Term, Term, list[Tree]]:
    require(quotient.tree[0] in ("gaps", "sums"), "the law is about gaps and sums")
    name, d, x = quotient.tree[0], *map(quotient.of, quotient.tree[1:])
    return name, d, x, [d.has("standard"), d.has("real"), d.has("diagonal")]


def _undone(name: str, d: Term, k: Term) -> Term:
    """Each entry times its divisor."""
    return k @ d - d @ k if name == "gaps" else k @ d + d @ k


@law
def quotient_rest(quotient: Term) -> Tree:
    """Multiplying by the divisors again misses only the entries whose divisor is zero."""
    name, d, x, premises = _parts(quotient)
    return given(premises, _undone(name, d, x - _undone(name, d, quotient)).vanishes())


@law
def quotient_zero(quotient: Term) -> Tree:
    """An entry whose divisor is zero gives zero."""
    name, d, x, premises = _parts(quotient)
    return given([*premises, _undone(name, d, x).vanishes()], quotient.vanishes())


@law
def quotient_factor(quotient: Term, c: Term) -> Tree:
    """A factor that commutes with the diagonal matrix passes through the division."""
    name, d, x, premises = _parts(quotient)
    moved = (d(name, c @ x).equals(c @ quotient), d(name, x @ c).equals(quotient @ c))
    return all_of(*(given([*premises, (c @ d).equals(d @ c)], equation) for equation in moved))


@law
def quotient_entries(quotient: Term) -> Tree:
    """The divisors are real, and symmetric or skew."""
    name, d, x, _ = _parts(quotient)
    mirrored = d(name, x.H).equals(-quotient.H if name == "gaps" else quotient.H)
    kept = (d(name, x(f)).equals(quotient(f)) for f in ("conj", "below"))
    return all_of(mirrored, *kept)
