"""Telling a table's delimiter, header and first line from its opening lines."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from mcbench.errors import InputError
from mcbench.formats.sheets import UNIT_SEPARATOR, is_parquet
from mcbench.formats.streams import File, is_sheet
from mcbench.formats.text.numbers import is_hole, is_number

# The later ones are the likelier to turn up inside a cell.
DELIMITERS = (UNIT_SEPARATOR, "::", "\t", ";", "|", ",", " ")
SAMPLE_LINES = 1000
FEWEST_COLUMNS = 3

Row = list[str]


@dataclass(frozen=True)
class Layout:
    delimiter: str
    width: int
    header: Row | None
    first_line: int  # where the data starts, counted from 1
    sample: list[Row]  # the first rows of data


def simplify(text: str, delimiter: str) -> tuple[str, str]:
    """The same lines with one character between cells, and that character."""
    if delimiter == "::":
        return text.replace("::", UNIT_SEPARATOR), UNIT_SEPARATOR
    if delimiter == " ":
        text = text.replace("\t", " ")
        while "  " in text:
            text = text.replace("  ", " ")
        text = text.replace(" \n", "\n").replace("\n ", "\n").removeprefix(" ")
    return text, delimiter


def without_comments(text: str) -> str:
    """Blank the lines that start with `# `. An id may start with a bare `#`."""
    if "#" not in text and "%" not in text:
        return text
    return re.sub(r'(?m)^ *"?(#+|%+)( .*|\t.*)?$', "", text)


def split_rows(text: str, separator: str, first_line: int = 1) -> Iterator[tuple[int, Row]]:
    """Each row that is not blank, with the line that it starts on."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ")
    line = first_line
    for cells in reader:
        if any(row := [cell.strip() for cell in cells]):
            yield line, row
        line = first_line + reader.line_num


def is_remark(row: Row, width: int) -> bool:
    return row[0].startswith(("#", "%")) and _filled(row) < min(width, FEWEST_COLUMNS)


def opening_of(text: str) -> str:
    return without_comments("\n".join(text.split("\n", SAMPLE_LINES * 10)[:-1]))


def sniff(text: str, file: File, has_header: bool | None = None) -> Layout:
    delimiter, width, rows = choose_delimiter(opening_of(text), file, FEWEST_COLUMNS)
    rows = [(line, row) for line, row in rows if not is_remark(row, width)]
    numeric = [
        column
        for column, cells in enumerate(zip(*(row for _, row in rows if len(row) == width), strict=True))
        if 2 * sum(map(is_number, cells)) >= max(1, sum(not is_hole(cell) for cell in cells))
    ]
    if not numeric:
        raise InputError(f"{file} has no entries: no column holds numbers")

    def numbers_in(row: Row) -> int:
        return sum(is_number(row[column]) for column in numeric if column < len(row))

    def is_header(row: Row) -> bool:
        names = [row[column] for column in numeric if column < len(row)]
        fits = len(names) == len(numeric) and not any(row[width:]) and _filled(row) >= FEWEST_COLUMNS
        return fits and not numbers_in(row) and not all(map(is_hole, names))

    header, start, is_named = None, None, has_header or is_parquet(file.path)
    for place, (_, row) in enumerate(rows):
        if (has_header is not False and is_header(row)) or (is_named and len(row) == width and _filled(row) >= 2):
            header, start = (row + [""] * width)[:width], place + 1
            break
        # A row that is only partly like data is a title if a header follows, and else is data at fault.
        if start is None and _filled(row) >= 2 and (numbers_in(row) or len(row) == width):
            start = place
        if len(row) == width and _filled(row) >= FEWEST_COLUMNS and numbers_in(row):
            break
    if start is None or start == len(rows):
        raise InputError(f"{file} has no entries")
    sample = [row for _, row in rows[start:] if len(row) == width]
    return Layout(delimiter, width, header, rows[start][0], sample)


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def choose_delimiter(opening: str, file: File, fewest: int) -> tuple[str, int, list[tuple[int, Row]]]:
    """The first delimiter that splits nearly as many lines evenly as any other does, into `fewest` cells or more."""
    if not opening.strip():
        raise InputError(f"{file} has no entries")
    trials, delimiters = [], DELIMITERS[:1] if is_sheet(file) else DELIMITERS
    for delimiter in delimiters:
        rows: list[tuple[int, Row]] = []
        # An open quote may swallow the rest. Reading the rows will name its line.
        with suppress(csv.Error):
            for row in islice(split_rows(*simplify(opening, delimiter)), SAMPLE_LINES * (delimiter in opening)):
                rows.append(row)
        # From the end, so that data wins a tie against titles.
        widths = Counter(len(row) for _, row in reversed(rows) if len(row) >= max(fewest, 2))
        trials += [(count, delimiter, width, rows) for width, count in widths.most_common(1)]
    best = max((trial[0] for trial in trials), default=0)
    if fewest == 1:
        lines = [line.strip(' "') for line in opening.split("\n")[:SAMPLE_LINES]]
        if (
            not trials
            or sum(bool(line) and "," not in line and (is_number(line) or is_hole(line)) for line in lines) > best
        ):
            return delimiters[0] if len(delimiters) == 1 else ";" if "," in opening else ",", 1, []
    if not trials:
        raise InputError(
            f"{file} needs two or more index columns and a value, "
            "divided by commas, semicolons, tabs, bars, '::' or spaces"
        )
    # A mark that turns up in many cells loses to a delimiter that gives more rows, and as wide.
    rivals = [trial for trial in trials if trial[1] != " "]
    trials = [trial for trial in trials if not any(rival[0] > trial[0] and rival[2] >= trial[2] for rival in rivals)]
    # Two cells may be one with a mark in it, so that takes the best count.
    return next(trial[1:] for trial in trials if (2 if trial[2] > 2 else 1) * trial[0] >= best)
