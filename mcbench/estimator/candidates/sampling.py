"""Data with many rows and few columns is tuned on a sample of its rows.

For a narrow table, its size goes by what a Gaussian costs.
"""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Observed
from mcbench.estimator.candidates.base import Task
from mcbench.estimator.facts import DENSE_ENOUGH

WORK = 2e7  # nanoseconds of `row_cost`, beyond which a sample is enough
ENOUGH_OF_A_COLUMN = 2500  # ratings
FEWEST_IN_SAMPLE = 200  # of a column's values


def row_cost(data: Observed) -> float:
    """Roughly the nanoseconds that a Gaussian takes on one row."""
    width = data.shape[1]
    return 100 + width**2 / 2 + (width * (1 - 0.9 * data.density)) ** 3 / 2


def enough_rows(task: Task) -> int:
    height, width = task.data.shape[:2]
    if task.is_narrow:
        return max(int(WORK / row_cost(task.data)), 20 * width)
    is_plain = len(task.data.shape) == 2 and not task.arranged and all(own is None for own in task.facts.side_features)
    enough = int(ENOUGH_OF_A_COLUMN / task.data.density)
    return enough if is_plain and task.data.density >= DENSE_ENOUGH and height > 2 * max(enough, 10 * width) else height


def sampled(task: Task, rng: Generator) -> Task:
    """With only `enough_rows`: those with held-out entries, random ones, and more that have a rare column."""
    (rows, columns), (height, width), enough = task.data.indices[:2], task.data.shape[:2], enough_rows(task)
    if height <= enough:
        return task
    turns = rng.random(height)
    turns[rows[np.any(task.held, axis=0)]] = 0
    chosen = turns <= np.partition(turns, enough)[enough]
    for column in np.flatnonzero(np.bincount(columns[chosen[rows]], minlength=width) < FEWEST_IN_SAMPLE):
        own = rows[columns == column]
        chosen[own[np.argsort(turns[own])[:FEWEST_IN_SAMPLE]]] = True
    kept, places = chosen[rows], np.cumsum(chosen) - 1
    data = Observed.of((chosen.sum(), width), (places[rows[kept]], columns[kept]), task.data.values[kept])
    return replace(task, data=data, held=[mask[kept] for mask in task.held], arranged=None)
