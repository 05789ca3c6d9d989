"""Tables with ids and a value on each line, and arrays: whether they have an order, and which of them are grids."""

import math
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from mcbench.core.observed import Observed
from mcbench.errors import InputError
from mcbench.estimator.order import ALIKE, Order, likeness
from mcbench.estimator.tables.times import as_time, check_spelling, times_of
from mcbench.estimator.tables.units import codes_of
from mcbench.formats.cells.column import Column
from mcbench.formats.cells.dates import DateOrder
from mcbench.formats.cells.names import CLOCK
from mcbench.formats.cells.numbers import NumberReader
from mcbench.formats.cells.raw import Cells, Habits, RawColumn
from mcbench.formats.cells.readers import read_column
from mcbench.formats.limits import MAX_CELLS
from mcbench.formats.text.wide import YEARS
from mcbench.linalg.arrays import Array

FULL_ENOUGH = 0.1  # of a long table's cells, for it to have an order
FEWEST_STEPS = 16


def is_grid(ids: Sequence[Column]) -> bool:
    """Whether lines with holes are cells of a matrix, by their ids. If not, they are the records of a wide table."""
    height = len(ids[0].holes)
    cells, sides = codes_of(ids, height), [codes_of([column], height).max() + 1 for column in ids]
    are_names = all(column.kind in ("label", "category") for column in ids)
    return bool(cells.max() + 1 == np.sum(cells >= 0) and (are_names or 4 * height >= math.prod(sides)))


def order_of_ids(
    data: Observed,
    labels: Sequence[list[str]],
    names: Sequence[str],
    wish: str | None,
    arrivals: Array | None = None,
    dates: DateOrder | None = None,
) -> Order | None:
    """A long table has one if the ids of a mode are times. `arrivals` say when each row's id first came."""
    if wish not in (None, "none", "rows", "picture", *names):
        raise InputError(f"here `order` is rows, picture, none or one of {', '.join(names)}, and not {wish!r}")
    if wish == "none" or math.prod(data.shape) > MAX_CELLS or (wish is None and data.density < FULL_ENOUGH):
        return None
    if wish == "picture":
        return Order()
    for mode in range(len(labels)) if wish is None else [0 if wish == "rows" else names.index(wish)]:
        habits = Habits(NumberReader("the ids"), lambda *_: "", True, dates)
        ids = read_column(Cells(RawColumn(names[mode], pa.array(labels[mode], pa.string())), mode, habits), "kept")
        time = as_time(ids)
        if time and (wish or ids.kind == "time" or CLOCK.fullmatch(ids.name) or np.isin(time.values, YEARS).all()):
            check_spelling([time])
            return Order.in_time(times_of([time]), mode=mode)
        if wish:
            if mode:
                raise InputError(f"`order` names the column {wish!r}, which holds neither dates nor numbers")
            places = np.arange(data.shape[0]) if arrivals is None else arrivals.argsort().argsort()
            return Order.in_time(places.astype(float))
    return None


def order_of_array(data: Observed, wish: str | None) -> Order | None:
    """It is a picture if its neighbours are alike in both of its first two modes."""
    if wish not in (None, "none", "rows", "picture"):
        raise InputError(f"here `order` is rows, picture or none, and not {wish!r}")
    if wish == "none" or math.prod(data.shape) > MAX_CELLS:
        return None
    if wish == "picture":
        return Order()
    if wish is None and min(data.shape[:2]) >= FEWEST_STEPS:
        channels = Order().arranged(data.with_values(data.values / (np.abs(data.values).max() or 1)).dense(np.nan))
        if min(likeness(channels, axis).mean() for axis in (0, 1)) > ALIKE:
            return Order(is_sure=channels.shape[2] <= 4)
    return Order.in_time(np.arange(data.shape[0], dtype=float), is_sure=wish == "rows")
