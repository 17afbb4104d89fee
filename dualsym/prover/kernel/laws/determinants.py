"""Determinants, whose entries commute since there are none over ℍ, and the index of a matrix."""

from functools import reduce
from itertools import combinations, permutations

from ..notation import Term, all_of, given
from ..rejection import require
from ..trees import Tree, operands
from .registry import law

MAX_EXPANDED = 5


def _by_factors(x: Term) -> Term:
    factors = operands(x.tree) if x.tree[0] == "mul" else [x.tree]
    return reduce(Term.__matmul__, (x.of(factor)("det") for factor in factors))


def _to_size(c: Term, x: Term) -> Term:
    return c("raise", x.of(("size", x.rows)))


@law
def det_product(x: Term, y: Term) -> Tree:
    """Equal products of square matrices have equal products of determinants."""
    return given([x.equals(y)], _by_factors(x).equals(_by_factors(y)))


@law
def det_multiple(c: Term, x: Term) -> Tree:
    """The determinant of cI is cⁿ."""
    return x.of(("scale", c.tree, x.rows))("det").equals(_to_size(c, x))


@law
def det_identity(x: Term) -> Tree:
    """The determinant of I + εX is 1 + ε tr X, and that of 0 is 0."""
    trace = x("trace")
    near_one = (x.one + "eps" * x)("det").equals(trace.one + "eps" * trace)
    return all_of(near_one, ("0" * x)("det").vanishes())


@law
def det_transpose(x: Term) -> Tree:
    """Transposing keeps the determinant."""
    return x("T")("det").equals(x("det"))


@law
def det_adjoint(x: Term) -> Tree:
    """The adjoint has the conjugate determinant."""
    return x.H("det").equals(x("det").H)


@law
def det_invertible(x: Term) -> Tree:
    """A matrix is invertible if its determinant is."""
    return given([x("det").has("invertible")], x.has("invertible"))


@law
def det_triangle(x: Term) -> Tree:
    """A triangular matrix has the determinant of its diagonal."""
    same = x("det").equals(x("diag")("det"))
    return all_of(given([x.has("lower")], same), given([x.has("upper")], same))


@law
def det_unipotent(x: Term) -> Tree:
    """The determinant of I + N is 1, for a standard nilpotent N."""
    det = (x.one + x.std)("det")
    return given([x.has("nilpotent")], det.equals(det.one))


def _blocks(x: Term) -> list[list[Term]]:
    require(x.tree[0] == "block", "the law is about a block matrix")
    width, blocks = x.tree[1], list(map(x.of, operands(x.tree)))
    require(len(blocks) == width**2 > 1, "there must be as many block rows as block columns")
    return [blocks[n : n + width] for n in range(0, len(blocks), width)]


@law
def det_blocks(x: Term) -> Tree:
    """A block triangular matrix has the product of the determinants of its diagonal blocks."""
    (corner, *beside), *rows = _blocks(x)
    rest = x.of(("block", len(rows), *(y.tree for row in rows for y in row[1:])))
    same = x("det").equals(corner("det") @ rest("det"))
    zeros = (beside, [row[0] for row in rows])
    return all_of(*(given([y.vanishes() for y in side], same) for side in zeros))


def commuting_expansions(a: Term, b: Term, c: Term, d: Term) -> list[tuple[Tree, Term]]:
    return [
        ((a @ c).equals(c @ a), a @ d - c @ b),
        ((a @ b).equals(b @ a), d @ a - c @ b),
        ((b @ d).equals(d @ b), d @ a - b @ c),
        ((c @ d).equals(d @ c), a @ d - b @ c),
    ]


@law
def det_commuting(x: Term) -> Tree:
    """Four square blocks expand as numbers do, if two neighbours commute (Silvester's theorem)."""
    blocks = [y for row in _blocks(x) for y in row]
    require(len(blocks) == 4, "the law is about four blocks")
    ways = commuting_expansions(*blocks)
    return all_of(*(given([premise], x("det").equals(y("det"))) for premise, y in ways))


@law
def det_kron(x: Term, y: Term) -> Tree:
    """The determinant of X ⊗ Y is det(X)ⁿ det(Y)ᵐ, for X of size m and Y of size n."""
    return x("kron", y)("det").equals(_to_size(x("det"), y) @ _to_size(y("det"), x))


@law
def det_expansion(x: Term) -> Tree:
    """Leibniz's formula."""
    require(x.rows in range(1, MAX_EXPANDED + 1), "the size must be a small number")
    places = range(int(x.rows))
    units = [
        x.of(("block", 1, *(("eye" if j == k else "zero", 1, 1) for j in places))) for k in places
    ]
    terms = []
    for order in permutations(places):
        product = reduce(Term.__matmul__, (units[j].H @ x @ units[order[j]] for j in places))
        terms.append(-product if sum(j > k for j, k in combinations(order, 2)) % 2 else product)
    return x("det").equals(reduce(Term.__add__, terms))


@law
def index_bound(x: Term) -> Tree:
    """The index of a standard matrix is at most its size."""
    power = _to_size(x.std, x)
    return (power @ x.std("drazin") @ x.std).equals(power)
