"""Figures for the page: curves as data for its script, and all others as pictures."""

import base64
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from mcbench.config.figure_spec import FigureSpec
from mcbench.report.figures.chart import PROGRESS, Chart, Line, Plot, is_race
from mcbench.report.figures.look import axis_label
from mcbench.report.figures.marks import VEILED, Style
from mcbench.report.figures.write import CurvesPage, Drawing, write_figure


@dataclass(frozen=True)
class Picture:
    name: str
    source: str
    points: float  # its width


@dataclass(frozen=True)
class LiveChart:
    name: str
    views: dict[str, dict[str, Any]]  # by what is on the x axis; the first is the figure's own


def figures_of(drawings: Iterable[tuple[str, Drawing]]) -> list[Picture | LiveChart]:
    """A race can be seen against time or iterations, so of two figures that differ only in that, one is kept."""
    figures: list[Picture | LiveChart] = []
    offered = []
    for name, drawing in drawings:
        if not isinstance(drawing, CurvesPage):
            figures.append(picture(name, drawing))
            continue
        spec, page = drawing.spec, name.partition(".page")[2]
        views = [spec, _against_the_other(spec)] if is_race(spec) and spec.kind == "curves" else [spec]
        if (_content(spec), page) not in offered:
            offered += [(_content(view), page) for view in views[1:]]
            charts = {axis_label(view.x): _as_data(replace(drawing, spec=view).chart()) for view in views}
            figures.append(LiveChart(name, charts))
    return figures


def _against_the_other(spec: FigureSpec) -> FigureSpec:
    (other,) = set(PROGRESS) - {spec.x}
    return spec.model_copy(update={"x": other, "xlabel": None, "xscale": "auto", "xlim": (None, None)})


def _content(spec: FigureSpec) -> dict[str, Any]:
    return spec.model_dump(exclude={"name", "xlabel", "xscale", "xlim"})


def picture(name: str, drawing: Drawing) -> Picture:
    """As an image, so that no text in it is markup in the page."""
    with TemporaryDirectory() as folder:
        (path,) = write_figure(drawing, [Path(folder, "figure.svg")])
        svg = path.read_bytes()
    width = float(re.findall(rb'width="([\d.]+)pt"', svg)[0])
    return Picture(name, f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}", width)


def _as_data(chart: Chart) -> dict[str, Any]:
    return {
        "title": chart.caption.title,
        "caption": chart.caption.text,
        "styles": [_style(name, style) for name, style in chart.styles.items()],
        "plots": [_plot(plot) for row in chart.plots for plot in row],
    }


def _style(name: str, style: Style) -> dict[str, Any]:
    dashes = [] if style["linestyle"] == "-" else style["linestyle"][1]
    facts = {"name": name, "color": to_hex(style["color"]), "dashes": dashes, "size": style["markersize"]}
    return facts | {"marker": style["marker"], "fill": style["fillstyle"]}


def _plot(plot: Plot) -> dict[str, Any]:
    axes = {"x": asdict(plot.x), "y": asdict(plot.y)}
    veil = plot.floor and {"floor": plot.floor, "note": VEILED}
    return axes | {"title": plot.title, "lines": list(map(_line, plot.lines)), "is_ratio": plot.is_ratio, "veil": veil}


def _line(line: Line) -> dict[str, Any]:
    curve = line.curve._asdict()
    if np.array_equal(curve["low"], curve["high"]):
        del curve["low"], curve["high"]
    data = {key: list(map(_short, values)) for key, values in curve.items()}
    marks = {"final": _short(line.final), "selected": _short(line.selected), "bounds": line.bounds}
    return data | marks | {"name": line.name, "has_steps": line.has_steps}


def _short(value: float | None) -> float | None:
    """JSON has no NaN."""
    return float(f"{value:.7g}") if value is not None and np.isfinite(value) else None
