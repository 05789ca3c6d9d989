"""The positions of a sparse matrix's entries, compressed by rows and by columns."""

from dataclasses import dataclass
from functools import cached_property

from mcbench.linalg.arrays import Array
from mcbench.linalg.compressed import Compressed
from mcbench.linalg.device import Device, device_of


def group(keys: Array, size: int) -> tuple[Array, Array | None]:
    return device_of(keys).group(keys, size)


def arrange(values: Array, order: Array | None) -> Array:
    return values if order is None else device_of(values).take(values, order)


def _compressed(keys: Array, others: Array, size: int) -> Compressed:
    starts, order = group(keys, size)
    return Compressed(starts, arrange(others, order), order)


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

    def entries(self, left: Array, right: Array) -> Array:
        """Those of left @ right.T."""
        return self.device.entries(self.rows, self.columns, left, right)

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
