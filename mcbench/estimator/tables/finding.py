"""The order of an input: from what the user says, from dates, or from a look at neighbours."""

import math
import re
import warnings
from collections.abc import Hashable, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from mcbench.core.observed import Observed
from mcbench.errors import InputError, suggest
from mcbench.estimator.order import ALIKE, Order, likeness
from mcbench.formats.limits import MAX_CELLS
from mcbench.linalg.arrays import Array

if TYPE_CHECKING:
    from mcbench.estimator.tables.schema import Column

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
DATE = re.compile(rf"(?i).*(\d[-/.]\d\d?[-/.]\d|\d:\d\d|\d[ -]{_MONTH}|\b{_MONTH}\.?[ -]\d).*|\d{{4}}(-\d\d|-?q[1-4])")
CLOCK = re.compile(r"(?i)(.*[ _])?(date|datetime|time|timestamp|ts|year|month|week|day|hour|step)")
DENSE_ENOUGH = 0.1  # of a long table's cells
FEWEST_STEPS = 16
MOST_KEYS = 6


def as_times(words: Sequence[Hashable]) -> Array | None:
    """In seconds, with NaN for None; or None if they are not dates. Of two readings, the shorter span wins."""
    sample = [str(word) for word in words[:: len(words) // 50 + 1] if word is not None]
    if not sample or sum(bool(DATE.fullmatch(text[:50])) for text in sample) < 0.9 * len(sample):
        return None
    import pandas as pd

    codes, texts = pd.factorize(pd.Series([word and str(word) for word in words], dtype=object))
    for form in None, "mixed":
        with warnings.catch_warnings(action="ignore"):
            found = [
                seconds(pd.to_datetime(texts, errors="coerce", dayfirst=is_first, format=form, utc=True))
                for is_first in (False, True)
            ]
        best = min(
            found, key=lambda own: (np.isnan(own).sum(), np.ptp(own[~np.isnan(own)]) if (own == own).any() else 0)
        )
        if np.isnan(best).mean() < (0.1 if form else 1e-9):
            return np.asarray(np.append(best, np.nan)[codes])
    return None


def seconds(dates: Any) -> Array:
    """Of pandas' dates, periods or durations, or of objects that it reads as dates."""
    import pandas as pd

    index = pd.Index(dates)
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.TimedeltaIndex):
        index = pd.to_datetime(index, errors="coerce", utc=True)
    return np.asarray((index - index.min()).total_seconds().to_numpy(float, na_value=np.nan))


def of_table(columns: Sequence["Column"], wish: str | None) -> Order | None:
    """`columns` begin with the levels of any index."""
    height = len(columns[-1].holes)
    if wish == "none":
        return None
    if wish == "rows" or (wish is None and len(columns) == 1):
        return Order.in_time(np.arange(height, dtype=float))
    if wish is not None:
        if not (named := [own for own in columns if own.name == wish]):
            raise InputError(
                f"`order` is rows, none or a column, and not {wish!r}. {suggest(wish, [own.name for own in columns])}"
            )
        if (times := _dates(named[0])) is None and (times := named[0].numbers) is None:
            raise InputError(f"`order` names the column {wish!r}, which holds neither dates nor numbers")
        return Order.in_time(times, _groups(columns, times))
    dated = [times for own in columns if (times := _dates(own)) is not None]
    counted = [own.numbers for own in columns if own.numbers is not None and CLOCK.fullmatch(own.name)]
    for times in (*dated, *counted):
        if np.isnan(times).mean() < 0.1 and (groups := _groups(columns, times)) is not None:
            return Order.in_time(times, groups, is_sure=any(times is own for own in dated))
    return Order.in_time(dated[0] if dated else np.arange(height, dtype=float), is_sure=False)


def _dates(column: "Column") -> Array | None:
    return column.times if column.words is None else as_times(column.words)


def _groups(columns: Sequence["Column"], times: Array) -> Array | None:
    """Codes of the fewest labels that leave nearly no time twice in a group, as a change of the clocks may."""
    moments = np.unique(times, return_inverse=True, equal_nan=False)[1]
    labels = [own.words or own.numbers for own in columns if own.words or (own.numbers is not None and own.role)]
    coded = (np.unique(np.array(own, str), return_inverse=True)[1] for own in labels if moments.max() < len(times) - 1)
    keys = sorted((codes for codes in coded if 0 < codes.max() < len(times) / 3), key=np.max)[:MOST_KEYS]
    for chosen in (), *combinations(keys, 1), *combinations(keys, 2):
        groups = np.zeros(len(times), np.int64)
        for codes in chosen:
            groups = np.unique(groups * len(times) + codes, return_inverse=True)[1]
        if len(np.unique(groups * len(times) + moments)) >= 0.99 * len(times):
            return groups
    return None


def of_entries(data: Observed, labels: Sequence[Sequence[Any]], wish: str | None) -> Order | None:
    """A long table has an order if the ids of a mode are dates, and an array if its neighbours are alike."""
    if wish not in (None, "none", "rows", "picture"):
        raise InputError(f"here `order` is rows, picture or none, and not {wish!r}")
    if wish == "none" or math.prod(data.shape) > MAX_CELLS:
        return None
    if wish:
        return Order() if wish == "picture" else Order.in_time(np.arange(data.shape[0], dtype=float))
    if not isinstance(labels[0], range):
        found = ((mode, as_times(own)) for mode, own in enumerate(labels) if data.density >= DENSE_ENOUGH)
        return next((Order.in_time(times, mode=mode) for mode, times in found if times is not None), None)
    array = data.with_values(data.values / (np.abs(data.values).max() or 1)).dense(np.nan)
    channels = Order().arranged(array)
    if min(data.shape[:2]) >= FEWEST_STEPS and min(likeness(channels, axis).mean() for axis in (0, 1)) > ALIKE:
        return Order(is_sure=channels.shape[2] <= 4)
    return Order.in_time(np.arange(data.shape[0], dtype=float), is_sure=False)
