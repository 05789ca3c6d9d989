"""Features of rows or columns, from a file that has an id and then what is known about it on each line."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa

from mcbench.datasets.base import Dataset
from mcbench.errors import InputError
from mcbench.formats.streams import File
from mcbench.formats.text.header import find_start
from mcbench.formats.text.ids import spelled
from mcbench.formats.text.numbers import Decimal, NumberReader, is_hole, is_number
from mcbench.formats.text.rows import DELIMITERS, OpenQuoteError, Row, read_rows, tidied
from mcbench.linalg.operators import Sparse
from mcbench.linalg.pattern import Pattern

# A feature's value for each row of the file that has it.
Feature = dict[int, float]

# How a header or a row of totals starts.
_NOT_AN_ID = re.compile(r"(?i)|(.*[ _.-])?id|(user|item|movie)(id)?|name|(grand )?total|sum|mean|average")
_DATE = re.compile(r"\d\d?\.\d\d?\.\d+|\d{4}\.\d\d?\.\d\d?")


def with_traits(
    dataset: Dataset, rows: File | None, columns: File | None, *, decimal: Decimal | None = None
) -> Dataset:
    if not (rows or columns):
        return dataset
    if len(dataset.labels) != 2:
        raise InputError(f"{rows or columns}: features are for a matrix, and the data is a tensor")
    pairs = zip((rows, columns), dataset.labels, strict=True)
    first, second = (read_traits(file, ids, decimal) if file else None for file, ids in pairs)
    return replace(dataset, traits=(first, second))


def read_traits(file: File, labels: Sequence[str], decimal: Decimal | None = None) -> Sparse:
    """A row for each label, of mean squared length 1. Ids that are not among the labels are passed over."""
    places = {label: place for place, label in enumerate(labels)}
    lines, rows = zip(*_rows(file, places), strict=True)
    features = [
        feature
        for cells in zip(*(row[1:] for row in rows), strict=True)
        for feature in _encode(cells, lines, NumberReader(file, decimal))
    ]
    if not features:
        raise InputError(f"{file} has no feature that two ids share and that tells ids apart")
    scale = math.sqrt(len(set().union(*features)) / sum(x * x for feature in features for x in feature.values()))
    cells = sorted(
        (places[rows[at][0]], column, scale * value)
        for column, feature in enumerate(features)
        for at, value in feature.items()
        if rows[at][0] in places
    )
    table = np.array(cells).reshape(-1, 3)
    pattern = Pattern((len(labels), len(features)), table[:, 0].astype(np.int32), table[:, 1].astype(np.int32))
    return Sparse(pattern, table[:, 2].copy())


def _rows(file: File, places: dict[str, int]) -> list[tuple[int, Row]]:
    """Under the delimiter that puts the most known ids first. Titles, which have another width, are left out."""

    def split(delimiter: str) -> list[tuple[int, Row]]:
        with suppress(OpenQuoteError):
            return [(line, [spelled(row[0], places), *row[1:]]) for line, row in tidied(read_rows(file, delimiter))]
        return []

    rows = max(map(split, DELIMITERS), key=lambda rows: sum(len(row) > 1 and row[0] in places for _, row in rows))
    known = [(line, row) for line, row in rows if row[0] in places]
    if not any(len(row) > 1 for _, row in known):
        raise InputError(f"{file}: no line starts with an id of the data, such as '{next(iter(places))}', and goes on")
    width = Counter(len(row) for _, row in known).most_common(1)[0][0]
    first_lines: dict[str, int] = {}
    for line, row in known:
        if len(row) != width:
            raise InputError(f"{file}, line {line}: expected {width} cells but found {len(row)}")
        if first_lines.setdefault(row[0], line) != line:
            raise InputError(f"{file}, line {line}: the id '{row[0]}' is on line {first_lines[row[0]]} too")
    numbered = all(map(is_number, first_lines))

    def is_id(cell: str) -> bool:
        return cell in places or (is_number(cell) if numbered else not _NOT_AN_ID.fullmatch(cell))

    rows = [(line, row) for line, row in rows if len(row) == width and is_id(row[0])]
    # No cell of any other header is an id or a number, or comes again.
    data = {cell for cell, count in Counter(cell for _, row in rows for cell in set(row)).items() if count > 1}
    data = {*data, *places} - {""}
    _, first = find_start(dict(rows), width, range(width), 0, lambda cell: cell in data or is_number(cell))
    return [(line, row) for line, row in rows if line >= (first or 0)]


def _encode(cells: Sequence[str], lines: Sequence[int], reader: NumberReader) -> Iterator[Feature]:
    """Numbers are standardised, and 0 and 1 kept. Text gives a feature to each value, or to each of `a|b`."""
    given = {at: cell for at, cell in enumerate(cells) if not is_hole(cell)}
    plain = [re.sub(r"(?<=\d) (?=\d{3}\b)", "", unicodedata.normalize("NFKC", cell)) for cell in given.values()]
    if _are_amounts(plain):
        numbers = np.array(reader.read(pa.array(plain), lambda place: f"line {lines[list(given)[place]]}"))
        reader.finish()
        if numbers.min() < numbers.max():
            if not np.isin(numbers, (0, 1)).all():
                numbers /= np.abs(numbers).max()
                numbers = (numbers - numbers.mean()) / numbers.std()
            yield {at: float(number) for at, number in zip(given, numbers, strict=True) if number}
        return
    words: dict[str, Feature] = {}
    for at, cell in given.items():
        for word in cell.split("|"):
            words.setdefault(unicodedata.normalize("NFC", word.strip()), {})[at] = 1.0
    # What one row alone has, such as a title, tells nothing about another.
    yield from (feature for _, feature in sorted(words.items()) if 1 < len(feature) < len(cells))


def _are_amounts(cells: list[str]) -> bool:
    """Digits alone among text may be codes, such as postcodes. Text among fractions is a fault, for the reader."""
    numbers = [cell for cell in cells if is_number(cell) and not _DATE.fullmatch(cell)]
    return 2 * len(numbers) > len(cells) and (len(numbers) == len(cells) or not all(map(str.isdigit, numbers)))
