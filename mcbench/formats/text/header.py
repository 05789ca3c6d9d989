"""Where a wide table starts, and whether its first row names the columns."""

import re
from collections.abc import Collection
from itertools import pairwise

from mcbench.errors import InputError
from mcbench.formats.text.grid import Grid
from mcbench.formats.text.layout import SAMPLE_LINES, Row
from mcbench.formats.text.numbers import is_hole, is_number

YEARS = range(1800, 2200)


def find_start(grid: Grid, header: bool | None, names: Collection[str] = ()) -> tuple[int | None, int]:
    """The places of the header, if there is one, and of the first record. `names` are expected in the header."""
    rows = {at: grid.stripped(at) for at in grid.filled()[:SAMPLE_LINES]}
    # R leaves out the header's cell above its row names.
    rows = {at: row for at, row in rows.items() if len(row) >= grid.width - 1}
    full = [row for row in rows.values() if len(row) >= grid.width]
    if not full:
        raise InputError(f"{grid.file} has no entries")
    numeric = [
        column
        for column, cells in enumerate(zip(*full, strict=False))
        if 2 * sum(map(is_number, cells)) >= max(1, sum(not is_hole(cell) for cell in cells[1:]))
    ]
    candidates, first = [], None
    for at, row in rows.items():
        if header is not False and _has_names(row, set(names)):
            return at, at + 1
        cells = [aligned(row, grid.width)[column] for column in numeric]
        numbers, words = sum(map(is_number, cells)), sum(not is_number(cell) and not is_hole(cell) for cell in cells)
        filled, is_full = sum(map(bool, row)), len(row) >= grid.width
        if words > numbers and (is_full or not numbers) and 2 * filled >= grid.width:
            candidates.append((filled, at))
        elif numbers and is_full and (candidates or filled >= min(grid.width, 3)):
            first = at if first is None else first
            break
        elif is_full and first is None and (numbers or not words) and (numbers or filled > 1 or is_hole(row[0])):
            first = at
    if candidates and header is not False:
        return max(candidates)[1], max(candidates)[1] + 1
    if first is None or candidates:
        first = next(at for at, row in rows.items() if len(row) >= grid.width)
    if header or (header is None and _counts_columns(rows[first], numeric, len(rows))):
        return first, first + 1
    # Records with no value at all may come first.
    return None, first if any(at < first for at in grid.filled()) else 0


def _has_names(row: Row, names: set[str]) -> bool:
    """Numbers may be values, so it takes all of them."""
    found = names.intersection(row)
    if all(map(is_number, found)):
        return bool(found) and found == names
    return 2 * len(found) > min(len(names), len(row))


def aligned(header: Row, width: int) -> Row:
    return ([""] * (width - len(header)) + header)[:width]


def _counts_columns(row: Row, numeric: list[int], height: int) -> bool:
    """Whether a row of numbers names the columns, as years or 0, 1, 2 do."""
    cells = [row[column] for column in numeric if column or is_number(row[0])]
    if len(cells) < 2 or height < 2 or not all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in cells):
        return False
    numbers = list(map(int, cells))
    steps = {after - before for before, after in pairwise(numbers)}
    if min(steps) <= 0:
        return False
    has_corner = not is_number(row[0]) and ((0 in numeric and not is_hole(row[0])) or (not row[0] and steps == {1}))
    is_range = steps == {1} and (numbers[0] == 0 or (numbers[0] == 1 and height > 10))
    return has_corner or is_range or all(number in YEARS for number in numbers) or (len(cells) >= 8 and height > 10)
