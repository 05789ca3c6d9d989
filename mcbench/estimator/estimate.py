"""From entries and facts to a model and its errors: the one way through, for every command and Python call."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mcbench.core.observed import Indices, Observed
from mcbench.errors import InputError
from mcbench.estimator.arranged import Arranged, Holes, useful_order
from mcbench.estimator.candidates.base import Moments, Task
from mcbench.estimator.facts import Facts, Setup
from mcbench.estimator.selection.blend import BLOCK, Blend
from mcbench.estimator.selection.calibration import Calibration, clues_in_order, clues_of, unbounded
from mcbench.estimator.selection.holdout import held_entries
from mcbench.estimator.selection.kinds import is_exact
from mcbench.estimator.selection.leverage import Extrapolation, widened
from mcbench.estimator.selection.weighing import Selection, select
from mcbench.estimator.variables.encoding import Variables
from mcbench.estimator.variables.laws import Law, find_laws
from mcbench.estimator.variables.scales import (
    HIGH,
    LOW,
    SPREAD,
    column_scales,
    compact,
    has_own_scales,
    loosened,
    refitted,
    restored,
    standard_bounds,
    standard_zeros,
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
    variables = Variables.of(entries, facts, keeps_all=setup.for_draws)
    data = variables.encoded(entries)
    own_scales = facts.is_table and (any(variables.levels) or has_own_scales(compact(data)[0]))
    scales = loosened(seen := column_scales(data, own_scales), data, own_scales)
    facts = replace(facts, levels=variables.levels)
    task = _task(data, scales, facts, own_scales, setup)
    held = held_entries(task, np.random.default_rng(setup.seed))
    if held and own_scales and task.is_series:
        # The mean and the spread of a whole series would give away what a long gap in it hides.
        scales = refitted(scales, data.subset(~np.any(held, axis=0)))
        task = _task(data, scales, facts, own_scales, setup)
    task = replace(task, held=held)
    selection = select(task)
    if selection.baseline and is_exact(selection.held.means - task.held_values):
        # An exact model may know of values far nearer to zero than any that was seen. It keeps the signs.
        were_halved = scales[:, LOW:] == seen[:, LOW:] / 2
        scales[:, LOW:][were_halved] = 0
    parts, weights, by_kind = selection[:3]
    laws: tuple[Law, ...] = ()
    if (by_kind or task.is_narrow or facts.units is not None) and math.prod(entries.shape) <= MAX_CELLS:
        laws = find_laws(variables.tamed(entries.dense(np.nan)), facts, own_scales)
    blend = Blend(variables, scales, parts, weights, by_kind, task.arranged if by_kind else None, laws)
    if facts.is_table and all(each is None for each in facts.side_features):
        blend = blend.with_blocks(task.data)
    return Estimate(entries, blend, task, selection)


def _task(data: Observed, scales: Array, facts: Facts, own_scales: bool, setup: Setup) -> Task:
    data, zeros = data.with_values(standardized(data.values, data.indices[-1], scales)), standard_zeros(scales)
    order = useful_order(data, facts) if math.prod(data.shape) <= MAX_CELLS else None
    arranged = Arranged.of(data, order, zeros, sum(facts.levels)) if order else None
    return Task(data, facts, own_scales, standard_bounds(scales), zeros, setup, arranged)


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
    def array(self) -> Array:
        return self.entries.dense(np.nan)

    @cached_property
    def holes(self) -> Indices:
        """Among the numbers."""
        return np.nonzero(np.isnan(self.array[..., : self.blend.variables.numbers]))

    @cached_property
    def _at_all_holes(self) -> tuple[Array, Moments]:
        cells = self.blend.variables.holes(self.array)
        return cells[-1], self.blend.moments(cells, self.task.setup.watch)

    def _moments(self, cells: Indices) -> Moments:
        if cells is not vars(self).get("holes"):
            return self.blend.moments(cells, self.task.setup.watch)
        columns, moments = self._at_all_holes
        return moments.subset(columns < self.blend.variables.numbers)

    def filled(self, typed: bool = False) -> Array:
        (columns, moments), blend = self._at_all_holes, self.blend
        filled = blend.variables.decoded(self.array, restored(moments.means, columns, blend.scales))
        return blend.kept(self.array, filled, typed, self.task.facts)

    def _are_holes(self, cells: Indices) -> Array:
        return np.asarray((np.min(cells, axis=0) >= 0) & np.isnan(self.array[cells]))

    def _scales(self, cells: Indices) -> Array:
        """(cells, 4): their columns', with the bounds that the laws leave."""
        scales = self.blend.scales[cells[-1]]
        if self.blend.laws:
            is_hole = self._are_holes(cells)
            narrowed = [bound[cells][is_hole] for bound in self.blend.bounds(self.array, self.task.facts)]
            scales[is_hole, LOW:] = np.column_stack(narrowed)
        return scales

    def intervals(self, cells: Indices, level: float) -> Array:
        """(2, cells): lows and highs, which are infinite where they cannot be told."""
        if not self.task.held:
            return unbounded(len(cells[0]))
        moments, columns = self._moments(cells), cells[-1]
        values, scales = restored(moments.means, columns, self.blend.scales), self._scales(cells)
        if self.blend.laws:
            values = np.where(self._are_holes(cells), self.filled()[cells], values)
        variances, ends = self.variances(cells, moments), np.empty((2, len(values)))
        for own, calibration in self._calibrations(cells):
            ends[:, own] = calibration.about(values[own], variances[own], scales[own], level)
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
        return np.asarray(empty.any(axis=0) & self.kinds_of(cells).are_alone)

    def kinds_of(self, cells: Indices) -> Holes:
        if self.blend.arranged and not (self.task.held and self.task.held_holes.are_alone.all()):
            return self.blend.arranged.holes(cells)
        return Holes.alone(len(cells[0]))

    @cached_property
    def _calibration_alone(self) -> Calibration:
        task, (means, variances) = self.task, self.selection.held_alone
        if variances is None:
            folds = zip(task.held, task.held_cells, strict=True)
            clues = np.vstack([clues_of(task.data.subset(~mask), cells, None) for mask, cells in folds])
        else:
            clues = clues_of(task.data, (), variances)
        width = task.data.shape[-1] * task.own_scales
        return Calibration.learnt(means - task.held_values, clues, task.held_columns, width)

    @cached_property
    def _calibration_in_order(self) -> Calibration:
        assert self.blend.arranged
        chosen = ~self.task.held_holes.are_alone
        holes, (means, variances) = self.task.held_holes.subset(chosen), self.selection.held.subset(chosen)
        misses, width = (means - self.task.held_values[chosen]) / holes.scales, self.blend.arranged.x.shape[-1]
        return Calibration.learnt(misses, clues_in_order(holes, variances), holes.channels, width)

    @cached_property
    def _calibration_unlinked(self) -> Calibration:
        """How what is typical of their columns misses the known values."""
        assert self.blend.blocks
        data, columns = self.task.data, self.task.data.indices[1]
        misses = data.values - self.blend.blocks.typical[columns]
        return Calibration.learnt(misses, np.ones((len(data), 1)), columns, data.shape[1])

    def _calibrations(self, cells: Indices) -> Iterator[tuple[Array, Calibration]]:
        holes, are_unlinked = self.kinds_of(cells), self.blend.are_unlinked(cells)
        if are_unlinked.any():
            yield are_unlinked, self._calibration_unlinked
        if (are_alone := holes.are_alone & ~are_unlinked).any():
            yield are_alone, self._calibration_alone
        if not holes.are_alone.all():
            yield ~holes.are_alone, self._calibration_in_order

    def variances(self, cells: Indices, moments: Moments) -> Array:
        """Calibrated. Where nothing informs a cell, and the model does not say, it is at least that of the data."""
        holes, found = self.kinds_of(cells), np.empty(len(cells[0]))
        if len(alone := np.flatnonzero(holes.are_alone)):
            own = tuple(index[alone] for index in cells)
            believed = None if self.selection.held_alone.variances is None else moments.subset(alone).variances
            found[alone] = self._calibration_alone.variances(clues_of(self.task.data, own, believed), own[-1])
            if believed is None:
                found[alone] = np.maximum(found[alone], self.is_blind(own))
            if self.task.is_narrow and self.selection.baseline:
                found[alone] = widened(*self._design, own, found[alone])
            elif self._extrapolation:
                unsupported = self._extrapolation.shares(own) * self._deviations[own[-1]] ** 2
                found[alone] = np.maximum(found[alone], unsupported)
        if (are_unlinked := self.blend.are_unlinked(cells)).any():
            columns = cells[-1][are_unlinked]
            found[are_unlinked] = self._calibration_unlinked.variances(np.ones((len(columns), 1)), columns)
        others = np.flatnonzero(~holes.are_alone)
        for start in range(0, len(others), BLOCK):
            block = others[start : start + BLOCK]
            clues = clues_in_order(holes.subset(block), moments.subset(block).variances)
            found[block] = self._calibration_in_order.variances(clues, holes.channels[block])
            found[block] *= holes.scales[block] ** 2
        return found

    @cached_property
    def _extrapolation(self) -> Extrapolation | None:
        """That of the heaviest part, for a wide table whose rows stand alone."""
        task, blend = self.task, self.blend
        if not task.facts.is_table or task.is_narrow or blend.arranged or math.prod(task.data.shape) > MAX_CELLS:
            return None
        factors = blend.parts[blend.weights.argmax()].factors()
        return Extrapolation.found(factors[0], task.data) if factors else None

    @cached_property
    def _deviations(self) -> Array:
        """(columns + 1,): of the standardised values."""
        return column_scales(self.task.data, own=True)[:, SPREAD]

    @cached_property
    def _design(self) -> tuple[Array, Array]:
        """A narrow table as the models see it, filled; and which cells are known."""
        table, numbers = self.task.data.dense(np.nan), self.task.numbers
        is_known = ~np.isnan(table)
        table[self.blend.variables.holes(self.array)] = self._at_all_holes[1].means
        table[:, numbers:] *= self.blend.scales[numbers:-1, SPREAD]  # or a rare level would lie far from all else
        return np.nan_to_num(table), is_known

    @cached_property
    def _spreads(self) -> Array:
        """(columns + 1,): what turns a standardised miss into the unit of the errors."""
        if not self.task.own_scales:
            return self.blend.scales[:, SPREAD]
        return np.asarray(1 / np.where(self._deviations > 0, self._deviations, 1))

    def _error(self, squares: Array, columns: Array) -> float:
        if not len(squares):
            return math.nan
        unit = float(self._spreads.max())
        return unit and unit * math.sqrt(np.mean(squares * (self._spreads[columns] / unit) ** 2))

    @property
    def shares(self) -> Array:
        """(parts,): their weights, on average over the holes."""
        if not (self.blend.arranged and len(self.holes[0])):
            return self.blend.weights
        step = len(self.holes[0]) // BLOCK + 1
        return np.asarray(self.blend.weights_at(tuple(index[::step] for index in self.holes)).mean(axis=1))

    @property
    def baseline_error(self) -> float:
        means = (self.selection.baseline or self.selection).held.means
        return self._error((self.task.held_values - means) ** 2, self.task.held_columns)

    def expected_squares(self, cells: Indices) -> Array:
        """Of the fills' misses, standardised."""
        scales = self._scales(cells)
        is_fixed = scales[:, LOW] == scales[:, HIGH]  # as a law may have it
        return np.where(is_fixed, 0, self.variances(cells, self._moments(cells)))

    @cached_property
    def error(self) -> float:
        """On the held-out entries. A table's is carried over to its holes' columns and to what their rows tell."""
        task = self.task
        is_carried_over = task.own_scales or task.is_narrow or self.blend.arranged or self.blend.blocks
        if task.held and (is_carried_over or self._extrapolation) and math.prod(task.data.shape) <= MAX_CELLS:
            varied = self.blend.scales[self.holes[-1], SPREAD] > 0
            if varied.any():
                return self._error(self.expected_squares(self.holes)[varied], self.holes[-1][varied])
        return self._error((task.held_values - self.selection.held.means) ** 2, task.held_columns)
