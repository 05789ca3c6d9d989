import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_array_equal

from mcbench.formats.cells.dates import on_calendar, read_times

SPELLINGS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%y",
    "%d.%m.%y",
    "%b %d, %Y",
    "%d-%b-%Y",
    "%A, %d %B %Y",
    "%Y/%m/%d",
    "%Y%m%d",
]


def seconds(dates):
    return (dates - pd.Timestamp(0, tz=dates.tz)).total_seconds()


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize(("frequency", "count"), [("D", 10), ("D", 90), ("B", 60), ("W", 30), ("MS", 30), ("BMS", 12)])
def test_dates_in_any_spelling(spelling, frequency, count):
    dates = pd.date_range("2024-03-01", periods=count, freq=frequency)
    found = read_times(pa.array(list(dates.strftime(spelling))))
    assert_array_equal(found.seconds, seconds(dates))
    assert not found.rival


@pytest.mark.parametrize(
    "spelling", ["%d.%m.%Y %H:%M", "%Y-%m-%dT%H:%M:%S%z", "%m/%d/%Y %I:%M:%S %p", "%Y-%m-%d %H:%M:%S.%f"]
)
def test_times_of_day(spelling):
    dates = pd.date_range("2024-03-30", periods=99, freq="47min", tz="Europe/Rome" if "%z" in spelling else None)
    assert_array_equal(read_times(pa.array(list(dates.strftime(spelling)))).seconds, seconds(dates))


@pytest.mark.parametrize("cells", ["2020Q1 2020Q2 2021Q1", "Q1-2020 Q2-2020 Q1-2021", "01.2020 04.2020 01.2021"])
def test_quarters_are_evenly_spaced(cells):
    steps = np.diff(on_calendar(read_times(pa.array(cells.split())).seconds))
    assert steps[1] == 3 * steps[0]


@pytest.mark.parametrize("cells", ["18-24 25-34", "1/2 3/4", "10.2018 10.2003", "May June", "1.2.3 1.2.4", "12 2024"])
def test_what_is_no_date(cells):
    assert read_times(pa.array(cells.split()), "date") is None
