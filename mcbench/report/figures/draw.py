"""The one routine that draws every figure of curves."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from mcbench.config.figure_spec import FigureSpec, Scale
from mcbench.report.figures.captions import add_captions, wrapped
from mcbench.report.figures.curves import Curve, through_points, through_traces
from mcbench.report.figures.panels import Panel, curve_names
from mcbench.report.figures.style import line_styles
from mcbench.report.results.experiment import Results
from mcbench.report.results.suboptimality import SUBOPTIMALITIES

_PROGRESS = ("seconds", "iteration")
_WIDE = {"seconds": 20, "iteration": 20, "lambda": 5}  # The span that calls for a log axis.
_PANEL_INCHES = (3.3, 2.6)
_TITLE_INCHES = 2.5  # A title is centred on the axes, which are narrower than their panel.
_LABELS = {
    "seconds": "time (s)",
    "lambda": "λ",
    "max_rank": "rank limit",
    "suboptimality": "objective − optimum",
    "gap": "relative duality gap",
}
_ACRONYMS = {"rmse", "mse", "mae", "nmae", "nmse", "psnr", "ssim", "auc"}


def draw(results: Results, spec: FigureSpec, panels: list[Panel]) -> Figure:
    rows = pd.concat(panel.rows for panel in panels)
    # From the whole experiment, so that a variant looks the same in all of its figures.
    names = curve_names(results, spec, results.summary)
    styles = line_styles(zip(names, results.summary["method"], strict=True))
    shown = [name for name in names.unique() if name in set(rows["curve"])]

    figure, grid = _layout(len(panels), len(spec.ys))
    log_x = _is_log(spec.xscale, spec.x, panels, across=True)
    for index, (y, row) in enumerate(zip(spec.ys, grid, strict=True)):
        log_y = _is_log(spec.yscale, y, panels, across=False)
        ylabel = spec.ylabel[index] if isinstance(spec.ylabel, list) else spec.ylabel
        for axes, panel in zip(row, panels, strict=True):
            _draw_panel(axes, panel.rows, spec, y, styles, log_x=log_x, log_y=log_y)
            axes.set_title(wrapped(panel.title, _TITLE_INCHES), wrap=True)
            axes.set_xlabel(wrapped(spec.xlabel or _label(spec.x), _PANEL_INCHES[0]))
            axes.set_ylabel(wrapped(ylabel or _y_label(results, spec, y), _PANEL_INCHES[1]))
    untold = [data for panel in panels for data in panel.rows["data"].unique() if data not in panel.title]
    add_captions(figure, results, spec, untold, {name: styles[name] for name in shown}, _notes(spec, rows))
    return figure


def _notes(spec: FigureSpec, rows: pd.DataFrame) -> list[str]:
    spread, repeats = "Median and range" if _is_race(spec) else "Mean ± sd", rows["repeat"].nunique()
    notes = [f"{spread} of {repeats} repeats."] if repeats > 1 else []
    if _is_race(spec) and any(f"{y}_final" in rows for y in spec.ys):
        notes.append("Ringed: after the postprocess, as in the table.")
    return notes


def _is_race(spec: FigureSpec) -> bool:
    return spec.source == "traces" and spec.x in _PROGRESS


def _layout(panels: int, ys: int) -> tuple[Figure, list[list[Axes]]]:
    """A row of axes for each y, wrapped when long. A lone panel has its ys side by side instead."""
    count = panels if panels > 1 else ys
    columns = 2 if count == panels * ys == 4 else math.ceil(count / math.ceil(count / 4))
    lines = math.ceil(count / columns)
    height = lines * (ys if panels > 1 else 1)
    scale = 1.3 if panels * ys == 1 else 1
    size = (scale * _PANEL_INCHES[0] * columns, scale * _PANEL_INCHES[1] * height)
    figure = Figure(figsize=size, layout="constrained")
    stride = lines * columns if panels > 1 else 1
    grid = [[figure.add_subplot(height, columns, y * stride + p + 1) for p in range(panels)] for y in range(ys)]
    return figure, grid


def _numbers(column: pd.Series) -> pd.Series | None:
    try:
        return column.replace("", np.nan).astype(float)
    except ValueError:
        return None


def _is_log(scale: Scale, column: str, panels: list[Panel], *, across: bool) -> bool:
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
    styles: dict[str, dict[str, Any]],
    *,
    log_x: bool,
    log_y: bool,
) -> None:
    axes.set(xscale="log" if log_x else "linear", yscale="log" if log_y else "linear")
    x = _numbers(rows[spec.x])
    if x is None:
        codes, categories = pd.factorize(rows[spec.x])
        x = pd.Series(codes, rows.index, dtype=float)
        axes.set_xticks(range(len(categories)), [wrapped(name, 1.2) for name in categories])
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
            _mark_final(axes, curves[name], final, styles[name])
    if spec.baseline is not None:
        axes.axhline(1, color="grey", linewidth=0.8, zorder=1)
    elif y in SUBOPTIMALITIES:
        _veil(axes, rows["y"], rows[f"{y}_floor"], spec.ylim[0])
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


def _draw_curves(axes: Axes, curves: dict[str, Curve], styles: dict[str, dict[str, Any]]) -> None:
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


def _mark_final(axes: Axes, curve: Curve, final: float, style: dict[str, Any]) -> None:
    """The value after the postprocess, joined to the curve's end."""
    x, color = curve.x[-1], style["color"]
    dotted: dict[str, Any] = {"linestyle": ":", "linewidth": 0.8, "markevery": [1]}
    axes.plot([x, x], [curve.y[-1], final], **style | dotted)
    axes.plot(x, final, marker="o", markersize=11, fillstyle="none", color=color, markeredgewidth=0.7)


