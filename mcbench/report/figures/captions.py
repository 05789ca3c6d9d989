"""The words around a figure: its title, its legend, and what a reader must be told."""

import math
import textwrap
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mcbench.config.figure_spec import FigureSpec
from mcbench.report.figures.panels import choose
from mcbench.report.results.experiment import NO_RESULT, Results

_LETTERS_PER_INCH = 13


def add_captions(
    figure: Figure,
    results: Results,
    spec: FigureSpec,
    data: list[str],
    styles: dict[str, dict[str, Any]],
    notes: list[str],
) -> None:
    width = figure.get_figwidth()
    about = results.title(data) if data or results.quick or not spec.title else ""
    figure.suptitle(wrapped("\n".join(filter(None, [spec.title, about])), width * 0.85), wrap=True)
    note = wrapped(" ".join([*notes, *_cautions(results, spec)]), width * 1.2)
    labels = [wrapped(name, width - 0.7) for name in styles]
    entry_inches = max(map(len, labels)) / (_LETTERS_PER_INCH + 2) + 0.6
    lines = math.ceil(len(labels) / max(1, int(width / entry_inches)))
    legend = figure.legend(
        [Line2D([], [], **style) for style in styles.values()],
        [" " + label for label in labels],  # Matplotlib hides a label that starts with an underscore.
        loc="outside lower center",
        ncols=math.ceil(len(labels) / lines),
        title=note,
    )
    legend.get_title().set_color("#555")
    lines += 2 + (figure.get_suptitle() + note).count("\n")
    figure.set_figheight(figure.get_figheight() + 0.18 * lines)


def _cautions(results: Results, spec: FigureSpec) -> list[str]:
    notes = [f"The run is {results.lack}."] if results.lack else []
    solves = choose(results.summary, spec)
    lost = solves[solves["status"].isin(NO_RESULT)].groupby(["label", "status"], sort=False).size()
    if len(lost):
        notes.append(f"Left out: {', '.join(f'{label} ({n} {status})' for (label, status), n in lost.items())}.")
    if any("seconds" in column for column in (spec.x, *spec.ys)):
        notes.append(f"Device: {', '.join(sorted(set(solves['device'])))}.")
        notes += [f"Caution: {caution}" for caution in results.cautions if caution.startswith("the times")]
    return notes


def wrapped(text: str, inches: float) -> str:
    """Wrapped to a width, and never taken for mathtext."""
    lines = ("".join(filter(str.isprintable, line)) for line in text.split("\n"))
    return "\n".join(textwrap.fill(line, int(inches * _LETTERS_PER_INCH)) for line in lines).replace("$", r"\$")
