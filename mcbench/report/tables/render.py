"""Tables as text: for the terminal, Markdown, LaTeX and CSV."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Callable, Sequence

from mcbench.files import slug
from mcbench.formats import formulas
from mcbench.report.results.experiment import TIMES, Results, describe
from mcbench.report.tables.scores import Block, Score, score

WIDTH = 110
SUBOPTIMALITY = 1e-4
_LABEL_WIDTH = 44
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # After \\, these would be read as its options.
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "±": r"$\pm$", "×": r"$\times$", "–": "--"}
    | {"≥": r"$\geq$"}
)


def render(experiments: Sequence[Results], form: str, suboptimality: float = SUBOPTIMALITY) -> str:
    blocks = [block for results in experiments for block in score(results, suboptimality)]
    if form == "csv":
        return _csv(blocks)
    if form == "latex":
        parts = list(map(_latex, blocks, _latex_labels(blocks)))
    elif form == "markdown":
        parts = list(map(_markdown, blocks))
    else:
        keys = dict.fromkeys(sentence for block in blocks for sentence in key_to(block, "*"))
        parts = [*map(_terminal, blocks), *filter(None, ["\n".join(keys)])]
    return "\n\n".join(parts) or "No solves have finished."


def _number(column: str, value: Score | None) -> str:
    """Mean ± sd, to the same decimal place."""
    if value is None:
        return "–"
    digits = 3 if column.startswith("seconds") else 4
    size = math.floor(math.log10(abs(value.average))) if value.average and math.isfinite(value.average) else 0
    if column.startswith(("rank", "iteration")):
        mean, sd = (f"{number:.1f}".removesuffix(".0") for number in (value.average, value.sd))
    elif -4 <= size < 6:
        mean, sd = (f"{number:.{max(digits - 1 - size, 0)}f}" for number in (value.average, value.sd))
    else:
        mean, sd = f"{value.average:.{digits - 1}e}", f"{value.sd:.1e}"
    text = mean if math.isnan(value.sd) else f"{mean} ± {sd}"
    return f"≥ {text}" if value.is_bound else text


def _one_line(text: str) -> str:
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())


def heading(block: Block) -> str:
    repeats = f"{block.repeats} repeat{'s' * (block.repeats != 1)}"
    facts = [block.data, describe(block.point), repeats]
    return _one_line(f"{block.experiment}: " + "; ".join(filter(None, [*facts, block.lack])))


def key_to(block: Block, mark: str = "Bold") -> list[str]:
    return [sentence.format(mark) for sentence in block.key]


def cells_of(block: Block, escape: Callable[[str], str], bold: Callable[[str], str]) -> list[list[str]]:
    """The header and the rows. The last column holds the notes, if there are any."""
    names = (f"median {name}" if name in block.medians else name for name in block.columns)
    header = ["solver", *(name.replace("_", " ") for name in names), "notes"]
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
    texts = [heading(block), *messages]
    wrapped = [textwrap.fill(text, WIDTH, subsequent_indent="  ") for text in texts]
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
    return f"### {markdown_text(heading(block))}\n\n{table}\n\n{' '.join(key_to(block))}".rstrip()


def _latex_labels(blocks: Sequence[Block]) -> list[str]:
    labels = [slug(f"{block.experiment} {describe(block.point)}") for block in blocks]
    return [f"{label}-{place}" if labels.count(label) > 1 else label for place, label in enumerate(labels, 1)]


def _latex(block: Block, label: str) -> str:
    def escape(text: str) -> str:
        return text.translate(_LATEX)

    cells = cells_of(block, escape, r"\textbf{{{}}}".format)
    header, *rows = (" & ".join(line) + r" \\" for line in cells)
    alignment = ("l" + "r" * len(block.columns)).ljust(len(cells[0]), "l")
    caption = escape(" ".join([f"{heading(block)}.", *key_to(block)]))
    opening = [r"\begin{table}", r"\centering", rf"\caption{{{caption}}}", rf"\label{{tab:{label}}}"]
    tabular = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", header, r"\midrule", *rows, r"\bottomrule"]
    return "\n".join([*opening, *tabular, r"\end{tabular}", r"\end{table}"])


def _csv(blocks: Sequence[Block]) -> str:
    """One header for all blocks, and numbers in full."""
    records = []
    for block in blocks:
        for row in block.rows:
            labels = {"experiment": block.experiment, "data": block.data, **block.point, "solver": row.solver}
            labels |= {
                "notes": ", ".join([*row.notes, "incomplete"] if block.lack else row.notes),
                "message": row.message,
            }
            record: dict[str, object] = {key: formulas.escape(value) for key, value in labels.items()}
            for name, value in row.scores.items():
                sd = "" if math.isnan(value.sd) else value.sd
                record |= {f"{name}_{'median' if name in block.medians else 'mean'}": value.average, f"{name}_sd": sd}
                record |= {f"{name}_count": value.count, f"{name}_best": value.best}
                record |= {f"{name}_is_bound": value.is_bound} if name in TIMES else {}
            records.append(record)
    out = io.StringIO()
    writer = csv.DictWriter(out, list({key: None for record in records for key in record}), lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return out.getvalue().removesuffix("\n")
