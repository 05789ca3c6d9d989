"""What a figure of curves shows. It is worked out here once, for matplotlib and for the report alike."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mcbench.config.figure_spec import AxisScale, FigureSpec, Limits
from mcbench.report.figures.captions import Caption, caption_of
from mcbench.report.figures.curves import Curve, through_points, through_traces
from mcbench.report.figures.look import Look, axis_label
from mcbench.report.figures.marks import Style
from mcbench.report.figures.panels import Panel, curve_names
from mcbench.report.figures.style import chosen_colors, line_styles
from mcbench.report.results.experiment import ORACLE, TIMES, Results
from mcbench.report.results.suboptimality import SUBOPTIMALITIES

PROGRESS = ("seconds", "iteration")
_WIDE = {"seconds": 20, "iteration": 20, "lambda": 5}  # The span that calls for a log axis.


@dataclass(frozen=True)
class Axis:
    label: str
    is_log: bool = False
    limits: Limits = (None, None)
    is_whole: bool = False  # its ticks are whole numbers
    categories: tuple[str, ...] = ()  # which lie at 0, 1, 2, ...


class Bound(NamedTuple):
    """A point that is only a bound, and the direction in which the true value lies."""

    x: float
    y: float
    towards: tuple[int, int]


@dataclass(frozen=True)
class Line:
    name: str
    curve: Curve
    final: float | None = None  # y after the postprocess
    selected: float | None = None  # the x that validation selects
    bounds: list[Bound] = field(default_factory=list)
    has_steps: bool = False


@dataclass(frozen=True)
class Plot:
    title: str
    x: Axis
    y: Axis
    lines: list[Line]
    is_ratio: bool = False  # then 1 is marked
    floor: float | None = None  # y is not known under this


@dataclass(frozen=True)
class Chart:
    caption: Caption
    styles: dict[str, Style]  # by the name of a line
    plots: list[list[Plot]]  # for each y, one for each panel


def chart_of(results: Results, spec: FigureSpec, panels: list[Panel], look: Look) -> Chart:
    # From the whole experiment, so that a variant looks the same in all of its figures.
    names = curve_names(results, spec, results.summary)
    styles = line_styles(zip(names, results.summary["method"], strict=True), chosen_colors(results, names, look))
    drawn = {name for panel in panels for name in panel.rows["curve"].unique()}

    across = Axis(spec.xlabel or axis_label(spec.x), _is_log(spec.xscale, spec.x, panels, across=True), spec.xlim)
    plots = []
    for index, y in enumerate(spec.ys):
        is_log = _is_log(spec.yscale, y, panels, across=False)
        label = spec.ylabel[index] if isinstance(spec.ylabel, list) else spec.ylabel
        is_whole = y == "rank" and not is_log and spec.baseline is None
        ups = [Axis(label or _y_label(results, spec, y, panel.rows), is_log, spec.ylim, is_whole) for panel in panels]
        plots.append([_plot(panel, spec, y, across, up) for panel, up in zip(panels, ups, strict=True)])
    untold = [data for panel in panels for data in panel.rows["data"].unique() if data not in panel.title]
    caption = caption_of(results, spec, untold, _notes(spec, panels))
    return Chart(caption, {name: styles[name] for name in names.unique() if name in drawn}, plots)


def _plot(panel: Panel, spec: FigureSpec, y: str, across: Axis, up: Axis) -> Plot:
    rows = panel.rows
    if (x := _numbers(rows[spec.x])) is None:
        codes, categories = pd.factorize(rows[spec.x])
        x, across = pd.Series(codes, rows.index, dtype=float), replace(across, categories=tuple(categories))
    else:
        across = replace(across, is_whole=not across.is_log and bool((x.dropna() % 1 == 0).all()))
    needed = [spec.x, "curve", "method", "repeat", "step", "iteration", "selected", "bound", f"{y}_final", f"{y}_floor"]
    rows = rows.filter(dict.fromkeys(needed)).assign(x=x, y=rows[y].astype(float)).dropna(subset=["x", "y"])
    rows = rows[((rows["x"] > 0) | (not across.is_log)) & ((rows["y"] > 0) | (not up.is_log))]
    lines = []
    for name, own in rows.groupby("curve", sort=False):
        if own["method"].iloc[0] == ORACLE and spec.x in TIMES:
            lines.append(Line(name, _level(rows["x"], own.groupby("repeat")["y"].last().mean())))
        else:
            lines.append(_line(name, own, spec, y, _curve(own, spec, log_x=across.is_log, log_y=up.is_log)))
    floor = None
    if spec.baseline is None and y in SUBOPTIMALITIES and (unknown := rows["y"] < rows[f"{y}_floor"]).any():
        floor = rows[f"{y}_floor"][unknown].max()
    return Plot(panel.title, across, up, lines, spec.baseline is not None, floor)


def _level(x: pd.Series, y: float) -> Curve:
    """An oracle's time means nothing, so its error spans the panel."""
    return Curve(np.array([x.min(), x.max()]), *np.full((3, 2), y))


