"""Show that several conditions are equivalent, by whichever implications come first."""

from collections.abc import Iterable, Iterator
from itertools import permutations

from dualsym.prover.kernel.logic import Sequent
from dualsym.prover.kernel.notation import conjuncts
from dualsym.prover.kernel.trees import Tree
from dualsym.prover.search.deduction import Deduction
from dualsym.prover.search.problem import Attempt, Steps
from dualsym.prover.search.scheduling import Turns

Edge = tuple[Tree, Tree]

DETOUR = 60_000  # of work, before implications that the claim does not list are tried


def connect(d: Deduction, s: Sequent) -> Iterator[Attempt]:
    parts = s.goal[1:] if s.goal[0] == "and" else ()
    edges = [(x[1], x[2]) for x in parts if x[0] == "implies"]
    if len(parts) == len(edges) > 2 and all(_path(edges, q, p) is not None for p, q in edges):
        yield _connect(d, s, edges)


def _path(edges: Iterable[Edge], start: Tree, end: Tree) -> list[Edge] | None:
    paths: dict[Tree, list[Edge]] = {start: []}
    queue = [start]
    for node in queue:
        for p, q in edges:
            if p == node and q not in paths:
                paths[q] = [*paths[p], (p, q)]
                queue.append(q)
    return paths.get(end)


def _is_equations(formula: Tree) -> bool:
    return all(x[0] == "=" for x in conjuncts(formula))


def _connect(d: Deduction, s: Sequent, wanted: list[Edge]) -> Attempt:
    turns: Turns[Edge, Steps] = Turns(d.budget)
    others = [x for x in permutations(dict.fromkeys(p for p, _ in wanted), 2) if x not in wanted]
    for edge in (*wanted, *others):
        attempt = d.prove(s.showing(("implies", *edge)))
        # An equation is the easiest thing both to use and to reach.
        is_hard = all(x[0] == "exists" for x in edge)
        is_likely = edge in wanted or any(map(_is_equations, edge))
        turns.add(
            edge,
            attempt,
            0 if is_likely or is_hard else DETOUR,
            1 if is_likely and not is_hard else 0.25,
        )
    proofs: dict[Edge, Steps] = {}
    while not all(_path(proofs, *edge) is not None for edge in wanted):
        if not turns.running:
            return None
        edge, steps = turns.turn() or (wanted[0], None)
        if steps:
            proofs[edge] = steps
            for known in [x for x in (*wanted, *others) if _path(proofs, *x) is not None]:
                turns.running.pop(known, None)
                d.reach(s.showing(("implies", *known)))
        yield
    paths = [_path(proofs, *edge) or [] for edge in wanted]
    used = [edge for edge in proofs if any(edge in path for path in paths)]
    steps = [x for edge in used for x in (("have", ("implies", *edge)), *proofs[edge])]
    for edge, path in zip(wanted, paths, strict=True):
        if edge not in used:
            links = (x for link in path for x in (("conclude", ("implies", *link)), ("known",)))
            steps += [("have", ("implies", *edge)), ("suppose",), *links, ("known",)]
    return [*steps, ("known",)]
