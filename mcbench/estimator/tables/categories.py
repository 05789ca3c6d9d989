"""Which columns of text are categories, and their values as codes."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcbench.formats.text.columns import TIME
from mcbench.linalg.arrays import Array

MOST_LEVELS = 60
BOOLEANS = {"true", "false", "yes", "no"}
LABEL = re.compile(r"(?i:(.*[ _.-])?id|((first|last|full|sur|user)[ _.-]?)?name|user|email)|.*[a-z](Id|ID)")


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
        repeats = len(counts) <= (len(given) - 1 if is_declared else min(MOST_LEVELS, len(given) / 2))
        is_label = LABEL.fullmatch(name) or all(map(TIME.fullmatch, words))
        return cls(name, levels) if len(levels) > 1 and (words <= BOOLEANS or (repeats and not is_label)) else None

    def codes(self, cells: Sequence[Hashable]) -> Array:
        """NaN for a hole, and for a level that it does not know."""
        places = {level: place for place, level in enumerate(self.levels)}
        return np.array([places.get(cell, np.nan) for cell in cells], np.float64)
