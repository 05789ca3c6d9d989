"""The error to expect in each column of a table, beside that of a simple guess."""

from typing import NamedTuple

import numpy as np

from mcbench.core.observed import Observed
from mcbench.estimator.estimate import FEWEST_FOR_SPREAD, Estimate, estimate
from mcbench.estimator.tables.table import Table
from mcbench.estimator.variables.scales import SPREAD, column_scales
from mcbench.linalg.arrays import Array

PARTS = 5  # of the rows, of which each category is hidden in one
MANY_ROWS = 10_000  # from which a model hardly favours the cells that it has seen
FEWEST_HIDDEN = 5
MOST_HOLES = 1_000_000  # to average over


class ColumnError(NamedTuple):
    """Errors are NaN where they cannot be told."""

    column: str
    holes: int
    measure: str  # "RMSE", in the column's own unit, or "share wrong"
    error: float
    simple: float  # of the mean, or of the commonest value


def column_errors(table: Table, result: Estimate) -> list[ColumnError]:
    """Of the columns whose holes are filled, in the table's order."""
    errors = np.hstack([_of_numbers(table, result), _of_categories(table, result)]).T.tolist()
    return [
        ColumnError(own.name, int(own.holes.sum()), "share wrong" if own.kind == "category" else "RMSE", *pair)
        for _, own, pair in sorted(zip(table.schema.places, table.at(table.schema.places), errors, strict=True))
        if own.holes.any() and own.kind != "unit"
    ]


def _of_numbers(table: Table, result: Estimate) -> Array:
    """(2, numeric columns). An angle has none, since it is modelled as a sine and a cosine."""
    count, cells, data = len(table.schema.numeric), result.holes, result.task.data
    if not (len(cells[0]) and result.task.held):
        return np.full((2, count), np.nan)
    if len(cells[0]) > MOST_HOLES:
        chosen = np.random.default_rng(0).integers(len(cells[0]), size=MOST_HOLES)
        cells = tuple(index[chosen] for index in cells)
    holes, known = (np.bincount(own, minlength=count)[:count] for own in (cells[1], data.indices[1]))
    variances = np.bincount(cells[1], result.expected_squares(cells), count)[:count] / np.where(holes, holes, np.nan)
    errors = np.array([np.sqrt(variances), column_scales(data, own=True)[:count, SPREAD]])
    errors[:, known < FEWEST_FOR_SPREAD] = errors[:, list(table.schema.angles)] = np.nan
    return np.asarray(errors * result.blend.scales[:count, SPREAD])


def _of_categories(table: Table, result: Estimate) -> Array:
    """(2, categories). The fit's own hold-out has only numbers, so some categories are hidden now."""
    first, setup, facts = result.blend.variables.numbers, result.task.setup, table.facts
    holed = [at for at, own in enumerate(table.at(table.schema.categories)) if own.holes.any() and own.kind != "unit"]
    errors, array = np.full((2, len(table.schema.categories)), np.nan), table.array
    turns = np.random.default_rng(setup.seed).permutation(len(array))
    is_large = len(array) >= MANY_ROWS
    if is_large and not (result.blend.arranged or result.blend.laws):  # Then its rows are filled one by one.
        array, turns = array[turns[:MANY_ROWS]], np.arange(MANY_ROWS)
    is_hidden = np.zeros(array.shape, bool)
    for turn, at in enumerate(holed):
        is_hidden[:, first + at] = (turns % PARTS == turn % PARTS) & ~np.isnan(array[:, first + at])
    is_hidden[:, is_hidden.sum(axis=0) < FEWEST_HIDDEN] = False
    if not is_hidden.any():
        return errors
    rest = np.where(is_hidden, np.nan, array)
    if is_large:
        filled = result.blend.fill(rest, True, setup.watch, facts)
    else:
        filled = estimate(Observed.from_dense(rest), facts, setup).filled(True)
    for column in np.flatnonzero(is_hidden.any(axis=0)):
        truth = array[is_hidden[:, column], column]
        errors[:, column - first] = np.mean(filled[is_hidden[:, column], column] != truth), np.mean(truth != 0)
    return errors
