"""An array as a table, whose columns are numbers unless the user says otherwise."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from mcbench.estimator.tables.table import Fills, Level
from mcbench.formats.cells.column import Column, Field
from mcbench.formats.cells.numbers import NumberReader
from mcbench.formats.cells.raw import Cells, Habits, RawColumn
from mcbench.formats.cells.readers import codes_of, read_column
from mcbench.formats.cells.wishes import wishes_for
from mcbench.formats.text.chunk import Reading
from mcbench.linalg.arrays import Array


class Matrix:
    def __init__(self, array: Array, reading: Reading, first: int = 0, like: Sequence[Field] = ()) -> None:
        """Rows and columns are named by their positions from `first`. `like` has a field for each column, if any."""
        self._array, self._first, self.columns = array, first, list[Column]()
        habits = Habits(NumberReader("X"), lambda row, _: self.row_name(row))
        raws = [RawColumn(str(at), pa.array(own), is_named=False) for at, own in enumerate(array.T, first)]
        for place, wish in enumerate(wishes_for(raws, reading.wishes, like)):
            cells, values = Cells(raws[place], place, habits), array[:, place]
            number = Column(Field(raws[place].name, "number", codes_of(values)), values, np.isnan(values), cells)
            self.columns.append(read_column(cells, wish) if wish else number)

    def row_name(self, row: int) -> str:
        return f"row {row + self._first}"

    def filled(self, fills: Fills) -> Array:
        array = self._array.copy()
        for place, values in fills.items():
            array[self.columns[place].holes, place] = [own.value if isinstance(own, Level) else own for own in values]
        return array
