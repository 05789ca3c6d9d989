"""A performance profile (Dolan and Moré, 2002): how often each solver is within a factor of the best."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from mcbench.config.figure_spec import FigureSpec
from mcbench.report.figures.captions import add_captions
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


def draw_profile(results: Results, spec: FigureSpec, ratios: pd.DataFrame, look: Look = USUAL) -> Figure:
    width = look.width or 6
    figure = Figure(figsize=(width, max(0.53 * width, 2.2)), layout="constrained")
    axes = figure.add_subplot(xscale="log", ylim=(-0.02, 1.02))
    labels = results.summary["label"]
    styles = line_styles(zip(labels, results.summary["method"], strict=True), chosen_colors(results, labels, look))
    end = 1.5 * ratios.to_numpy().max(initial=2, where=np.isfinite(ratios.to_numpy()))
    for label, own in ratios.items():
        factors = np.unique([1, *own[np.isfinite(own)], end])
        shares = [(own <= factor).mean() for factor in factors]
        axes.step(factors, shares, where="post", label=label, markevery=slice(-1), **styles[label])
    axes.set_xlim(spec.xlim[0] or 0.95, spec.xlim[1] or end)
    axes.set_xlabel(wrapped(spec.xlabel or f"{spec.x.replace('_', ' ')} over the best solver's", width, [spec.xlabel]))
    axes.set_ylabel("problems solved within that factor")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    notes = [f"{len(ratios)} problems. A race that did not converge counts as unsolved."]
    data = [] if spec.title else list(results.summary["data"])
    add_captions(figure, results, spec, data, {name: styles[name] for name in ratios}, notes, look)
    return figure
