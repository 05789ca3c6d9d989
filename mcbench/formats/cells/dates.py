"""Dates and times, in text, in numbers or in a type of their own. One spelling is chosen for a whole column."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcbench.linalg.arrays import Array

DateOrder = Literal["dmy", "mdy", "ymd"]

DAY = 86_400
EPOCH = date(1970, 1, 1).toordinal()
MONTHS = "january february march april may june july august september october november december"
WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
MOST_FAULTS = 0.1  # the share of a column's cells that may be no dates
SAMPLE = 50

_MONTH_OF = {name[:size]: month for month, name in enumerate(MONTHS.split(), 1) for size in (3, 4, 9)}
_FILLERS = {"st", "nd", "rd", "th", "of"} | {name[:size] for name in WEEKDAYS.split() for size in (3, 9)}
_CLOCK = (
    r"(?i)^(?P<day>.*?)(?:(?:[ ,_]*|T)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))? ?"
    r"(?:(?P<half>[ap])\.?m\.?)? ?(?:Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours_off>\d\d):?(?P<minutes_off>\d\d)?)?)?$"
)
_PERIOD = re.compile(r"(\d{4})[ _:-]?([qmw])(\d\d?)|(q)([1-4])[ /_-]?(\d{4})")
_PLAIN_NUMBER = re.compile(r"[-+]?([1-9]\d*|0)?(\.\d*)?")
_DATE_NAME = re.compile(r"(?i)(.*[ _.-])?(date|datetime|time|timestamp|ts|epoch|day|dob|month|period)([ _.-].*)?")
_UNIX = 7e8, 2.2e9  # 1992 to 2039
_SERIAL = 20_000, 60_000  # days, as spreadsheets count them
SERIAL_OF_EPOCH = 25_569


class Times(NamedTuple):
    seconds: Array  # since 1970, and NaN where unknown
    spelling: str  # a `DateOrder` if the cells fit several, or else "date"
    rival: str = ""  # another that fits as well, and would fill differently


def read_times(cells: pa.Array, name: str = "", wanted: str | None = None) -> Times | None:
    """None if they are not dates. Nulls are unknown. The `wanted` spelling is taken if it fits."""
    if getattr(cells.type, "extension_name", "") == "pandas.period":
        cells = pa.array(cells.to_pandas().dt.to_timestamp())
    if pa.types.is_timestamp(cells.type) or pa.types.is_date(cells.type):
        moments = cells.to_numpy(zero_copy_only=False)
        return Times((moments - np.datetime64(0, "s")) / np.timedelta64(1, "s"), "date")
    if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
        return _from_numbers(cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False), name)
    if cells.type != pa.string() or cells.null_count == len(cells):
        return None
    with suppress(pa.ArrowInvalid):
        numbers = cells.cast(pa.float64()).to_numpy(zero_copy_only=False)
        if not pc.match_substring_regex(cells, r"^0\d\.").true_count:  # as 01.2018 has
            return _from_numbers(numbers, name)
    given = cells.drop_null()
    sample = given[:: len(given) // SAMPLE + 1].to_pylist()
    return _from_text(cells, wanted) if np.mean(list(map(is_date, sample))) >= 1 - 2 * MOST_FAULTS else None


def is_date(cell: str) -> bool:
    day = re.sub(r"[ ,_T]*\d\d?:\d\d.*", "", cell[:60])
    return any(_day(day, order) is not None for order in ("ymd", "dmy", "mdy"))


def are_stamps(cells: Sequence[str]) -> bool:
    """Whether all are dates or Unix times, as beside the ratings of a long table."""
    with suppress(ValueError):
        return not cells or _unix_unit(np.array(cells, float)) is not None
    return all(map(is_date, cells))


def moment_of(label: str) -> datetime | None:
    """A date or a time in any of ISO 8601's usual spellings."""
    with suppress(ValueError):
        return datetime.fromisoformat(label) if label[4:5] == label[7:8] == "-" else None
    return None


