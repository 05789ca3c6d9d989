"""Long tables: a row for each entry, with its ids and its value."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from mcbench.errors import InputError
from mcbench.formats.cells.numbers import NumberReader, Whereabouts
from mcbench.formats.sheets import as_text, is_parquet, is_workbook, parquet_batches
from mcbench.formats.streams import BLOCK, File, parsing
from mcbench.formats.text.asides import asides
from mcbench.formats.text.chunk import Chunk, Reading
from mcbench.formats.text.columns import Form, Layout
from mcbench.formats.text.rows import TOTAL, Rows, check_width, read_rows, simplify, split_rows, tidied, whole_blocks
from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import available_threads

Batch = tuple[Array, list[pa.Array]]  # some rows' lines, and their ids and values


@dataclass(frozen=True)
class Long:
    file: File
    layout: Layout
    columns: list[int]  # from 0: the ids, and then the value
    reading: Reading = field(default_factory=Reading)
    left_out: dict[int, str] = field(default_factory=dict)  # why, by line, as reading finds them

    @property
    def form(self) -> Form:
        return Form.of(self.layout, self.columns)

    def chunks(self) -> Iterator[Chunk]:
        numbers = NumberReader(self.file, self.reading.decimal, missing=self.reading.missing)
        for lines, (*modes, cells) in self.records():
            values = numbers.read(cells, on_lines(lines, self.columns[-1]))
            known = ~np.isnan(values)
            modes = [self._ids(ids, known, lines, column) for ids, column in zip(modes, self.columns, strict=False)]
            yield Chunk(lines, modes, values) if known.all() else Chunk(lines[known], modes, values[known])
        numbers.finish()

    def has_holes(self) -> bool:
        """Whether a line has its ids and no value."""
        numbers = NumberReader(self.file, self.reading.decimal, missing=self.reading.missing)
        for lines, (*modes, cells) in self.records():
            holes = np.flatnonzero(np.isnan(numbers.read(cells, on_lines(lines, self.columns[-1]))))
            has_ids = [pc.not_equal(pc.utf8_trim_whitespace(ids.take(holes).dictionary_decode()), "") for ids in modes]
            if np.all(has_ids, axis=0).any():
                return True
        return False

    def _ids(self, ids: pa.DictionaryArray, known: Array, lines: Array, column: int) -> pa.DictionaryArray:
        is_named = pc.not_equal(pc.utf8_trim_whitespace(ids.dictionary), "")
        if known.all() and not is_named.false_count:
            return ids
        is_named = np.asarray(is_named)[ids.indices]
        if len(empty := lines[known & ~is_named]):
            raise InputError(f"{self.file}, line {empty[0]}: the id in column {column + 1} is empty")
        counted = is_named if self.reading.keeps_ids else known
        return ids.filter(counted).dictionary_decode().dictionary_encode().filter(known[counted])

    def records(self) -> Iterator[Batch]:
        """Without repeated headers and totals."""
        places = sorted(range(max(len(self.columns) - 1, 2)), key=self.columns.__getitem__)
        header = self.layout.header and [self.layout.header[self.columns[place]] for place in places]
        for lines, cells in self.batches():
            cells[1] = cells[1] if len(cells) > 2 else encoded(cells[1])
            if found := asides([cells[place] for place in places], header):
                self.left_out.update({int(lines[at]): why for at, why in found.items()})
                kept = np.delete(np.arange(len(lines)), list(found))
                lines, cells = lines[kept], [each.take(kept) for each in cells]
                for place in places:
                    cells[place] = cells[place].dictionary_decode().dictionary_encode()
            yield lines, cells

    def notices(self) -> list[str]:
        lines = [f"Left out line {line} of {self.file}, which {why}." for line, why in sorted(self.left_out.items())]
        return [*lines[:5], f"Left out {len(lines) - 5:,} more such lines."] if lines[6:] else lines

    def batches(self) -> Iterator[Batch]:
        """Blank rows may come through as empty cells."""
        if is_workbook(self.file.path):
            return iter([self._from_rows(read_rows(self.file, ""))])
        return self._from_parquet() if is_parquet(self.file.path) else self._from_text()

    def _from_parquet(self) -> Iterator[Batch]:
        line = 2
        for batch in parquet_batches(self.file.path, BLOCK):
            with parsing(self.file, "a plain table"):
                *modes, values = batch.select(self.columns).columns
                modes = list(map(encoded, modes))
                # A float32 goes by its shortest digits, so that 0.1 stays 0.1.
                values = values if values.type == pa.float64() or pa.types.is_integer(values.type) else as_text(values)
            yield np.arange(line, line := line + len(batch)), [*modes, values]

    def _from_text(self) -> Iterator[Batch]:
        """The next blocks are parsed while one is used."""
        coming: deque[Future[Batch]] = deque()
        with ThreadPoolExecutor(threads := min(available_threads(), 8)) as pool:
            for lines, block in whole_blocks(self.file):
                above = max(self.layout.first_line - lines.start, 0)
                coming.append(pool.submit(self._from_block, lines[above:], block.split("\n", above)[-1]))
                if len(coming) > threads:
                    yield coming.popleft().result()
            yield from (each.result() for each in coming)

    def _from_block(self, lines: range, block: str) -> Batch:
        """pyarrow takes a block in which every line is one full row, and no quote follows a space."""
        text, separator = simplify(block, self.layout.delimiter)
        names = list(map(str, range(self.layout.width)))
        types = {names[column]: pa.string() for column in self.columns}
        if '"' not in text or separator == " " or ' "' not in text:
            with suppress(pa.ArrowInvalid):
                table = pa.csv.read_csv(
                    pa.py_buffer(text.encode()),
                    pa.csv.ReadOptions(column_names=names, use_threads=False, block_size=32 * BLOCK),
                    pa.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False, newlines_in_values=True),
                    pa.csv.ConvertOptions(column_types=types, include_columns=list(types), check_utf8=False),
                )
                if len(table) == len(lines):
                    *modes, values = table.to_batches()[0].columns
                    return np.arange(lines.start, lines.stop), [*map(encoded, modes), values]
        return self._from_rows(split_rows(block, self.layout.delimiter, self.file, lines.start))

    def _from_rows(self, rows: Rows) -> Batch:
        width, sample = self.layout.width, self.layout.sample
        # Trailing cells that are often empty may be left off. Without any other, the rest may have shifted.
        fewest = 1 + max(*self.columns, *(column for column in range(width) if all(row[column] for row in sample)))
        records = {line: row for line, row in tidied(rows, width) if line >= self.layout.first_line}
        for line, row in records.items():
            row.extend([""] * (width - len(row)) if TOTAL.fullmatch(row[0]) else ())
            check_width(row, fewest, width, self.file, line)
        *modes, values = (pa.array([row[column] for row in records.values()], pa.string()) for column in self.columns)
        return np.array(list(records), int), [*map(encoded, modes), values]


def encoded(ids: pa.Array) -> pa.DictionaryArray:
    """Whole numbers hash much faster than text, and spell the same ids unless one has a sign or a leading zero."""
    ids = ids.dictionary_decode() if pa.types.is_dictionary(ids.type) else ids
    ids = as_text(ids) if isinstance(ids.type, pa.BaseExtensionType) else ids
    with suppress(pa.ArrowInvalid):
        if ids.type == pa.string():
            ids[:100].cast(pa.uint32())  # so that words fail before any pass over all the ids
            if not pc.not_equal(ids.filter(pc.less(ids, "1")), "0").true_count:
                ids = ids.cast(pa.uint32())
    ids = ids.dictionary_encode("encode")
    return pa.DictionaryArray.from_arrays(ids.indices, as_text(ids.dictionary), safe=False)


def on_lines(lines: Array, column: int) -> Whereabouts:
    return lambda at: f"line {lines[at]}, column {column + 1}"
