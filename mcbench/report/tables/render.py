"""Tables as text: for the terminal, Markdown, LaTeX and CSV."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Callable, Sequence

from mcbench.formats import formulas
from mcbench.report.results.experiment import Results
from mcbench.report.tables.latex import latex
from mcbench.report.tables.scores import SUBOPTIMALITY, Record, score
from mcbench.report.tables.table import Cell, Table, one_line

WIDTH = 110
_LABEL_WIDTH = 44


def render(experiments: Sequence[Results], form: str, suboptimality: float = SUBOPTIMALITY) -> str:
    """A table for each sweep point."""
    blocks = [block for results in experiments for block in score(results, suboptimality)]
    if form == "csv":
        return as_csv([record for block in blocks for record in block.records()])
    return as_text([block.table() for block in blocks], form)


def as_text(tables: Sequence[Table], form: str) -> str:
    if form == "latex":
        parts = latex(tables)
    elif form == "markdown":
        parts = list(map(_markdown, tables))
    else:
        keys = dict.fromkeys(sentence.format("*") for table in tables for sentence in table.key)
        parts = [*map(_terminal, tables), *filter(None, ["\n".join(keys)])]
    return "\n\n".join(parts) or "No solves have finished."


def cells_of(table: Table, escape: Callable[[str], str], bold: Callable[[str], str]) -> list[list[str]]:
    """The header and the rows."""

    def written(cell: Cell) -> str:
        text = escape(one_line(cell.text))
        return (bold(text) if cell.is_bold else text) + escape(f" [{cell.footnote}]" if cell.footnote else "")

    return [[escape(one_line(head.text)) for head in table.heads], *(list(map(written, row)) for row in table.rows)]


def _terminal(table: Table) -> str:
    labels, *columns = (list(column) for column in zip(*cells_of(table, str, "{}*".format), strict=True))
    half = _LABEL_WIDTH // 2
    labels = _padded([s if len(s) <= _LABEL_WIDTH else f"{s[:half]}…{s[1 - half :]}" for s in labels])
    # Columns that do not fit continue below, beside the labels again.
    parts = [labels]
    for column in map(_padded, columns):
        if len(parts[-1][0]) + 2 + len(column[0]) > WIDTH and parts[-1] is not labels:
            parts.append(labels)
        parts[-1] = [f"{line}  {cell}" for line, cell in zip(parts[-1], column, strict=True)]
    body = "\n\n".join("\n".join(line.rstrip() for line in part) for part in parts)
    texts = [table.title, *table.messages, *table.remarks]
    wrapped = [textwrap.fill(one_line(text), WIDTH, subsequent_indent="  ") for text in texts]
    return "\n".join([wrapped[0], body, *wrapped[1:]])


def _padded(column: list[str]) -> list[str]:
    width = max(map(len, column))
    return [cell.ljust(width) for cell in column]


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$#])", r"\\\1", re.sub(r"[\r\n]+", " ", text))


def markdown_table(header: Sequence[str], *rows: Sequence[str]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [header, ["---"] * len(header), *rows])


def _markdown(table: Table) -> str:
    body = markdown_table(*cells_of(table, markdown_text, "**{}**".format))
    title, key = (markdown_text(one_line(text)) for text in (table.title, " ".join(table.explained())))
    return f"### {title}\n\n{body}\n\n{key}".rstrip()


def as_csv(records: Sequence[Record]) -> str:
    """One header for all, and numbers in full."""

    def written(value: object) -> object:
        if isinstance(value, str):
            return formulas.escape(value)
        return "" if isinstance(value, float) and math.isnan(value) else value

    names = list({name: None for record in records for name in record})
    out = io.StringIO()
    rows: list[Sequence[object]] = [names, *([record.get(name, "") for name in names] for record in records)]
    csv.writer(out, lineterminator="\n").writerows(map(written, row) for row in rows)
    return out.getvalue().removesuffix("\n")
