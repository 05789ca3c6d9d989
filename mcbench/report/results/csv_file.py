"""Reading the CSV files of a result folder, even after a spreadsheet has saved them."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path

import pandas as pd

from mcbench.errors import InputError
from mcbench.formats.formulas import unescape

_ROWS_AT_ONCE = 50_000

TEXT: tuple[str, ...] = ("solver", "method", "data", "problem", "message", "ranks", "settings", "host", "device")
TEXT += ("chosen_by", "checksum")
NUMBERS: tuple[str, ...] = (
    "repeat",
    "lambda",
    "seconds",
    "objective",
    "gap",
    "rank",
    "iteration",
    "optimum",
    "optimum_gap",
)
NUMBERS += ("jobs", "cpu_share", "best_iteration")
PARTS = ("test_", "valid_", "train_")
CHOICES = {
    "phase": ("path", "tune", "race"),
    "status": ("converged", "max_iter", "timeout", "diverged", "skipped", "failed"),
    "selected": ("true", "false", ""),
}
RESTORE = "Run the config again to restore the file; finished jobs are not solved again."


def canonical(value: object) -> str:
    """One spelling for a swept value, so that 1.0 meets 1 and TRUE meets True."""
    text = "" if value is None else str(value)
    try:
        return f"{float(text):.12g}".replace("nan", "")
    except ValueError:
        return text.lower() if text.lower() in ("true", "false") else text


def in_order(values: pd.Series) -> list[str]:
    """The distinct values of a swept key: numbers rising, and words as they come."""
    distinct = list(values.unique())
    try:
        return sorted(distinct, key=float)
    except ValueError:
        return distinct


def read_csv(path: Path, swept: Sequence[str], required: Sequence[str]) -> pd.DataFrame:
    """Labels and swept values as text, `selected` as booleans, and numbers as floats."""
    header, rows = _cells(path, [*swept, *required])
    return _parsed(header, {(str(path), line): row for line, row in rows.items()}, swept).drop(columns="file")


def read_many(paths: Iterable[Path], swept: Sequence[str], required: Sequence[str]) -> Iterator[pd.DataFrame]:
    """As `read_csv`, with a column `file`. Files with one header are parsed together: each frame has a fixed cost."""
    for header, files in groupby(((path, *_cells(path, [*swept, *required])) for path in paths), key=itemgetter(1)):
        rows = (((str(path), line), row) for path, _, own in files for line, row in own.items())
        while batch := dict(islice(rows, _ROWS_AT_ONCE)):
            yield _parsed(header, batch, swept)


def _parsed(header: list[str], rows: dict[tuple[str, int], list[str]], swept: Sequence[str]) -> pd.DataFrame:
    """`rows` are under their file and line."""
    cells = pd.DataFrame(list(rows.values()), columns=header, dtype=object).drop(columns="", errors="ignore")
    places = list(rows)
    columns = {name: _parse(places, cells[name], name in swept) for name in cells}
    return pd.DataFrame(columns).assign(file=[file for file, _ in places])


def _cells(path: Path, required: Sequence[str]) -> tuple[list[str], dict[int, list[str]]]:
    """The file's header, and its rows by line. pandas would pad a row that is cut short."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.reader(file, strict=True)
            rows = {reader.line_num: row for row in reader if any(map(str.strip, row))}  # noqa: B035
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from error
    except (UnicodeError, csv.Error) as error:
        raise InputError(f"{path} is not a UTF-8 CSV file ({error}). {RESTORE}") from error
    header = [name.strip() for name in rows.pop(min(rows))] if rows else []
    if missing := [name for name in required if name not in header]:
        raise InputError(
            f"{path} has no column '{missing[0]}'. Its first line must name the columns, separated by commas. {RESTORE}"
        )
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise InputError(f"{path} has two columns named '{twice[0]}'. {RESTORE}")
    for line, row in rows.items():
        if len(row) != len(header):
            raise InputError(f"{path}, line {line}: {len(row)} cells for {len(header)} columns. {RESTORE}")
    return header, rows


def _parse(places: list[tuple[str, int]], cells: pd.Series, swept: bool) -> pd.Series:
    name = cells.name

    def refuse(row: int, expected: str) -> InputError:
        path, line = places[row]
        return InputError(f"{path}, line {line}: {name} is '{cells[row]}', not {expected}. {RESTORE}")

    if swept or name in TEXT:
        spell = canonical if swept else str
        return cells.map({cell: spell(unescape(cell.strip())) for cell in set(cells)}).astype(str)
    if name in CHOICES:
        words = cells.str.strip().str.lower()
        if (unknown := ~words.isin(CHOICES[name])).any():
            raise refuse(unknown.idxmax(), " or ".join(filter(None, CHOICES[name])))
        return words == "true" if name == "selected" else words.astype(str)
    numbers = []
    for row, cell in enumerate(cells.tolist()):
        try:
            numbers.append(float(cell if name == "repeat" else cell.strip() or "nan"))
        except ValueError:
            if name in NUMBERS or name.startswith(PARTS):
                raise refuse(row, "a number") from None
            return cells
    return pd.Series(numbers, index=cells.index, dtype=float)
