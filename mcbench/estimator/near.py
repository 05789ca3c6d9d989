"""Fitting an array that is no table. Of a large picture with few holes, only what lies near them is used."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from mcbench.core.observed import Indices, Observed
from mcbench.estimator import wording
from mcbench.estimator.estimate import Estimate, estimate
from mcbench.estimator.facts import Facts, Setup
from mcbench.estimator.tables.long import order_of_array
from mcbench.formats.limits import check_cells
from mcbench.linalg.arrays import Array

LARGE = 1_000_000  # values
MARGIN = 6  # pixels around a tile, and twice the depth of the deepest hole more


class ArrayFit(NamedTuple):
    estimate: Estimate
    cells: Indices  # where it has each of the holes
    cautions: list[str]


class Mosaic(NamedTuple):
    """Tiles of a picture side by side, each with a margin."""

    rows: Array  # (height, width): each pixel's place in the picture
    columns: Array
    places: Indices  # of the holes' pixels in the mosaic


def fit_array(array: Array, unknown: Array, holes: Indices, wish: str | None, setup: Setup, first: int) -> ArrayFit:
    """`array` is of any real type, and `holes` are among what is `unknown`. Messages count positions from `first`."""
    mosaic = _mosaic(unknown, holes) if wish == "picture" and array.size >= LARGE and len(holes[0]) else None
    if mosaic:
        array, unknown = array[mosaic.rows, mosaic.columns], unknown[mosaic.rows, mosaic.columns]
        holes = (*mosaic.places, *holes[2:])
    check_cells(array.shape, "the part of the picture that is near its holes" if mosaic else "the array")
    data = Observed.from_dense(np.where(unknown, np.nan, array.astype(np.float64, copy=False)))
    result = estimate(data, Facts(order=order_of_array(data, wish)), setup)

    def place(*cell: int) -> str:
        cell = (mosaic.rows[cell[:2]], mosaic.columns[cell[:2]], *cell[2:]) if mosaic else cell
        return f"at {tuple(int(index) + first for index in cell)}"

    return ArrayFit(result, holes, wording.of_outliers(result.entries, result.blend, place))


def _mosaic(unknown: Array, holes: Indices) -> Mosaic | None:
    """None if it would be half as large as the picture."""
    margin = MARGIN + 4
    while mosaic := _tiles(unknown.shape[:2], holes, margin):
        lost = unknown[mosaic.rows, mosaic.columns].reshape(*mosaic.rows.shape, -1).any(axis=2)
        depth = ndimage.distance_transform_cdt(lost)[mosaic.places].max()
        if depth >= 0 and MARGIN + 2 * depth <= margin:  # It is -1 if all is lost.
            return mosaic
        margin = max(MARGIN + 2 * int(depth), margin + margin // 2)
    return None


def _tiles(shape: tuple[int, ...], holes: Indices, margin: int) -> Mosaic | None:
    core, across = 2 * margin, shape[1] // (2 * margin) + 1
    tiles, owners = np.unique(holes[0] // core * across + holes[1] // core, return_inverse=True)
    side, per_row = core + 2 * margin, math.ceil(math.sqrt(len(tiles)))
    if side > min(shape) or 2 * len(tiles) * side**2 > math.prod(shape):
        return None
    # A tile at the edge moves inwards. The last row is made up with repeats.
    corners = np.divmod(np.resize(tiles, (math.ceil(len(tiles) / per_row), per_row)), across)
    tops, lefts = ((core * own - margin).clip(0, size - side) for own, size in zip(corners, shape, strict=True))
    down, right = np.indices((side * len(tops), side * per_row), np.int32, sparse=True)
    rows, columns = tops[down // side, right // side] + down % side, lefts[down // side, right // side] + right % side
    at = np.divmod(owners, per_row)
    return Mosaic(rows, columns, (side * at[0] + holes[0] - tops[at], side * at[1] + holes[1] - lefts[at]))
