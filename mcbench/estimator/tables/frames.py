"""The columns of a DataFrame or an Arrow table. Only those that are filled are touched, and they keep their types."""

import json
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from mcbench.errors import InputError
from mcbench.estimator.tables.table import Fills, Level
from mcbench.formats.cells.column import Field
from mcbench.formats.cells.levels import key_of
from mcbench.formats.cells.numbers import NumberReader
from mcbench.formats.cells.raw import Habits, RawColumn
from mcbench.formats.cells.readers import read_columns
from mcbench.formats.cells.wishes import matched, wishes_for
from mcbench.formats.text.chunk import Reading
from mcbench.formats.text.rows import TOTAL
from mcbench.linalg.arrays import Array

NUMBERS = ("integer", "floating", "mixed-integer-float")  # as pandas infers them
WORDS = ("categorical", "mixed", "mixed-integer")

Matching = Callable[[Sequence[RawColumn], Sequence[Field], object], list[int | None]]


def is_pandas(X: Any) -> bool:
    return bool(pandas := sys.modules.get("pandas")) and isinstance(X, pandas.DataFrame)  # type: ignore[union-attr]


def is_frame(X: Any) -> bool:
    return is_pandas(X) or (hasattr(X, "__arrow_c_stream__") and hasattr(X, "columns"))


def as_pandas(X: Any) -> Any:
    """Any kind of DataFrame. All else is passed on."""
    if is_pandas(X) or not is_frame(X):
        return X
    import pandas as pd

    frame = (table := _as_arrow(X)).to_pandas()
    for place, own in enumerate(_places(table)):
        if pa.types.is_integer(table.field(own).type) and frame.dtypes.iloc[place].kind == "f":  # for its holes
            frame.isetitem(place, pd.arrays.ArrowExtensionArray(table.column(own)))
    return frame


def _places(table: pa.Table) -> list[int]:
    """Of the columns that are not the index of pandas."""
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    return [at for at, name in enumerate(table.column_names) if name not in index]


def _as_arrow(X: Any) -> pa.Table:
    """A column of a type that Arrow lacks, such as Int128, comes as the bytes of its text."""
    if isinstance(X, pa.Table):
        return X
    import narwhals

    def converted(column: Any) -> pa.Array:
        with suppress(pa.ArrowInvalid):
            if column.dtype != narwhals.Object:
                return column.to_arrow()
        return pa.array([None if cell is None else str(cell).encode() for cell in column.to_list()], pa.binary())

    frame = narwhals.from_native(X, eager_only=True)
    return pa.table([converted(frame[name]) for name in frame.columns], frame.columns)


class Frame:
    def __init__(
        self,
        X: Any,
        reading: Reading,
        like: Sequence[Field] = (),
        match: Matching = matched,
        may_have_total: bool = True,
        name: object = "X",
    ) -> None:
        """`like` are the fields of an earlier table, among which `match` finds each column's."""
        self._given, self.frame = X, (frame := as_pandas(X))
        if frame.empty:
            raise InputError("there is no value to learn from: the table is empty")
        raws = _raw_columns(frame.iloc[:-1] if may_have_total and _ends_in_total(frame) else frame)
        self.places = match(raws, like, name) if like else []
        wishes = wishes_for(raws, reading.wishes, [None if at is None else like[at] for at in self.places])

        def where(row: int, column: int) -> str:
            return f"{self.row_name(row)}, column {raws[column].name[:40]!r}"

        numbers = NumberReader(name, reading.decimal, missing=reading.missing)
        self.columns = read_columns(raws, wishes, Habits(numbers, where, dates=reading.dates))

    def row_name(self, row: int) -> str:
        return f"row {self.frame.index[row]}"

    def filled(self, fills: Fills) -> Any:
        """A copy, of the kind that was given."""
        return with_cells(self._given, self.frame, {at: (self.columns[at].holes, own) for at, own in fills.items()})


def has_index(frame: Any) -> bool:
    return any(frame.index.names) or not frame.index.equals(frame.reset_index(drop=True).index)


def _ends_in_total(frame: Any) -> bool:
    labels = (frame.index, *(cells.array for _, cells in frame.items()))
    totals = [own for own in labels if isinstance(own[-1], str) and TOTAL.fullmatch(own[-1])]
    return len(frame) > 2 and any(own[-1] not in set(map(str, own[:-1])) for own in totals)


