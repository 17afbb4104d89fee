"""Sizes. Two that are written alike are equal; two that are not may still be."""

import re
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import product
from math import prod

from .rejection import limit

Size = int | str  # a number, a name, or a sum of products such as "m*n+1"; always at least 1

NAME = r"[^\W\d]\w{0,63}"
MAX_SUMMANDS = 1000
MAX_NUMBER = 10**9 - 1
_SUMMAND = rf"({NAME}(\*{NAME})*|[1-9][0-9]{{0,8}})"


def is_size(size: object) -> bool:
    if not isinstance(size, str):
        return type(size) is int and 0 < size <= MAX_NUMBER
    return not size.isdecimal() and re.fullmatch(rf"{_SUMMAND}(\+{_SUMMAND})*", size) is not None


def summands(size: Size) -> list[Size]:
    return [int(part) if part.isdecimal() else part for part in str(size).split("+")]


def total_size(parts: Sequence[Size]) -> Size:
    numbers = [part for part in parts if isinstance(part, int)]
    return sum(numbers) if len(numbers) == len(parts) else "+".join(map(str, parts))


def product_size(first: Size, second: Size) -> Size:
    """Multiplied out in the order of the blocks of a Kronecker product, with 2n as n+n."""
    if 1 in (first, second):
        return second if first == 1 else first
    named: list[Size] = []
    constant = 0
    for pair in product(summands(first), summands(second)):
        count = prod(x for x in pair if isinstance(x, int))
        names = sorted(name for x in pair if isinstance(x, str) for name in x.split("*"))
        if names:
            limit(len(named) + count + len(names), MAX_SUMMANDS, "terms in a size")
            named += ["*".join(names)] * count
        else:
            constant += count
    limit(constant, MAX_NUMBER, "rows or columns")
    return total_size([*named, constant] if constant else named)


def with_values(size: Size, values: Mapping[str, Size]) -> Size:
    """The size with others in place of some of its names."""

    def value(summand: Size) -> Size:
        if isinstance(summand, int):
            return summand
        return reduce(product_size, (values.get(name, name) for name in summand.split("*")))

    return total_size([value(summand) for summand in summands(size)])
