"""An equation of traces that is linear in a free matrix G says that a matrix M is zero.

M is the gradient, in Re tr GᴴM. This turns a reverse rule of differentiation into a forward one.
"""

from collections.abc import Iterator

from dualsym.prover.kernel.logic import Sequent
from dualsym.prover.kernel.notation import Term, all_of, conjuncts
from dualsym.prover.kernel.trees import Tree, leaves, operands, subtrees
from dualsym.prover.search.deduction import Deduction
from dualsym.prover.search.problem import Attempt, Steps
from dualsym.prover.search.scheduling import first_of

LEAD = 1_000_000  # of work, before the goal is also tried as it stands
_OWN_ADJOINTS = ("neg", "H", "T", "conj", "re", "tril", "triu", "below", "above", "diag")
_WEIGHTS = ("tril", "triu", "below", "above", "diag", "gaps", "sums")
_PROJECTIONS = {"lower": "tril", "upper": "triu", "diagonal": "diag", "real": "re"}
_MIRRORS = {
    "hermitian": ("H", 1), "skew-hermitian": ("H", -1),
    "symmetric": ("T", 1), "skew-symmetric": ("T", -1),
}  # fmt: skip


class _NotLinear(Exception):
    pass


def _gradient(x: Term, y: Term, name: str) -> list[Term]:
    """The terms of M, where Re tr YᴴX = Re tr GᴴM for the G of this name."""
    operator, parts = x.tree[0], list(map(x.of, operands(x.tree)))
    places = [n for n, part in enumerate(parts) if name in leaves("matrix", part.tree)]
    if operator == "matrix":
        return [y]
    if operator == "add":
        return [term for n in places for term in _gradient(parts[n], y, name)]
    if len(places) != 1:
        raise _NotLinear
    (place,) = places
    if operator == "mul":
        factors = [*(z.H for z in parts[:place][::-1]), y, *(z.H for z in parts[:place:-1])]
        y = factors[0]("mul", *factors[1:])
    elif operator in _OWN_ADJOINTS:
        y = y(operator)
    elif operator in ("gaps", "sums") and place == 1:
        y = parts[0](operator, y)
    elif operator == "trace":
        y = y.of(("scale", y.tree, parts[0].rows))
    elif operator == "scale":
        y = y("trace")
    else:
        raise _NotLinear
    return _gradient(parts[place], y, name)


def _projected(m: Term, properties: list[str]) -> Term:
    """The part of M that a G with these properties sees."""
    for name in properties:
        if name in _PROJECTIONS:
            m = m(_PROJECTIONS[name])
        elif name in _MIRRORS:
            mirror, sign = _MIRRORS[name]
            m = m + m(mirror) if sign > 0 else m - m(mirror)
        elif name != "standard":
            raise _NotLinear
    return m


def pair(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    """Without triangles and gaps under the traces, algebra does this as quickly."""
    nodes = {x[0] for x in subtrees(s.goal)}
    if "paired" in d.spent or "trace" not in nodes or nodes.isdisjoint(_WEIGHTS):
        return
    if s.goal[0] != "=" or s.scope.shape(s.goal[1]) != (1, 1):
        return
    difference = Term(s.goal[1], s.scope) - Term(s.goal[2], s.scope)
    zeros, properties, laws = [], [], []
    for name in sorted(leaves("matrix", s.goal)):
        about = [x for x in s.known if name in leaves("matrix", x)]
        is_free = all(x[1:] == (("matrix", name),) for x in about)
        try:
            if is_free and not s.scope.may_be_dual(("matrix", name)):
                first, *rest = _gradient(difference, difference.one, name)
                g, m = first.of(("matrix", name)), sum(rest, first)
                zeros.append(_projected(m, [x[0] for x in about]).vanishes())
                properties += about
                if any(x[0] in ("lower", "upper", "diagonal") for x in about):
                    pairs = ((m("below").tree, g.H.tree), (m.H("below").tree, g.tree))
                    laws += [("law", "trace_weights", terms) for terms in pairs]
        except _NotLinear:
            continue
    if zeros:
        d = d.having_tried("paired")
        attempt = _pair(d, s, all_of(*zeros), properties, laws)
        yield first_of(d.budget, attempt, d.prove(s), wait=LEAD)


def _pair(d: Deduction, s: Sequent, zeros: Tree, properties: list[Tree], laws: Steps) -> Attempt:
    first = yield from d.prove(s.showing(zeros))
    alone = Sequent(s.scope, (*properties, *conjuncts(zeros)), s.goal)
    rest = (yield from d.algebra(d.after(alone, *laws))) if first else None
    return [("have", zeros), *first, *laws, *rest] if first and rest else None
