"""Draws for multiple imputation. Each part of the blend draws for itself, and none is named here."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Indices
from mcbench.estimator.estimate import Estimate
from mcbench.estimator.variables.scales import restored
from mcbench.linalg.arrays import Array

FEWEST_TO_SCALE = 20  # draws, from which a part's own spread in a hole is told


def drawn_tables(result: Estimate, count: int) -> Iterator[Array]:
    """Copies of the given table, each with a draw in its holes. They do not yet keep the laws."""
    blend, task, array = result.blend, result.task, result.array
    cells, rng = blend.variables.holes(array), np.random.default_rng([task.setup.seed, 1])
    is_alone, is_unlinked = result.kinds_of(cells).are_alone, blend.are_unlinked(cells)
    if not task.held and blend.arranged:  # Then nothing tells how much the neighbours say.
        is_alone = np.ones_like(is_alone)
    alone, in_order, unlinked = (
        tuple(index[own] for index in cells) for own in (is_alone & ~is_unlinked, ~is_alone, is_unlinked)
    )
    for near in _among_neighbours(result, in_order, count, rng):
        values = np.empty(len(cells[0]))
        values[~is_alone] = near
        if len(alone[0]):
            part = blend.parts[rng.choice(len(blend.parts), p=blend.weights)]
            values[is_alone & ~is_unlinked] = part.draw(task, alone, rng)
        if len(unlinked[0]):
            values[is_unlinked] = (result.selection.baseline or result.selection).parts[0].draw(task, unlinked, rng)
        task.setup.watch()
        yield blend.variables.drawn(array, restored(values, cells[-1], blend.scales), rng)


def _among_neighbours(result: Estimate, cells: Indices, count: int, rng: Generator) -> Array:
    """(count, cells). The parts' draws say how the holes miss together, and the hold-out says by how much."""
    blend, task = result.blend, result.task
    if not len(cells[0]):
        return np.zeros((count, 0))
    moments, misses = blend.moments(cells), np.zeros((count, len(cells[0])))
    for part, weights in zip(blend.parts, blend.weights_at(cells), strict=True):
        if weights.any():
            own = np.empty((max(count, FEWEST_TO_SCALE), len(cells[0])))
            for draw in own:
                draw[:] = part.draw(task, cells, rng)
                task.setup.watch()
            own -= own.mean(axis=0)
            misses += own[:count] * np.sqrt(weights / (own.var(axis=0, ddof=1) + 1e-30))
    return np.asarray(moments.means + misses * np.sqrt(result.variances(cells, moments)) * (cells[-1] < task.numbers))
