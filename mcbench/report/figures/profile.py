"""A performance profile (Dolan and Moré, 2002): how often each solver is within a factor of the best."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from mcbench.config.figure_spec import FigureSpec
from mcbench.report.figures.captions import add_captions, caption_of
from mcbench.report.figures.chart import Axis, Chart, Line, Plot
from mcbench.report.figures.curves import Curve
from mcbench.report.figures.look import USUAL, Look
from mcbench.report.figures.panels import check_names, choose
from mcbench.report.figures.style import chosen_colors, line_styles
from mcbench.report.figures.text import wrapped
from mcbench.report.results.experiment import Results


def cost_ratios(results: Results, spec: FigureSpec) -> pd.DataFrame:
    """A row for each sweep point and repeat, and a column for each solver. A race that did not converge costs inf."""
    check_names(results, spec, results.summary, [spec.x])
    rows = choose(results.summary, spec)
    rows = rows[rows["phase"] == "race"]
    rows = rows.assign(cost=rows[spec.x].where(rows["status"] == "converged"))
    costs = rows.pivot(index=[*results.swept, "repeat"], columns="label", values="cost")[rows["label"].unique()]
    least = costs.min(axis="columns")
    return costs.div(least, axis="index").mask(costs.eq(least, axis="index"), 1).fillna(np.inf)


def profile_chart(results: Results, spec: FigureSpec, ratios: pd.DataFrame, look: Look) -> Chart:
    labels = results.summary["label"]
    styles = line_styles(zip(labels, results.summary["method"], strict=True), chosen_colors(results, labels, look))
    end = 1.5 * ratios.to_numpy().max(initial=2, where=np.isfinite(ratios.to_numpy()))
    lines = []
    for label, own in ratios.items():
        factors = np.unique([1, *own[np.isfinite(own)], end])
        shares = np.array([(own <= factor).mean() for factor in factors])
        lines.append(Line(label, Curve(factors, shares, shares, shares), has_steps=True))
    label = spec.xlabel or f"{spec.x.replace('_', ' ')} over the best solver's"
    across = Axis(label, is_log=True, limits=(spec.xlim[0] or 0.95, spec.xlim[1] or end))
    up = Axis("problems solved within that factor", limits=(-0.02, 1.02))
    notes = [f"{len(ratios)} problems. A race that did not converge counts as unsolved."]
    caption = caption_of(results, spec, [] if spec.title else list(results.summary["data"]), notes)
    return Chart(caption, {name: styles[name] for name in ratios}, [[Plot("", across, up, lines)]])


def draw_profile(results: Results, spec: FigureSpec, ratios: pd.DataFrame, look: Look = USUAL) -> Figure:
    chart, width = profile_chart(results, spec, ratios, look), look.width or 6
    ((plot,),) = chart.plots
    figure = Figure(figsize=(width, max(0.53 * width, 2.2)), layout="constrained")
    axes = figure.add_subplot(xscale="log", xlim=plot.x.limits, ylim=plot.y.limits, ylabel=plot.y.label)
    for line in plot.lines:
        style = chart.styles[line.name]
        axes.step(line.curve.x, line.curve.y, where="post", label=line.name, markevery=slice(-1), **style)
    axes.set_xlabel(wrapped(plot.x.label, width, [spec.xlabel]))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    add_captions(figure, chart.caption, chart.styles, look)
    return figure
