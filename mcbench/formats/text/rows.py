"""A file's rows as text, and the delimiter that divides them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from itertools import chain, islice

import numpy as np

from mcbench.errors import InputError
from mcbench.formats.cells.numbers import is_hole, is_number
from mcbench.formats.sheets import is_sheet, sheet_rows
from mcbench.formats.streams import BLOCK, File, text_blocks

UNIT_SEPARATOR = "\x1f"
# The later ones are the likelier to turn up inside a cell.
DELIMITERS = (UNIT_SEPARATOR, "::", "\t", ";", "|", ",", " ")
# Or the fence around pasted Markdown. An id may start with a bare `#`.
COMMENT = re.compile(r'(?m)^ *"?((#+|%+)( .*|\t.*)?|```\w*)$')
TOTAL = re.compile(r"(?i)\s*((grand )?totals?|sum):?\s*")
SAMPLE_LINES = 1000
FEWEST_COLUMNS = 3  # of a long table

Line = list[str]
Rows = Iterator[tuple[int, Line]]  # each with the line that it starts on


class Aside(list[str]):
    """A row that is no part of the table: a title, a comment or a blank."""


class OpenQuoteError(InputError):
    def __init__(self, where: str) -> None:
        super().__init__(f"{where}: a cell never ends; is a quote left open?")


def simplify(text: str, delimiter: str) -> tuple[str, str]:
    """The same lines with comments blanked and one character between cells, and that character."""
    if "#" in text or "%" in text or "`" in text:
        text = COMMENT.sub("", text)
    if delimiter == "::":
        return text.replace("::", UNIT_SEPARATOR), UNIT_SEPARATOR
    if delimiter == " ":
        text = text.replace("\t", " ")
        while "  " in text:
            text = text.replace("  ", " ")
        text = text.replace(" \n", "\n").replace("\n ", "\n").removeprefix(" ")
    return text, delimiter


def whole_blocks(file: File) -> Iterator[tuple[range, str]]:
    """Blocks that do not end inside quotes, with their lines."""
    pending, line = "", 1
    for block in chain(text_blocks(file), [""]):
        pending += block
        if pending and (not block or '"' not in pending or pending.count('"') % 2 == 0 or len(pending) > 4 * BLOCK):
            count = np.count_nonzero(np.frombuffer(pending.encode(), np.uint8) == ord("\n"))  # quicker than str.count
            yield range(line, line := line + int(count)), pending
            pending = ""


def split_rows(block: str, delimiter: str, file: File, first_line: int = 1) -> Rows:
    text, separator = simplify(block, delimiter)
    # Spaces belong to their cell, unless a quote after them shows that they are a part of the delimiter.
    is_spaced = separator != " " and ' "' in text and re.search(rf'(?m)(^|{re.escape(separator)}) +"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=bool(is_spaced))
    written, line = block.split("\n"), 0
    try:
        for row in reader:
            if reader.line_num >= len(written) - 1 and row and row[-1].endswith("\n") and text.rstrip()[-1] != '"':
                raise csv.Error
            yield first_line + line, row or Aside(filter(None, [written[line].strip().strip('"')]))
            line = reader.line_num
    except csv.Error as error:
        raise OpenQuoteError(f"{file}, line {first_line + line}") from error


def read_rows(file: File, delimiter: str) -> Rows:
    if is_sheet(file):
        for line, row in enumerate(sheet_rows(file), 1):
            yield line, row if row and not COMMENT.match(UNIT_SEPARATOR.join(row[:2])) else Aside(row)
    else:
        for lines, block in whole_blocks(file):
            yield from split_rows(block, delimiter, file, lines.start)


def filled(row: Line) -> int:
    return sum(map(bool, row))


def is_remark(row: Line, width: int) -> bool:
    return row[0].lstrip().startswith(("#", "%")) and filled(row) < min(width, FEWEST_COLUMNS)


def tidied(rows: Iterable[tuple[int, Line]], width: int = 0) -> Rows:
    """Stripped, and without blanks, comments, or the remarks in a table of that width."""
    for line, cells in rows:
        if not isinstance(cells, Aside) and any(row := [cell.strip() for cell in cells]) and not is_remark(row, width):
            yield line, row


def check_width(row: Line, fewest: int, width: int, file: File, line: int) -> None:
    if len(row) < fewest or any(map(str.strip, row[width:])):
        hint = "; is a quote left open?" if "\n" in row[-1] else ""
        raise InputError(f"{file}, line {line}: expected {width} cells but found {len(row)}{hint}")


def read_opening(file: File, fewest: int = 1) -> tuple[str, int, list[tuple[int, Line]]]:
    """The delimiter, the width and the first rows.

    The first delimiter wins that splits nearly as many lines evenly as any other does, into `fewest` cells or more.
    """
    if is_sheet(file):
        rows = list(islice(tidied(read_rows(file, "")), SAMPLE_LINES))
        return UNIT_SEPARATOR, max((len(row) for _, row in rows), default=1), rows
    with closing(text_blocks(file)) as blocks:
        opening = COMMENT.sub("", "\n".join(next(blocks, "").split("\n", SAMPLE_LINES * 10)[:-1]))
    trials = []
    for delimiter in filter(opening.__contains__, DELIMITERS):
        rows = []
        with suppress(OpenQuoteError):  # which reading all the rows will report
            rows.extend(islice(tidied(split_rows(opening, delimiter, file)), SAMPLE_LINES))
        # From the end, so that data wins a tie against titles.
        widths = Counter(len(row) for _, row in reversed(rows) if len(row) >= max(fewest, 2))
        trials += [(count, delimiter, width, rows) for width, count in widths.most_common(1)]
    best = max((trial[0] for trial in trials), default=0)
    lines = [line.strip(' "') for line in opening.split("\n")[:SAMPLE_LINES] if fewest == 1 and "," not in line]
    if not trials or sum(is_number(line) or is_hole(line) for line in lines if line) > best:
        return ";" if "," in opening else ",", 1, []
    # A mark that turns up in many cells loses to a delimiter that gives more rows, and as wide.
    rivals = [trial for trial in trials if trial[1] != " "]
    trials = [trial for trial in trials if not any(rival[0] > trial[0] and rival[2] >= trial[2] for rival in rivals)]
    # Two cells may be one with a mark in it, so that takes the best count.
    return next(trial[1:] for trial in trials if (2 if trial[2] > 2 else 1) * trial[0] >= best)
