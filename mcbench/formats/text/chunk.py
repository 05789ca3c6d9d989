"""What every layout of table is read into."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

import pyarrow as pa

from mcbench.formats.cells.column import Kind, Wish
from mcbench.formats.cells.dates import DateOrder
from mcbench.formats.cells.numbers import Decimal
from mcbench.formats.cells.wishes import wishes_of
from mcbench.formats.streams import File
from mcbench.formats.text.columns import Column
from mcbench.linalg.arrays import Array

Duplicates = Literal["mean", "last"]
Arrangement = Literal["wide", "long"]


@dataclass(frozen=True)
class Reading:
    """What a user may say about a table. Whatever is left out is told from the file."""

    layout: Arrangement | None = None
    columns: tuple[Column, ...] | None = None
    decimal: Decimal | None = None
    duplicates: Duplicates | None = None
    header: bool | None = None
    keep: tuple[Column, ...] = ()  # columns of a wide table that are not values
    values: tuple[Column, ...] = ()  # those that are, though they look like identifiers
    missing: tuple[str, ...] = ()  # more ways to write a hole
    kinds: tuple[tuple[Column, Kind], ...] = ()  # of a wide table's columns
    dates: DateOrder | None = None
    takes_logs: bool = False  # whether it may have ids and no values
    keeps_ids: bool = False  # whether an id counts that only rows with no value have

    @property
    def wishes(self) -> dict[Column, Wish]:
        return wishes_of(self.keep, self.values, dict(self.kinds))


class Chunk(NamedTuple):
    """Some entries, with the line of each. An id in a mode's dictionary counts even if no entry has it."""

    lines: Array
    modes: list[pa.DictionaryArray]
    values: Array


class Chunked(Protocol):
    @property
    def file(self) -> File: ...

    def chunks(self) -> Iterator[Chunk]: ...
