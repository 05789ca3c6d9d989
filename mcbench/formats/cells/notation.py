"""Numbers that are written with a unit, such as `28%`, `$51,508` or `1,5 kg`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mcbench.formats.cells.numbers import GROUPING, Decimal
from mcbench.linalg.arrays import Array

_MONEY = r"[A-Z]{0,2}[$€£¥₹₩₽₺₪]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD"
_UNIT = r"[%‰$€£¥₹₩₽₺₪]|(?:°|[^\W\d_])[^\W\d_]{0,6}(?:/[^\W\d_]{1,4})?[²³]?"
_AMOUNT = re.compile(
    rf"(?P<sign>[-+−]?)(?P<before>(?:{_MONEY})\s?)?(?P<inner>-?)(?P<digits>[.,]?\d(?:(?:[.,]|{GROUPING})?\d)*)"
    rf"(?P<after>\s?(?:{_UNIT}))?"
)


@dataclass(frozen=True)
class Notation:
    before: str
    after: str
    decimal: Decimal
    grouping: str  # between thousands
    places: int  # after the decimal mark

    @classmethod
    def found(cls, cells: Sequence[str | None], decimal: Decimal | None = None) -> tuple[Self, Array] | None:
        """With the numbers, if all cells have one unit, or are None or empty. `decimal` is the likelier mark."""
        parts = {}
        for cell in filter(None, cells):
            if cell not in parts:
                if not (part := _AMOUNT.fullmatch(cell)):
                    return None
                parts[cell] = part
        units = {((part["before"] or "").strip(), (part["after"] or "").strip()) for part in parts.values()}
        if len(units) != 1:
            return None
        is_dollars = units.pop()[0] in ("$", "£")  # in which 1,500 is never one and a half
        marks: tuple[Decimal, ...] = (",", ".") if decimal == "," and not is_dollars else (".", ",")
        for mark in marks:
            between = f"({GROUPING}|[{'.,'.replace(mark, '')}])"
            form = re.compile(rf"(?:[1-9]\d{{0,2}}(?:{between}\d{{3}})+|[1-9]\d*|0?)(?:[{mark}](\d+))?")
            if len(forms := [each for part in parts.values() if (each := form.fullmatch(part["digits"]))]) == len(
                parts
            ):
                first, numbers = next(iter(parts.values())), {cell: _value(part, mark) for cell, part in parts.items()}
                grouping, places = max(each[1] or "" for each in forms), max(len(each[2] or "") for each in forms)
                notation = cls(first["before"] or "", first["after"] or "", mark, grouping, places)
                return notation, np.array([numbers.get(cell or "", np.nan) for cell in cells])
        return None

    def written(self, value: float, more_places: int = 0) -> str:
        digits = f"{abs(value):,.{self.places + more_places}f}"
        sign = "-" if value < 0 and digits.strip("0.,") else ""
        return sign + self.before + digits.translate({ord(","): self.grouping, ord("."): self.decimal}) + self.after


def _value(part: re.Match[str], mark: str) -> float:
    size = float(re.sub(rf"[^\d{mark}]", "", part["digits"]).replace(",", "."))
    return -size if part["sign"] in ("-", "−") or part["inner"] else size