def _curve(rows: pd.DataFrame, spec: FigureSpec, *, log_x: bool, log_y: bool) -> Curve:
    if _is_race(spec):
        repeats = [(own["x"].to_numpy(), own["y"].to_numpy()) for _, own in rows.groupby("repeat")]
        return through_traces(repeats, log_x=log_x, log_y=log_y)
    # Lambda, rank and the like differ between repeats, so points are matched by their place and not by x.
    if pd.api.types.is_string_dtype(rows[spec.x]):
        point = rows["x"]
    elif spec.source == "traces":
        point = rows["iteration"]
    else:
        point = rows["step"] * (spec.phase == "path" and not spec.selected)
    return through_points(rows["x"], rows["y"], point)


def _veil(axes: Axes, values: pd.Series, floors: pd.Series, bottom: float | None) -> None:
    """Cover what lies under the optimum's uncertainty: a curve that flattens there has not stalled."""
    if not (values < floors).any():
        return
    floor, top = floors[values < floors].max(), axes.get_ylim()[1]
    if axes.get_yscale() == "log":
        top = max(top, 10 * floor)
        low = floor / (top / floor) ** 0.07
    else:
        low = 0
    axes.axhspan(min(low, bottom or low), floor, color="#ececec", linewidth=0, zorder=2.4)
    if bottom is None and low > 0:
        note = "below the optimum's uncertainty"
        axes.text(0.5, 0.01, note, ha="center", va="bottom", size=6.5, color="#555", transform=axes.transAxes)
    axes.set_ylim(low, top)


def _label(column: str) -> str:
    words = column.rpartition(".")[2].split("_")
    plain = " ".join(word.upper() if word in _ACRONYMS else word for word in words)
    return _LABELS.get(column, plain)


def _y_label(results: Results, spec: FigureSpec, y: str) -> str:
    if spec.source == "traces" and f"{y}_solved" in results.summary:
        return f"{_label(y)}, as solved"  # The tables show the post-processed model.
    if spec.baseline is None:
        return _label(y)
    pair = ["solver", spec.baseline][:: 1 if spec.ratio == "solver/baseline" else -1]
    return f"{_label(y).removesuffix(' (s)')}:\n{' / '.join(pair)}"
