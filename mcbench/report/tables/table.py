"""A table as a reader sees it, in no format yet."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from mcbench.report.tables.marks import Column, Score


class Cell(NamedTuple):
    text: str
    is_number: bool = False
    is_bold: bool = False
    footnote: str = ""  # letters, which the table's key explains


NOTHING = Cell("–")


class Head(NamedTuple):
    """A column's name. A format with two lines for that puts `above` over a run of columns, and `below` under it."""

    text: str
    above: str = ""
    below: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    name: str  # for references to it
    heads: list[Head]
    rows: list[list[Cell]]  # each begins with its solver
    key: list[str]  # what its marks stand for; `{}` is the name of bold type
    messages: list[str]  # why a solver has no result
    remarks: list[str] = field(default_factory=list)  # those of this table alone, such as its footnotes

    def explained(self, bold: str = "Bold") -> list[str]:
        return [*self.remarks, *(sentence.format(bold) for sentence in self.key)]


def cell_of(column: Column, score: Score | None) -> Cell:
    """Mean ± sd, to the same decimal place."""
    if score is None:
        return NOTHING
    digits = 3 if column.name.startswith("seconds") else 4
    size = math.floor(math.log10(abs(score.average))) if score.average and math.isfinite(score.average) else 0
    if column.name.startswith(("rank", "iteration")):
        mean, sd = (f"{number:.1f}".removesuffix(".0") for number in (score.average, score.sd))
    elif -4 <= size < 6:
        mean, sd = (f"{number:.{max(digits - 1 - size, 0)}f}" for number in (score.average, score.sd))
    else:
        mean, sd = (f"{number / 10.0**size:.{digits - 1}f}e{size:+03d}" for number in (score.average, score.sd))
    text = mean if math.isnan(score.sd) else f"{mean} ± {sd}"
    if column.kind == "rate":
        text = f"{round(score.average * score.count)}/{score.count}"
    return Cell(f"≥ {text}" if score.is_bound else f"({text})" if score.is_apart else text, True, score.best)


def one_line(text: str) -> str:
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())
