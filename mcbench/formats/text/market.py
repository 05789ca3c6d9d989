"""MatrixMarket files. Their ids are the positions from 1 in the declared shape."""

import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from mcbench.errors import InputError
from mcbench.formats.limits import BYTES_PER_ENTRY, MAX_SIDE, check_cells, check_memory
from mcbench.formats.streams import File, text_blocks
from mcbench.formats.text.chunk import Chunk, Coded
from mcbench.formats.text.layout import Layout
from mcbench.formats.text.numbers import NumberReader
from mcbench.formats.text.rows import Batch, read_batches
from mcbench.linalg.arrays import Array

BANNER = re.compile(r"(?i)\s*%%?MatrixMarket[ \t]+(.*)")
# What an entry's mirror image is multiplied by.
SYMMETRIES = {"general": 0, "symmetric": 1, "skew-symmetric": -1}


@dataclass(frozen=True)
class Market:
    file: File
    layout: Layout
    shape: tuple[int, int]
    count: int
    mirror: int

    def chunks(self) -> Iterator[Chunk]:
        for_all = np.zeros(0, np.int32)
        yield Chunk(range(0), [Coded.numbered(size, for_all) for size in self.shape], np.zeros(0))
        width, read = self.layout.width, 0
        for batch in read_batches(self.file, self.layout, range(width)):
            lines, *numbers, values = self._numbers(batch)
            if (read := read + len(lines)) > self.count:
                break
            rows, columns = self._positions(lines, numbers) if numbers else self._in_order(read - len(lines), read)
            yield _chunk(lines, rows, columns, values)
            if self.mirror:
                yield _chunk(lines, columns, rows, np.where(rows == columns, np.nan, self.mirror * values))
        if read != self.count:
            raise InputError(
                f"{self.file} declares {self.count:,} entries but has {'more' if read > self.count else read}"
            )

    def _numbers(self, batch: Batch) -> list[Array]:
        """The lines and columns of the rows that are not blank."""

        def read(column: int) -> Array:
            return reader.read(batch.columns[column], lambda at: f"line {batch.lines[at]}, column {column + 1}")

        reader = NumberReader(self.file)
        filled = np.asarray(batch.columns[0].to_numpy(zero_copy_only=False) != "", bool)
        numbers = [read(column)[filled] for column in range(self.layout.width)]
        reader.finish()
        return [batch.lines[filled], *numbers]

    def _positions(self, lines: Array, numbers: list[Array]) -> list[Array]:
        for index, size in zip(numbers, self.shape, strict=True):
            if len(wrong := np.flatnonzero(~((index >= 1) & (index <= size) & (index == np.floor(index))))):
                raise InputError(
                    f"{self.file}, line {lines[wrong[0]]}: {index[wrong[0]]:g} is not an index from 1 to {size}"
                )
        return [index.astype(np.int32) - 1 for index in numbers]

    def _in_order(self, start: int, stop: int) -> list[Array]:
        """An array goes column by column, and a symmetric one leaves out what is above the diagonal."""
        height, width = self.shape
        tops = np.arange(width) + (self.mirror < 0) if self.mirror else np.zeros(width, int)
        firsts, numbers = np.cumsum(height - tops) - (height - tops), np.arange(start, stop)
        columns = np.searchsorted(firsts, numbers, "right") - 1
        return [tops[columns] + numbers - firsts[columns], columns]


def _chunk(lines: Array, rows: Array, columns: Array, values: Array) -> Chunk:
    known = ~np.isnan(values)
    modes = (np.unique(index[known], return_inverse=True) for index in (rows, columns))
    return Chunk(
        lines[known], [Coded(list(map(str, (used + 1).tolist())), codes) for used, codes in modes], values[known]
    )


def open_market(file: File) -> Market | None:
    """None if the file is of another kind."""
    with closing(text_blocks(file)) as blocks:
        opening = next(blocks, "")
    if not (banner := BANNER.match(opening)):
        return None
    match banner[1].lower().split():
        case ["matrix", "coordinate" | "array" as form, "real" | "double" | "integer", symmetry] if (
            symmetry in SYMMETRIES
        ):
            is_sparse, mirror = form == "coordinate", SYMMETRIES[symmetry]
        case _:
            raise InputError(f"{file} is a MatrixMarket '{banner[1][:60].strip()}', not a matrix of real values")
    declared = re.search(r"(?m)^[ \t]*([^%\s].*)", opening)
    sizes = declared[1].split() if declared else []
    if not declared or len(sizes) != 2 + is_sparse or not all(re.fullmatch("[0-9]{1,30}", size) for size in sizes):
        raise InputError(f"{file} has no line with its rows, columns{' and entries' * is_sparse} under the banner")
    height, width, *count = map(int, sizes)
    if not 0 < min(height, width) <= max(height, width) <= MAX_SIDE:
        raise InputError(f"{file} declares {height:,} x {width:,}, and a side is limited to between 1 and {MAX_SIDE:,}")
    if mirror and height != width:
        raise InputError(f"{file} is {symmetry} but not square")
    if not is_sparse:
        check_cells((height, width), file)
        count = [height * (height + mirror) // 2 if mirror else height * width]
    check_memory(count[0] * BYTES_PER_ENTRY, file)
    cells = 3 if is_sparse else 1
    layout = Layout(" ", cells, None, opening.count("\n", 0, declared.start()) + 2, [])
    return Market(file, layout, (height, width), count[0], mirror)
