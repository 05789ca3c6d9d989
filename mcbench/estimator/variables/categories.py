"""Which columns of text are categories, and their values as codes."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtrc

from mcbench.estimator.tags import stored
from mcbench.formats.text.columns import TIME
from mcbench.formats.text.identifiers import ADDRESS
from mcbench.linalg.arrays import Array

MOST_LEVELS = 60
FEWEST_TO_TEST = 50  # rows
MOST_TO_TEST = 20_000
BOOLEANS = {"true", "false", "yes", "no"}
LABEL = re.compile(r"(?i:(.*[ _.-])?id|((first|last|full|sur|user)[ _.-]?)?name|user|email)|.*[a-z](Id|ID)")


@stored("category")
@dataclass(frozen=True)
class Category:
    name: str
    levels: list[Any]  # the commonest first

    @classmethod
    def found(cls, name: str, given: Sequence[Hashable], is_declared: bool = False) -> "Category | None":
        """From the cells that are not holes. Names, ids and dates are no categories, nor is what seldom repeats."""
        counts = Counter(given)
        levels = [level for level, _ in counts.most_common(MOST_LEVELS)]
        words = {str(level).lower() for level in levels}
        repeats = len(counts) <= min(MOST_LEVELS, len(given) / 2)
        is_one = is_declared or (repeats and not is_label(name) and not all(map(TIME.fullmatch, words)))
        return cls(name, levels) if len(levels) > 1 and (words <= BOOLEANS or is_one) else None

    def codes(self, cells: Sequence[Hashable]) -> Array:
        """NaN for a hole, and for a level that it does not know."""
        places = {level: place for place, level in enumerate(self.levels)}
        return np.array([places.get(cell, np.nan) for cell in cells], np.float64)


def is_label(name: str) -> bool:
    return bool(LABEL.fullmatch(name) or ADDRESS.fullmatch(name))


def are_related(table: Array, count: int) -> list[bool]:
    """Whether each category, after `count` columns of numbers, may depend on another column. Else it is only noise."""
    if len(table) < FEWEST_TO_TEST or count == table.shape[1]:
        return [True] * (table.shape[1] - count)
    codes = table[:: len(table) // MOST_TO_TEST + 1].T.copy()
    for column in codes[:count]:
        if (known := ~np.isnan(column)).any():
            column[known] = np.searchsorted(np.percentile(column[known], [25, 50, 75], method="nearest"), column[known])
    places = range(len(codes))
    chances = ([_chance(codes[place], codes[other]) for other in places if other != place] for place in places[count:])
    return [len(own) * min(own, default=0) < 0.05 for own in chances]


def _chance(first: Array, second: Array) -> float:
    """Of a chi-squared as large as theirs, if the two columns of codes are independent."""
    known = ~np.isnan(first + second)
    places = [np.unique(each[known], return_inverse=True)[1] for each in (first, second)]
    counts = np.zeros([each.max(initial=0) + 1 for each in places])
    if min(counts.shape) < 2:
        return 1.0
    np.add.at(counts, tuple(places), 1)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    return float(chdtrc(np.prod(np.subtract(counts.shape, 1)), ((counts - expected) ** 2 / expected).sum()))
