"""Named inverses."""

from ..definitions import INVERSES
from ..notation import Term, all_of, given
from ..rejection import require
from ..trees import Tree
from .registry import law


@law
def unique_inverse(inverse: Term, g: Term) -> Tree:
    """What satisfies the equations of an inverse is that inverse."""
    require(inverse.tree[0] in INVERSES, "the law is about pinv, group and core")
    name, x = inverse.tree
    return given(INVERSES[name](inverse.of(x), g), (f"has-{name}", x), inverse.equals(g))


@law
def drazin(x: Term) -> Tree:
    """The Drazin equations."""
    g = x("drazin")
    return all_of((g @ x @ g).equals(g), (x @ g).equals(g @ x))


@law
def core_range(x: Term, y: Term, z: Term) -> Tree:
    """What lies in the range of every power of a matrix is fixed by its Drazin projector.

    Y = XYZ gives Y = XᵖYZᵖ, and (I − XXᴰ)Xᵖ = 0 for a large p.
    """
    return given([y.equals(x @ y @ z)], y.equals(x @ x("drazin") @ y))


@law
def core_corange(x: Term, y: Term, z: Term) -> Tree:
    """What lies in the row space of every power of a matrix is fixed by its Drazin projector."""
    return given([y.equals(z @ y @ x)], y.equals(y @ x @ x("drazin")))


@law
def division(c: Term) -> Tree:
    """A standard number is zero or invertible."""
    require((c.rows, c.cols) == (1, 1), "the law is about a number")
    return ("or", c.std.vanishes(), c.std.has("invertible"))
