"""Tables for the page, each with its copies as CSV and LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

from mcbench.report.results.experiment import Results
from mcbench.report.tables.joining import EXPERIMENT
from mcbench.report.tables.pivot import Pivot
from mcbench.report.tables.render import as_csv, as_text, cells_of
from mcbench.report.tables.scores import SUBOPTIMALITY, Record
from mcbench.report.tables.table import Table


@dataclass(frozen=True)
class PageTable:
    title: str
    heads: list[str]  # these and the cells are markup
    rows: list[list[str]]
    remarks: list[str]
    csv: str
    latex: str

    @classmethod
    def of(cls, table: Table, records: Sequence[Record]) -> "PageTable":
        heads, *rows = cells_of(table, escape, Markup("<b>{}</b>").format)
        remarks = list(filter(None, [*table.messages, " ".join(table.explained())]))
        return cls(table.title, heads, rows, remarks, as_csv(records), as_text([table], "latex"))


def summary_table(runs: Sequence[Results]) -> PageTable | None:
    """Each solver's first metric and time, in all the runs."""
    if not (runs := [run for run in runs if len(run.summary)]):
        return None
    shown = [*(name for run in runs for name in run.metrics[:1]), "seconds"]
    pivot = Pivot(runs, EXPERIMENT, shown, None, SUBOPTIMALITY)
    return PageTable.of(pivot.table(), list(pivot.records()))
