"""Infer the sizes of I, 0 and scalars by unification."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from dualsym.prover.kernel.polynomials import Size, total_size
from dualsym.prover.language.nodes import MAX_NESTING, MAX_SIZE, ClaimError


@dataclass(eq=False)
class OpenSize:
    """A size that is not known yet."""

    value: "Extent | None" = None


@dataclass(frozen=True)
class SizeSum:
    """The size of a block matrix."""

    parts: tuple["Extent", ...]


Extent = Size | OpenSize | SizeSum


def from_size(size: Size) -> Extent:
    if isinstance(size, int) or "+" not in size:
        return size
    return SizeSum(tuple(int(part) if part.isdecimal() else part for part in size.split("+")))


def summands(extent: Extent) -> list[Size | OpenSize]:
    """What is known of a size, as a sum. Numbers are added up as the kernel adds them."""
    visits = count()

    def flatten(extent: Extent, depth: int) -> list[Size | OpenSize]:
        while isinstance(extent, OpenSize) and extent.value is not None:
            extent = extent.value
        if depth > MAX_NESTING or next(visits) > 2 * MAX_SIZE:
            raise ClaimError("a block matrix has too many blocks, or they nest too deeply")
        if not isinstance(extent, SizeSum):
            return [extent]
        parts = [summand for part in extent.parts for summand in flatten(part, depth + 1)]
        numbers = [part for part in parts if isinstance(part, int)]
        return [sum(numbers)] if len(numbers) == len(parts) else parts

    return flatten(extent, 0)


def unify(first: Extent, second: Extent) -> bool:
    """Make two sizes equal, if that can be done."""
    left, right = sorted((summands(first), summands(second)), key=len)
    if left == right:
        return True
    for one, other in ((left, right), (right, left)):
        if len(one) == 1 and isinstance(one[0], OpenSize):
            if one[0] in other:
                return False
            one[0].value = other[0] if len(other) == 1 else SizeSum(tuple(other))
            return True
    if len(left) == len(right):
        return len(left) > 1 and all(map(unify, left, right))
    unknown = [part for part in right if not isinstance(part, int)]
    if len(left) == 1 and isinstance(left[0], int) and len(unknown) == 1:
        rest = left[0] - sum(part for part in right if isinstance(part, int))
        return rest > 0 and unify(unknown[0], rest)
    return False


def describe(extent: Extent) -> str:
    return "+".join("?" if isinstance(part, OpenSize) else str(part) for part in summands(extent))


def settle(extent: Extent, unused_names: Iterator[str]) -> Size:
    """The final size. One that nothing constrains gets a name, and so stands for every size."""
    for part in summands(extent):
        if isinstance(part, OpenSize) and part.value is None:
            part.value = next(unused_names)
    return total_size([part for part in summands(extent) if not isinstance(part, OpenSize)])
