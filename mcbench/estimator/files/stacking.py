"""What `mcbench complete --draws` does: a table and its draws in one file, in the form that mice's `as.mids` reads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.files import outputs
from mcbench.estimator.files.command import Command
from mcbench.estimator.files.wide import Digits, WideFile, open_wide
from mcbench.estimator.tables import summary
from mcbench.estimator.tables.table import Fills, Table
from mcbench.estimator.wording import counted
from mcbench.formats.text.rows import Aside
from mcbench.formats.text.writing import Cells, Header, Number

ADDED = ".imp", ".id"


@dataclass(frozen=True)
class Draw(Command):
    count: int = 1

    def run(self) -> None:
        self._check()
        if self._is_array or self.reading.layout == "long" or self.reading.columns:
            raise InputError("--draws is for a wide table in text, a workbook or Parquet")
        source = open_wide(self.file, self.reading)
        if taken := [column.name for column in source.columns if column.name in ADDED]:
            raise InputError(f"--draws adds the column {taken[0]!r}, which {self.file} already has")
        table = Table.of(source.columns, self.setup.order)
        self._check_rows(table.height * (self.count + 1))
        self._say_schema(source, table)
        with self._fitting() as setup:
            result = table.fit(setup._replace(for_draws=True))
            each = list(table.draws(result, self.count, self.typed is not False))
        self._tell(wording.of_estimate(result) + summary.of_fit(table, result, source.row_name, False))
        holes = counted(sum(map(len, each[0].values())), "hole")
        self.say(
            f"Drew {holes} {counted(self.count, 'time')}. Analyse each copy, and pool the results (docs/draws.md)."
        )
        self._tell(summary.of_holes_left(table.columns, each[0]))
        self._write(_stacked(source, each, outputs.digits_by_place(table, result.blend)), source.style)


def _stacked(source: WideFile, each: Sequence[Fills], digits: Digits) -> Iterator[Cells]:
    """The copy 0 is the table as it came. Holes that stay are empty, whatever marked them."""
    columns = sorted(source.columns, key=lambda own: not own.cells.raw.is_index)  # as they are written
    header = next((row for row in source.rows({}, digits) if isinstance(row, Header)), Header())
    unnamed = [f"V{place + 1}" for place in range(len(columns) - len(header))]
    yield Header([*ADDED, *unnamed, *header])
    for copy, fills in enumerate([{}, *each]):
        records = (list(row) for row in source.rows(fills, digits) if not isinstance(row, Header | Aside))
        left = [(at, own.holes) for at, own in enumerate(columns) if own.cells.place not in fills and own.holes.any()]
        for row, cells in enumerate(records):
            for at, holes in left:
                cells[at] = "" if holes[row] else cells[at]
            yield [Number(str(copy), copy), Number(str(row + 1), row + 1), *cells]
