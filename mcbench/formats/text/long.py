"""Long tables: a row for each entry, with its ids and its value."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from mcbench.errors import InputError
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Chunk, Coded
from mcbench.formats.text.layout import Layout
from mcbench.formats.text.numbers import Decimal, NumberReader
from mcbench.formats.text.plain import read_plain
from mcbench.formats.text.rows import Batch, read_batches
from mcbench.linalg.arrays import Array


@dataclass(frozen=True)
class Long:
    file: File
    layout: Layout
    columns: list[int]  # from 0: the ids, and then the value
    decimal: Decimal | None = None
    with_holes: bool = False  # whether an id counts that only rows with no value have

    def chunks(self) -> Iterator[Chunk]:
        if self.decimal != "," and (whole := read_plain(self.file, self.layout, self.columns)):
            yield whole
            return
        numbers = NumberReader(self.file, self.decimal)
        for batch in _ahead(read_batches(self.file, self.layout, self.columns)):
            yield self._chunk(batch, numbers)
        numbers.finish()

    def _chunk(self, batch: Batch, numbers: NumberReader) -> Chunk:
        values = numbers.read(batch.columns[-1], lambda at: f"line {batch.lines[at]}, column {self.columns[-1] + 1}")
        known = ~np.isnan(values)
        return Chunk(
            batch.lines[known], [self._ids(batch, at, known) for at in range(len(self.columns) - 1)], values[known]
        )

    def _ids(self, batch: Batch, mode: int, known: Array) -> Coded:
        ids, codes = Coded.of(batch.columns[mode])
        counts = np.array([bool(each) for each in ids], bool)
        if known.all() and counts.all():
            return Coded(ids, codes)
        codes = codes[known]
        if len(empty := np.flatnonzero(~counts[codes])):
            line = batch.lines[known][empty[0]]
            raise InputError(f"{self.file}, line {line}: the id in column {self.columns[mode] + 1} is empty")
        if not self.with_holes:
            counts = np.bincount(codes, minlength=len(ids)) > 0
        places = np.cumsum(counts, dtype=np.int32) - 1
        return Coded([each for each, counted in zip(ids, counts, strict=True) if counted], places[codes])


def _ahead(batches: Iterator[Batch]) -> Iterator[Batch]:
    """The next batch is parsed while this one is used."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, batches, None)
        while batch := coming.result():
            coming = pool.submit(next, batches, None)
            yield batch
