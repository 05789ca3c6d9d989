"""The smoothers predict the entries that the other candidates did, and are blended with the best of those."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.candidates.base import Fitted, Moments, Task
from mcbench.estimator.facts import Watch
from mcbench.estimator.order import ALIKE, Order, likeness
from mcbench.estimator.selection.calibration import Calibration
from mcbench.estimator.selection.holdout import HELD_OUT, MOST_SHIFTS
from mcbench.estimator.selection.kinds import Holes, Weights
from mcbench.estimator.selection.smoothers import Smoother, smoothers_for
from mcbench.estimator.selection.weighing import LEAST_WEIGHT, Selection, best_weights
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array

SOMEWHAT_ALIKE = 0.2  # the correlation of neighbours that one channel must have, if the order is sure
WORTHWHILE = 0.9  # of the squared error without the order, if that is not sure
FEWEST_DARK = 20  # held-out steps or pixels
BLOCK = 200_000  # holes


@stored("ordered")
@dataclass(frozen=True, eq=False)
class InOrder(Fitted):
    """The predictions for its own cells. New rows and unknown ids have no neighbours, and go by the other `parts`."""

    shape: Shape
    parts: tuple[Fitted, ...]
    weights: Array  # (parts,)
    cells: Array | None  # (2, *shape): means and variances
    shares: str

    def predict(self, cells: Indices) -> Moments:
        known = np.min(cells, axis=0) >= (np.inf if self.cells is None else 0)
        found = np.ones((2, len(known)))
        if self.cells is not None:
            found[:, known] = self.cells[:, *(index[known] for index in cells)]
        if not known.all():
            others = tuple(index[~known] for index in cells)
            found[0, ~known] = self.weights @ np.array([part.predict(others).means for part in self.parts])
        return Moments(*found)

    def fold_in(self, entries: Observed, rows: Array) -> Self:
        parts = tuple(part.fold_in(entries, rows) for part in self.parts)
        return replace(self, shape=entries.shape, parts=parts, cells=None)

    def describe(self) -> str:
        return f"a blend that also uses each hole's neighbours in time or space: on average about {self.shares}"

    def is_sound(self) -> bool:
        return (
            self.weights.shape == (len(self.parts),)
            and (self.cells is None or (self.cells.shape == (2, *self.shape) and self.cells[1].min() >= 0))
            and all(part.shape == self.shape and part.is_sound() for part in self.parts)
        )


class _Judged(NamedTuple):
    weights: Weights
    calibration: Calibration | None
    held: Moments


def in_order(task: Task, order: Order, plain: Selection, predict: Callable[[Indices], Moments]) -> Selection:
    """`plain`, unless the order helps. `predict` is the blend of its parts."""
    data, rng = task.data, np.random.default_rng(task.setup.seed)
    x = order.arranged(data.dense(np.nan))
    if not data.values.any() or not (_is_promising(x, order) if task.held else order.is_sure):
        return plain
    named = smoothers_for(order, x)
    smoothers = [partial(_at_cells, smoother, order, rng, task.setup.watch) for smoother in named.values()]
    judged: _Judged | None = _Judged(Weights.only(1, len(smoothers) + 1), None, plain.held)
    if task.held:
        judged = _judged(task, order, x, plain, smoothers, rng)
    if not judged:
        return plain

    lost, cells = np.flatnonzero(np.isnan(x)), np.nonzero(order.restored(np.isnan(x), data.shape))
    everywhere = np.zeros(data.shape)
    everywhere[cells] = predict(cells).means
    means, scales = np.stack([smoother(x, lost) for smoother in smoothers], axis=1)
    variants = np.vstack([order.arranged(everywhere).take(lost), means])
    found, shares = np.array([x.ravel(), np.zeros(x.size)]), np.zeros(len(variants))
    for block, holes in _blocks(_holes(order, x, lost)._replace(scales=scales.sum(axis=0))):
        found[0, lost[block]] = judged.weights.mixed(variants[:, block], holes)
        found[1, lost[block]] = judged.calibration.variances(holes.clues(), holes.channels) if judged.calibration else 1
        shares += judged.weights.at(holes).sum(axis=0) / max(len(lost), 1)
    names = [" and ".join(part.describe() for part in plain.parts), *named]
    told = [f"{share:.0%} {name}" for share, name in zip(shares, names, strict=True) if share >= LEAST_WEIGHT]
    found = np.array([order.restored(each.reshape(x.shape), data.shape) for each in found])
    model = InOrder(data.shape, plain.parts, plain.weights, found, "; ".join(reversed(told)))
    held_scores = judged.calibration.scores if judged.calibration else None
    return Selection((model,), np.ones(1), judged.held, plain.baseline or plain, held_scores)


def _at_cells(smoother: Smoother, order: Order, rng: Generator, watch: Watch, x: Array, cells: Array) -> Array:
    """(2, cells): the means, and the scales of their errors or else zero."""
    means, scales = smoother(x, order, rng, watch)
    return np.array([means.take(cells), np.zeros(len(cells)) if scales is None else scales.take(cells)])


def _judged(
    task: Task, order: Order, x: Array, plain: Selection, smoothers: Sequence[Callable[..., Array]], rng: Generator
) -> _Judged | None:
    """An order that is not sure must show its worth by the cheapest smoother."""
    data, places = task.data, order.restored(np.arange(x.size).reshape(x.shape), task.data.shape)
    folds = [
        (order.arranged(data.subset(~mask).dense(np.nan)), places[data.subset(mask).indices]) for mask in task.held
    ]
    if sum(_are_dark(*fold).sum() for fold in folds) < FEWEST_DARK * x.shape[-1] and np.isnan(x).all(axis=-1).any():
        folds.append(_blacked_out(x, rng))
    values, count = np.concatenate([x.take(cells) for _, cells in folds]), len(plain.held.means)
    # Without the order, a step with no value gets the means.
    misses, scales = (np.pad(plain.held.means, (0, len(values) - count)) - values)[None], np.zeros(len(values))
    to_beat = (1 if order.is_sure else WORTHWHILE) * np.square(misses).sum()
    for smoother in smoothers:
        means, own = np.hstack([smoother(*fold) for fold in folds])
        misses, scales = np.vstack([misses, means - values]), scales + own
        if not order.is_sure and np.square(best_weights(misses) @ misses).sum() >= to_beat:
            return None
    holes = Holes(*map(np.concatenate, zip(*(_holes(order, *fold) for fold in folds), strict=True)))
    holes = holes._replace(scales=scales)
    weights = Weights.learnt(misses, holes, 1 if order.is_picture else x.shape[-1])
    missed = weights.mixed(misses, holes)
    if np.square(missed).sum() >= to_beat:
        return None
    calibration = Calibration.learnt(missed, holes.clues(), holes.channels, x.shape[-1])
    return _Judged(weights, calibration, Moments((values + missed)[:count]))


def _blacked_out(x: Array, rng: Generator) -> tuple[Array, Array]:
    """A fold of shifted copies of the steps or pixels that have no value, for when the other folds have too few."""
    dark, copies = np.isnan(x).all(axis=-1), np.zeros(x.shape[:-1], bool)
    for _ in range(MOST_SHIFTS):
        copies |= np.roll(dark, rng.integers(dark.shape), range(dark.ndim)) & ~dark
        if copies.sum() >= min(HELD_OUT * np.sum(~dark), 10 * FEWEST_DARK):
            break
    return np.where(copies[..., None], np.nan, x), np.flatnonzero(copies[..., None] & ~np.isnan(x))


def _is_promising(x: Array, order: Order) -> bool:
    if order.is_picture:
        return True
    alike = likeness(x, 0)
    return (
        bool(not alike.any() or np.abs(alike).max() > SOMEWHAT_ALIKE) if order.is_sure else bool(alike.mean() > ALIKE)
    )


def _are_dark(x: Array, cells: Array) -> Array:
    return np.asarray(np.isnan(x).all(axis=-1).take(cells // x.shape[-1]))


def _holes(order: Order, x: Array, cells: Array) -> Holes:
    """`cells` are places in the flattened x."""
    return Holes(order.depths(x).take(cells), _are_dark(x, cells), cells % x.shape[-1], np.zeros(len(cells)))


def _blocks(holes: Holes) -> Iterator[tuple[slice, Holes]]:
    for start in range(0, len(holes.depths) or 1, BLOCK):
        block = slice(start, start + BLOCK)
        yield block, Holes(*(each[block] for each in holes))
