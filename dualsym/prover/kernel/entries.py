"""Matrices of fixed sizes with generic entries.

A term is (row, column, unit, monomial). Units 0 to 3 are 1, i, j, k. A monomial is a sorted
string of real variables, one character each.
"""

from collections.abc import Callable, Hashable, Iterable
from itertools import product

from .polynomials import (
    COMPLEX,
    QUATERNION,
    REAL,
    Algebra,
    Poly,
    Rational,
    Rejected,
    Size,
    Terms,
    TooLarge,
    collect,
    total_size,
)

Key = tuple[int, int, int, str]

MAX_SIZE = 64
MAX_VARIABLES = 50_000
MAX_DEGREE = 1024

# Unit u times unit v is SIGNS[u][v] times unit u ^ v.
SIGNS = ((1, 1, 1, 1), (1, -1, 1, -1), (1, -1, -1, 1), (1, 1, -1, -1))


def _number(size: Size) -> int:
    if isinstance(size, str):
        raise Rejected(f"the method 'entries' needs a number for the size {size}")
    if size > MAX_SIZE:
        raise TooLarge(f"generic entries are limited to size {MAX_SIZE}")
    return size


class EntryAlgebra(Algebra):
    def __init__(self, spend: Callable[[int], None]) -> None:
        super().__init__(spend)
        self._variables: dict[Hashable, str] = {}

    def _variable(self, name: Hashable) -> str:
        if len(self._variables) > MAX_VARIABLES:
            raise TooLarge(f"the proof needs more than {MAX_VARIABLES} variables")
        return self._variables.setdefault(name, chr(len(self._variables)))

    def unknown(self, name: Hashable, rows: Size, cols: Size, field: int) -> Poly:
        places = list(product(range(_number(rows)), range(_number(cols)), range(2**field)))
        self.spend(len(places))
        owner = self._variable(name)
        return Poly(rows, cols, {(*at, self._variable((owner, at))): 1 for at in places})

    def scalar(self, name: str, size: Size) -> Poly:
        if name == "eta":
            parts = [(unit, self._variable((name, unit))) for unit in (1, 2, 3)]
        elif name in ("i", "j"):
            parts = [("1ij".index(name), "")]
        else:
            parts = [(0, self._variable(name))]
        return Poly(size, size, {(n, n, *x): 1 for n in range(_number(size)) for x in parts})

    def eye(self, rows: Size, cols: Size) -> Poly:
        length = min(_number(rows), _number(cols))
        return Poly(rows, cols, {(n, n, 0, ""): 1 for n in range(length)})

    def inclusion(self, parts: tuple[Size, ...], index: int) -> Poly:
        start = sum(map(_number, parts[:index]))
        ones: Terms = {(start + n, n, 0, ""): 1 for n in range(_number(parts[index]))}
        return Poly(_number(total_size(parts)), parts[index], ones)

    def _products(self, p: Poly, q: Poly) -> Iterable[tuple[Key, Rational]]:
        rows: dict[int, list[tuple[Key, Rational]]] = {}
        for key, d in q.terms.items():
            rows.setdefault(key[0], []).append((key, d))
        self.spend(len(p.terms) + len(q.terms))
        for (row, inner, u, x), c in p.terms.items():
            for (_, col, v, y), d in rows.get(inner, ()):
                self.spend(1 + len(x + y) // 16)
                if len(x + y) > MAX_DEGREE:
                    raise TooLarge(f"a product has more than {MAX_DEGREE} factors")
                yield (row, col, u ^ v, "".join(sorted(x + y))), SIGNS[u][v] * c * d

    def adjoint(self, p: Poly) -> Poly:
        terms = self.conjugate(p).terms
        return Poly(p.cols, p.rows, {(col, row, u, x): c for (row, col, u, x), c in terms.items()})

    def conjugate(self, p: Poly) -> Poly:
        self.spend(len(p.terms))
        return Poly(p.rows, p.cols, {key: -c if key[2] else c for key, c in p.terms.items()})

    def below(self, p: Poly) -> Poly:
        self.spend(len(p.terms))
        return Poly(p.rows, p.cols, {key: c for key, c in p.terms.items() if key[0] > key[1]})

    def field(self, p: Poly) -> int:
        fields = (REAL, COMPLEX, QUATERNION, QUATERNION)
        return max((fields[key[2]] for key in p.terms), default=REAL)

    def real_trace(self, p: Poly) -> Terms:
        self.spend(len(p.terms))
        return collect((x, c) for (row, col, u, x), c in p.terms.items() if row == col and not u)

    def components(self, p: Poly) -> list[Poly]:
        return [self.entry(p, *place) for place in sorted({key[:3] for key in p.terms})]

    def entry(self, p: Poly, row: int, col: int, unit: int) -> Poly:
        self.spend(1 + len(p.terms) // 8)
        place = (row, col, unit)
        return Poly(1, 1, {(0, 0, 0, k[3]): c for k, c in p.terms.items() if k[:3] == place})
