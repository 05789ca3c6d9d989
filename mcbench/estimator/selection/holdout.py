"""Holding out entries in the shapes of the real holes, since scattered cells are much easier than a whole curve."""

import math

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Observed
from mcbench.estimator.candidates.base import Task
from mcbench.estimator.candidates.sampling import enough_rows
from mcbench.estimator.selection.ends import MOST_SHIFTS, with_all_kinds
from mcbench.linalg.arrays import Array

HELD_OUT = 0.1
FEWEST_ENTRIES = 8  # to hold any out
FEW_ENTRIES = 1000  # under which several folds are held out in turn
FOLDS = 3
FEW_GAPS = 100_000  # the same for the entries of a series, since those of one gap miss alike
MANY_SERIES = 100  # of which a tenth as many entries are enough
ENOUGH_HELD = 1000  # cells of a narrow table, for which up to MOST_FOLDS are held out in turn
ENOUGH_ROWS = 150  # and its rows, since the cells of one row miss alike
CLUMPED = 0.3  # the correlation of neighbouring cells' being holes
FEWEST_HELD = 30
ENOUGH_SHAPED = 20_000  # cells, since those of one shape miss alike
MOST_FOLDS = 5


def held_entries(task: Task, rng: Generator) -> list[Array]:
    """For each fold, a mask of the entries that it holds. There is no fold if there is too little to judge."""
    data, arranged, levels = task.data, task.arranged, task.facts.levels
    if len(data) < FEWEST_ENTRIES or not data.values.any():
        return []
    in_order = arranged.order.sorted(data) if arranged else data
    held = _among_categories(task, in_order, rng) if any(levels) else _held_out(task, in_order, rng)
    return with_all_kinds(held, arranged, arranged.places(data.indices), rng) if arranged else held


def _folds(task: Task) -> int:
    count = len(task.data)
    folds = FOLDS if count < FEW_ENTRIES else 1
    if task.is_narrow:
        folds = min(math.ceil(ENOUGH_HELD / HELD_OUT / count), MOST_FOLDS)
    if task.arranged and task.is_series and count < (FEW_GAPS if task.arranged.count < MANY_SERIES else FEW_GAPS / 10):
        folds = max(folds, FOLDS)
    return folds


def _among_categories(task: Task, data: Observed, rng: Generator) -> list[Array]:
    """Numbers, if there are any. Else whole categories, since one level's column gives the others away."""
    levels = task.facts.levels
    count, (rows, columns) = data.shape[1] - sum(levels), data.indices
    sources = np.repeat(np.arange(count + len(levels)), [1] * count + [*levels])
    firsts = np.arange(count) if columns.min() < count else np.unique(sources, return_index=True)[1]
    judged = Observed.from_dense(data.dense(np.nan)[:, firsts])
    masks = _held_out(task, judged, rng)
    held = np.zeros((len(masks), data.shape[0], len(firsts) + 1), bool)
    held[:, judged.indices[0], judged.indices[1]] = masks
    return list(held[:, rows, np.searchsorted(sources[firsts], sources)[columns]])


def _held_out(task: Task, data: Observed, rng: Generator) -> list[Array]:
    is_wide_series = bool(task.arranged and task.is_series and not task.arranged.is_panel)
    rows = enough_rows(task)
    if task.arranged and task.arranged.order.is_picture:  # Each held-out value costs as much as a hole.
        rows = math.ceil(rows * min(ENOUGH_SHAPED / HELD_OUT / len(data), 1))
    held = hold_out(data, _folds(task), rng, task.facts.is_table, rows, is_wide_series)
    if task.is_narrow and not task.arranged and len(held) < MOST_FOLDS:
        touched = sum(len(np.unique(data.indices[0][mask])) for mask in held)
        if (folds := min(math.ceil(len(held) * ENOUGH_ROWS / touched), MOST_FOLDS)) > len(held):
            return hold_out(data, folds, rng, True, rows)
    return held


