"""Kronecker and Hadamard products, and vec. The multiple cX is the Kronecker product c ⊗ X."""

from ..notation import Term, all_of, given
from ..rejection import require
from ..trees import Tree, operands
from .registry import law


def _if_entries_commute(x: Term, y: Term, conclusion: Tree) -> Tree:
    if x.scope.field != "quaternion":
        return conclusion
    ways = ([x.has("complex"), y.has("complex")], [x.has("real")], [y.has("real")])
    return all_of(*(given(premises, conclusion) for premises in ways))


@law
def interchange(x: Term, y: Term) -> Tree:
    """The sides of a Kronecker product act in either order, if their entries commute."""
    return _if_entries_commute(x, y, x("kron", y).equals(x.one("kron", y) @ x("kron", y.H.one)))


@law
def central(c: Term, x: Term) -> Tree:
    """A Hermitian number is real, so it commutes with every matrix."""
    left, right = (c.of(("scale", c.tree, n)) for n in (x.rows, x.cols))
    return given([c.has("hermitian")], (left @ x).equals(x @ right), left.has("hermitian"))


def _repeated(before: Term, x: Term, after: Term) -> Term:
    """I ⊗ X ⊗ I, with identities of as many rows as the outer terms."""
    return before.one("kron", x)("kron", after.one)


@law
def repeated_product(before: Term, x: Term, y: Term, after: Term) -> Tree:
    """Kronecker products with identities keep products."""
    first, second, both = (_repeated(before, z, after) for z in (x, y, x @ y))
    return (first @ second).equals(both)


@law
def repeated_conjugate(before: Term, x: Term, after: Term) -> Tree:
    """Kronecker products with identities keep conjugates."""
    return _repeated(before, x, after)("conj").equals(_repeated(before, x("conj"), after))


@law
def repeated_zero(before: Term, x: Term, after: Term) -> Tree:
    """Kronecker products with identities keep equations."""
    return given([x.vanishes()], _repeated(before, x, after).vanishes())


@law
def repeated_cancel(before: Term, x: Term, after: Term) -> Tree:
    """A matrix vanishes if its Kronecker product with identities does."""
    return given([_repeated(before, x, after).vanishes()], x.vanishes())


@law
def kron_trace(x: Term, y: Term) -> Tree:
    """The trace of a Kronecker product is the product of the traces."""
    return x("kron", y)("trace").equals(x("trace") @ y("trace"))


@law
def kron_lower(x: Term, y: Term) -> Tree:
    """A Kronecker product of lower matrices is lower, if the second is square."""
    require(y.rows == y.cols, "the second matrix must be square")
    return given([x.has("lower"), y.has("lower")], x("kron", y).has("lower"))


@law
def kron_diagonal(x: Term, y: Term) -> Tree:
    """The diagonal of a Kronecker product of square matrices is that of their diagonals."""
    require(x.rows == x.cols and y.rows == y.cols, "the matrices must be square")
    return x("kron", y)("diag").equals(x("diag")("kron", y("diag")))


@law
def kron_blocks(x: Term, y: Term) -> Tree:
    """A Kronecker product is taken block by block of its left side."""
    require(x.tree[0] == "block", "the law is about a block matrix")
    blocks = (("kron", block, y.tree) for block in operands(x.tree))
    return x("kron", y).equals(x.of((*x.tree[:2], *blocks)))


@law
def hadamard_blocks(x: Term, y: Term) -> Tree:
    """A Hadamard product is taken block by block."""
    is_alike = x.tree[0] == "block" and x.tree[:2] == y.tree[:2] and len(x.tree) == len(y.tree)
    require(is_alike, "the law is about block matrices of one layout")
    blocks = (("hadamard", u, v) for u, v in zip(operands(x.tree), operands(y.tree), strict=True))
    return x("hadamard", y).equals(x.of((*x.tree[:2], *blocks)))


@law
def vec_left(a: Term, x: Term) -> Tree:
    """A factor on the left acts on each column."""
    return (a @ x)("vec").equals(x.H.one("kron", a) @ x("vec"))


@law
def vec_right(x: Term, b: Term) -> Tree:
    """A factor on the right combines the columns, if the entries commute."""
    return _if_entries_commute(x, b, (x @ b)("vec").equals(b("T")("kron", x.one) @ x("vec")))


@law
def vec_inner(x: Term, y: Term) -> Tree:
    """Stacking the columns keeps inner products."""
    return (x("vec").H @ y("vec")).equals((x.H @ y)("trace"))


@law
def vec_entries(x: Term) -> Tree:
    """Stacking the columns only moves the entries."""
    kept = x("vec")("conj").equals(x("conj")("vec"))
    return all_of(kept, given([x("vec").vanishes()], x.vanishes()))


@law
def hadamard_order(x: Term, y: Term) -> Tree:
    """The Hadamard product commutes if the entries do."""
    return _if_entries_commute(x, y, x("hadamard", y).equals(y("hadamard", x)))


@law
def hadamard_grouping(x: Term, y: Term, z: Term) -> Tree:
    """The Hadamard product is associative."""
    return x("hadamard", y)("hadamard", z).equals(x("hadamard", y("hadamard", z)))


@law
def hadamard_adjoint(x: Term, y: Term) -> Tree:
    """The adjoint of a Hadamard product is that of the adjoints, in the other order."""
    return x("hadamard", y).H.equals(y.H("hadamard", x.H))


@law
def hadamard_transpose(x: Term, y: Term) -> Tree:
    """The transpose of a Hadamard product is that of the transposes."""
    return x("hadamard", y)("T").equals(x("T")("hadamard", y("T")))


@law
def hadamard_places(x: Term, y: Term) -> Tree:
    """The Hadamard product is taken place by place."""
    product = x("hadamard", y)
    return all_of(
        product("below").equals(x("below")("hadamard", y)),
        product("below").equals(x("hadamard", y("below"))),
        product("vec").equals(x("vec")("hadamard", y("vec"))),
    )


@law
def hadamard_identity(x: Term) -> Tree:
    """The Hadamard product with the identity is the diagonal."""
    one = x.of(("eye", x.rows, x.cols))
    return all_of(one("hadamard", x).equals(x("diag")), x("hadamard", one).equals(x("diag")))


@law
def hadamard_rows(d: Term, x: Term, y: Term) -> Tree:
    """A diagonal factor on the left passes through a Hadamard product."""
    require(d.rows == d.cols, "the diagonal matrix must be square")
    return given([d.has("diagonal")], (d @ x)("hadamard", y).equals(d @ x("hadamard", y)))


@law
def hadamard_mixed(a: Term, b: Term, c: Term, d: Term) -> Tree:
    """A Hadamard product of Kronecker products is taken side by side, if the entries commute."""
    mixed = a("kron", b)("hadamard", c("kron", d))
    return _if_entries_commute(b, c, mixed.equals(a("hadamard", c)("kron", b("hadamard", d))))
