"""MatrixMarket files. Their ids are the positions from 1 in the declared shape."""

import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from mcbench.errors import InputError
from mcbench.formats.cells.numbers import NumberReader
from mcbench.formats.limits import BYTES_PER_ENTRY, check_cells, check_memory, check_sides
from mcbench.formats.streams import File, text_blocks
from mcbench.formats.text.chunk import Chunk
from mcbench.formats.text.columns import Layout
from mcbench.formats.text.ids import coded, positions
from mcbench.formats.text.long import Long, on_lines
from mcbench.linalg.arrays import Array

BANNER = re.compile(r"(?i)\s*\S*%MatrixMarket(.*)")
FIELDS = ("real", "double", "integer", "unsigned-integer")  # SciPy writes the last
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
        ids, reader, read = list(map(positions, self.shape)), NumberReader(self.file), 0
        for lines, cells in Long(self.file, self.layout, list(range(self.layout.width))).batches():
            filled = np.asarray(cells[0].cast("string")) != ""
            lines, cells = lines[filled], [column.cast("string").filter(filled) for column in cells]
            *indices, values = (reader.read(column, on_lines(lines, at)) for at, column in enumerate(cells))
            if (read := read + len(lines)) > self.count:
                break
            rows, columns = self._checked(lines, indices) if indices else self._in_order(read - len(lines), read)
            images = [((columns, rows), np.where(rows == columns, np.nan, self.mirror * values))] if self.mirror else []
            for pair, numbers in [((rows, columns), values), *images]:
                known = ~np.isnan(numbers)
                yield Chunk(lines[known], list(map(coded, (index[known] for index in pair), ids)), numbers[known])
        reader.finish()
        if read != self.count:
            found = "more" if read > self.count else read
            raise InputError(f"{self.file} declares {self.count:,} entries but has {found}")

    def _checked(self, lines: Array, indices: list[Array]) -> list[Array]:
        for index, size in zip(indices, self.shape, strict=True):
            for at in np.flatnonzero(index != np.floor(index).clip(1, size)):
                raise InputError(f"{self.file}, line {lines[at]}: {index[at]:g} is not an index from 1 to {size}")
        return [index - 1 for index in indices]

    def _in_order(self, start: int, stop: int) -> list[Array]:
        """An array goes column by column, and a symmetric one leaves out what is above the diagonal."""
        height, width = self.shape
        tops = np.arange(width) + (self.mirror < 0) if self.mirror else np.zeros(width, int)
        firsts, numbers = np.cumsum(height - tops) - (height - tops), np.arange(start, stop)
        columns = np.searchsorted(firsts, numbers, "right") - 1
        return [tops[columns] + numbers - firsts[columns], columns]


def open_market(file: File) -> Market:
    with closing(text_blocks(file)) as blocks:
        opening = next(blocks)
    banner = BANNER.findall(opening[:1000])[0]
    match banner.lower().split():
        case ["matrix", "coordinate" | "array" as form, field, symmetry] if field in FIELDS and symmetry in SYMMETRIES:
            is_sparse, mirror = form == "coordinate", SYMMETRIES[symmetry]
        case _:
            raise InputError(f"{file} is a MatrixMarket '{banner[:60].strip()}', not a matrix of real values")
    declared = re.search(r"(?m)^[ \t]*([^%\s].*)", opening)
    sizes = declared[1].split() if declared else []
    if not declared or len(sizes) != 2 + is_sparse or not all(re.fullmatch("[0-9]{1,30}", size) for size in sizes):
        raise InputError(f"{file} has no line with its rows, columns{' and entries' * is_sparse} under the banner")
    height, width, *count = map(int, sizes)
    check_sides((height, width), file)
    if mirror and height != width:
        raise InputError(f"{file} is {symmetry} but not square")
    if not is_sparse:
        check_cells((height, width), file)
        count = [height * (height + mirror) // 2 if mirror else height * width]
    check_memory(count[0] * BYTES_PER_ENTRY, file)
    layout = Layout(" ", 3 if is_sparse else 1, None, opening.count("\n", 0, declared.start()) + 2, [])
    return Market(file, layout, (height, width), count[0], mirror)
