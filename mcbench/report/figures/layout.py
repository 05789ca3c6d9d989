"""Where a figure's panels go."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcbench.report.figures.look import Look

# In inches, at the usual size of type.
_PANEL_WIDTH, _NARROWEST, _LOWEST = 3.3, 1.6, 1.6
_ASPECT = 0.79


def lay_out(panels: int, ys: int, look: Look) -> tuple[Figure, list[list[Axes]], float]:
    """A row of axes for each y, wrapped when long, and a panel's width. A lone panel has its ys side by side."""
    count = panels if panels > 1 else ys
    most = max(1, min(4, int(look.width / (_NARROWEST * look.zoom)))) if look.width else 4
    columns = min(2, most) if count == panels * ys == 4 else math.ceil(count / math.ceil(count / most))
    lines = math.ceil(count / columns)
    height = lines * (ys if panels > 1 else 1)
    usual = _PANEL_WIDTH * look.zoom * (1.3 if panels * ys == 1 else 1)
    inches = look.width / columns if look.width else usual
    figure = Figure((inches * columns, max(_ASPECT * inches, _LOWEST * look.zoom) * height), layout="constrained")
    stride = lines * columns if panels > 1 else 1
    grid = [[figure.add_subplot(height, columns, y * stride + p + 1) for p in range(panels)] for y in range(ys)]
    return figure, grid, inches