def read_clock(cells: pa.Array) -> Array | None:
    """Seconds since midnight, if they are all times of day with no date."""
    days, seconds = _split(cells)
    is_clock = cells.null_count < len(cells) and not pc.not_equal(days, "").true_count
    return np.where(np.asarray(cells.is_valid()), seconds, np.nan) if is_clock else None


def month_of(word: str) -> int | None:
    """From its name, or for a quarter such as Q2, its first."""
    word = word.lower().removesuffix(".")
    return 3 * int(word[1]) - 2 if re.fullmatch("q[1-4]", word) else _MONTH_OF.get(word)


def on_calendar(seconds: Array) -> Array:
    """With months of one length, if the moments stand for months, as their first days or last business days do."""
    moments = np.unique(seconds[~np.isnan(seconds)])
    days = (moments // DAY).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    if len(moments) < 2 or len(np.unique(months)) < len(moments):
        return seconds
    since_start, until_end = (days - months).astype(int), (months + 1 - days).astype(int)
    if min(np.ptp(since_start), np.ptp(until_end)) > 4:
        return seconds
    return np.asarray(np.interp(seconds, moments, months.astype(float)) * 365.25 / 12 * DAY)


def _from_numbers(numbers: Array, name: str) -> Times | None:
    """20240131 speaks for itself. Other numbers need a name that says so."""
    known, is_named = numbers[~np.isnan(numbers)], bool(_DATE_NAME.fullmatch(name))
    if not len(known):
        return None
    if is_named and (unit := _unix_unit(known)):
        return Times(numbers / unit, "date")
    if is_named and _lie_in(known, _SERIAL) and re.search("(?i)date|day|dob", name):
        return Times((numbers - SERIAL_OF_EPOCH) * DAY, "date")
    is_monthly = is_named and _lie_in(known, (180001, 219912))
    if not (is_monthly or _lie_in(known, (18000101, 21991231))) or (known % 1).any():
        return None
    distinct, places = np.unique(100 * numbers + 1 if is_monthly else numbers, return_inverse=True)
    days = np.array([_days_since_epoch(each // 10_000, each // 100 % 100, each % 100) for each in distinct], float)
    is_valid = np.isnan(days).sum() == np.isnan(distinct).sum()
    return Times(DAY * days[places], "date") if is_valid and (is_named or len(distinct) >= 5) else None


def _lie_in(numbers: Array, limits: tuple[float, float]) -> bool:
    return bool(limits[0] <= numbers.min() and numbers.max() <= limits[1])


def _unix_unit(numbers: Array) -> float | None:
    """How many of them make a second."""
    return next((unit for unit in (1, 1e3, 1e6, 1e9) if _lie_in(numbers / unit, _UNIX)), None)


def _from_text(cells: pa.Array, wanted: str | None) -> Times | None:
    """Of the spellings that fit the most cells, the one with the most regular steps."""
    days, clock = _split(cells)
    days = days.dictionary_encode()
    texts, places = days.dictionary.to_pylist(), days.indices.fill_null(-1).to_numpy()
    readings = {
        order: np.array([*(_day(text, order) for text in texts), None], float)[places]
        for order in ("dmy", "mdy", "ymd")
    }
    faults = {order: np.isnan(own).sum() - cells.null_count for order, own in readings.items()}
    if (fewest := min(faults.values())) > MOST_FAULTS * (len(cells) - cells.null_count):
        return None
    orders = (
        [wanted] if wanted and faults.get(wanted) == fewest else [each for each in faults if faults[each] == fewest]
    )
    if len(orders) > 1 and max(len(re.findall(r"\d+|[^\W\d]{3,}", text)) for text in texts) > 2:
        orders = [each for each in orders if each != "ymd"]  # 01/02/03 seldom starts with its year
    orders.sort(key=lambda order: (round(_irregularity(readings[order]), 6), np.nanstd(readings[order])))
    best, *others = orders
    others = [order for order in others if not np.array_equal(readings[order], readings[best], equal_nan=True)]
    rivals = [order for order in others if _is_rival(readings[order], readings[best])]
    is_plain = not others and np.array_equal(readings[best], readings["ymd"], equal_nan=True)
    return Times(DAY * readings[best] + clock, "date" if is_plain else best, rivals[0] if rivals else "")


def _irregularity(days: Array) -> float:
    """How much the steps between the days differ, as a mean log ratio; and more if the rows are not in their order."""
    days = days[~np.isnan(days)]
    steps = np.log(np.diff(np.unique(on_calendar(DAY * days))))
    forwards, backwards = (np.diff(days) > 0).sum(), (np.diff(days) < 0).sum()
    disorder = min(forwards, backwards) / max(forwards + backwards, 1)
    return float(np.abs(steps - np.median(steps)).mean() + disorder + 0.2 * (disorder > 0)) if len(steps) else 0.0


def _is_rival(days: Array, best: Array) -> bool:
    """Whether it is about as regular, and is not the same steps in another unit."""
    known = ~np.isnan(days + best)
    first, second = (on_calendar(DAY * each[known]) for each in (days, best))
    first, second = ((each - each.min()) / (np.ptp(each) or 1) for each in (first, second))
    return bool(_irregularity(days) < _irregularity(best) + 0.1 and np.abs(first - second).max() > 0.02)


def _split(cells: pa.Array) -> tuple[pa.Array, Array]:
    """The text of each day, and the seconds since its midnight in UTC."""
    parts = pc.extract_regex(cells, _CLOCK)

    def number(name: str) -> Array:
        return np.asarray(pc.utf8_lpad(pc.struct_field(parts, name).fill_null(""), 1, "0").cast(pa.float64()))

    def says(name: str, text: str) -> Array:
        return np.asarray(pc.equal(pc.utf8_lower(pc.struct_field(parts, name)), text).fill_null(False))

    hours = np.where(says("half", ""), number("hour"), number("hour") % 12 + 12 * says("half", "p"))
    offset = (60 * number("hours_off") + number("minutes_off")) * np.where(says("sign", "-"), -1, 1)
    return pc.struct_field(parts, "day"), 3600 * hours + 60 * (number("minute") - offset) + number("second")


def _day(text: str, order: str) -> int | None:
    """Days since 1970. A year of four digits and a month's name say what they are, and the rest go by the `order`."""
    text = text.lower()
    if period := _PERIOD.fullmatch(text):
        return _start_of_period(*(period.group(1, 2, 3) if period[1] else period.group(6, 4, 5)))
    if _PLAIN_NUMBER.fullmatch(text) and not re.fullmatch(r"1[0-2]\.(19|20)\d\d", text):
        return None
    words = [word for word in re.findall(r"\d+|[^\d\s,./'-]+", text) if word not in _FILLERS]
    years = [word for word in words if re.fullmatch(r"[12]\d{3}", word)]
    months = [_MONTH_OF[word] for word in words if word in _MONTH_OF]
    others = [word for word in words if re.fullmatch(r"[0-9]{1,2}", word)]
    named = ({"y": int(years[0])} if years else {}) | ({"m": months[0]} if months else {})
    if len(words) not in (2, 3) or len(named) + len(others) != len(words) or (len(words) == 2 and not named):
        return None
    if years:
        order = "ymd" if words[0] == years[0] else order.replace("ymd", "dmy")  # a year-first date is never swapped
    if years and len(words) == 2:
        order = "ym"
    rest = dict(zip([part for part in order if part not in named], others, strict=False))
    if len(rest.get("y", "00")) < 2:  # as in 1.2.3
        return None
    found = named | {part: int(word) for part, word in rest.items()}
    year = found.get("y", 2000)
    if year < 100:
        year += 2000 if year < 69 else 1900  # as POSIX has it
    return _days_since_epoch(year, found["m"], found.get("d", 1))


def _start_of_period(year: str, letter: str, count: str) -> int | None:
    if letter != "w":
        return _days_since_epoch(int(year), int(count) if letter == "m" else 3 * int(count) - 2, 1)
    with suppress(ValueError):
        return date.fromisocalendar(int(year), int(count), 1).toordinal() - EPOCH
    return None


def _days_since_epoch(year: float, month: float, day: float) -> int | None:
    with suppress(ValueError):
        return date(int(year), int(month), int(day)).toordinal() - EPOCH
    return None
