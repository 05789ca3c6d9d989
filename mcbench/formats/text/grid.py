"""All of a file's rows as text, for tables that are written out again."""

import csv
import io
from contextlib import closing
from dataclasses import dataclass

from mcbench.errors import InputError
from mcbench.formats.limits import check_cells
from mcbench.formats.streams import File, text_blocks
from mcbench.formats.text.layout import Row, choose_delimiter, is_remark, opening_of, simplify, without_comments
from mcbench.formats.text.rows import whole_rows


class Aside(list[str]):
    """A row that is no part of the table: a title, a comment or a blank."""


@dataclass(frozen=True)
class Grid:
    file: File
    delimiter: str
    width: int
    rows: list[Row]
    lines: list[int]

    def filled(self) -> list[int]:
        """The places of the rows that hold something and are not comments."""
        return [at for at, row in enumerate(self.rows) if not isinstance(row, Aside) and any(map(str.strip, row))]

    def stripped(self, at: int) -> Row:
        return [cell.strip() for cell in self.rows[at]]

    def check_width(self, at: int) -> None:
        row = self.rows[at]
        if len(row) < self.width or any(map(str.strip, row[self.width :])):
            hint = "; is a quote left open?" if "\n" in row[-1] else ""
            raise InputError(
                f"{self.file}, line {self.lines[at]}: expected {self.width} cells but found {len(row)}{hint}"
            )


def delimiter_and_width(file: File) -> tuple[str, int]:
    with closing(text_blocks(file)) as blocks:
        return choose_delimiter(opening_of(next(blocks, "")), file, fewest=1)[:2]


def read_grid(file: File) -> Grid:
    delimiter, width = delimiter_and_width(file)
    grid, first = Grid(file, delimiter, width, [], []), 1
    for block in whole_rows(file):
        text, separator = simplify(without_comments(block), delimiter)
        check_cells((first - 1 + text.count("\n"), width), file)
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ")
        written, line = block.split("\n"), 0
        try:
            for row in reader:
                if not row or is_remark(row, width):
                    row = Aside(row or filter(None, [written[line].strip().strip('"\x1f')]))
                grid.rows.append(row)
                grid.lines.append(first + line)
                line = reader.line_num
        except csv.Error as error:
            raise InputError(f"{file}, line {first + line}: a cell never ends; is a quote left open?") from error
        if grid.rows[-1] and grid.rows[-1][-1].endswith("\n") and not text.rstrip().endswith('"'):
            raise InputError(f"{file}, line {grid.lines[-1]}: a cell never ends; is a quote left open?")
        first += line
    return grid
