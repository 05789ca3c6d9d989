"""The one routine that draws every figure of curves with matplotlib."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from mcbench.config.figure_spec import FigureSpec
from mcbench.report.figures.captions import add_captions
from mcbench.report.figures.chart import Plot, chart_of
from mcbench.report.figures.curves import Curve
from mcbench.report.figures.layout import lay_out
from mcbench.report.figures.look import USUAL, Look
from mcbench.report.figures.marks import Style, mark_bound, mark_final, mark_selected, veil
from mcbench.report.figures.panels import Panel
from mcbench.report.figures.text import wrapped
from mcbench.report.results.experiment import Results


def draw(results: Results, spec: FigureSpec, panels: list[Panel], look: Look = USUAL) -> Figure:
    chart = chart_of(results, spec, panels, look)
    figure, grid, inches = lay_out(len(panels), len(spec.ys), look)
    own = chart.caption.own_labels
    for row, plots in zip(grid, chart.plots, strict=True):
        for axes, plot in zip(row, plots, strict=True):
            _draw_plot(axes, plot, chart.styles, own)
            # A title is centred on the axes, which are narrower than their panel.
            axes.set_title(wrapped(plot.title, 0.76 * inches, own), wrap=True)
            axes.set_xlabel(wrapped(plot.x.label, inches, own))
            axes.set_ylabel(wrapped(plot.y.label, max(0.79 * inches, 1.5 * look.zoom), own))
    add_captions(figure, chart.caption, chart.styles, look)
    return figure


def _draw_plot(axes: Axes, plot: Plot, styles: dict[str, Style], labels: list[str | None]) -> None:
    axes.set(xscale="log" if plot.x.is_log else "linear", yscale="log" if plot.y.is_log else "linear")
    if categories := plot.x.categories:
        axes.set_xticks(range(len(categories)), [wrapped(name, 1.2, labels) for name in categories])
    for axis, wanted in (axes.xaxis, plot.x), (axes.yaxis, plot.y):
        if wanted.is_whole:
            axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    if not plot.lines:
        axes.text(0.5, 0.5, "no values", ha="center", color="grey", transform=axes.transAxes)
        return

    _draw_curves(axes, {line.name: line.curve for line in plot.lines}, styles)
    for line in plot.lines:
        if line.final is not None:
            mark_final(axes, line.curve, line.final, styles[line.name])
        if line.selected is not None:
            mark_selected(axes, line.selected, styles[line.name])
        for bound in line.bounds:
            mark_bound(axes, *bound, styles[line.name])
    if plot.is_ratio:
        axes.axhline(1, color="grey", linewidth=0.8, zorder=1)
    if plot.floor is not None:
        veil(axes, plot.floor, plot.y.limits[0])
    axes.set_xlim(*plot.x.limits)
    axes.set_ylim(*plot.y.limits)
    for axis in axes.xaxis, axes.yaxis:
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log" and high < 100 * low:
            # Two decades have too few round powers to label, and the default fills in labels that overlap.
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)) if high > 6 * low else MaxNLocator(5))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())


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
