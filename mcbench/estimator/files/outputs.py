"""The tables that the commands write, row by row."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial

import numpy as np

from mcbench.estimator.labelled import Labelled
from mcbench.estimator.ranking.interest import Interest
from mcbench.estimator.ranking.lists import top
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.tables.table import Table
from mcbench.estimator.variables.scales import CENTRE, SPREAD
from mcbench.formats.text.columns import plain_names
from mcbench.formats.text.pairs import Pairs
from mcbench.formats.text.writing import Cells, Header, Number, Style
from mcbench.linalg.arrays import Array

DIGITS = 6


def digits_of(blend: Blend) -> Array:
    """For each column of numbers, as many significant digits as give DIGITS of its spread."""
    scales = blend.scales[: blend.variables.numbers]
    with np.errstate(all="ignore"):
        more = np.ceil(np.log10(np.abs(scales[:, CENTRE]) / scales[:, SPREAD]))
    return np.asarray(np.clip(DIGITS + np.nan_to_num(more), DIGITS, 17).astype(int))


def digits_by_place(table: Table, blend: Blend) -> dict[int, int]:
    places = [column.cells.place for column in table.at(table.schema.numeric)]
    return dict(zip(places, digits_of(blend).tolist(), strict=False))


def most_digits(model: Blend | Interest) -> int:
    if isinstance(model, Interest):
        return DIGITS
    return int(digits_of(model)[model.scales[: model.variables.numbers, SPREAD] > 0].max(initial=0)) or 17


def predicted_pairs(pairs: Pairs, labelled: Labelled, style: Style) -> Iterator[Cells]:
    def passed_on(cell: str, column: int) -> str | Number:
        with suppress(ValueError):
            if column not in pairs.columns and f"{(value := float(cell)):.15g}" == cell.removesuffix(".0"):
                return Number(cell, value) if math.isfinite(value) else cell
        return cell

    digits, width = most_digits(labelled.values), pairs.grid.width
    yield Header([*pairs.header, "prediction"])
    for at, value in zip(pairs.records, labelled.predict(pairs.indices).tolist(), strict=True):
        yield [*map(passed_on, pairs.grid.rows[at], range(width)), style.number(value, digits)]


def every_cell(labelled: Labelled, given: Array, typed: bool) -> Iterator[Cells]:
    filled, holes, style = given.copy(), np.nonzero(np.isnan(given)), Style()
    filled[holes] = labelled.predict(holes)
    digits = (0, 0) if typed and not (given % 1 > 0).any() else (17, most_digits(labelled.values))
    yield Header(labelled.form.names)
    for cell, known, value in zip(np.ndindex(given.shape), given.flat, filled.flat, strict=True):
        ids = [labels[index] for labels, index in zip(labelled.labels, cell, strict=True)]
        yield [*ids, style.number(value if digits[0] else round(value), digits[math.isnan(known)])]


def best_unseen(labelled: Labelled, names: Sequence[str], count: int) -> Iterator[Cells]:
    rows = labelled.ids[0].places(names)
    style = Style()
    digits = most_digits(labelled.values), most_digits(labelled.interest or labelled.values)
    yield Header([*labelled.form.names[:2], "rank", "prediction", "score"])
    labels, ranked = labelled.labels[1], cache(partial(style.number, digits=0))
    for places, columns, ranks, values, scores in top(labelled, rows, count):
        predicted = [style.number(value, digits[0]) for value in values.tolist()]
        scored = predicted if scores is values else [style.number(score, digits[1]) for score in scores.tolist()]
        ids = [names[at] for at in places.tolist()], [labels[at] for at in columns.tolist()]
        yield from zip(*ids, map(ranked, ranks.tolist()), predicted, scored, strict=True)


def intervals(ids: Sequence[Iterable[str]], numbers: Array, digits: Array) -> Iterator[Cells]:
    """`numbers` are the values, the lows and the highs. An end that is not known stays empty."""
    style = Style()
    yield Header([*plain_names(len(ids)), "low", "high"])
    for *cell, three, precision in zip(*ids, numbers.T.tolist(), digits.tolist(), strict=True):
        yield [*cell, *(style.number(value, precision) if math.isfinite(value) else "" for value in three)]
