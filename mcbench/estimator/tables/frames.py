"""The columns of a DataFrame or an Arrow table. Only those that are filled are touched, and they keep their types."""

import json
import sys
from collections.abc import Collection, Hashable
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from mcbench.errors import InputError, suggest
from mcbench.estimator.tables.finding import seconds
from mcbench.estimator.tables.schema import Column, Fills
from mcbench.estimator.variables.categories import is_label
from mcbench.formats.text.identifiers import is_identifier
from mcbench.formats.text.rows import SAMPLE_LINES, TOTAL
from mcbench.formats.text.units import Notation
from mcbench.linalg.arrays import Array

NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "empty")  # as pandas infers them
DURATIONS = ("timedelta", "timedelta64")
DATES = ("datetime64", "datetime", "date", "period")
WORDS = ("boolean", "string", "categorical", "mixed", "mixed-integer")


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
    import narwhals

    return X if isinstance(X, pa.Table) else narwhals.from_native(X, eager_only=True).to_arrow()


class Frame:
    def __init__(
        self, X: Any, keep: Collection[Hashable] = (), values: Collection[Hashable] = (), may_have_total: bool = True
    ) -> None:
        self._given, self.frame = X, (frame := as_pandas(X))
        if frame.empty:
            raise InputError("there is no value to learn from: the table is empty")
        records = frame.iloc[:-1] if may_have_total and _ends_in_total(frame) else frame
        roles: dict[int, Any] = {self._position(name): "value" for name in values}
        roles |= {self._position(name): "kept" for name in keep}
        self.columns = [_column(at, name, cells, roles.get(at)) for at, (name, cells) in enumerate(records.items())]

    @property
    def index(self) -> list[Column]:
        index = self.frame.index[: len(self.columns[0].holes)]
        levels = [index.get_level_values(at).to_series() for at in range(index.nlevels)]
        levels = [own for own in levels if own.dtype.kind != "f" or not np.isinf(own).any()]
        return [_column(1, own.name, own, "kept") for own in levels if own.name or own.dtype.kind not in "iuf"]

    def _position(self, name: Hashable) -> int:
        if str(name) not in (names := list(map(str, self.frame.columns))):
            raise InputError(f"there is no column {name!r}. {suggest(str(name), names)}")
        return names.index(str(name))

    def row_name(self, row: int) -> str:
        return f"row {self.frame.index[row]}"

    def filled(self, fills: Fills) -> Any:
        """A copy, of the kind that was given."""
        return with_cells(self._given, self.frame, {at: (self.columns[at].holes, own) for at, own in fills.items()})


def _ends_in_total(frame: Any) -> bool:
    labels = (frame.index, *(cells.array for _, cells in frame.items()))
    totals = [own for own in labels if isinstance(own[-1], str) and TOTAL.fullmatch(own[-1])]
    return len(frame) > 2 and any(own[-1] not in set(map(str, own[:-1])) for own in totals)


def _column(place: int, label: Hashable, cells: Any, role: Any) -> Column:
    import pandas as pd

    name, holes, kind = str(label), cells.isna().to_numpy(), pd.api.types.infer_dtype(cells)
    if kind in DURATIONS:
        return Column(name, holes, (pd.to_timedelta(cells) / pd.Timedelta(1, "s")).to_numpy(float), role=role)
    if kind in NUMBERS:
        numbers, notation = cells.to_numpy(np.float64, na_value=np.nan), None
        if np.isinf(numbers).any():
            raise InputError(f"X holds an infinity at {(int(np.isinf(numbers).argmax()), place)}")
        holes, texts = (
            np.isnan(numbers),
            ["" if each != each else f"{each:f}" for each in numbers[:SAMPLE_LINES].tolist()],
        )
        texts = [text.removesuffix(".000000") for text in texts]
    elif kind in WORDS:
        words = [
            None if hole or not isinstance(cell, Hashable) else cell for cell, hole in zip(cells, holes, strict=True)
        ]
        if kind == "categorical" and role is None and cells.nunique() < cells.count() and not is_label(name):
            role = "value"
        if kind != "string" or not (found := Notation.found(words)):  # type: ignore[arg-type]
            return Column(name, holes, words=words, role=role)
        (notation, numbers), texts = found, [str(word or "") for word in words[:SAMPLE_LINES]]
    else:
        return Column(name, holes, role=role, times=seconds(cells) if kind in DATES else None)
    if role is None and is_identifier(label if isinstance(label, str) else None, texts, place == 0):
        role = "identifier"
    return Column(name, holes, numbers, None, role, notation, kind == "integer")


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

    return narwhals.from_arrow(table, backend=narwhals.get_native_namespace(given)).to_native()


def _with_values(column: Any, rows: Array, new: list[Any]) -> Any:
    """In the column's own type, unless that cannot hold them."""
    import pandas as pd

    kind, dtype = pd.api.types.infer_dtype(column), column.dtype
    if kind in DURATIONS:
        new = pd.to_timedelta(np.where(np.isfinite(new), new, np.nan), "s").round("us").astype(dtype)
    elif kind == "decimal":
        places = -min(cell.as_tuple().exponent for cell in column.dropna())
        new = [Decimal(f"{cell:.{max(places, 0)}f}") for cell in new]
    elif dtype.name == "category":
        dtype = (column := column.cat.add_categories(pd.Index(new).difference(dtype.categories))).dtype
    elif dtype.kind in "iuf" and not all(type(cell) in (int, float) for cell in new):
        dtype = np.dtype(object)  # a category of which these rows have no value
    elif dtype.kind in "iu" and isinstance(new[0], int):
        limits = np.iinfo(getattr(dtype, "numpy_dtype", dtype))
        new = [min(max(cell, limits.min), limits.max) for cell in new]
    elif dtype.kind in "iu":
        dtype = np.dtype(float if column.astype(float).abs().max() < 2**53 else object)  # floats would round them
    array = column.astype(dtype).array.copy()
    array[rows] = pd.array(new, dtype)
    return pd.Series(array, column.index, dtype)
