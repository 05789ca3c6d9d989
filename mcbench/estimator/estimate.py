"""From entries and facts to a model and its errors: the one way through, for every command and Python call."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mcbench.core.observed import Indices, Observed
from mcbench.errors import InputError
from mcbench.estimator.candidates.base import Moments, Task
from mcbench.estimator.facts import Facts, Setup
from mcbench.estimator.order import Order
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.selection.blending import InOrder, in_order
from mcbench.estimator.selection.calibration import Calibration, clues_of, unbounded
from mcbench.estimator.selection.holdout import held_entries
from mcbench.estimator.selection.weighing import Selection, is_exact, select
from mcbench.estimator.variables.encoding import Variables
from mcbench.estimator.variables.scales import (
    LOW,
    SPREAD,
    column_scales,
    compact,
    has_own_scales,
    loosened,
    restored,
    standard_bounds,
    standardized,
)
from mcbench.formats.limits import MAX_CELLS, check_memory
from mcbench.linalg.arrays import Array

BYTES_PER_ENTRY = 100
BYTES_PER_ID = 1000
FEWEST_FOR_SPREAD = 3  # values in a table's column, for it to have intervals


def estimate(entries: Observed, facts: Facts, setup: Setup) -> "Estimate":
    check_size(entries)
    entries = entries.with_values(entries.values.astype(np.float64)).sorted()
    variables = Variables.of(entries, facts)
    data = variables.encoded(entries)
    own_scales = facts.is_table and (any(variables.levels) or has_own_scales(compact(data)[0]))
    scales = loosened(seen := column_scales(data, own_scales), data, own_scales)
    data = data.with_values(standardized(data.values, data.indices[-1], scales))
    zeros = standardized(np.zeros(len(scales)), np.arange(len(scales)), scales)
    task = Task(data, replace(facts, levels=variables.levels), own_scales, standard_bounds(scales), zeros, setup)
    in_time = replace(task, data=facts.order.sorted(data)) if facts.order else task
    task = replace(task, held=held_entries(in_time, np.random.default_rng(setup.seed)))
    selection = select(task)
    if facts.order:
        plain = Blend(variables, scales, selection.parts, selection.weights)
        selection = in_order(task, facts.order, selection, lambda cells: plain.moments(cells, setup.watch))
    if selection.baseline and is_exact(selection.held.means - task.held_values):
        # An exact model may know of values far nearer to zero than any that was seen. It keeps the signs.
        scales[:, LOW:][scales[:, LOW:] == seen[:, LOW:] / 2] = 0
    return Estimate(entries, Blend(variables, scales, selection.parts, selection.weights), task, selection)


def check_size(entries: Observed) -> None:
    if not len(entries):
        raise InputError("there is no value to learn from")
    check_memory(len(entries) * BYTES_PER_ENTRY + sum(entries.shape) * BYTES_PER_ID, "the fit")


@dataclass(frozen=True, eq=False)
class Estimate:
    """Errors are root mean squares, in standard deviations with `own_scales`; NaN if nothing was held out."""

    entries: Observed  # as they were given
    blend: Blend
    task: Task
    selection: Selection

    @cached_property
    def _array(self) -> Array:
        return self.entries.dense(np.nan)

    @cached_property
    def holes(self) -> Indices:
        """Among the numbers."""
        return np.nonzero(np.isnan(self._array[..., : self.blend.variables.numbers]))

    @cached_property
    def _at_all_holes(self) -> tuple[Array, Moments]:
        cells = self.blend.variables.holes(self._array)
        return cells[-1], self.blend.moments(cells, self.task.setup.watch)

    def _moments(self, cells: Indices) -> Moments:
        holes = self.__dict__.get("holes")
        if holes is None or not all(map(np.array_equal, cells, holes)):
            return self.blend.moments(cells, self.task.setup.watch)
        columns, (means, variances) = self._at_all_holes
        are_numbers = columns < self.blend.variables.numbers
        return Moments(means[are_numbers], None if variances is None else variances[are_numbers])

    def filled(self, typed: bool = False) -> Array:
        columns, moments = self._at_all_holes
        return self.blend.variables.decoded(self._array, restored(moments.means, columns, self.blend.scales), typed)

    def intervals(self, cells: Indices, level: float) -> Array:
        """(2, cells): lows and highs, which are infinite where they cannot be told."""
        if not self.task.held:
            return unbounded(len(cells[0]))
        moments, columns = self._moments(cells), cells[-1]
        values = restored(moments.means, columns, self.blend.scales)
        ends = self._calibration.about(values, self._variances(cells, moments), self.blend.scales[columns], level)
        if self.task.own_scales:
            ends[:, self._counts[-1][columns] < FEWEST_FOR_SPREAD] = unbounded(1)
        return ends

    @cached_property
    def _counts(self) -> list[Array]:
        """For each mode, (side + 1,): the entries of each id."""
        data = self.task.data
        return [np.bincount(index, minlength=size + 1) for index, size in zip(data.indices, data.shape, strict=True)]

    def is_blind(self, cells: Indices) -> Array:
        """Which cells lie in a row, column or slice with no entry, and no neighbours."""
        empty = np.array([own[index] == 0 for own, index in zip(self._counts, cells, strict=True)])
        if order := self._order:
            empty[[0, 1] if order.is_picture else order.mode] = np.min(cells, axis=0) < 0
        return np.asarray(empty.any(axis=0))

    @property
    def _order(self) -> Order | None:
        """If the model uses it."""
        return self.task.facts.order if isinstance(self.selection.parts[0], InOrder) else None

    @cached_property
    def _calibration(self) -> Calibration:
        if (scores := self.selection.scores) is not None:
            return Calibration(np.array([0.0, 1.0]), np.ones(1), scores)
        data, (means, variances) = self.task.data, self.selection.held
        folds = [(data.subset(~mask), data.subset(mask).indices) for mask in self.task.held]
        each = [clues_of(*fold, None) for fold in folds] if variances is None else [clues_of(data, (), variances)]
        columns, width = np.concatenate([cells[-1] for _, cells in folds]), data.shape[-1] * self.task.own_scales
        return Calibration.learnt(means - self.task.held_values, np.vstack(each), columns, width)

    def _variances(self, cells: Indices, moments: Moments) -> Array:
        """Calibrated. Where nothing informs a cell, and the model does not say, it is at least that of the data."""
        variances = self._calibration.variances(clues_of(self.task.data, cells, moments.variances), cells[-1])
        return np.maximum(variances, self.is_blind(cells)) if moments.variances is None else variances

    def _error(self, squares: Array) -> float:
        unit = 1.0 if self.task.own_scales else float(self.blend.scales[0, SPREAD])
        return unit * math.sqrt(squares.mean()) if len(squares) else math.nan

    @property
    def baseline_error(self) -> float:
        return self._error((self.task.held_values - (self.selection.baseline or self.selection).held.means) ** 2)

    @cached_property
    def error(self) -> float:
        """On the held-out entries. A table's is carried over to its holes' columns and to what their rows tell."""
        task = self.task
        if task.held and (task.own_scales or task.is_narrow or self._order) and math.prod(task.data.shape) <= MAX_CELLS:
            variances = self._variances(self.holes, self._moments(self.holes))
            if (varied := self.blend.scales[self.holes[-1], SPREAD] > 0).any():
                return self._error(variances[varied])
        return self._error((task.held_values - self.selection.held.means) ** 2)
