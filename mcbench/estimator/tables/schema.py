"""What each column of a table is. Files, DataFrames and arrays all become entries and facts here."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Protocol, Self

import numpy as np

from mcbench.core.observed import Observed
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.estimate import Estimate, estimate
from mcbench.estimator.facts import Facts, Setup, Watch
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.tables import finding
from mcbench.estimator.variables.categories import Category
from mcbench.estimator.wording import counted, listed
from mcbench.formats.text.units import Notation
from mcbench.linalg.arrays import Array

Fills = dict[int, list[Any]]  # by a column's position, what goes into its holes


class Column(NamedTuple):
    """It has numbers or words, or neither if it is of dates or the like. Each array is (rows,)."""

    name: str
    holes: Array  # what may be filled. A value may be unknown and yet no hole, as a formula's is
    numbers: Array | None = None  # NaN where unknown
    words: Sequence[Hashable] | None = None  # None where unknown
    role: Literal["kept", "identifier", "value"] | None = None  # a value is one whatever its name
    notation: Notation | None = None  # of numbers that are text with a unit
    rounds: bool = False  # whether whole numbers are its kind even where `typed` is not given
    times: Array | None = None  # of dates that are not text, in seconds


class Tabular(Protocol):
    @property
    def columns(self) -> Sequence[Column]: ...

    @property
    def index(self) -> Sequence[Column]:
        """Labels of the rows that are not among the columns."""

    def row_name(self, row: int) -> str: ...


class Matrix:
    """An array's columns."""

    index = ()

    def __init__(self, array: Array, first: int = 0) -> None:
        self._array, self._first = array, first
        self.columns = [Column(str(at), np.isnan(own), own) for at, own in enumerate(array.T, first)]

    def row_name(self, row: int) -> str:
        return f"row {row + self._first}"

    def filled(self, fills: Fills) -> Array:
        array = self._array.copy()
        for place, values in fills.items():
            array[self.columns[place].holes, place] = values
        return array


