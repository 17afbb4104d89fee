"""Standard matrices, and matrices made of blocks."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dualsym.algebra.construct import MatrixLike, as_matrix, assembled, matrix
from dualsym.algebra.dual import Dual, dimensions, dual_block
from dualsym.algebra.matrix import Matrix, whole_number
from dualsym.algebra.value import in_field, kind_of, rearranged, wrap
from dualsym.backends.exact.arithmetic import EXACT
from dualsym.backends.kinds import EXACT_KIND, chosen_kind, common_kind
from dualsym.errors import InvalidInput
from dualsym.limits import require_few_entries
from dualsym_numeric.arithmetic import Arithmetic
from dualsym_numeric.dense import Dense


def _standard(
    build: Callable[[Arithmetic, int, int], Dense],
    sizes: tuple[int, int | None],
    field: str,
    backend: str | None,
    dps: int | None,
) -> Matrix:
    rows = whole_number(sizes[0], "the number of rows")
    columns = rows if sizes[1] is None else whole_number(sizes[1], "the number of columns")
    if min(rows, columns) < 0:
        raise InvalidInput(f"a matrix cannot be {rows}×{columns}; give sizes of 0 or more")
    require_few_entries((rows, columns))
    kind = chosen_kind(backend, dps, EXACT_KIND)
    source = Dual(build(EXACT, rows, columns)) if kind.backend == "mp" else None
    return in_field(wrap(Matrix, Dual(build(kind.arithmetic, rows, columns)), kind, source), field)


def eye(
    rows: int,
    columns: int | None = None,
    *,
    field: str = "real",
    backend: str | None = None,
    dps: int | None = None,
) -> Matrix:
    """The identity, or ones on the diagonal of a rectangle. Exact unless told otherwise."""
    return _standard(Dense.identity, (rows, columns), field, backend, dps)


def zeros(
    rows: int,
    columns: int | None = None,
    *,
    field: str = "real",
    backend: str | None = None,
    dps: int | None = None,
) -> Matrix:
    """The zero matrix. Exact unless told otherwise."""
    return _standard(Dense.zeros, (rows, columns), field, backend, dps)


def diag(
    entries: Iterable[Any],
    *,
    field: str | None = None,
    backend: str | None = None,
    dps: int | None = None,
) -> Matrix:
    """The square matrix with these entries on its diagonal."""
    given: Any = (
        entries if hasattr(entries, "shape") or not isinstance(entries, Iterable) else list(entries)
    )
    line = matrix(given, field=field, backend=backend, dps=dps)
    if min(line.shape) > 1:
        raise InvalidInput(f"diag takes a list, not a {dimensions(line)} matrix; see A.diagonal()")

    def spread(part: Dense) -> Dense:
        return part.map(lambda entries: entries.reshape(1, -1)).as_diagonal()

    return rearranged(line, lambda dual: dual.map(spread))


def _block_or_none(piece: Any) -> Matrix | None:
    return None if isinstance(piece, int) and not piece else as_matrix(piece)


def block(rows: Sequence[Sequence[MatrixLike | int]]) -> Matrix:
    """The matrix with these rows of blocks. A block may be 0 where its neighbours fix its size."""
    nested = isinstance(rows, list | tuple) and all(isinstance(row, list | tuple) for row in rows)
    if not (nested and rows and all(rows)):
        raise InvalidInput("block takes a list of rows of matrices, such as [[A, B], [0, C]]")
    grid = [[_block_or_none(piece) for piece in row] for row in rows]
    present = [piece for row in grid for piece in row if piece is not None]

    def zero_block(row: int, column: int) -> Matrix:
        heights = [piece.shape[0] for piece in grid[row] if piece is not None]
        others = (other[column] for other in grid if len(other) == len(grid[row]))
        widths = [piece.shape[1] for piece in others if piece is not None]
        if not (heights and widths):
            raise InvalidInput(f"block ({row}, {column}) has no size; write it as ds.zeros(m, n)")
        return zeros(heights[0], widths[0], backend=present[0].backend, dps=present[0].dps)

    filled = [
        [zero_block(r, c) if piece is None else piece for c, piece in enumerate(row)]
        for r, row in enumerate(grid)
    ]
    widths = {sum(piece.shape[1] for piece in row) for row in filled}
    if len(widths) > 1 or any(len({piece.shape[0] for piece in row}) > 1 for row in filled):
        shapes = "; ".join(", ".join(map(dimensions, row)) for row in filled)
        raise InvalidInput(f"the blocks [{shapes}] do not fit together; correct their shapes")

    def arrange(*duals: Dual) -> Dual:
        remaining = iter(duals)
        return dual_block([[next(remaining) for _ in row] for row in filled])

    pieces = [piece for row in filled for piece in row]
    return assembled(arrange, pieces, common_kind(*(kind_of(piece) for piece in pieces)))


def from_block_form(blocks: MatrixLike) -> Matrix:
    """The dual matrix whose `block_form` is [A_s, A_i; 0, A_s]."""
    whole = as_matrix(blocks)
    (rows, odd_rows), (columns, odd_columns) = (divmod(size, 2) for size in whole.shape)
    if not (odd_rows or odd_columns) and whole.inf.is_zero():
        result = matrix(whole[:rows, :columns], whole[:rows, columns:])
        if result.block_form() == whole:
            return result
    raise InvalidInput("the matrix is not of the form [A, B; 0, A]; give one that is, without ε")
