"""Traces. Multiplying out has turned their words already, as far as the fields allow."""

from ..notation import Term, all_of, given
from ..rejection import require
from ..trees import Tree
from .registry import law


@law
def trace_transpose(x: Term) -> Tree:
    """Transposing keeps the trace."""
    return x("T")("trace").equals(x("trace"))


@law
def trace_turn(x: Term, y: Term) -> Tree:
    """A real factor may move to the other end of a trace."""
    return given([x.has("real")], (x @ y)("trace").equals((y @ x)("trace")))


@law
def trace_multiple(c: Term, x: Term) -> Tree:
    """A number comes out of a trace on its own side."""
    multiple, trace = x.of(("scale", c.tree, x.rows)), x("trace")
    return all_of(
        (multiple @ x)("trace").equals(c @ trace), (x @ multiple)("trace").equals(trace @ c)
    )


@law
def trace_weights(weighted: Term, y: Term) -> Tree:
    """Under a trace, weights on the entries of one factor may go, transposed, to the other."""
    name, *operands = weighted.tree
    require(name in ("below", "gaps", "sums", "hadamard"), "the operator does not weight entries")
    first, last = y.of(operands[0]), y.of(operands[-1])
    if name == "hadamard":
        return (weighted @ y)("trace").equals((first @ last("T")(name, y))("trace"))
    moved = y("above") if name == "below" else first(name, -y if name == "gaps" else y)
    pairs = ((weighted @ y, last @ moved), (y @ weighted, moved @ last))
    return all_of(*(u("trace").equals(v("trace")) for u, v in pairs))


@law
def trace_nilpotent(x: Term) -> Tree:
    """The trace of a standard nilpotent matrix has no real part, and over ℂ it is zero."""
    trace = x.std("trace")
    if_complex = given([x.has("nilpotent"), x.has("complex")], trace.vanishes())
    return all_of(if_complex, given([x.has("nilpotent")], trace("re").vanishes()))


@law
def no_length(x: Term, *others: Term) -> Tree:
    """A standard matrix vanishes if the squares of its entries and of others add up to zero."""
    first, *rest = ((y.std.H @ y.std)("trace") for y in (x, *others))
    return given([sum(rest, first).vanishes()], x.std.vanishes())


@law
def some_length(x: Term) -> Tree:
    """A standard matrix is zero, or the squares of its entries have an invertible sum."""
    return ("or", x.std.vanishes(), (x.std.H @ x.std)("trace").has("invertible"))


@law
def size_inverse(x: Term) -> Tree:
    """No size is zero."""
    return x.one("trace").has("invertible")
