"""A table's cells as text, in batches that know their line numbers."""

import csv
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.csv

from mcbench.errors import InputError
from mcbench.formats.streams import BLOCK, File, text_blocks
from mcbench.formats.text.layout import Layout, is_remark, simplify, sniff, split_rows, without_comments
from mcbench.linalg.arrays import Array


@dataclass(frozen=True)
class Batch:
    lines: Array
    columns: list[pa.Array]


def read_layout(file: File, header: bool | None = None) -> Layout:
    with closing(text_blocks(file)) as blocks:
        return sniff(next(blocks, ""), file, header)


def read_batches(file: File, layout: Layout, columns: Sequence[int]) -> Iterator[Batch]:
    """The chosen columns, counted from 0. Blank rows may come through as empty cells."""
    line = layout.first_line
    for number, block in enumerate(whole_rows(file)):
        if number == 0:
            block = block.split("\n", line - 1)[-1]
        text, separator = simplify(without_comments(block), layout.delimiter)
        lines = np.arange(line, line + text.count("\n"))
        yield _regular(text, separator, lines, layout.width, columns) or _irregular(
            text, separator, line, layout, columns, file
        )
        line += len(lines)


def whole_rows(file: File) -> Iterator[str]:
    """Blocks that do not end inside quotes."""
    pending = ""
    for block in text_blocks(file):
        pending += block
        if '"' not in pending or pending.count('"') % 2 == 0 or len(pending) > 4 * BLOCK:
            yield pending
            pending = ""
    if pending:
        yield pending


def _regular(text: str, separator: str, lines: Array, width: int, columns: Sequence[int]) -> Batch | None:
    """The quick way, for a block in which every line is one full row."""
    if '"' in text and separator != " " and ' "' in text:
        return None
    names = [str(column) for column in range(width)]
    try:
        table = pa.csv.read_csv(
            pa.py_buffer(text.encode()),
            pa.csv.ReadOptions(column_names=names, use_threads=False, block_size=32 * BLOCK),
            pa.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False, newlines_in_values=True),
            pa.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                include_columns=[names[column] for column in columns],
            ),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != len(lines):
        return None
    return Batch(lines, [column.combine_chunks() for column in table.columns])


def _irregular(text: str, separator: str, first_line: int, layout: Layout, columns: Sequence[int], file: File) -> Batch:
    width = layout.width
    # Trailing cells that are often empty may be left off. Without any other, the rest may have shifted.
    always = [column for column in range(width) if all(row[column] for row in layout.sample)]
    fewest = max(*columns, *always) + 1
    lines, rows = [], []
    try:
        for line, row in split_rows(text, separator, first_line):
            if is_remark(row, width):
                continue
            if len(row) < fewest or any(row[width:]):
                hint = "; is a quote left open?" if "\n" in row[-1] else ""
                raise InputError(f"{file}, line {line}: expected {width} cells but found {len(row)}{hint}")
            lines.append(line)
            rows.append(row)
    except csv.Error as error:
        line = lines[-1] + 1 if lines else first_line
        raise InputError(f"{file}, line {line}: a cell never ends; is a quote left open?") from error
    return Batch(np.array(lines, int), [pa.array([row[column] for row in rows], pa.string()) for column in columns])
