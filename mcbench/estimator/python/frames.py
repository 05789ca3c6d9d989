"""DataFrames as tables of numbers and codes, and back."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcbench.errors import InputError
from mcbench.estimator.variables.categories import Category
from mcbench.linalg.arrays import Array


def is_frame(X: Any) -> bool:
    return bool(pandas := sys.modules.get("pandas")) and isinstance(X, pandas.DataFrame)  # type: ignore[union-attr]


@dataclass(frozen=True)
class Columns:
    """The positions of a frame's numbers, and of its categories."""

    numeric: list[int]
    categories: dict[int, Category]

    @classmethod
    def of(cls, frame: Any) -> "Columns":
        numeric, categories = [], {}
        for place, (name, column) in enumerate(frame.items()):
            dtype = (column.convert_dtypes() if column.dtype == object else column).dtype  # numbers among None
            if dtype.kind in "iuf":
                numeric.append(place)
            elif dtype.kind in "bOU":
                given = _hashable(column.dropna())
                if None not in given and (category := Category.found(str(name), given, dtype.name == "category")):
                    categories[place] = category
        return cls(numeric, categories)

    @property
    def levels(self) -> tuple[int, ...]:
        return tuple(len(category.levels) for category in self.categories.values())

    def table(self, frame: Any) -> Array:
        table = np.empty((len(frame), len(self.numeric) + len(self.categories)))
        for target, place in zip(table.T, [*self.numeric, *self.categories], strict=True):
            column = frame.iloc[:, place]
            if category := self.categories.get(place):
                target[:] = category.codes(_hashable(column))
            else:
                target[:] = column.to_numpy(np.float64, na_value=np.nan)
            if np.isinf(target).any():
                raise InputError(f"X holds an infinity at {(int(np.isinf(target).argmax()), place)}")
        return table

    def filled(self, frame: Any, table: Array, typed: bool) -> Any:
        """A copy with the table's values in its holes. Without `typed`, a column of numbers with holes is float64."""
        frame = frame.copy()
        for values, place in zip(table.T, [*self.numeric, *(self.categories if typed else ())], strict=False):
            column = frame.iloc[:, place]
            if (holes := column.isna().to_numpy()).any():
                category = self.categories.get(place)
                frame.isetitem(
                    place, _typed(column, holes, values, category) if typed else _plain(column, holes, values)
                )
        return frame


def _hashable(column: Any) -> list[Any]:
    return [cell if getattr(cell, "__hash__", None) else None for cell in column.tolist()]


def _plain(column: Any, holes: Array, values: Array) -> Array:
    if np.abs(values[~holes]).max(initial=0) >= 2**53 and column.dtype.kind != "f":
        return np.where(holes, values, column.astype(object))  # floats would round them
    return values


def _typed(column: Any, holes: Array, values: Array, category: Category | None) -> Any:
    import pandas as pd

    cells, dtype = values[holes], column.dtype
    if category:
        new = [category.levels[int(code)] for code in cells]
    elif dtype.kind in "iu":
        limits = np.iinfo(getattr(dtype, "numpy_dtype", dtype))
        new = [min(max(round(cell), limits.min), limits.max) for cell in cells.tolist()]
    else:
        new = cells.tolist()
    if dtype.name == "category":
        dtype = (column := column.cat.add_categories(pd.Index(new).difference(dtype.categories))).dtype
    array = column.array.copy()
    array[holes] = pd.array(new, dtype)
    return pd.Series(array, column.index, dtype)
