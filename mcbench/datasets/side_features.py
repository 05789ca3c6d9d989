"""Features of rows or columns, from a file that has an id and then what is known about it on each line."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from scipy import sparse

from mcbench.datasets.base import Dataset
from mcbench.errors import InputError
from mcbench.formats.cells.column import Column, Wish
from mcbench.formats.cells.numbers import Decimal, NumberReader, is_hole, is_number
from mcbench.formats.cells.raw import Cells, Habits, RawColumn
from mcbench.formats.cells.readers import read_column
from mcbench.formats.cells.wishes import plain_name
from mcbench.formats.streams import File
from mcbench.formats.text.header import find_start
from mcbench.formats.text.ids import spelled
from mcbench.formats.text.rows import DELIMITERS, Line, OpenQuoteError, read_rows, tidied
from mcbench.linalg.operators import Sparse
from mcbench.linalg.pattern import Pattern

# How a header or a row of totals starts.
_NOT_AN_ID = re.compile(r"(?i)|(.*[ _.-])?id|(user|item|movie)(id)?|name|(grand )?total|sum|mean|average")


def with_side_features(
    dataset: Dataset, rows: File | None, columns: File | None, *, decimal: Decimal | None = None
) -> Dataset:
    if not (rows or columns):
        return dataset
    if len(dataset.labels) != 2:
        raise InputError(f"{rows or columns}: features are for a matrix, and the data is a tensor")
    pairs = zip((rows, columns), dataset.labels, strict=True)
    first, second = (read_side_features(file, ids, decimal) if file else None for file, ids in pairs)
    return replace(dataset, side_features=(first, second))


def read_side_features(file: File, labels: Sequence[str], decimal: Decimal | None = None) -> Sparse:
    described = read_descriptions(file, labels, decimal)
    return as_operator(described.of(labels, Encoder.learnt(described)))


def as_operator(features: sparse.csr_array) -> Sparse:
    cells = features.tocoo()
    return Sparse(Pattern(cells.shape, cells.row.astype(np.int32), cells.col.astype(np.int32)), cells.data)


@dataclass(frozen=True)
class Descriptions:
    """Each id's cells, as text."""

    source: File
    ids: list[str]
    lines: Sequence[int]
    names: list[str] | None
    columns: list[Sequence[str]]
    decimal: Decimal | None = None
    categorical: Collection[int] = ()  # columns whose numbers are codes

    def of(self, labels: Sequence[str], encoder: "Encoder") -> sparse.csr_array:
        """A row of features for each label. Ids that are not among the labels are passed over."""
        places = {label: place for place, label in enumerate(self.ids)}
        padded = sparse.vstack([encoder.encode(encoder.matched(self)), sparse.csr_array((1, encoder.width))], "csr")
        return padded[np.array([places.get(label, len(self.ids)) for label in labels], int)]

    def read(self, column: int, wish: Wish = None) -> Column:
        cells = pa.array([unicodedata.normalize("NFKC", cell) for cell in self.columns[column]], pa.string())
        raw = RawColumn(self.names[column] if self.names else str(column + 2), cells, self.names is not None)
        habits = Habits(NumberReader(self.source, self.decimal), lambda row, _: f"line {self.lines[row]}", True)
        found = read_column(Cells(raw, column + 1, habits), wish)
        habits.numbers.finish()
        return found


@dataclass(frozen=True)
class Feature:
    """A column of numbers, or else a feature for each of its `words`."""

    words: list[str] | None = None
    centre: float = 0.0
    spread: float = 1.0


@dataclass(frozen=True)
class Encoder:
    """Numbers are standardised, and 0 and 1 kept. Text gives a feature to each value, or to each of `a|b`."""

    names: list[str] | None
    features: list[Feature]
    scale: float = 1.0  # gives the described ids a mean squared length of 1

    @classmethod
    def learnt(cls, described: Descriptions) -> "Encoder":
        encoder = cls(described.names, [_feature(described, column) for column in range(len(described.columns))])
        if not encoder.width:
            raise InputError(f"{described.source} has no feature that two ids share and that tells ids apart")
        features = encoder.encode(described)
        return replace(encoder, scale=math.sqrt(np.count_nonzero(np.diff(features.indptr)) / (features**2).sum()))

    @property
    def width(self) -> int:
        return sum(1 if feature.words is None else len(feature.words) for feature in self.features)

    def encode(self, described: Descriptions) -> sparse.csr_array:
        blocks = []
        for column, (feature, cells) in enumerate(zip(self.features, described.columns, strict=True)):
            if feature.words is None:
                numbers = described.read(column, "number").values
                standard = numbers / feature.spread - feature.centre / feature.spread
                blocks.append(sparse.csr_array(np.nan_to_num(standard)[:, None]))
            else:
                places = {word: place for place, word in enumerate(feature.words)}
                found = [(at, places[word]) for at, cell in enumerate(cells) for word in _words(cell) if word in places]
                index = np.array(found, int).reshape(-1, 2).T
                blocks.append(sparse.csr_array((np.ones(len(found)), index), (len(cells), len(places))))
        return self.scale * sparse.hstack(blocks, "csr")

    def matched(self, described: Descriptions) -> Descriptions:
        """With its columns in the order that was learnt."""
        if self.names and described.names and self.names != described.names:
            if lacking := [name for name in self.names if name not in described.names]:
                raise InputError(f"{described.source} lacks the model's feature {lacking[0]!r}")
            return replace(described, columns=[described.columns[described.names.index(name)] for name in self.names])
        if (count := len(described.columns)) != len(self.features):
            raise InputError(f"{described.source} has {count} features for each id, and the model {len(self.features)}")
        return described


