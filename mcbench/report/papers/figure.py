"""The figure of a central claim: each comparison as a dot, over the range in which the claim holds."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from mcbench.report.figures.text import wrapped
from mcbench.report.papers.findings import Finding
from mcbench.report.papers.verdicts import Answer

_WIDTH, _ROW, _AROUND = 6.5, 0.17, 0.62  # inches
_MOST_ROWS = 10


def draw_answer(answer: Answer) -> Figure:
    groups = list(map(_rows, answer.findings))
    heights = [_ROW * len(rows) for rows in groups]
    figure = Figure(figsize=(_WIDTH, sum(heights) + _AROUND * len(groups) + 0.2), layout="constrained")
    panels = figure.subplots(len(groups), squeeze=False, height_ratios=heights)[:, 0]
    for axes, finding, rows in zip(panels, answer.findings, groups, strict=True):
        _draw(axes, finding, rows)
    note = "The claim holds in the shaded range." + (f" Device: {answer.device}." if answer.device else "")
    figure.supxlabel(note, size=7, color="#555")
    return figure


def _rows(finding: Finding) -> dict[str, list[float]]:
    """By rival if there are several, else by sweep point and solver if those are few."""
    trials = [trial for trial in finding.ran if math.isfinite(trial.found.value)]
    by_place = len({trial.rival for trial in trials}) == 1 and len({trial.where for trial in trials}) <= _MOST_ROWS
    rows: dict[str, list[float]] = {}
    for trial in trials:
        rows.setdefault(trial.where if by_place else trial.rival, []).append(trial.found.value)
    return rows or {"": []}


def _draw(axes: Axes, finding: Finding, rows: dict[str, list[float]]) -> None:
    for place, values in enumerate(rows.values()):
        for value in values:
            marker, color = ("o", "#14663c") if finding.allowed.holds(value) else ("X", "#b3400c")
            axes.plot(value, place, marker, color=color, markersize=5, alpha=0.8, markeredgewidth=0)
    shown = np.array([*(value for values in rows.values() for value in values), *finding.allowed])
    shown = shown[np.isfinite(shown) & (shown > 0)]
    low, high = shown.min(), shown.max()
    margin = max(high / low, 1.02) ** 0.08
    axes.axvspan(max(finding.allowed.low, low / margin), min(finding.allowed.high, high * margin), color="#dff0e5")
    axes.set(xscale="log" if high > 6 * low else "linear", xlim=(low / margin, high * margin))
    if 6 * low < high < 300 * low:
        axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
        axes.xaxis.set_major_formatter("{x:g}")
    axes.set_yticks(range(len(rows)), [wrapped(name, 9) for name in rows], size=7)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_title(wrapped(finding.statement, 4.6), loc="left", size=8)
