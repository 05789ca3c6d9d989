"""What every layout of table is read into."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

import pyarrow as pa

from mcbench.formats.streams import File
from mcbench.formats.text.columns import Column
from mcbench.formats.text.numbers import Decimal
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


class Coded(NamedTuple):
    """Entry e has the id `ids[codes[e]]`. An id that no entry has still counts."""

    ids: list[str]
    codes: Array

    @classmethod
    def of(cls, cells: pa.Array) -> "Coded":
        encoded = cells.dictionary_encode()
        return cls([str(cell).strip() for cell in encoded.dictionary.to_pylist()], encoded.indices.to_numpy())

    @classmethod
    def numbered(cls, size: int, codes: Array) -> "Coded":
        return cls(list(map(str, range(1, size + 1))), codes)


class Chunk(NamedTuple):
    """Some entries, with the line of each."""

    lines: Array | range
    modes: list[Coded]
    values: Array


class Table(Protocol):
    @property
    def file(self) -> File: ...

    def chunks(self) -> Iterator[Chunk]: ...
