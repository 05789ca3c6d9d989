"""Cells as numbers."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcbench.errors import InputError
from mcbench.linalg.arrays import Array

Decimal = Literal[".", ","]
Whereabouts = Callable[[int], str]  # of a cell, by its place in a batch

HOLES = ("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "\\n", "?", "-", ".")
NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
GROUPING = "[ \u00a0\u202f']"  # marks that can only stand between thousands
GROUPED = rf"[1-9]\d{{0,2}}({GROUPING}\d{{3}})+([.,]\d+)?"
MEANT_AS_NUMBER = rf"(?i)^[-+−]?([.,]?\d[\d.,]*(e[-+]?\d+)?|{GROUPED}|inf|infinity)$"
MAYBE_THOUSANDS = r"^[-+]?[1-9]\d{0,2},\d{3}$"


def is_hole(cell: str) -> bool:
    return cell.lower() in HOLES


def are_holes(cells: pa.Array, missing: tuple[str, ...] = ()) -> pa.Array:
    return pc.is_in(pc.utf8_lower(cells), pa.array([*HOLES, *map(str.lower, missing)], cells.type))


def codes_among(missing: tuple[str, ...]) -> list[float]:
    """So that 9999 stands for 9999.0 too."""
    return [float(code) for code in missing if re.fullmatch(NUMBER, code)]


def is_number(cell: str) -> bool:
    """Whether it is meant as a number, in any notation."""
    return re.fullmatch(MEANT_AS_NUMBER, cell) is not None


@dataclass
class NumberReader:
    """Reads a file's values batch by batch, and holds them to one decimal mark."""

    file: object  # or whatever else a message should name
    decimal: Decimal | None = None  # with it given, the other mark groups thousands
    advice: str = ""  # about stray text
    missing: tuple[str, ...] = ()
    _point: str | None = None  # the first cell with each mark, and its line
    _comma: str | None = None
    _comma_is_decimal: bool = False

    @property
    def knows_mark(self) -> bool:
        return bool(self.decimal or self._comma or self._point)

    @property
    def mark(self) -> Decimal:
        return self.decimal or ("," if self._comma else ".")

    def read(self, cells: pa.Array, where: Whereabouts) -> Array:
        """float64 values, with NaN for holes."""
        if not self.missing:
            return self._read(cells, where)
        cells = cells.cast(pa.string())
        values = self._read(pc.if_else(are_holes(pc.utf8_trim_whitespace(cells), self.missing), "", cells), where)
        return np.where(np.isin(values, codes_among(self.missing)), np.nan, values)

    def _read(self, cells: pa.Array, where: Whereabouts) -> Array:
        if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
            return self._finite(cells.cast(pa.float64(), safe=False), cells, where)
        with suppress(pa.ArrowInvalid):
            if self.decimal != "," and np.isfinite(plain := pc.cast(cells, pa.float64()).to_numpy()).all():
                self._point = self._point or _first(pc.match_substring(cells, "."), cells, where)
                return np.asarray(plain)
        cells = pc.utf8_trim_whitespace(cells)
        text = pc.if_else(are_holes(cells), None, cells)
        if self.decimal:
            text = self._ungroup(text)
        else:
            self._note_marks(text, where)
        if self.decimal == "," or self._comma:
            text = pc.replace_substring(text, ",", ".")
        try:
            values = pc.cast(text, pa.float64())
        except pa.ArrowInvalid:
            text = pc.replace_substring(text, "−", "-")
            is_grouped = pc.match_substring_regex(text, f"^[-+]?{GROUPED}$")
            text = pc.if_else(is_grouped, pc.replace_substring_regex(text, GROUPING, ""), text)
            if stray := _first(pc.invert(pc.match_substring_regex(text, NUMBER)), cells, where):
                hint = (
                    "; if it groups thousands, set `decimal`" if re.search(r"\d[.,]\d+[.,]\d", stray) else self.advice
                )
                raise InputError(f"{self.file}: {stray} is not a number{hint}") from None
            values = pc.cast(pc.ascii_ltrim(text, "+"), pa.float64())
        return self._finite(values, cells, where)

    def _finite(self, values: pa.Array, cells: pa.Array, where: Whereabouts) -> Array:
        if infinite := _first(pc.is_inf(values), cells, where):
            raise InputError(f"{self.file}: {infinite} is not a finite number")
        return np.asarray(values.to_numpy(zero_copy_only=False))

    def finish(self) -> None:
        """Refuse a column whose decimal mark is still in doubt."""
        advice = 'set `decimal` to "," or "."'
        if self._comma and self._point:
            raise InputError(f"{self.file}: {self._comma} has a comma but {self._point} a point; {advice}")
        if self._comma and not self._comma_is_decimal:
            raise InputError(f"{self.file}: the comma of {self._comma} may mark decimals or thousands; {advice}")

    def _note_marks(self, text: pa.Array, where: Whereabouts) -> None:
        commas = pc.match_substring(text, ",")
        self._point = self._point or _first(pc.match_substring(text, "."), text, where)
        self._comma = self._comma or _first(commas, text, where)
        if self._comma and not self._comma_is_decimal:
            doubtful = pc.match_substring_regex(text.filter(commas), MAYBE_THOUSANDS)
            self._comma_is_decimal = doubtful.false_count > 0

    def _ungroup(self, text: pa.Array) -> pa.Array:
        """Drop thousands marks that stand in their places. Any other makes its cell no number."""
        mark = "." if self.decimal == "," else ","
        grouped = pc.match_substring_regex(text, rf"^[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{self.decimal}]\d*)?$")
        return pc.if_else(grouped, pc.replace_substring(text, mark, ""), pc.replace_substring(text, mark, "!"))


def _first(chosen: pa.Array, cells: pa.Array, where: Whereabouts) -> str | None:
    """The first chosen cell and its place, for a message."""
    place = pc.index(chosen, True).as_py()
    return None if place < 0 else f"{str(cells[place])[:40]!r} on {where(place)}"
