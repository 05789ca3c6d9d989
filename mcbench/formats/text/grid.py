"""All of a file's rows as text, for tables that are written out again."""

from dataclasses import dataclass
from itertools import islice

from mcbench.errors import InputError
from mcbench.formats.limits import check_cells
from mcbench.formats.streams import File
from mcbench.formats.text.rows import SAMPLE_LINES, Aside, Line, is_remark, read_opening, read_rows, tidied
from mcbench.progress import Progress


@dataclass(frozen=True)
class Grid:
    file: File
    delimiter: str
    width: int
    rows: list[Line]
    lines: list[int]

    def filled(self) -> list[int]:
        """The places of the rows that hold something and are not comments."""
        return [at for at, row in enumerate(self.rows) if not isinstance(row, Aside) and any(map(str.strip, row))]

    def opening(self) -> dict[int, Line]:
        """The first of them, stripped."""
        return dict(islice(tidied(enumerate(self.rows)), SAMPLE_LINES))


def read_grid(file: File) -> Grid:
    delimiter, width, _ = read_opening(file)
    grid, rows = Grid(file, delimiter, width, [], []), read_rows(file, delimiter)
    with Progress(f"Reading {file.path.name}", unit="rows") as progress:
        while some := list(islice(rows, SAMPLE_LINES)):
            check_cells((len(grid.rows) + len(some), width), file)
            grid.lines.extend(line for line, _ in some)
            grid.rows.extend(Aside(row) if row and is_remark(row, width) else row for _, row in some)
            progress.update(len(some))
    if not grid.opening():
        raise InputError(f"{file} has no entries")
    return grid
