"""What `--show` may ask of the final solves."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from mcbench.errors import InputError, suggest
from mcbench.report.results.csv_file import canonical
from mcbench.report.results.experiment import Results
from mcbench.report.tables.marks import Column
from mcbench.report.tables.table import NOTHING, Cell

TUNED = "tuned "
# The keys of a path, by the names that a config gives them.
_OF_THE_PATH = {"lambda": "lambda", "rank": "max_rank", "ranks": "max_rank", "max_rank": "max_rank"}


def read_shown(text: str, experiments: Sequence[Results], jobs: pd.DataFrame) -> tuple[Column, pd.Series]:
    """The column, and each job's value in it."""
    if text == "converged":
        return _rate(text, jobs, jobs["status"] == "converged")
    if found := re.fullmatch(r"(.+?) *([<>]) *(.*)", text):
        values, level = _numbers(jobs, found[1]), _number(found[3])
        if not math.isfinite(level):
            raise InputError(f"--show {text}: write a number after {found[2]}, as in test_relative_error<1e-6")
        return _rate(" ".join(found.groups()), jobs, values < level if found[2] == "<" else values > level)
    if text.startswith("tuned:"):
        name = text.removeprefix("tuned:")
        return Column(TUNED + name, "fact"), _tuned(jobs, name)
    name = text.removeprefix("median:")
    values = _numbers(jobs, name)
    if name.endswith("_success") and name == text:
        return _rate(name, jobs, values == 1)
    owner = next((results for results in experiments if name in results.metrics), experiments[0])
    return Column.of(owner, name, is_median=name != text), values


def tuned_cell(values: pd.Series) -> Cell:
    """The value that most repeats chose, with their count. Lambdas differ between repeats, and give their range."""
    counts = values.dropna().value_counts()
    if counts.empty:
        return NOTHING
    numbers = list(map(_number, counts.index))
    is_number = all(map(math.isfinite, numbers))
    if is_number and len(counts) > 1 and counts.iloc[0] == 1:
        return Cell(f"[{min(numbers):.3g}, {max(numbers):.3g}]", True)
    text = f"{numbers[0]:.4g}" if is_number else counts.index[0]
    return Cell(text if len(counts) == 1 else f"{text} ({counts.iloc[0]}/{counts.sum()})", is_number)


def _rate(name: str, jobs: pd.DataFrame, succeeded: pd.Series) -> tuple[Column, pd.Series]:
    """A solve that diverged or failed has not succeeded."""
    return Column(name, "rate", is_higher_better=True), succeeded.astype(float).mask(jobs["status"] == "skipped")


def _number(text: str) -> float:
    with suppress(ValueError):
        return float(text)
    return math.nan


def _numbers(jobs: pd.DataFrame, name: str) -> pd.Series:
    numeric = jobs.select_dtypes("number")
    if name not in numeric:
        hint = f"Did you mean 'test_{name}'?" if f"test_{name}" in numeric else suggest(name, numeric)
        raise InputError(f"--show: no run has a numeric column '{name}'. {hint}")
    return numeric[name]


def _tuned(jobs: pd.DataFrame, name: str) -> pd.Series:
    spelled = jobs.get("settings", pd.Series("", jobs.index)).fillna("")
    settings = pd.DataFrame([dict(re.findall(r"(\w+)=(.*?)(?:, (?=\w+=)|$)", text)) for text in spelled], jobs.index)
    if name in settings:
        return settings[name].map(canonical).replace("", np.nan)
    if name in _OF_THE_PATH:
        return jobs[_OF_THE_PATH[name]].map(canonical).replace("", np.nan)
    raise InputError(f"--show tuned:{name}: no solver has tuned it. {suggest(name, [*settings, 'lambda', 'rank'])}")
