"""Choosing the cells of a generated matrix or tensor."""

import math
from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np
from numpy.random import Generator
from pydantic import Field

from mcbench.core.observed import MAX_INDEX, Indices, Shape
from mcbench.datasets.base import DEFAULT_HELD_OUT
from mcbench.errors import InputError
from mcbench.linalg.arrays import Array

Side = Annotated[int, Field(gt=0, le=MAX_INDEX)]
Size = Side | tuple[Side, Side]
Sampling = Literal["uniform", "redrawn", "covered", "power-law"]

REDRAWS = 1000


def matrix_shape(size: Size) -> tuple[int, int]:
    return (size, size) if isinstance(size, int) else size


def check_count(count: int, shape: Shape) -> None:
    """For a loader's validator: `count` distinct cells must fit."""
    limit = min(math.prod(shape), MAX_INDEX)
    if not 1 <= count <= limit:
        sides = " x ".join(f"{side:,}" for side in shape)
        raise ValueError(f"these options ask for {count:,} entries, but {sides} allows 1 to {limit:,}")


def sample_cells(shape: Shape, count: int, rng: Generator) -> Indices:
    """Distinct cells, uniformly and in random order. Memory follows `count`, not the shape."""
    total = math.prod(shape)
    cells = rng.permutation(total)[:count] if 4 * count > total else _draw_distinct(total, count, rng)
    return tuple(index.astype(np.int32) for index in np.unravel_index(cells, shape))


def _draw_distinct(total: int, count: int, rng: Generator) -> Array:
    cells = np.empty(0, np.int64)
    while missing := count - len(cells):
        cells = np.concatenate([cells, np.sort(rng.integers(total, size=missing))])
        cells.sort(kind="stable")  # merges the two sorted runs
        cells = cells[np.append(True, cells[1:] != cells[:-1])]
    rng.shuffle(cells)
    return cells


def sample_matrix(shape: Shape, count: int, more: int, sampling: Sampling, least: int, rng: Generator) -> Indices:
    """`count` distinct cells, which unless uniform aim at `least` in each row and column, and then `more`."""
    if sampling == "uniform":
        return sample_cells(shape, count + more, rng)

    def draw(size: int) -> Array:
        # Squaring a uniform number gives row i a chance that falls as one over the root of i.
        rows, columns = ((side * rng.random(size) ** (1 + (sampling == "power-law"))).astype(int) for side in shape)
        return np.asarray(rows * shape[1] + columns)

    cells = _redrawn(shape, count, least, rng) if sampling == "redrawn" else _cover(shape, least, rng)
    if len(cells) > count:
        raise InputError(f"{least} entries in each row and column take {len(cells):,} entries, and {count:,} are asked")
    cells = _extended(cells, count + more, math.prod(shape), draw)
    return tuple(index.astype(np.int32) for index in np.unravel_index(cells, shape))


def _short(shape: Shape, indices: Indices, least: int) -> list[Array]:
    """The rows and the columns that have too few cells."""
    counts = (np.bincount(index, minlength=side) for index, side in zip(indices, shape, strict=True))
    return [np.flatnonzero(count < least) for count in counts]


def _redrawn(shape: Shape, count: int, least: int, rng: Generator) -> Array:
    """If no draw will do, the last."""
    for _ in range(REDRAWS):
        indices = sample_cells(shape, count, rng)
        if not any(map(len, _short(shape, indices, least))):
            break
    return np.asarray(np.ravel_multi_index(indices, shape))


def _cover(shape: Shape, least: int, rng: Generator) -> Array:
    """Random matchings of the rows with the columns. What they lose where they meet is made up at random."""
    rows, columns = (np.concatenate([rng.permutation(max(shape)) % side for _ in range(least)]) for side in shape)
    cells = np.empty(0, np.int64)
    while len(rows):
        cells = np.union1d(cells, rows * shape[1] + columns)
        rows, columns = _short(shape, np.unravel_index(cells, shape), least)
        partners = rng.integers(shape[0], size=len(columns)), rng.integers(shape[1], size=len(rows))
        rows, columns = np.append(rows, partners[0]), np.append(partners[1], columns)
    return cells


def _extended(cells: Array, count: int, total: int, draw: Callable[[int], Array]) -> Array:
    """The cells, and after them new ones in the order of their drawing."""
    while len(cells) < count:
        cells = np.append(cells, draw((count - len(cells)) * total // (total - len(cells))))
        cells = cells[np.sort(np.unique(cells, return_index=True)[1])]
    return cells[:count]


def ratio_on_top(taken: int, train: int, shape: Shape) -> float:
    """The `valid_ratio` of a config that gives none. Half of the cells that are not `taken` are left to test."""
    room = (min(math.prod(shape), MAX_INDEX) - taken) // 2
    return min(max(DEFAULT_HELD_OUT, 1 / train), room / train)
