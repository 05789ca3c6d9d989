"""Tables as text: for the terminal, Markdown, LaTeX and CSV."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Callable, Sequence

from mcbench.formats import formulas
from mcbench.report.results.experiment import Results, describe
from mcbench.report.tables.scores import Block, Score, score

WIDTH = 110
SUBOPTIMALITY = 1e-4
_LABEL_WIDTH = 44
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # After \\, these would be read as its options.
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "±": r"$\pm$", "×": r"$\times$", "–": "--"}
)


def render(experiments: Sequence[Results], form: str, suboptimality: float = SUBOPTIMALITY) -> str:
    blocks = [block for results in experiments for block in score(results, suboptimality)]
    if form == "csv":
        return _csv(blocks)
    parts = [{"terminal": _terminal, "markdown": _markdown, "latex": _latex}[form](block) for block in blocks]
    if form == "terminal" and any(s.best for b in blocks for row in b.rows for s in row.scores.values()):
        parts.append("* the best, or tied with it by a paired t-test at 95%")
    return "\n\n".join(parts) or "No solves have finished."


def _number(column: str, value: Score | None) -> str:
    """Mean ± sd, to the same decimal place."""
    if value is None:
        return "–"
    digits = 3 if column.startswith("seconds") else 4
    size = math.floor(math.log10(abs(value.mean))) if value.mean and math.isfinite(value.mean) else 0
    if column.startswith(("rank", "iteration")):
        mean, sd = (f"{number:.1f}".removesuffix(".0") for number in (value.mean, value.sd))
    elif -4 <= size < 6:
        mean, sd = (f"{number:.{max(digits - 1 - size, 0)}f}" for number in (value.mean, value.sd))
    else:
        mean, sd = f"{value.mean:.{digits - 1}e}", f"{value.sd:.1e}"
    return mean if math.isnan(value.sd) else f"{mean} ± {sd}"


def _one_line(text: str) -> str:
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())


def heading(block: Block) -> str:
    repeats = f"{block.repeats} repeat{'s' * (block.repeats != 1)}"
    facts = [block.data, describe(block.point), repeats]
    return _one_line(f"{block.experiment}: " + "; ".join(filter(None, [*facts, block.lack])))


def cells_of(block: Block, escape: Callable[[str], str], bold: Callable[[str], str]) -> list[list[str]]:
    """The header and the rows. The last column holds the notes, if there are any."""
    header = ["solver", *(name.replace("_", " ") for name in block.columns), "notes"]
    lines = [[escape(_one_line(name)) for name in header]]
    for row in block.rows:
        cells = [escape(_one_line(row.solver))]
        for name in block.columns:
            value = row.scores.get(name)
            text = escape(_number(name, value))
            cells.append(bold(text) if value and value.best else text)
        lines.append([*cells, escape(", ".join(row.notes))])
    return lines if any(row.notes for row in block.rows) else [line[:-1] for line in lines]


def _terminal(block: Block) -> str:
    labels, *columns = (list(column) for column in zip(*cells_of(block, str, "{}*".format), strict=True))
    half = _LABEL_WIDTH // 2
    labels = _padded([s if len(s) <= _LABEL_WIDTH else f"{s[:half]}…{s[1 - half :]}" for s in labels])
    # Columns that do not fit continue below, beside the labels again.
    parts = [labels]
    for column in map(_padded, columns):
        if len(parts[-1][0]) + 2 + len(column[0]) > WIDTH and parts[-1] is not labels:
            parts.append(labels)
        parts[-1] = [f"{line}  {cell}" for line, cell in zip(parts[-1], column, strict=True)]
    body = "\n\n".join("\n".join(line.rstrip() for line in part) for part in parts)
    messages = [_one_line(f"{row.solver}: {row.message}") for row in block.rows if row.message]
    wrapped = [textwrap.fill(text, WIDTH, subsequent_indent="  ") for text in [heading(block), *messages]]
    return "\n".join([wrapped[0], body, *wrapped[1:]])


def _padded(column: list[str]) -> list[str]:
    width = max(map(len, column))
    return [cell.ljust(width) for cell in column]


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$#])", r"\\\1", text)


def markdown_table(header: Sequence[str], *rows: Sequence[str]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [header, ["---"] * len(header), *rows])


def _markdown(block: Block) -> str:
    table = markdown_table(*cells_of(block, markdown_text, "**{}**".format))
    return f"### {markdown_text(heading(block))}\n\n{table}"


def _latex(block: Block) -> str:
    def escape(text: str) -> str:
        return text.translate(_LATEX)

    cells = cells_of(block, escape, r"\textbf{{{}}}".format)
    header, *rows = (" & ".join(line) + r" \\" for line in cells)
    alignment = ("l" + "r" * len(block.columns)).ljust(len(cells[0]), "l")
    opening = [r"\begin{table}", r"\centering", rf"\caption{{{escape(heading(block))}}}"]
    tabular = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", header, r"\midrule", *rows, r"\bottomrule"]
    return "\n".join([*opening, *tabular, r"\end{tabular}", r"\end{table}"])


def _csv(blocks: Sequence[Block]) -> str:
    """One header for all blocks, and numbers in full."""
    records = []
    for block in blocks:
        for row in block.rows:
            labels = {"experiment": block.experiment, "data": block.data, **block.point, "solver": row.solver}
            labels |= {"notes": ", ".join(row.notes + ["incomplete"] * bool(block.lack)), "message": row.message}
            record: dict[str, object] = {key: formulas.escape(value) for key, value in labels.items()}
            for name, value in row.scores.items():
                sd = "" if math.isnan(value.sd) else value.sd
                record |= {f"{name}_mean": value.mean, f"{name}_sd": sd}
                record |= {f"{name}_count": value.count, f"{name}_best": value.best}
            records.append(record)
    out = io.StringIO()
    writer = csv.DictWriter(out, list({key: None for record in records for key in record}), lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return out.getvalue().removesuffix("\n")
