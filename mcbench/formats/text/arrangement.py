"""Telling a wide table from a long one."""

from mcbench.errors import InputError
from mcbench.formats.cells.dates import is_date
from mcbench.formats.cells.numbers import is_hole, is_number
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Arrangement, Reading
from mcbench.formats.text.columns import (
    ROW_NAMES,
    VALUE_NAMES,
    Layout,
    choose_columns,
    names_of,
    read_layout,
    used_columns,
)
from mcbench.formats.text.ids import INTEGER
from mcbench.formats.text.rows import FEWEST_COLUMNS, SAMPLE_LINES, read_opening


def arrangement_of(file: File, reading: Reading, expects_long: bool = False) -> Arrangement:
    """A table is long if it has a value, and two columns of ids that come again. In doubt, the user must say."""
    if reading.layout == "wide" and (reading.columns or reading.duplicates):
        raise InputError("`columns` and `duplicates` are for long tables")
    if reading.layout == "long" and reading.wishes:
        raise InputError("`keep`, `values` and `kinds` are for wide tables")
    if reading.layout or reading.columns or reading.duplicates or reading.wishes:
        return reading.layout or ("wide" if reading.wishes else "long")
    if read_opening(file)[1] < FEWEST_COLUMNS:
        return "wide"
    try:
        layout = read_layout(file, reading.header)
    except InputError:
        return "wide"
    return arrangement_in(layout, file, expects_long)


def arrangement_in(layout: Layout, file: File, expects_long: bool = False) -> Arrangement:
    names = set(names_of(layout))
    try:
        *ids, value = choose_columns(layout, None, file)
    except InputError:
        *ids, value = used_columns(layout)
        may_be_long = expects_long or names_of(layout)[value] in VALUE_NAMES
        has_names = has_usual_names(layout) and layout.distinct(ids[0]) < len(layout.sample)
        if len(ids) > 1 and (has_names or (may_be_long and all(holds_ids(layout, column) for column in ids))):
            raise _doubt(file, "and `columns` to the index columns and then the value column") from None
        return "wide"
    if has_usual_names(layout):
        return "long"
    if not all(holds_ids(layout, column) for column in ids) or not any(is_number(row[value]) for row in layout.sample):
        return "wide"
    height, distinct = len(layout.sample), [layout.distinct(column) for column in ids]
    # The opening of a large file that is sorted by one id may have no repeat of the other.
    is_sorted = height > SAMPLE_LINES // 2 and any(_changes(layout, column) < height // 20 for column in ids)
    if expects_long or "value" in names or max(distinct) < height or is_sorted:
        return "long"
    raise _doubt(file, "if its columns are a row, a column and a value")


def has_usual_names(layout: Layout) -> bool:
    """As `user` and `rating` are."""
    names = set(names_of(layout))
    return bool(names & ROW_NAMES and names & VALUE_NAMES)


def _doubt(file: File, when_long: str) -> InputError:
    return InputError(f"{file} may be a wide table or a long one; set `layout` to wide, or to long {when_long}")


def _changes(layout: Layout, column: int) -> int:
    return sum(before[column] != row[column] for before, row in zip(layout.sample, layout.sample[1:], strict=False))


def holds_ids(layout: Layout, column: int) -> bool:
    """Text, dates or whole numbers, with no holes. Among text, NA may be a name."""
    cells = [row[column].removesuffix(".0") for row in layout.sample]
    has_text = any(not is_number(cell) and not is_hole(cell) for cell in cells)
    return all(
        INTEGER.fullmatch(cell) or (has_text and cell and not is_number(cell)) or is_date(cell) for cell in cells
    )
