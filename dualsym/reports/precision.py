"""Measure how the residuals of the paper's decompositions fall as the precision rises."""

import math
from collections.abc import Callable, Iterator

from dualsym.algebra.construct import matrix
from dualsym.algebra.matrix import Matrix
from dualsym.decompositions.cholesky import cholesky
from dualsym.decompositions.lu import lu
from dualsym.decompositions.pinv import pinv
from dualsym.decompositions.results import Checkable
from dualsym.decompositions.sylvester import sylvester
from dualsym.decompositions.takagi import takagi
from dualsym.documents.blocks import Axis, Block, Fold, Paragraph, Plot, Span, Table

PRECISIONS = (20, 40, 60, 80, 100)
_ORDER = 4
_TICK = 20

_CALLS: dict[str, Callable[[Matrix], Checkable]] = {
    "takagi": takagi,
    "lu": lu,
    "cholesky": lambda A: cholesky(A @ A.H),
    "pinv": lambda A: pinv(A[:, :2]),
    "sylvester": lambda A: sylvester(A[:, :2], A[:1, :], A[:, :2] @ A[2:, :] - A[:, 3:] @ A[:1, :]),
}


def _test_matrix() -> Matrix:
    indices = range(1, _ORDER + 1)
    return matrix([[f"1/{j + k - 1} + (i + eps)/{j * k + 2}" for k in indices] for j in indices])


def residuals() -> dict[str, list[float]]:
    """By decomposition, the largest relative residual at each of PRECISIONS."""
    A = _test_matrix()

    def largest(result: Checkable) -> float:
        return max(float(part) for pair in result.residuals().values() for part in pair)

    return {
        name: [largest(call(A.to("mp", dps=dps))) for dps in PRECISIONS]
        for name, call in _CALLS.items()
    }


def precision_blocks() -> list[Block]:
    return [Fold([Span("strong", "Residual against working precision")], list(_measurements()))]


def _measurements() -> Iterator[Block]:
    measured = residuals()
    series = {
        name: [(float(x), math.log10(y)) for x, y in zip(PRECISIONS, row, strict=True) if y > 0]
        for name, row in measured.items()
    }
    lowest = math.floor(min(y for points in series.values() for _, y in points) / _TICK) * _TICK
    yield Paragraph(
        [
            "The largest relative residual of each decomposition's defining equations, standard "
            "and ε parts alike, measured for this report on the mp backend. The input is the "
            f"{_ORDER}×{_ORDER} matrix ",
            Span("math", r"A_{jk} = 1/(j + k - 1) + (\mathbf{i} + \varepsilon)/(jk + 2)"),
            ", or is built from it. The backend carries guard digits beyond those asked for.",
        ]
    )
    x = Axis("digits asked for (dps)", (0, *PRECISIONS))
    yield Plot(x, Axis("log10 of the residual", range(lowest, 1, _TICK)), series)
    header = ["digits", *map(str, PRECISIONS)]
    rows = [[[name], *([f"{y:.1e}"] for y in row)] for name, row in measured.items()]
    yield Table(header, [1 / len(header)] * len(header), rows)
