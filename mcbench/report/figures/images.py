"""The panel of an image experiment: the original, the observed values, and each solver's result."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import PurePath

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.image import imread

from mcbench.linalg.arrays import Array
from mcbench.report.figures.look import Look
from mcbench.report.figures.text import wrapped
from mcbench.report.results.experiment import Results

COLUMNS, INCHES = 4, 1.9
_SCORES = {"test_psnr": "{:.1f} dB", "ssim": "SSIM {:.3f}"}


def image_pages(results: Results, look: Look) -> Iterator[tuple[str, Callable[[], Figure]]]:
    """A name and a drawing for each sweep point that has pictures."""
    if "picture" not in results.summary:
        return
    rows = results.finals.dropna(subset="picture")
    points = list(rows.groupby(results.swept, sort=False, dropna=False)) if results.swept else [((), rows)]
    for number, (values, point) in enumerate(points, 1):
        if tiles := _tiles(results, point):
            title = ", ".join([str(point["data"].iloc[0]), *map("{} = {}".format, results.swept, values)])
            name = "images" if len(points) == 1 else f"images-{number}"
            yield name, partial(_draw, tiles, f"{title}\n{results.lack}".strip(), list(point["solver"]), look)


def _tiles(results: Results, rows: pd.DataFrame) -> list[tuple[str, Array]]:
    tiles: list[tuple[str, Array]] = []
    for row in rows.to_dict("records"):
        try:
            strip = imread(results.runs[row["run"]] / "images" / PurePath(row["picture"]).name)
            original, observed, result = np.hsplit(strip, 3)
        except (OSError, SyntaxError, ValueError):
            continue  # Reference results keep no pictures, and a rerun writes a lost one again.
        scores = ", ".join(form.format(row[name]) for name, form in _SCORES.items() if pd.notna(row.get(name)))
        tiles = tiles or [("original", original), ("observed, for training", observed)]
        tiles.append((f"{row['label']}\n{scores}".strip(), result))
    return tiles


def _draw(tiles: list[tuple[str, Array]], title: str, labels: list[str], look: Look) -> Figure:
    columns = min(COLUMNS, len(tiles))
    rows, (height, width) = math.ceil(len(tiles) / columns), tiles[0][1].shape[:2]
    inches = look.width / columns if look.width else INCHES
    tall = inches * min(height / width, 2) + 0.4 * look.zoom
    figure = Figure((inches * columns, tall * rows + 0.3), layout="constrained", label=title)
    if not look.bare:
        figure.suptitle(title, parse_math=False)
    for place, (caption, image) in enumerate(tiles, 1):
        axes = figure.add_subplot(rows, columns, place)
        axes.imshow(image)
        axes.set_title(wrapped(caption, 1.3 * inches, labels))
        axes.set_axis_off()
    return figure
