"""Tables of any layout as observed entries."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from mcbench.core.observed import Observed
from mcbench.errors import InputError
from mcbench.formats.cells.numbers import Decimal
from mcbench.formats.limits import BYTES_PER_ENTRY, MAX_SIDE, check_memory
from mcbench.formats.opening import open_tables
from mcbench.formats.ordering import may_repeat, repeats
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Chunked, Duplicates, Reading
from mcbench.formats.text.columns import Column, read_layout, used_columns
from mcbench.formats.text.ids import INTEGER, number_ids
from mcbench.linalg.arrays import Array
from mcbench.progress import Progress


class Entries(NamedTuple):
    """Each file's entries in file order, and each mode's ids."""

    parts: dict[str, Observed]
    labels: list[list[str]]
    arrivals: Array  # (first mode's ids,): in what order they first came


def read_entries(
    files: Mapping[str, File], columns: Sequence[Column] | None = None, decimal: Decimal | None = None
) -> Entries:
    """Read long tables."""
    return gather(open_tables(files, Reading("long", tuple(columns) if columns else None, decimal)))


def gather(named: Mapping[str, Chunked], duplicates: Duplicates | None = None, may_be_log: bool = False) -> Entries:
    """Read tables that share their ids. No cell may be in two of them, nor twice in one without `duplicates`.

    A log, whose values are all 1, keeps its repeats.
    """
    tables = list(named.values())
    modes: list[list[pa.DictionaryArray]] = []
    values, ends = [], [0]
    for table in tables:
        ends.append(ends[-1])
        with Progress(f"Reading {table.file.path.name}", unit="entries") as progress:
            for chunk in table.chunks():
                modes = modes or [[] for _ in chunk.modes]
                if len(modes) != (order := len(chunk.modes)):
                    raise InputError(f"{table.file} has {order} indices, and {tables[0].file} has {len(modes)}")
                for mode, ids in zip(modes, chunk.modes, strict=True):
                    mode.append(ids)
                values.append(_narrowed(chunk.values))
                ends[-1] += len(chunk.values)
                check_memory(ends[-1] * BYTES_PER_ENTRY, table.file)
                progress.update(len(chunk.values))
        if ends[-1] == ends[-2]:
            raise InputError(f"{table.file} has no entries with a value")
    labels, indices, arrivals = zip(*map(number_ids, modes), strict=True)
    whole = Observed.of([len(each) for each in labels], indices, np.concatenate(values) if values[1:] else values[0])
    del values, chunk, ids
    pa.default_memory_pool().release_unused()
    _refuse_struck_out(tables, whole, labels[0])
    parts = {
        name: Observed(whole.shape, tuple(index[start:end] for index in indices), whole.values[start:end])
        for name, start, end in zip(named, ends, ends[1:], strict=False)
    }
    if not (may_be_log and len(modes) == 2 and (whole.values == 1).all()) and may_repeat(whole):
        _refuse_repeats(tables, whole, labels, ends if duplicates else None)
        parts = {name: _merged(part, duplicates) for name, part in parts.items()}
    return Entries(parts, list(labels), arrivals[0])


def read_numbered(file: File, order: int | None = None) -> Observed:
    """A table whose ids are positions from 1, gaps and all. Every column but the last is an index."""
    columns = [column + 1 for column in used_columns(read_layout(file))]
    if order and len(columns) != order + 1:
        raise InputError(f"{file} has {len(columns)} columns, not {order} indices and a value")
    tables = open_tables({"train": file}, Reading("long", tuple(columns)))
    entries = gather(tables)
    part, indices = entries.parts["train"], []
    limit = max(MAX_SIDE, len(part))  # a gap costs as much memory as an index that is used
    for labels, index in zip(entries.labels, part.indices, strict=True):
        for place, label in enumerate(labels):
            if not (INTEGER.fullmatch(label) and 1 <= int(label) <= limit):
                where = _whereabouts([tables["train"]], int(np.argmax(index == place)))
                fault = f"'{label[:40]}' is not an index from 1 to the limit of {limit:,}"
                raise InputError(f"{where}: {fault}; the loader `table` takes any ids")
        positions = np.array([int(label) - 1 for label in labels], np.int32)
        if len(set(positions)) < len(positions):
            raise InputError(f"{file} spells one index in two ways, such as 7 and 007")
        indices.append(positions[index])
    return Observed.of([int(index.max()) + 1 for index in indices], indices, part.values)


def _narrowed(values: Array) -> Array:
    """float32 where that loses nothing, as with stars."""
    with np.errstate(over="ignore"):
        narrow = values.astype(np.float32)
    return narrow if np.array_equal(narrow, values) else values


def _whereabouts(tables: Sequence[Chunked], entry: int) -> str:
    """An entry's file and line, found by reading again, since keeping every line number is dear."""
    for table in tables:
        for lines, _, _ in table.chunks():
            if entry < len(lines):
                return f"{table.file}, line {lines[entry]}"
            entry -= len(lines)
    raise InputError(f"{tables[0].file} changed while it was read")


def _refuse_struck_out(tables: Sequence[Chunked], whole: Observed, labels: list[str]) -> None:
    """Among numbers, `#7` is likelier a row that was commented out than an id."""
    marked = [place for place, label in enumerate(labels) if label.startswith("#")]
    if (
        0 < len(marked) < len(labels)
        and marked[0] in whole.indices[0]
        and all(INTEGER.fullmatch(label.lstrip("#")) for label in labels)
    ):
        where = _whereabouts(tables, int(np.argmax(whole.indices[0] == marked[0])))
        raise InputError(f"{where}: '{labels[marked[0]]}' may be an id or a comment; start comments with '# '")


def _refuse_repeats(
    tables: Sequence[Chunked], whole: Observed, labels: Sequence[list[str]], ends: list[int] | None
) -> None:
    """With the files' `ends`, only those across files."""
    earlier, later = repeats(whole)
    if ends:
        across = np.searchsorted(ends, earlier, "right") != np.searchsorted(ends, later, "right")
        earlier, later = earlier[across], later[across]
    if len(later):
        first, second = int(earlier[later.argmin()]), int(later.min())
        cell = ", ".join(each[index[first]] for each, index in zip(labels, whole.indices, strict=True))
        more = f" ({len(later):,} repeats in all)" if len(later) > 1 else ""
        advice = (
            ""
            if ends
            else "; set `duplicates` to mean or last to merge them, or `layout` to wide if the columns are variables"
        )
        raise InputError(
            f"{_whereabouts(tables, second)}: the cell ({cell}) is a duplicate of {_whereabouts(tables, first)}"
            f"{more}{advice}"
        )


def _merged(part: Observed, duplicates: Duplicates | None) -> Observed:
    """Each cell once, where it came last."""
    import pandas as pd

    cells = pd.Series(part.values, dtype=float).groupby(list(part.indices))
    if duplicates == "mean":
        shares = cells.obj / cells.transform("size")  # whose sum cannot overflow
        part = part.with_values(shares.groupby(list(part.indices)).transform("sum").to_numpy())
    return part.subset(cells.cumcount(ascending=False).to_numpy() == 0)
