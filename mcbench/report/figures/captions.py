"""The words around a figure: its title, its legend, and what a reader must be told."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mcbench.config.figure_spec import FigureSpec
from mcbench.report.figures.look import Look, axis_label
from mcbench.report.figures.panels import choose, values_of
from mcbench.report.figures.text import letters_in, letters_per_inch, wrapped
from mcbench.report.results.experiment import AT_A_LIMIT, NO_RESULT, Results, describe, is_cut_short, split_by

_LINE_INCHES = 0.16
_FAINT = 0.67


class Caption(NamedTuple):
    title: str
    text: str
    own_labels: list[str | None]  # what the config's author has written for readers, as opposed to names from data


def caption_of(results: Results, spec: FigureSpec, data: list[str], notes: list[str]) -> Caption:
    about = results.title(data) if data or results.quick or not spec.title else ""
    ylabels = spec.ylabel if isinstance(spec.ylabel, list) else [spec.ylabel]
    cases = results.summary["case"].unique() if "case" in results.swept else []
    own = [spec.title, spec.xlabel, *ylabels, *results.summary["solver"].unique(), *cases]
    return Caption("\n".join(filter(None, [spec.title, about])), " ".join([*notes, *_cautions(results, spec)]), own)


def add_captions(figure: Figure, caption: Caption, styles: dict[str, dict[str, Any]], look: Look) -> None:
    """The figure's label gets the title and the caption, so that a bare figure's can be written beside it."""
    width, own = figure.get_figwidth(), caption.own_labels
    figure.set_label(f"{caption.title}\n{caption.text}".strip())
    note = "" if look.bare else wrapped(caption.text, width * 1.2, own)
    if not look.bare:
        figure.suptitle(wrapped(caption.title, width * 0.85, own), wrap=True)
    labels = [wrapped(name, width - 0.7, own) for name in styles]
    entry_inches = max(map(letters_in, labels), default=0) / (1.15 * letters_per_inch()) + 0.55 * look.zoom
    lines = math.ceil(len(labels) / max(1, int(width / entry_inches)))
    if labels:
        legend = figure.legend(
            [Line2D([], [], **style) for style in styles.values()],
            [" " + label for label in labels],  # Matplotlib hides a label that starts with an underscore.
            loc="outside lower center",
            ncols=math.ceil(len(labels) / lines),
            title=note,
        )
        legend.get_title().set_alpha(_FAINT)
    elif note:
        figure.supxlabel(note, size="small", alpha=_FAINT)
    lines += len(figure.get_suptitle().splitlines()) + len(note.splitlines())
    figure.set_figheight(figure.get_figheight() + _LINE_INCHES * look.zoom * lines)


def _cautions(results: Results, spec: FigureSpec) -> Iterator[str]:
    if results.lack:
        yield f"The run is {results.lack}."
    solves, rows = choose(results.summary, spec), choose(values_of(results, spec), spec)
    if left_out := [*_counted(solves, NO_RESULT), *_without_values(results, spec, rows)]:
        yield f"Left out: {', '.join(left_out)}."
    drawn = solves[_among(solves, rows, results.job)]
    if spec.source == "summary" and spec.kind != "profile":
        finals = drawn[drawn["final"] & is_cut_short(drawn)]
        if cut := _counted(finals, AT_A_LIMIT):
            yield f"Stopped by a limit: {', '.join(cut)}."
    if any("seconds" in column for column in (spec.x, *spec.ys, spec.color or "")):
        yield f"Device: {', '.join(sorted(set(solves['device'])))}."
        yield from (f"Caution: {words}" for words in results.cautions_for(drawn) if words.startswith("the times"))


def _counted(solves: pd.DataFrame, statuses: tuple[str, ...]) -> list[str]:
    counts = solves[solves["status"].isin(statuses)].groupby(["label", "status"], sort=False).size()
    return [f"{label} ({count} {status})" for (label, status), count in counts.items()]


def _without_values(results: Results, spec: FigureSpec, rows: pd.DataFrame) -> Iterator[str]:
    """What ran and is not among the rows that can be drawn, such as a solver with no lambda on a lambda's axis."""
    swept = {key: wanted for key, wanted in spec.where.items() if key in results.swept}
    ran = choose(results.summary, spec.model_copy(update={"where": swept}))
    ran = ran[~ran["status"].isin(NO_RESULT) & (ran["solver"] != spec.baseline)]
    if spec.source == "traces" and results.swept:
        is_traced = _among(ran, rows, results.swept)
        points = [point for point, _ in split_by(ran[~is_traced], results.swept)]
        yield from (f"{describe(point)} (no trace)" for point in points)
        ran = ran[is_traced]
    job = [*results.swept, "run", "label"]
    needs = {"trace" if spec.source == "traces" else "such solve": rows}
    needs |= {axis_label(name): rows[rows[name].notna()] for name in (spec.x, *spec.ys, spec.color) if name}
    lacks = {need: ~_among(ran, having, job) for need, having in needs.items()}
    for label, own in ran.groupby("label", sort=False):
        for need, lacking in lacks.items():
            if (own_lacks := lacking[own.index]).any():
                yield f"{label} (no {need}{'' if own_lacks.all() else ' at some sweep points'})"
                break


def _among(rows: pd.DataFrame, others: pd.DataFrame, keys: list[str]) -> pd.Series:
    return pd.Series(pd.MultiIndex.from_frame(rows[keys]).isin(pd.MultiIndex.from_frame(others[keys])), rows.index)
