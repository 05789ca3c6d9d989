"""docs/leaderboard.md and the README's figure, from the stored runs of the suite."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcbench.report.figures.chart import Plot, chart_of
from mcbench.report.figures.defaults import declared_figures
from mcbench.report.figures.draw import draw
from mcbench.report.figures.look import Look
from mcbench.report.figures.panels import make_panels
from mcbench.report.figures.write import write_figure
from mcbench.report.results.experiment import ORACLE, Results
from mcbench.report.suite.standings import Standings, standings
from mcbench.report.suite.tracks import PREDICTION, TRACKS, VERSION
from mcbench.report.tables.render import cells_of, markdown_table, markdown_text
from publishing.reproduction import paragraph

FIGURE = "leaderboard.png"
_DRAWN = ["noisy", "MovieLens-100K"]
_MOST_ABOVE = 3  # the worst errors may lie outside a panel, or they would squeeze all the others
_OPENING = """# Leaderboard

<!-- scripts/reference.py writes this page, from the runs in results/reference/. -->

Version {version} of [the suite](ranking.md#the-suite), whose page has the problems, the rules and their limits.
[`mcbench rank`](ranking.md) gives your own solver its place in these tables.

Each solver had {limit:g} s for a problem, with any tuning, in each of {repeats} repeats, on one thread
({cpu}). The problems are small, so a method that needs longer, or that shines only at scale, ranks lower here than it
may deserve. `cavity-als` and `certified-als` are mcbench's own, and were developed on data like this.

![Test error against the time with the tuning, for each method]({figure})

Two problems of the track on prediction. A point is a mean over the repeats, ± one sd. An arrow says that the limit
stopped the chosen solve. Those that no other beats in both error and time are named."""


def leaderboard_page(runs: Mapping[str, Results]) -> str:
    first, board = runs[PREDICTION.name], _standings(runs[PREDICTION.name])
    facts = {"limit": board.limit, "repeats": first.finals["repeat"].nunique(), "figure": FIGURE}
    parts = [_OPENING.format(version=VERSION, cpu=first.manifest["environment"]["cpu"], **facts)]
    for name in TRACKS:
        table = _standings(runs[name]).table()
        cautions = [f"Caution: {caution}" for caution in runs[name].cautions]
        parts += [f"## {table.title}", markdown_table(*cells_of(table, markdown_text, str))]
        parts.append(paragraph(markdown_text(" ".join([*table.explained(), *cautions]))))
    return "\n\n".join(parts) + "\n"


def _standings(results: Results) -> Standings:
    found = standings(results)
    assert found, f"{results.name} was run with other settings than the suite's"
    return found


def draw_leaderboard(runs: Mapping[str, Results], docs: Path) -> None:
    results, look = runs[PREDICTION.name], Look(width=9.5, bare=True)
    spec = declared_figures(results)[0].model_copy(update={"where": {"case": _DRAWN}, "yscale": "linear"})
    panels = make_panels(results, spec)

    def drawing() -> Figure:
        figure = draw(results, spec, panels, look)
        for axes, plot in zip(figure.axes, chart_of(results, spec, panels, look).plots[0], strict=True):
            _name_the_best(axes, plot)
        return figure

    write_figure(drawing, [docs / FIGURE], Look(style={"savefig.dpi": 140}))


def _name_the_best(axes: Axes, plot: Plot) -> None:
    points = {line.name: (line.curve.x[-1], line.curve.y[-1]) for line in plot.lines}
    rivals = np.array([point for name, point in points.items() if name != ORACLE])
    for name, point in points.items():
        if name == ORACLE or not (rivals < point).all(axis=1).any():
            axes.annotate(name, point, (0, -12), textcoords="offset points", ha="center", size="small")
    low, high = min(y for _, y in points.values()), np.sort(rivals[:, 1])[-1 - _MOST_ABOVE]
    top = high + 0.15 * (high - low)
    axes.set_ylim(low - 0.1 * (high - low), top)
    for note in list(axes.texts):
        if getattr(note, "xy", (0, 0))[1] > top:  # the arrow of a point that lies above
            note.remove()
    if above := [f"{name} {y:.3g}" for name, (_, y) in points.items() if y > top]:
        axes.text(0.01, 0.99, f"Above: {', '.join(above)}", va="top", size="small", transform=axes.transAxes)