@dataclass(frozen=True)
class Schema:
    """The positions of the columns that a model has."""

    numeric: list[int]
    categories: dict[int, Category] = field(default_factory=dict)
    notations: dict[int, Notation] = field(default_factory=dict)
    rounded: frozenset[int] = frozenset()

    @classmethod
    def of(cls, columns: Sequence[Column]) -> Self:
        numeric, categories = [], {}
        for place, (name, _, numbers, words, role, *_) in enumerate(columns):
            if role in (None, "value") and numbers is not None and not np.isnan(numbers).all():
                numeric.append(place)
            elif role in (None, "value") and words is not None:
                given = [word for word in words if word is not None]
                if category := Category.found(name, given, role == "value"):
                    categories[place] = category
        notations = {place: notation for place in numeric if (notation := columns[place].notation)}
        return cls(numeric, categories, notations, frozenset(place for place in numeric if columns[place].rounds))

    @property
    def places(self) -> list[int]:
        return [*self.numeric, *self.categories]

    def _present(self, columns: Sequence[Column]) -> list[tuple[int, int]]:
        """New rows may lack a column, whose place then lies past their end."""
        return [(at, place) for at, place in enumerate(self.places) if place < len(columns)]

    def table(self, columns: Sequence[Column]) -> Array:
        """(rows, places): the numbers and then the categories' codes, with NaN for what is unknown."""
        table = np.full((len(columns[0].holes), len(self.places)), np.nan, order="F")
        for at, place in self._present(columns):
            target = table[:, at]
            name, holes, numbers, words, *_ = columns[place]
            if category := self.categories.get(place):
                target[:] = category.codes(words or (holes * np.nan if numbers is None else numbers).tolist())
            elif numbers is None and not holes.all():
                raise InputError(f"the column {name!r} must hold numbers, as it did in the fit")
            elif numbers is not None:
                target[:] = numbers
        return table

    def fit(self, source: Tabular, setup: Setup) -> Estimate:
        if not self.places:
            raise InputError("there is no value to learn from: no column holds numbers or categories")
        levels = tuple(len(category.levels) for category in self.categories.values())
        order = finding.of_table([*source.index, *source.columns], setup.order)
        return estimate(Observed.from_dense(self.table(source.columns)), Facts(True, levels, order=order), setup)

    def fold_in(self, source: Tabular, blend: Blend, typed: bool | None, watch: Watch) -> tuple[Fills, list[str]]:
        """For new rows, with the cautions."""
        table = self.table(source.columns)
        entries, blind = Observed.from_dense(table), np.flatnonzero(np.isnan(table).all(axis=1))
        fills = self.fills(source.columns, blend.fill(table, False, watch), blend, typed)
        return fills, self.cautions(source, entries, blend, blind, typed)

    def fills(self, columns: Sequence[Column], filled: Array, blend: Blend, typed: bool | None) -> Fills:
        """From the whole table, as `filled`. Unless `typed` is False, they are of their columns' kinds."""
        fills: Fills = {}
        for at, place in self._present(columns):
            if not len(values := filled[columns[place].holes, at]):
                continue
            if category := self.categories.get(place):
                if typed is not False:
                    fills[place] = [category.levels[code] for code in values.astype(int).tolist()]
            elif notation := columns[place].notation or self.notations.get(place):
                more = 3 if typed is False else 0
                fills[place] = [notation.written(each, more) if math.isfinite(each) else None for each in values]
            elif blend.variables.is_whole[at] and (place in self.rounded if typed is None else typed):
                fills[place] = list(map(round, values.tolist()))
            else:
                fills[place] = values.tolist()
        return fills

    def cautions(self, source: Tabular, entries: Observed, blend: Blend, blind: Array, typed: bool | None) -> list[str]:
        """Of outliers, and of fills that come from nothing. `blind` are the rows that nothing informs."""
        columns, names = (
            source.columns,
            [source.columns[at].name if at < len(source.columns) else "" for at in self.places],
        )
        lines = wording.of_outliers(entries, blend, wording.by_names(source.row_name, names))
        if len(blind):
            rows = ", ".join(map(source.row_name, blind[:5].tolist())) + (", ..." if len(blind) > 5 else "")
            lines.append(
                f"{counted(len(blind), 'row')} had no value, and got only what is typical of each column: {rows}."
            )
        pairs = zip(self.categories, blend.variables.levels, strict=True)
        if typed is not False and (
            alone := [
                columns[at].name for at, count in pairs if count < 2 and at < len(columns) and columns[at].holes.any()
            ]
        ):
            lines.append(f"No other column tells about {listed(alone)}, so each hole there got the commonest value.")
        return lines

    def left(self, columns: Sequence[Column], fills: Fills) -> Iterator[str]:
        """Accounts for every hole that stays."""
        reasons: dict[str, list[Column]] = {}
        for place, column in enumerate(columns):
            if place in fills or not column.holes.any():
                continue
            if column.role == "kept":
                reason = "they are named in `keep`"
            elif place in self.categories:
                reason = "a category has no expected value"
            elif column.holes.all() or (column.numbers is not None and column.role != "identifier"):
                reason = "there was no value in them to learn from"
            else:
                reason = (
                    "identifiers, dates and free text are never invented. To fill such a column, name it in `values`"
                )
            reasons.setdefault(reason, []).append(column)
        for reason, own in reasons.items():
            holes, names = sum(int(each.holes.sum()) for each in own), [each.name for each in own]
            yield f"Left {counted(holes, 'hole')} in {listed(names)}: {reason}."


def blind_rows(result: Estimate) -> Array:
    """Those of a table that nothing informs."""
    rows = np.flatnonzero(np.bincount(result.entries.indices[0], minlength=result.entries.shape[0]) == 0)
    return np.asarray(rows[result.is_blind((rows, np.zeros_like(rows)))])