def hold_out(
    data: Observed, folds: int, rng: Generator, is_table: bool, rows: int, are_series: bool = False
) -> list[Array]:
    """A share of the entries of so many `rows`.

    A table's holes stay in their columns, which are variables. If those `are_series`, others get what is left over.
    """
    size = math.ceil(HELD_OUT * len(data) * min(rows / data.shape[0], 1))
    # The holes of sparse ratings have no shape: nearly every cell is one.
    if data.density >= (0.25 if len(data.shape) == 2 else 0.02):
        holes = np.ones(data.shape, bool)
        holes[data.indices] = False
        if (shapes := _shapes_in_table(holes) if is_table else _shapes(holes)) is not None:
            count = folds if is_table or are_series else max(folds, min(ENOUGH_SHAPED // size, MOST_FOLDS))
            copies = [_copied(shapes, size, is_table, rng) for _ in range(count)]
            if is_table and are_series:
                copies = [own | _copied(shapes, size - own.sum(), False, rng) for own in copies]
            held = [own[data.indices] for own in copies]
            if min(map(np.count_nonzero, held)) >= min(size, FEWEST_HELD):
                return held
    draws = rng.permutation(len(data))
    if rows < data.shape[0]:
        draws = np.argsort(np.argsort(draws + len(data) * (rng.permutation(data.shape[0]) >= rows)[data.indices[0]]))
    return [draws // size == fold for fold in range(folds)]


def _shapes(holes: Array) -> Array | None:
    """A number for each fibre, block or run, on its cells. None if the holes are scattered."""
    axes = [axis for axis in range(holes.ndim) if _is_clumped(holes, axis, holes.mean())]
    return _joined(holes, axes) if axes else None


def _shapes_in_table(holes: Array) -> Array | None:
    """Columns that go missing together need not be neighbours."""
    rates = holes.mean(axis=0)
    chosen = np.flatnonzero((holes.sum(axis=0) >= 10) & (rates < 1))[:1000]
    varied = holes[:, chosen].astype(np.float32)
    correlations = np.corrcoef(varied.T) - np.eye(varied.shape[1]) if varied.shape[1] > 1 else np.zeros((1, 1))
    are_joint = correlations.max(axis=0).mean() > CLUMPED + 3 / math.sqrt(len(holes))
    if not _is_clumped(holes, 0, rates):
        return holes * np.arange(1, len(holes) + 1, dtype=np.int32)[:, None] if are_joint else None
    if not are_joint:
        return _joined(holes, [0])
    from scipy.cluster.hierarchy import leaves_list, linkage

    # A block stays one shape, or its copies' rows would keep the very columns that the real ones lack.
    alike = chosen[leaves_list(linkage(correlations + np.eye(len(chosen)), "average"))]
    order = np.append(alike, np.setdiff1d(np.arange(holes.shape[1]), chosen))
    return _joined(holes[:, order], [0, 1])[:, np.argsort(order)]


def _is_clumped(holes: Array, axis: int, rates: Array) -> bool:
    lines = np.moveaxis(holes, axis, 0)
    if len(lines) < 2:
        return False
    return bool((lines[1:] & lines[:-1]).mean() - np.mean(rates**2) > CLUMPED * np.mean(rates * (1 - rates)) > 0)


def _joined(holes: Array, axes: list[int]) -> Array:
    from scipy.ndimage import label

    neighbours = np.zeros((3,) * holes.ndim, bool)
    for axis in axes:
        neighbours[tuple(slice(None) if each == axis else 1 for each in range(holes.ndim))] = True
    return np.asarray(label(holes, neighbours)[0])


def _copied(shapes: Array, size: int, is_table: bool, rng: Generator) -> Array:
    """The shapes, shifted round the array's edges onto observed cells, and taken one by one up to `size` cells."""
    cells, free = np.nonzero(shapes), shapes == 0
    numbers = shapes[cells]
    if is_table:  # The columns with holes must keep most of their values.
        counts = free.sum(axis=0)
        holes = np.where(counts, len(free) - counts, 0)
        size = min(size, math.ceil(counts @ holes / holes.max() / 5))
    for _ in range(MOST_SHIFTS):
        shifts = rng.integers(shapes.shape) * ([1, 0] if is_table else 1)
        moved = [(index + shift) % side for index, shift, side in zip(cells, shifts, shapes.shape, strict=True)]
        usable = np.flatnonzero(free[tuple(moved)])
        taken = usable[np.argsort(rng.permutation(numbers.max() + 1)[numbers[usable]], kind="stable")[:size]]
        free[tuple(index[taken] for index in moved)] = False
        if not (size := size - len(taken)):
            break
    return np.asarray(~free & (shapes == 0))