def _feature(described: Descriptions, column: int) -> Feature:
    cells = described.columns[column]
    # Digits alone among text may be codes, such as postcodes. Text among fractions is a fault, for the reader.
    has_codes = {cell.isdigit() for cell in cells if is_number(cell)} == {True} and not all(
        is_number(cell) or is_hole(cell) for cell in cells
    )
    read = described.read(column, "label" if has_codes or column in described.categorical else None)
    is_amount = read.kind in ("number", "angle") or (read.kind == "time" and all(map(str.isdigit, filter(None, cells))))
    if not is_amount or np.isnan(read.values).all():
        # What one row alone has, such as a title, tells nothing about another.
        counts = Counter(word for cell in cells for word in _words(cell))
        return Feature(sorted(word for word, count in counts.items() if 1 < count < len(cells)))
    numbers = described.read(column, "number").values
    numbers = numbers[~np.isnan(numbers)]
    if numbers.min() == numbers.max():
        return Feature([])
    unit = float(np.abs(numbers).max())
    is_flag = np.isin(numbers, (0, 1)).all()
    return (
        Feature()
        if is_flag
        else Feature(None, unit * float(np.mean(numbers / unit)), unit * float(np.std(numbers / unit)))
    )


def _words(cell: str) -> set[str]:
    return set() if is_hole(cell) else {unicodedata.normalize("NFC", word.strip()) for word in cell.split("|")}


def read_descriptions(
    file: File, labels: Sequence[str], decimal: Decimal | None = None, like: Encoder | None = None
) -> Descriptions:
    """Under the delimiter that puts the most known ids first. A file `like` an earlier one may have only new ids."""
    places, wanted = set(labels), 1 + len(like.features) if like else 0

    def split(delimiter: str) -> list[tuple[int, Line]]:
        with suppress(OpenQuoteError):
            return [(line, [spelled(row[0], places), *row[1:]]) for line, row in tidied(read_rows(file, delimiter))]
        return []

    def known(rows: list[tuple[int, Line]]) -> list[tuple[int, Line]]:
        return [(line, row) for line, row in rows if row[0] in places or len(row) == wanted]

    rows = max(map(split, DELIMITERS), key=lambda rows: sum(len(row) > 1 for _, row in known(rows)))
    if not any(len(row) > 1 for _, row in known(rows)):
        goes_on = f"has an id and the model's {wanted - 1} features" if like else ""
        goes_on = goes_on or f"starts with an id of the data, such as '{labels[0]}', and goes on"
        raise InputError(f"{file}: no line {goes_on}")
    width = Counter(len(row) for _, row in known(rows)).most_common(1)[0][0]
    for line, row in known(rows):
        if len(row) != width:
            raise InputError(f"{file}, line {line}: expected {width} cells but found {len(row)}")
    full = {line: row for line, row in rows if len(row) == width}  # titles have another width
    numbered = not like and all(is_number(row[0]) for _, row in known(rows))

    def is_id(cell: str) -> bool:
        return cell in places or (is_number(cell) if numbered else not _NOT_AN_ID.fullmatch(cell))

    names = {line: list(map(plain_name, row[1:])) for line, row in full.items() if line < min(full) + 10}
    named = [line for line in names if like and like.names and set(like.names) <= set(names[line])]
    records = {line: row for line, row in full.items() if is_id(row[0]) and line > max(named, default=0)}
    # No cell of any other header is an id or a number, or comes again.
    data = {cell for cell, count in Counter(cell for row in records.values() for cell in set(row)).items() if count > 1}
    data = {*data, *places, *(word for feature in (like.features if like else ()) for word in feature.words or ())} - {
        ""
    }
    _, first = find_start(records, width, range(width), 0, lambda cell: cell in data or is_number(cell))
    records = {line: row for line, row in records.items() if named or line >= (first or 0)}
    if not records:
        raise InputError(f"{file} has no ids")
    header = max((line for line in names if line < min(records)), default=0)
    ids, *columns = zip(*records.values(), strict=True)
    first_lines: dict[str, int] = {}
    for line, label in zip(records, ids, strict=True):
        if first_lines.setdefault(label, line) != line and label in places:
            raise InputError(f"{file}, line {line}: the id '{label}' is on line {first_lines[label]} too")
    return Descriptions(file, list(ids), list(records), names.get(header), list(columns), decimal)
