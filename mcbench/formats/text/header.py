"""Where a table's records start, and which rows above them may name its columns."""

from collections.abc import Callable, Mapping, Sequence

from mcbench.formats.cells.numbers import is_hole, is_number
from mcbench.formats.text.rows import FEWEST_COLUMNS, Line, filled


def numeric_columns(rows: Mapping[int, Line], width: int) -> list[int]:
    columns = enumerate(zip(*(row[:width] for row in rows.values() if len(row) >= width), strict=True))
    return [at for at, cells in columns if 2 * sum(map(is_number, cells)) >= max(1, _words(cells[1:]))]


def find_start(
    rows: Mapping[int, Line],
    width: int,
    columns: Sequence[int],
    fewest: float,
    is_datum: Callable[[str], bool] = is_number,
    is_named: Callable[[Line], bool] = lambda row: False,
    is_wide: bool = False,
) -> tuple[list[int], int | None]:
    """The possible headers among the opening rows, and the first row that is like a record.

    A header `is_named`, or has `fewest` cells, with words in the `columns` in which records have data.
    A wide table's may have some numbers too, and may lack the cell above R's row names.
    """
    headers, first = [], None
    for at, row in rows.items():
        if is_named(row):
            return [at], None
        cells = aligned(row, width) if is_wide else row
        cells, is_full = [cells[column] for column in columns if column < len(cells)], len(row) >= width
        data, words = sum(map(is_datum, cells)), _words([cell for cell in cells if not is_datum(cell)])
        fits = len(cells) == len(columns) and (is_wide or not any(row[width:])) and filled(row) >= fewest
        if fits and words > data and (not data or (is_wide and is_full)):
            headers.append(at)
        elif data and is_full and (headers or filled(row) >= min(width, FEWEST_COLUMNS)):
            return headers, at if first is None else first
        # A row that is only partly like a record is a title if a header follows, and else is a record at fault.
        elif first is None and is_wide:
            first = at if is_full and (data or (not words and (filled(row) > 1 or is_hole(row[0])))) else None
        elif first is None and (data or len(row) == width):
            first = at
    return headers, first


def header_of_ids(
    rows: Mapping[int, Line], is_named: Callable[[Line], bool], is_usual: Callable[[str], bool]
) -> int | None:
    """In a table with no values: a row that `is_named`, or first words with a usual name or no digit above digits."""
    top = rows[first := min(rows)]
    digits = ([any(map(str.isdigit, cell)) for cell in cells] for cells in zip(*rows.values(), strict=True))
    is_header = any(map(is_usual, top)) or any(not above and all(rest) for above, *rest in digits)
    named = (at for at in list(rows)[:10] if is_named(rows[at]))
    return next(named, first if is_header and not any(map(is_number, top)) else None)


def aligned(header: Line, width: int) -> Line:
    return ([""] * (width - len(header)) + header)[:width]


def _words(cells: Sequence[str]) -> int:
    return sum(not is_hole(cell) for cell in cells)
