"""A model with the ids of its data. This is what the commands and `mcbench.fit` work on, and what is saved."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.datasets.side_features import Descriptions, Encoder, Feature
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.ids import Ids
from mcbench.estimator.ranking.interest import Interest
from mcbench.estimator.ranking.seen import Seen
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.tables.schema import Schema
from mcbench.estimator.tags import stored
from mcbench.formats.cells.dates import DateOrder
from mcbench.formats.text.columns import Form
from mcbench.linalg.arrays import Array

RankBy = Literal["both", "rating", "interest"]
SIDES = ("row", "column")
Predictor = TypeVar("Predictor", bound=Blend | Interest)

stored("form")(Form)
stored("encoder")(Encoder)
stored("feature")(Feature)


def are_clicks(data: Observed) -> bool:
    return len(data.shape) == 2 and len(data) > 0 and bool((data.values == 1).all())


class Given(NamedTuple):
    """Entries as they were read, with their ids."""

    data: Observed
    ids: tuple[Ids, ...]
    form: Form
    is_log: bool = False  # of clicks, whose repeats are counts
    schema: Schema | None = None  # of a wide table
    arrivals: Array | None = None  # (rows,): in what order their ids first came
    dates: DateOrder | None = None  # of ids that are dates, if the user said so

    def counted(self) -> Observed:
        """Each cell once."""
        if not self.is_log:
            return self.data
        (rows, columns), width = self.data.indices, self.data.shape[1]
        cells, counts = np.unique(rows.astype(np.int64) * width + columns, return_counts=True)
        return Observed.of(self.data.shape, np.divmod(cells, width), counts)


@stored("model")
@dataclass(eq=False)
class Labelled:
    ids: tuple[Ids, ...]
    form: Form
    values: Blend | Interest  # what predicts a cell; for clicks, that is interest
    seen: Seen  # of a matrix
    is_log: bool = False
    interest: Interest | None = None  # what lists go by, if not the values. It is fitted when they are first asked for
    encoders: tuple[Encoder | None, Encoder | None] = (None, None)  # of the side features
    schema: Schema | None = None  # of a wide table
    # (rows + 1, numbers + 1): all the predictions for a table of variables, whose blend then keeps no rows.
    filled: Array | None = None
    rank_by: RankBy = "rating"

    @property
    def shape(self) -> Shape:
        return tuple(len(each.labels) for each in self.ids)

    @property
    def width(self) -> int:
        """The columns that a row's entries may be in: those with ids, and then a wide table's categories."""
        return self.shape[1] + (len(self.schema.categories) if self.schema else 0)

    @property
    def labels(self) -> list[list[str]]:
        return [each.labels for each in self.ids]

    @property
    def has_lists(self) -> bool:
        return len(self.ids) == 2 and self.filled is None

    @property
    def lacks_lists(self) -> bool:
        """Whether what they go by has yet to be fitted."""
        return self.rank_by != "rating" and not self.interest and isinstance(self.values, Blend) and self.has_lists

    def without_rows(self) -> "Labelled":
        """All that is needed to fill new rows of a wide table."""
        values = self.values.without_rows() if isinstance(self.values, Blend) else self.values
        seen = Seen.of(Observed.from_dense(np.zeros((0, self.width))))
        filled = None if self.filled is None else self.filled[-1:]
        return replace(self, ids=(Ids([]), *self.ids[1:]), values=values, seen=seen, filled=filled)

    def entries(self, rows: Array) -> Observed:
        return self.seen.entries(rows, self.width)

    def without_outliers(self, entries: Observed) -> Observed:
        return entries.subset(~self.values.variables.is_wild(entries)) if isinstance(self.values, Blend) else entries

    def _fitted(self, model: Blend | Interest, rows: Array) -> Array:
        """The rows' places in the model; -1 for those that came later."""
        return np.where(rows < model.shape[0], rows, -1)

    def _folded(self, model: Predictor, rows: Array) -> Predictor:
        """A row that was folded in is fitted whenever it is asked for, so that folding in copies nothing."""
        entries = self.entries(rows)
        if isinstance(model, Interest):
            entries = model.targets(self.without_outliers(entries), self.is_log)
        return model.fold_in(entries, self._fitted(model, rows))  # type: ignore[return-value]

    def predict(self, cells: Indices, model: Blend | Interest | None = None) -> Array:
        model, (rows, *others) = model or self.values, cells
        if self.filled is None:
            values = model.predict((self._fitted(model, rows), *others))
        else:
            values = self.filled[rows.clip(max=len(self.filled) - 1), others[0]]
        if (folded := self.seen.is_folded(rows)).any():
            asked, places = np.unique(rows[folded], return_inverse=True)
            values[folded] = self._folded(model, asked).predict((places, others[0][folded]))
        return values

    def scores(self, model: Blend | Interest, rows: Array) -> Array:
        """(rows, columns)"""
        scores = model.scores(self._fitted(model, rows))
        if (folded := self.seen.is_folded(rows)).any():
            scores[folded] = self._folded(model, rows[folded]).scores(np.arange(folded.sum()))
        return scores

    def factors(self, model: Blend | Interest, side: int) -> Array:
        """(ids of that side, width), whose products with the other side's are the model's scores."""
        if not self.has_lists or (both := model.factors()) is None:
            raise InputError("this model has no factors: it is not of low rank throughout")
        if side:
            return both[1][:-1]
        rows = np.arange(self.shape[0])
        factors = both[0][self._fitted(model, rows)]
        if (folded := self.seen.is_folded(rows)).any() and (own := self._folded(model, rows[folded]).factors()):
            factors[folded] = own[0][:-1]
        return factors

    def describe(self, side: int, descriptions: Descriptions) -> None:
        """Add the ids that only these side features know."""
        self.ids[side].add(descriptions.ids)
        if encoder := self.encoders[side]:

            def grown(model: Predictor) -> Predictor:
                return model.with_ids(side, descriptions.of(self.labels[side][model.shape[side] :], encoder))  # type: ignore[return-value]

            self.values, self.interest = grown(self.values), self.interest and grown(self.interest)

    def fold_in(self, given: Given, replaces: bool = False) -> tuple[Array, list[str]]:
        """Add to what those rows have, or with `replaces` put it in place of that. Gives their places, and cautions."""
        if len(given.ids) != 2 or len(self.ids) != 2:
            raise InputError(f"folding in takes two ids; the entries have {len(given.ids)}, the model {len(self.ids)}")
        if self.schema and self.schema.angles:
            raise InputError("a table with angles takes new rows only through `mcbench predict`")
        if not self.is_log and len(given.form.columns) < 3:
            raise InputError("the model is of values, and the entries to fold in have none")
        data, cautions = given.counted(), []
        if isinstance(self.values, Interest) and not given.is_log:
            data = data.with_values(np.ones(len(data)))
        self.ids[0].add(given.ids[0].labels)
        rows, columns = (own.places(new.labels) for own, new in zip(self.ids, given.ids, strict=True))
        new = Observed(data.shape, (data.indices[0], columns[data.indices[1]]), data.values)
        if len(new := new.subset(new.indices[1] >= 0)) < len(data):
            unknown = wording.listed(self.ids[1].unknown(given.ids[1].labels))
            cautions.append(f"Left out {wording.counted(len(data) - len(new), 'entry')} in unknown columns: {unknown}.")
        if isinstance(self.values, Blend):
            cautions += wording.of_outliers(new, self.values, wording.by_ids([given.ids[0].labels, self.labels[1]]))
        if not replaces:
            old = self.entries(rows)
            before, after = (each.indices[0].astype(np.int64) * old.shape[1] + each.indices[1] for each in (old, new))
            old = old.subset(~np.isin(before, after))
            indices = tuple(map(np.append, old.indices, new.indices))
            new = Observed(old.shape, indices, np.append(old.values, new.values))
        self.seen.put(rows, new)
        return rows, cautions

    def is_sound(self) -> bool:
        """Whether parts that were read from a file fit together."""
        values, (height, *others), width = self.values, self.shape, self.width
        levels = values.variables.levels if isinstance(values, Blend) else ()
        return (
            all(
                each.is_sound() and each.shape[0] <= height and each.shape[1:] == (others[0] + sum(levels), *others[1:])
                for each in filter(None, (values, self.interest))
            )
            and self.seen.is_sound(width)
            and (self.schema.is_sound(others[0], levels) if self.schema else not (levels or self.form.is_wide))
            and len(self.form.names) == len(self.ids) + 1
            and (self.form.is_wide or len(self.form.columns) in (len(self.ids), len(self.ids) + 1))
            and (self.filled is None or (len(self.filled) > 0 and self.filled.shape[1:] == (others[0] + 1,)))
        )
