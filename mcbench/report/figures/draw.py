"""The one routine that draws every figure of curves."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from mcbench.config.figure_spec import AxisScale, FigureSpec
from mcbench.report.figures.captions import add_captions, own_labels
from mcbench.report.figures.curves import Curve, through_points, through_traces
from mcbench.report.figures.layout import lay_out
from mcbench.report.figures.look import USUAL, Look, axis_label
from mcbench.report.figures.marks import Style, mark_bound, mark_final, mark_selected, veil
from mcbench.report.figures.panels import Panel, curve_names
from mcbench.report.figures.style import chosen_colors, line_styles
from mcbench.report.figures.text import wrapped
from mcbench.report.results.experiment import TIMES, Results
from mcbench.report.results.suboptimality import SUBOPTIMALITIES

_PROGRESS = ("seconds", "iteration")
_WIDE = {"seconds": 20, "iteration": 20, "lambda": 5}  # The span that calls for a log axis.


def draw(results: Results, spec: FigureSpec, panels: list[Panel], look: Look = USUAL) -> Figure:
    rows = pd.concat(panel.rows for panel in panels)
    # From the whole experiment, so that a variant looks the same in all of its figures.
    names = curve_names(results, spec, results.summary)
    styles = line_styles(zip(names, results.summary["method"], strict=True), chosen_colors(results, names, look))
    own = own_labels(results, spec)
    shown = [name for name in names.unique() if name in set(rows["curve"])]

    figure, grid, inches = lay_out(len(panels), len(spec.ys), look)
    log_x = _is_log(spec.xscale, spec.x, panels, across=True)
    for index, (y, row) in enumerate(zip(spec.ys, grid, strict=True)):
        log_y = _is_log(spec.yscale, y, panels, across=False)
        ylabel = spec.ylabel[index] if isinstance(spec.ylabel, list) else spec.ylabel
        for axes, panel in zip(row, panels, strict=True):
            _draw_panel(axes, panel.rows, spec, y, styles, own, log_x=log_x, log_y=log_y)
            # A title is centred on the axes, which are narrower than their panel.
            axes.set_title(wrapped(panel.title, 0.76 * inches, own), wrap=True)
            axes.set_xlabel(wrapped(spec.xlabel or axis_label(spec.x), inches, own))
            axes.set_ylabel(
                wrapped(ylabel or _y_label(results, spec, y, panel.rows), max(0.79 * inches, 1.5 * look.zoom), own)
            )
    untold = [data for panel in panels for data in panel.rows["data"].unique() if data not in panel.title]
    add_captions(figure, results, spec, untold, {name: styles[name] for name in shown}, _notes(spec, panels), look)
    return figure


def repeats_note(spread: str, groups: Iterable[pd.DataFrame]) -> list[str]:
    counts = sorted({rows["repeat"].nunique() for rows in groups})
    amount = " to ".join(map(str, dict.fromkeys([counts[0], counts[-1]])))
    return [f"{spread} of {amount} repeats." if counts[-1] > 1 else "One repeat."]


def _notes(spec: FigureSpec, panels: list[Panel]) -> list[str]:
    rows = pd.concat(panel.rows for panel in panels)
    spread = "Median and range" if _is_race(spec) or spec.average == "median" else "Mean ± sd"
    notes = repeats_note(spread, (own for panel in panels for _, own in panel.rows.groupby("curve")))
    if _is_race(spec) and any(f"{y}_final" in rows for y in spec.ys):
        notes.append("Ringed: after the postprocess, as in the table.")
    if set(SUBOPTIMALITIES) & {spec.x, *spec.ys} and rows["is_best_found"].any():
        notes.append("An objective of your own is measured from the best value that any race found, with no proof.")
    if _is_path(spec) and rows["selected"].any():
        notes.append(f"Dotted: the {axis_label(spec.x)} that validation selects.")
    if any(_has_time(spec, y) for y in spec.ys) and rows["bound"].any():
        notes.append("Arrows: only bounds, since a limit stopped the solve.")
    return notes


def _is_race(spec: FigureSpec) -> bool:
    return spec.source == "traces" and spec.x in _PROGRESS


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
        if "iteration" in panel.rows and column in _PROGRESS:
            values = values[values > 0].groupby([panel.rows["curve"], panel.rows["repeat"]]).max()
        spans.append(values.dropna())
    if scale != "auto":
        return scale == "log"
    wide = _WIDE.get(column, 20 if across else 100)
    squeezed = any(span.max() >= wide * span.min() for span in spans)
    return column in (*SUBOPTIMALITIES, "gap") or (squeezed and all((span > 0).all() for span in spans))


def _draw_panel(
    axes: Axes,
    rows: pd.DataFrame,
    spec: FigureSpec,
    y: str,
    styles: dict[str, Style],
    labels: list[str | None],
    *,
    log_x: bool,
    log_y: bool,
) -> None:
    axes.set(xscale="log" if log_x else "linear", yscale="log" if log_y else "linear")
    x = _numbers(rows[spec.x])
    if x is None:
        codes, categories = pd.factorize(rows[spec.x])
        x = pd.Series(codes, rows.index, dtype=float)
        axes.set_xticks(range(len(categories)), [wrapped(name, 1.2, labels) for name in categories])
    elif not log_x and (x.dropna() % 1 == 0).all():
        axes.xaxis.set_major_locator(_whole_ticks())
    rows = rows.assign(x=x, y=rows[y].astype(float)).dropna(subset=["x", "y"])
    rows = rows[((rows["x"] > 0) | (not log_x)) & ((rows["y"] > 0) | (not log_y))]
    if rows.empty:
        axes.text(0.5, 0.5, "no values", ha="center", color="grey", transform=axes.transAxes)
        return

    groups = rows.groupby("curve", sort=False)
    curves = {name: _curve(own, spec, log_x=log_x, log_y=log_y) for name, own in groups}
    _draw_curves(axes, curves, styles)
    if _is_race(spec) and f"{y}_final" in rows:
        for name, final in rows.groupby(["curve", "repeat"])[f"{y}_final"].last().groupby("curve").mean().items():
            mark_final(axes, curves[name], final, styles[name])
    if _is_path(spec):
        for name, selected in rows[rows["selected"]].groupby("curve")["x"].median().items():
            mark_selected(axes, selected, styles[name])
    for name, own in groups if _has_time(spec, y) else ():
        sides = np.sign(own["bound"].groupby(_points(own, spec)).sum()).astype(int)
        for at, height, side in zip(curves[name].x, curves[name].y, sides, strict=True):
            if side:
                mark_bound(axes, at, height, (0, side) if y in TIMES else (side, 0), styles[name])
    if spec.baseline is not None:
        axes.axhline(1, color="grey", linewidth=0.8, zorder=1)
    elif y in SUBOPTIMALITIES:
        veil(axes, rows["y"], rows[f"{y}_floor"], spec.ylim[0])
    elif y == "rank" and not log_y:
        axes.yaxis.set_major_locator(_whole_ticks())
    axes.set_xlim(*spec.xlim)
    axes.set_ylim(*spec.ylim)
    for axis in axes.xaxis, axes.yaxis:
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log" and high < 100 * low:
            # Two decades have too few round powers to label, and the default fills in labels that overlap.
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)) if high > 6 * low else MaxNLocator(5))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())


def _whole_ticks() -> MaxNLocator:
    return MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)


def _draw_curves(axes: Axes, curves: dict[str, Curve], styles: dict[str, Style]) -> None:
    """Curves often coincide, so markers are staggered along long ones and nested on short ones."""
    for index, (name, curve) in enumerate(curves.items()):
        style = styles[name]
        if len(curve.x) > 5 and any(len(other.x) > 20 for other in curves.values()):
            axes.plot(curve.x[-1], curve.y[-1], **style)  # or a curve shorter than the spacing would have none
            style = style | {"markevery": (0.16 * index / len(curves), 0.16)}
        else:
            above = sum(curve.coincides(other) for other in list(curves.values())[index + 1 :])
            style = style | {"markersize": style["markersize"] + 3 * min(above, 2)}
        axes.plot(curve.x, curve.y, label=name, **style)
        if len(curve.x) == 1:
            axes.vlines(curve.x, curve.low, curve.high, color=style["color"], alpha=0.5)
        axes.fill_between(curve.x, curve.low, curve.high, color=style["color"], alpha=0.16, linewidth=0)


def _curve(rows: pd.DataFrame, spec: FigureSpec, *, log_x: bool, log_y: bool) -> Curve:
    if _is_race(spec):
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
