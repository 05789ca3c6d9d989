"""The tables that the commands write, row by row."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from mcbench.core.observed import Observed
from mcbench.estimator.model import Completion
from mcbench.estimator.saved import Labelled
from mcbench.estimator.scales import CENTRE, SPREAD
from mcbench.formats.text.pairs import Pairs
from mcbench.formats.text.rows import Aside
from mcbench.formats.text.wide import Wide
from mcbench.formats.text.writing import Cells, Header, Number, Style
from mcbench.linalg.arrays import Array

DIGITS = 6


def digits_of(model: Completion) -> Array:
    """For each column, as many significant digits as give DIGITS of its spread."""
    with np.errstate(all="ignore"):
        more = np.ceil(np.log10(np.abs(model.scales[:, CENTRE]) / model.scales[:, SPREAD]))
    return np.asarray(np.clip(DIGITS + np.nan_to_num(more), DIGITS, 17).astype(int))


def filled_table(wide: Wide, filled: Array, digits: Array, style: Style) -> Iterator[Cells]:
    records, precisions = {at: record for record, at in enumerate(wide.records)}, digits.tolist()
    for at, row in enumerate(wide.grid.rows):
        if at not in records:
            yield Header(row) if at == wide.header_place else Aside(row)
            continue
        cells: list[str | Number] = [*(row or [""])]
        numbers = zip(wide.numeric, wide.values[records[at]].tolist(), filled[records[at]].tolist(), strict=True)
        for (column, given, value), precision in zip(numbers, precisions, strict=False):
            cells[column] = style.number(value, precision) if math.isnan(given) else Number(row[column], given)
        yield cells


def predicted_pairs(pairs: Pairs, model: Completion, style: Style) -> Iterator[Cells]:
    def passed_on(cell: str, column: int) -> str | Number:
        with suppress(ValueError):
            if column not in pairs.columns and f"{(value := float(cell)):.15g}" == cell.removesuffix(".0"):
                return Number(cell, value) if math.isfinite(value) else cell
        return cell

    digits, width = _most_digits(model), pairs.grid.width
    yield Header([*pairs.header, "prediction"])
    for at, value in zip(pairs.records, model.predict(pairs.indices).tolist(), strict=True):
        yield [*map(passed_on, pairs.grid.rows[at], range(width)), style.number(value, digits)]


def every_cell(labelled: Labelled, data: Observed, style: Style) -> Iterator[Cells]:
    given, digits = data.dense(np.nan), _most_digits(labelled.model)
    yield Header(labelled.form.names)
    cells = zip(np.ndindex(given.shape), given.flat, labelled.model.fill(given).flat, strict=True)
    for cell, known, value in cells:
        ids = [labels[index] for labels, index in zip(labelled.labels, cell, strict=True)]
        yield [*ids, style.number(value, digits if math.isnan(known) else 17)]


def best_unseen(labelled: Labelled, seen: Observed, rows: Sequence[int], count: int, style: Style) -> Iterator[Cells]:
    """Predictions that are cut to the data's range are ranked as they were before the cut."""
    model, (row_labels, column_labels) = labelled.model, labelled.labels
    seen, free, digits = seen.sorted(), model.unclipped(), _most_digits(model)
    starts, columns = np.searchsorted(seen.indices[0], np.arange(seen.shape[0] + 1)), np.arange(seen.shape[1])
    yield Header([*labelled.form.names[:2], "rank", "prediction"])
    for row in rows:
        unseen = np.delete(columns, seen.indices[1][starts[row] : starts[row + 1]])
        losses = -free.predict((np.full(len(unseen), row), unseen))
        near = np.flatnonzero(losses <= np.partition(losses, count)[count]) if count < len(unseen) else slice(None)
        best = unseen[near][np.argsort(losses[near], kind="stable")[:count]]
        for rank, (column, value) in enumerate(
            zip(best, model.predict((np.full(len(best), row), best)), strict=True), 1
        ):
            yield [row_labels[row], column_labels[column], Number(str(rank), rank), style.number(value, digits)]


def _most_digits(model: Completion) -> int:
    return int(digits_of(model)[model.scales[:, SPREAD] > 0].max(initial=0)) or 17
