"""The words around a figure: its title, its legend, and what a reader must be told."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mcbench.config.figure_spec import FigureSpec
from mcbench.report.figures.look import Look, axis_label, letters_per_inch, wrapped
from mcbench.report.figures.panels import choose, values_of
from mcbench.report.results.experiment import AT_A_LIMIT, NO_RESULT, Results, describe, split_by

_LINE_INCHES = 0.16


def add_captions(
    figure: Figure,
    results: Results,
    spec: FigureSpec,
    data: list[str],
    styles: dict[str, dict[str, Any]],
    notes: list[str],
    look: Look,
) -> None:
    """The figure's label gets the title and the caption, so that a bare figure's can be written beside it."""
    width = figure.get_figwidth()
    about = results.title(data) if data or results.quick or not spec.title else ""
    title = "\n".join(filter(None, [spec.title, about]))
    caption = " ".join([*notes, *_cautions(results, spec)])
    figure.set_label(f"{title}\n{caption}".strip())
    note = "" if look.bare else wrapped(caption, width * 1.2)
    if not look.bare:
        figure.suptitle(wrapped(title, width * 0.85), wrap=True)
    labels = [wrapped(name, width - 0.7) for name in styles]
    entry_inches = max(map(len, labels), default=0) / (1.15 * letters_per_inch()) + 0.55 * look.zoom
    lines = math.ceil(len(labels) / max(1, int(width / entry_inches)))
    if labels:
        legend = figure.legend(
            [Line2D([], [], **style) for style in styles.values()],
            [" " + label for label in labels],  # Matplotlib hides a label that starts with an underscore.
            loc="outside lower center",
            ncols=math.ceil(len(labels) / lines),
            title=note,
        )
        legend.get_title().set_color("#555")
    elif note:
        figure.supxlabel(note, size="small", color="#555")
    lines += len(figure.get_suptitle().splitlines()) + len(note.splitlines())
    figure.set_figheight(figure.get_figheight() + _LINE_INCHES * look.zoom * lines)


def _cautions(results: Results, spec: FigureSpec) -> Iterator[str]:
    if results.lack:
        yield f"The run is {results.lack}."
    solves = choose(results.summary, spec)
    if left_out := [*_counted(solves, NO_RESULT), *_without_values(results, spec)]:
        yield f"Left out: {', '.join(left_out)}."
    if spec.source == "summary" and spec.kind != "profile" and (cut := _counted(solves[solves["final"]], AT_A_LIMIT)):
        yield f"Stopped by a limit: {', '.join(cut)}."
    if any("seconds" in column for column in (spec.x, *spec.ys, spec.color or "")):
        yield f"Device: {', '.join(sorted(set(solves['device'])))}."
        yield from (
            f"Caution: {caution}" for caution in results.cautions_for(solves) if caution.startswith("the times")
        )


def _counted(solves: pd.DataFrame, statuses: tuple[str, ...]) -> list[str]:
    counts = solves[solves["status"].isin(statuses)].groupby(["label", "status"], sort=False).size()
    return [f"{label} ({count} {status})" for (label, status), count in counts.items()]


def _without_values(results: Results, spec: FigureSpec) -> Iterator[str]:
    """The solvers that ran and cannot be drawn, such as one with no lambda on a lambda's axis."""
    swept = {key: wanted for key, wanted in spec.where.items() if key in results.swept}
    ran = choose(results.summary, spec.model_copy(update={"where": swept}))
    ran = ran[~ran["status"].isin(NO_RESULT) & (ran["solver"] != spec.baseline)]
    rows, job = choose(values_of(results, spec), spec), [*results.swept, "run", "label"]
    needs = {"trace" if spec.source == "traces" else "such solve": rows}
    needs |= {axis_label(name): rows[rows[name].notna()] for name in (spec.x, *spec.ys, spec.color) if name}
    for label, own in ran.drop_duplicates(job).groupby("label", sort=False):
        for need, having in needs.items():
            found = own[job].merge(having[job].drop_duplicates(), how="left", indicator=True)
            if len(lacking := found[found["_merge"] != "both"]):
                points = [describe(point) for point, _ in split_by(lacking, results.swept)]
                where = "" if len(lacking) == len(own) else " in some panels"
                where = f" at {' and '.join(points)}" if where and len(points) <= 2 and all(points) else where
                yield f"{label} (no {need}{where})"
                break
