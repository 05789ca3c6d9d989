"""A value over two swept keys, such as a success rate, with a panel for each solver."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from mcbench.config.figure_spec import FigureSpec
from mcbench.errors import InputError
from mcbench.report.figures.captions import add_captions, caption_of
from mcbench.report.figures.chart import repeats_note
from mcbench.report.figures.layout import lay_out
from mcbench.report.figures.look import Look, axis_label
from mcbench.report.figures.panels import Panel, check_names, choose, values_of
from mcbench.report.figures.text import wrapped
from mcbench.report.results.csv_file import in_order
from mcbench.report.results.experiment import NO_RESULT, Results, describe, split_by

_MOST_TICKS = 8


def heat_panels(results: Results, spec: FigureSpec) -> list[Panel]:
    rows = values_of(results, spec)
    if (chosen := choose(rows, spec)).empty:
        return []
    check_names(results, spec, rows, [str(spec.color)])
    for key in {spec.x, *spec.ys} - set(results.swept):
        raise InputError(
            f"figure '{spec.name}' of {results.name}: a heat map's axes are swept keys, and '{key}' is not."
        )
    chosen = chosen[~chosen["status"].isin(NO_RESULT) & np.isfinite(chosen[spec.color])]
    others = [key for key in results.swept if key not in (spec.x, *spec.ys) and chosen[key].nunique() > 1]
    return [
        Panel("\n".join(filter(None, [point.pop("label"), describe(point)])), own)
        for point, own in split_by(chosen, [*others, "label"])
    ]


def draw_heatmap(results: Results, spec: FigureSpec, panels: list[Panel], look: Look) -> Figure:
    rows, (y,) = pd.concat(panel.rows for panel in panels), spec.ys
    across, up = (in_order(rows[key]) for key in (spec.x, y))
    grids = [
        panel.rows.pivot_table(spec.color, y, spec.x, spec.average).reindex(index=up, columns=across)
        for panel in panels
    ]
    norm = (LogNorm if spec.colorscale == "log" else Normalize)(*spec.colorlim, clip=True)
    norm.autoscale_None(np.ma.masked_invalid(grids))
    figure, (row,), inches = lay_out(len(panels), 1, look)
    notes = repeats_note(spec.average.title(), (own for _, own in split_by(rows, [*results.swept, "label"])))
    if any(grid.isna().any(axis=None) for grid in grids):
        notes.append("Grey: no result.")
    caption = caption_of(results, spec, list(rows["data"]), notes)
    labels = caption.own_labels
    for axes, panel, grid in zip(row, panels, grids, strict=True):
        colours = colormaps["viridis"].with_extremes(bad="#ececec")
        shades = grid.clip(norm.vmin, norm.vmax).to_numpy(float)
        image = axes.imshow(shades, colours, norm, aspect="auto", interpolation="nearest", origin="lower")
        for axis, values in (axes.xaxis, across), (axes.yaxis, up):
            stride = -(-len(values) // _MOST_TICKS)
            axis.set_ticks(range(0, len(values), stride), [wrapped(value, 0.8, labels) for value in values[::stride]])
        axes.grid(False)
        axes.set_title(wrapped(panel.title, 0.76 * inches, labels))
        axes.set_xlabel(wrapped(spec.xlabel or axis_label(spec.x), inches, labels))
        axes.set_ylabel(wrapped(str(spec.ylabel or axis_label(y)), 0.79 * inches, labels))
    figure.colorbar(image, ax=row, aspect=30, pad=0.02, label=wrapped(axis_label(str(spec.color)), 3))
    add_captions(figure, caption, {}, look)
    return figure
