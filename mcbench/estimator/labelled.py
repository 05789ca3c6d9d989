"""All that a fit leaves, with the ids of its data. The commands and `mcbench.fit`'s model both work on this."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from scipy import sparse

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.core.ranking import best_unseen
from mcbench.datasets.side_features import Descriptions
from mcbench.errors import InputError
from mcbench.estimator.interest import Interest
from mcbench.estimator.model import Completion
from mcbench.estimator.side_features import SideFeatures
from mcbench.estimator.tables.blend import Blend
from mcbench.estimator.tables.categories import Category
from mcbench.formats.text.chunk import Arrangement
from mcbench.formats.text.ids import place_of
from mcbench.formats.text.pairs import Form
from mcbench.linalg.arrays import Array

SIDES = ("row", "column")


def is_log(data: Observed) -> bool:
    return len(data.shape) == 2 and len(data) > 0 and bool((data.values == 1).all())


def counted_repeats(log: Observed) -> Observed:
    cells = sparse.csr_array((log.values.astype(np.float64), log.indices), log.shape).tocoo()
    return Observed.of(log.shape, cells.coords, cells.data)


def interest_targets(data: Observed, are_counts: bool) -> Observed:
    """Ones, and a little more for a click that came again."""
    return data.with_values(1 + np.log(data.values) if are_counts else np.ones(len(data)))


@dataclass(frozen=True, eq=False)
class Table:
    """What a wide table has beyond its low-rank model, whose last columns are the categories' levels."""

    blend: Blend
    categories: tuple[Category, ...]
    positions: tuple[int, ...]  # of the categories in the file
    cells: Array  # the holes among its numbers, as rising positions in the flat model
    values: Array

    def with_rows(self, rows: Array, entries: Observed) -> "Table":
        numbers = entries.dense(np.nan)[:, : len(self.blend.variables.fences)]
        filled = self.blend.fill(np.pad(numbers, ((0, 0), (0, len(self.categories))), constant_values=np.nan))
        holes, width = np.nonzero(np.isnan(numbers)), entries.shape[1]
        stay = ~np.isin(self.cells // width, rows)
        order = np.argsort(cells := np.append(self.cells[stay], rows[holes[0]].astype(np.int64) * width + holes[1]))
        return replace(self, cells=cells[order], values=np.append(self.values[stay], filled[holes])[order])


@dataclass(frozen=True, eq=False)
class Labelled:
    """It has a model of the values, or one of interest, or both. Lists go by interest if it has that."""

    labels: list[list[str]]
    layout: Arrangement
    form: Form
    model: Completion | None = None
    interest: Interest | None = None
    seen: Array | None = None  # a matrix's entries: their rows, and their columns
    traits: tuple[SideFeatures | None, SideFeatures | None] = (None, None)
    table: Table | None = None
    text_ids: tuple[int, ...] = ()  # the modes whose ids came to Python as text, even if they look like numbers

    @property
    def shape(self) -> Shape:
        return tuple(map(len, self.labels))

    def places(self, mode: int, ids: Sequence[str]) -> Array:
        """-1 for an unknown id."""
        places = {label: place for place, label in enumerate(self.labels[mode])}
        return np.array([place_of(each, places) for each in ids], np.int32)

    def unknown(self, mode: int, ids: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(compress(ids, self.places(mode, ids) < 0)))

    def predict(self, indices: Indices) -> Array:
        model = self.model or self.interest
        assert model
        values = model.predict(indices)
        if self.table and len(self.table.cells):
            asked = np.where(np.minimum(*indices) < 0, -1, indices[0].astype(np.int64) * self.shape[1] + indices[1])
            near = np.searchsorted(self.table.cells, asked).clip(max=len(self.table.cells) - 1)
            values = np.where(self.table.cells[near] == asked, self.table.values[near], values)
        return values

    def top(self, rows: Array, count: int) -> Iterator[tuple[Array, ...]]:
        """Blocks of rows, their best unseen columns, the ranks and the predictions."""
        if len(self.shape) > 2 or (self.table and (self.table.blend.mixtures or self.table.categories)):
            raise InputError(
                "lists of the best columns are for ratings or clicks, not for a tensor or a table of variables"
            )
        model = self.interest or self.model
        assert model
        cells = np.zeros((2, 0), int) if self.seen is None else self.seen
        seen = sparse.csr_array((np.ones(cells.shape[1], bool), cells), self.shape)
        for row, column, rank in best_unseen(model.scores(), seen, rows, count):
            yield row, column, rank, model.predict((row, column))

    def described(self, side: int, descriptions: Descriptions) -> "Labelled":
        """With the ids that only these features know."""
        traits, new = self.traits[side], self.unknown(side, descriptions.ids)
        assert traits
        features = descriptions.of(new, traits.encoder)
        whole = self.grown(side, new, features @ traits.weights)
        places = np.arange(self.shape[side], whole.shape[side])
        return replace(whole, model=whole.model and whole.model.with_factors(side, places, traits.guess(features)))

    def grown(self, side: int, ids: list[str], shares: Array | None = None) -> "Labelled":
        """With more ids, each like an unknown one."""
        traits, labels = list(self.traits), list(self.labels)
        labels[side] = labels[side] + ids
        if own := traits[side]:
            shares = np.zeros((len(ids), own.shares.shape[1])) if shares is None else shares
            traits[side] = replace(own, shares=np.vstack([own.shares, shares]))
        model = self.model and self.model.grown(side, len(ids))
        interest = self.interest and self.interest.grown(side, len(ids))
        return replace(self, labels=labels, model=model, interest=interest, traits=(traits[0], traits[1]))

    def folded(self, data: Observed, given: "Labelled") -> tuple["Labelled", Array, int]:
        """With the rows of `given` added or replaced; their places; and how many entries were in unknown columns."""
        ids, has_values = given.labels, len(given.form.columns) > 2
        if len(ids) != 2 or len(self.shape) != 2:
            raise InputError(
                f"folding in takes two columns of ids; the entries have {len(ids)}, the model {len(self.shape)}"
            )
        if self.model and len(self.form.columns) > 2 and self.layout == "long" and not has_values:
            raise InputError("the model is of values, and the entries to fold in have none")
        whole, are_counts = self.grown(0, self.unknown(0, ids[0])), is_log(data)
        data = counted_repeats(data) if are_counts else data
        rows, columns = whole.places(0, ids[0]), whole.places(1, ids[1])[data.indices[1]]
        known = columns >= 0
        usable = Observed.of((len(rows), self.shape[1]), (data.indices[0][known], columns[known]), data.values[known])
        if model := whole.model:
            traits, has_entries = whole.traits[0], np.bincount(usable.indices[0], minlength=len(rows)) > 0
            factors = model.fold_in(usable, traits.shares[rows] if traits else None)
            model = model.with_factors(0, rows[has_entries], factors[has_entries])
        before = np.zeros((2, 0), np.int32) if self.seen is None else self.seen
        seen = np.hstack([before[:, ~np.isin(before[0], rows)], [rows[usable.indices[0]], usable.indices[1]]])
        interest = whole.interest and whole.interest.with_rows(rows, interest_targets(usable, are_counts))
        table = self.table and self.table.with_rows(rows, usable)
        return replace(whole, model=model, interest=interest, seen=seen, table=table), rows, len(data) - len(usable)

    def is_sound(self) -> bool:
        """Whether parts that were read from a file fit together."""
        model, interest, table, form, shape = self.model, self.interest, self.table, self.form, self.shape
        if self.seen is not None:
            Observed.of(shape, list(self.seen.astype(np.int64, casting="safe")), self.seen[0])
        return bool(
            (model or interest)
            and (not model or (model.is_sound() and model.shape == shape))
            and (not interest or interest.is_sound(shape))
            and len(form.names) == len(shape) + 1
            and (self.layout == "wide" or len(form.columns) in (len(shape), len(shape) + 1))
            and all(
                model
                and [each.shape for each in (own.weights, own.cold[:-1], own.shares)]
                == [(count, model.rank + 1) for count in (own.encoder.width, own.encoder.width, size)]
                for own, size in zip(self.traits, shape, strict=False)
                if own
            )
            and (
                not table
                or (
                    table.blend.is_sound()
                    and table.blend.low_rank.shape[1:] == shape[1:]
                    and table.cells.shape == table.values.shape
                    and len(table.categories) == len(table.positions) == len(table.blend.variables.levels)
                )
            )
        )