def _line(name: str, rows: pd.DataFrame, spec: FigureSpec, y: str, curve: Curve) -> Line:
    final = selected = None
    if is_race(spec) and f"{y}_final" in rows and rows[f"{y}_final"].notna().any():
        final = rows.groupby("repeat")[f"{y}_final"].last().mean()
    if _is_path(spec) and rows["selected"].any():
        selected = rows["x"][rows["selected"]].median()
    return Line(name, curve, final, selected, list(_bounds(rows, spec, y, curve)))


def _bounds(rows: pd.DataFrame, spec: FigureSpec, y: str, curve: Curve) -> Iterator[Bound]:
    if _has_time(spec, y):
        sides = np.sign(rows["bound"].groupby(_points(rows, spec)).sum()).astype(int)
        for at, height, side in zip(curve.x, curve.y, sides, strict=True):
            if side:
                yield Bound(at, height, (0, side) if y in TIMES else (side, 0))


def repeats_note(spread: str, groups: Iterable[pd.DataFrame]) -> list[str]:
    counts = sorted({rows["repeat"].nunique() for rows in groups})
    amount = " to ".join(map(str, dict.fromkeys([counts[0], counts[-1]])))
    return [f"{spread} of {amount} repeats." if counts[-1] > 1 else "One repeat."]


def _notes(spec: FigureSpec, panels: list[Panel]) -> list[str]:
    rows = pd.concat(panel.rows for panel in panels)
    spread = "Median and range" if is_race(spec) or spec.average == "median" else "Mean ± sd"
    notes = repeats_note(spread, (own for panel in panels for _, own in panel.rows.groupby("curve")))
    if is_race(spec) and any(f"{y}_final" in rows for y in spec.ys):
        notes.append("Ringed: after the postprocess, as in the table.")
    if set(SUBOPTIMALITIES) & {spec.x, *spec.ys} and rows["is_best_found"].any():
        notes.append("An objective of your own is measured from the best value that any race found, with no proof.")
    if _is_path(spec) and rows["selected"].any():
        notes.append(f"Dotted: the {axis_label(spec.x)} that validation selects.")
    if any(_has_time(spec, y) for y in spec.ys) and rows["bound"].any():
        notes.append("Arrows: only bounds, since a limit stopped the solve.")
    return notes


def is_race(spec: FigureSpec) -> bool:
    return spec.source == "traces" and spec.x in PROGRESS


def _is_path(spec: FigureSpec) -> bool:
    return (spec.source, spec.phase, spec.selected) == ("summary", "path", False) and spec.x in ("lambda", "max_rank")


def _has_time(spec: FigureSpec, y: str) -> bool:
    """Whether it shows the times of whole solves."""
    return spec.source == "summary" and (spec.x in TIMES or y in TIMES)


def _numbers(column: pd.Series) -> pd.Series | None:
    try:
        return column.replace("", np.nan).astype(float)
    except ValueError:
        return None


def _is_log(scale: AxisScale, column: str, panels: list[Panel], *, across: bool) -> bool:
    """`auto` is log where a linear axis would squeeze small values, or fast solvers, into a corner."""
    spans = []
    for panel in panels:
        if (values := _numbers(panel.rows[column])) is None:
            return False
        if "iteration" in panel.rows and column in PROGRESS:
            values = values[values > 0].groupby([panel.rows["curve"], panel.rows["repeat"]]).max()
        spans.append(values.dropna())
    if scale != "auto":
        return scale == "log"
    wide = _WIDE.get(column, 20 if across else 100)
    squeezed = any(span.max() >= wide * span.min() for span in spans)
    return column in (*SUBOPTIMALITIES, "gap") or (squeezed and all((span > 0).all() for span in spans))


def _curve(rows: pd.DataFrame, spec: FigureSpec, *, log_x: bool, log_y: bool) -> Curve:
    if is_race(spec):
        repeats = [(own["x"].to_numpy(), own["y"].to_numpy()) for _, own in rows.groupby("repeat")]
        return through_traces(repeats, log_x=log_x, log_y=log_y)
    return through_points(rows["x"], rows["y"], _points(rows, spec), spec.average)


def _points(rows: pd.DataFrame, spec: FigureSpec) -> pd.Series:
    """Lambda, rank and the like differ between repeats, so points are matched by their place and not by x."""
    if pd.api.types.is_string_dtype(rows[spec.x]):
        return rows["x"]
    if spec.source == "traces":
        return rows["iteration"]
    return rows["step"] * (spec.phase == "path" and not spec.selected)


def _y_label(results: Results, spec: FigureSpec, y: str, rows: pd.DataFrame) -> str:
    if y in SUBOPTIMALITIES and spec.baseline is None and rows["is_best_found"].all():
        return "objective − best found" if y == "suboptimality" else "relative distance from the best found"
    if spec.source == "traces" and f"{y}_solved" in results.summary:
        return f"{axis_label(y)}, as solved"  # The tables show the post-processed model.
    if spec.baseline is None:
        return axis_label(y)
    pair = ["solver", spec.baseline][:: 1 if spec.ratio == "solver/baseline" else -1]
    return f"{axis_label(y).removesuffix(' (s)')}:\n{' / '.join(pair)}"