def _raw_columns(frame: Any) -> list[RawColumn]:
    """The levels of an index come last."""
    raws = [RawColumn(str(label), arrow_cells(cells), isinstance(label, str)) for label, cells in frame.items()]
    for level, name in enumerate(frame.index.names if has_index(frame) else ()):
        cells = arrow_cells(frame.index.get_level_values(level).to_series())
        raws.append(RawColumn(f"[index {level + 1}]" if name is None else str(name), cells, name is not None, True))
    return raws


def arrow_cells(cells: Any) -> pa.Array:
    """Of a Series. Cells of several types become text, and those that no reader could use become bytes."""
    import pandas as pd

    kind = pd.api.types.infer_dtype(cells)
    if kind != "floating":
        with suppress(pa.ArrowException, TypeError, OverflowError, ValueError):
            array = pa.array(cells, from_pandas=True)
            return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    if kind in NUMBERS:
        return pa.array(cells.to_numpy(np.float64, na_value=np.nan))
    texts = pa.array(list(map(str, cells)), pa.string(), mask=cells.isna().to_numpy())
    return texts if kind in WORDS and all(map(pd.api.types.is_hashable, cells)) else texts.cast(pa.binary())


def with_cells(given: Any, frame: Any, cells: dict[int, tuple[Array, list[Any]]]) -> Any:
    """A copy of what was `given`, which is `frame` in pandas, with new values where columns' masks say."""
    changed = {at: _with_values(frame.iloc[:, at], np.flatnonzero(mask), own) for at, (mask, own) in cells.items()}
    if is_pandas(given):
        frame = frame.copy()
        for place, column in changed.items():
            frame.isetitem(place, column)
        return frame
    table = _as_arrow(given)
    about, places = table.schema.pandas_metadata, _places(table)
    for place, column in changed.items():
        old, new = table.field(places[place]), pa.array(column, from_pandas=True)
        if column.dtype == frame.dtypes.iloc[place] and old.type != pa.null():
            new = new.cast(old.type)
        for each in about["columns"] if about and new.type != old.type else ():
            each["numpy_type"] = str(column.dtype) if each["field_name"] == old.name else each["numpy_type"]
        table = table.set_column(places[place], old.with_type(new.type), new)
    if about:
        table = table.replace_schema_metadata(table.schema.metadata | {b"pandas": json.dumps(about)})
    if isinstance(given, pa.Table):
        return table
    import narwhals

    new = narwhals.from_arrow(table.select(list(changed)), backend=narwhals.get_native_namespace(given))
    return narwhals.from_native(given).with_columns(new[name] for name in new.columns).to_native()


def _with_values(column: Any, rows: Array, new: list[Any]) -> Any:
    """In the column's own type, unless that cannot hold them."""
    import pandas as pd

    kind, dtype = pd.api.types.infer_dtype(column), column.dtype
    if isinstance(new[0], Level):
        own = {key_of(each): each for each in dtype.categories} if dtype.name == "category" else {}
        cells = {row: column.iloc[row] for _, row in set(new) if row is not None}
        new = [own.get(key_of(value), value) if row is None else cells[row] for value, row in new]
    elif kind in ("timedelta", "timedelta64"):
        new = pd.to_timedelta(new).astype(dtype)
    elif kind == "decimal":
        places = -min(cell.as_tuple().exponent for cell in column.dropna())
        new = [Decimal(f"{cell:.{max(places, 0)}f}") for cell in new]
    elif dtype.kind in "iu" and isinstance(new[0], int):
        limits = np.iinfo(getattr(dtype, "numpy_dtype", dtype))
        new = [min(max(cell, limits.min), limits.max) for cell in new]
    elif dtype.kind in "iu":
        dtype = np.dtype(float if column.astype(float).abs().max() < 2**53 else object)  # floats would round them
    if dtype.name == "category":
        dtype = (column := column.cat.add_categories(pd.Index(new).difference(dtype.categories))).dtype
    elif dtype.kind in "iuf" and pd.api.types.infer_dtype(new) not in NUMBERS:
        dtype = np.dtype(object)  # a category of which these rows have no value
    array = column.astype(dtype).array.copy()
    array[rows] = pd.array(new, dtype)
    return pd.Series(array, column.index, dtype)
