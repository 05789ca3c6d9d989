"""The positions of a sparse matrix's entries, compressed by rows and by columns."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.compressed import Compressed
from mcbench.linalg.device import CPU, Device, device_of

BAND = 1 << 21  # entries
# Each band reads the whole of the other side's factor, so it needs at least this many entries for each column.
BAND_DEPTH = 64


def group(keys: Array, size: int) -> tuple[Array, Array | None]:
    return device_of(keys).group(keys, size)


def arrange(values: Array, order: Array | None) -> Array:
    return values if order is None else device_of(values).take(values, order)


def _compressed(keys: Array, others: Array, size: int) -> Compressed:
    starts, order = group(keys, size)
    return Compressed(starts, arrange(others, order), order)


class Band(NamedTuple):
    """A run of whole rows, which its own pattern numbers from zero."""

    rows: slice
    entries: slice
    pattern: "Pattern"


@dataclass(frozen=True, eq=False)
class Pattern:
    """Entry e is at (`rows[e]`, `columns[e]`). Each compressed form is built once, on first use."""

    shape: tuple[int, int]
    rows: Array
    columns: Array

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def device(self) -> Device:
        return device_of(self.rows)

    def to(self, device: Device) -> "Pattern":
        return self if device is self.device else Pattern(self.shape, device.put(self.rows), device.put(self.columns))

    def entries(self, left: Array, right: Array, y: Array | None = None) -> Array:
        """Those of left @ right.T, or `y` less those."""
        out = np.empty_like(self.rows, np.result_type(left.dtype, right.dtype))
        # The kernel may copy its factors, and a band's rows are few.
        for rows, at, band in self.bands() if left.size > BAND else [self.whole]:
            self.device.entries(band.rows, band.columns, left[rows], right, out[at], None if y is None else y[at])
        return out

    @property
    def whole(self) -> Band:
        return Band(slice(None), slice(None), self)

    def bands(self) -> Iterator[Band]:
        """For work whose temporaries would be too large at full length. Only a long, sorted pattern has several."""
        size = max(BAND, BAND_DEPTH * self.shape[1])
        if len(self) < 2 * size or self.device is not CPU or self.by_row.order is not None:
            yield self.whole
            return
        starts = self.by_row.starts
        cuts = {0, *np.searchsorted(starts, np.arange(size, len(self), size)).tolist(), self.shape[0]}
        for low, high in pairwise(sorted(cuts)):
            at = slice(starts[low], starts[high])
            band = Pattern((high - low, self.shape[1]), self.rows[at] - np.int32(low), self.columns[at])
            band.__dict__.update(by_row=Compressed(starts[low : high + 1] - starts[low], band.columns, None))
            yield Band(slice(low, high), at, band)

    @cached_property
    def by_row(self) -> Compressed:
        return _compressed(self.rows, self.columns, self.shape[0])

    @cached_property
    def by_column(self) -> Compressed:
        return _compressed(self.columns, self.rows, self.shape[1])

    @cached_property
    def T(self) -> "Pattern":
        transposed = Pattern(self.shape[::-1], self.columns, self.rows)
        transposed.__dict__.update(by_row=self.by_column, by_column=self.by_row)
        return transposed
