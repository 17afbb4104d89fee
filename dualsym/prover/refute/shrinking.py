"""Make a counterexample smaller and plainer, for as long as it stays one."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, product, takewhile
from math import gcd, lcm

from flint import fmpq

from dualsym.prover.arithmetic.small import Small, eye
from dualsym.prover.instances.evaluation import Instance
from dualsym.prover.kernel.sizes import Size, summands
from dualsym.prover.kernel.trees import Declaration
from dualsym.prover.trees import size_value

MAX_WORK = 500_000


def shrink(
    instance: Instance, declarations: Sequence[Declaration], refutes: Callable[[Instance], bool]
) -> Instance:
    budget = instance.budget
    end = budget.work + MAX_WORK
    while True:
        candidates = chain(_smaller(instance, declarations), _plainer(instance, declarations))
        better = next(filter(refutes, takewhile(lambda _: budget.work < end, candidates)), None)
        if better is None:
            return instance
        instance = better


def _smaller(instance: Instance, declarations: Sequence[Declaration]) -> Iterator[Instance]:
    """Strike out one index of one size, wherever that size occurs."""

    def indices(factor: str) -> list[tuple[str, int]]:
        return [(factor, n) for n in range(size_value(factor, instance.sizes))]

    def selection(size: Size, name: str, index: int) -> Small:
        kept = [
            (name, index) not in place
            for summand in summands(size)
            for place in product(*map(indices, str(summand).split("*")))
        ]
        rows = [n for n, keep in enumerate(kept) if keep]
        return Small.build(len(rows), len(kept), instance.d, lambda r, c: (int(c == rows[r]),))

    for name, length in instance.sizes.items():
        for index in range(length if length > 1 else 0):
            changed = {
                d.name: selection(d.rows, name, index)
                @ instance.matrices[d.name]
                @ selection(d.cols, name, index).adjoint()
                for d in declarations
            }
            yield instance.variant(changed, instance.sizes | {name: length - 1})


def _plainer(instance: Instance, declarations: Sequence[Declaration]) -> Iterator[Instance]:
    matrices = {d.name: instance.matrices[d.name] for d in declarations}
    for change in (
        _signs,
        _pattern,
        _whole,
    ):  # all at once, for matrices that a hypothesis ties together
        changed = {name: change(x) for name, x in matrices.items()}
        if sum(map(_complexity, changed.values())) < sum(map(_complexity, matrices.values())):
            yield instance.variant(changed)
    for name, x in matrices.items():
        for y in _plainer_matrices(x):
            instance.budget.spend(10 + 2 * x.rows * x.cols * x.d)
            if _complexity(y) < _complexity(x):
                yield instance.variant({name: y})


def _plainer_matrices(x: Small) -> Iterator[Small]:
    yield from (eye(x.rows, x.cols, x.d), x.standard())
    yield x.map(lambda r, c, unit, value: 0 if unit else value)
    yield from (_signs(x), _whole(x), -x)
    parts = x.parts()
    for part in parts:
        for n, value in enumerate(part):
            for plain in (0, 1, 2, 3) if value else ():
                part[n] = plain
                yield Small.of(x.rows, x.cols, x.d, *parts)
            part[n] = value


def _signs(x: Small) -> Small:
    return x.map(lambda r, c, unit, value: int(value > 0) - int(value < 0))


def _pattern(x: Small) -> Small:
    return x.map(lambda r, c, unit, value: int(value != 0))


def _whole(x: Small) -> Small:
    """The least multiple with whole components."""
    values = [value for part in x.parts() for value in part if value]
    factor = fmpq(lcm(*(int(v.q) for v in values)), gcd(*(int(v.p) for v in values)) or 1)
    return x.map(lambda r, c, unit, value: value * factor)


def _complexity(x: Small) -> int:
    values = [value for part in x.parts() for value in part if value]
    return sum(len(str(value)) + (abs(value) != 1) + (abs(value) > 2) for value in values)
