"""What is drawn over the curves of a panel, so that they say no more than was measured."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from mcbench.report.figures.curves import Curve

Style = dict[str, Any]
VEILED = "below the optimum's uncertainty"


def mark_final(axes: Axes, curve: Curve, final: float, style: Style) -> None:
    """The value after the postprocess, joined to the curve's end."""
    x, color = curve.x[-1], style["color"]
    dotted: Style = {"linestyle": ":", "linewidth": 0.8, "markevery": [1]}
    axes.plot([x, x], [curve.y[-1], final], **style | dotted)
    axes.plot(x, final, marker="o", markersize=11, fillstyle="none", color=color, markeredgewidth=0.7)


def mark_selected(axes: Axes, x: float, style: Style) -> None:
    axes.axvline(x, color=style["color"], linestyle=":", linewidth=1, zorder=1.5)


def mark_bound(axes: Axes, x: float, y: float, towards: tuple[int, int], style: Style) -> None:
    """An arrow from a point to where the true value lies."""
    tip = offset_copy(axes.transData, axes.figure.figure, 15 * towards[0], 15 * towards[1], units="points")
    arrow = {"arrowstyle": "-|>", "color": style["color"], "shrinkA": 0, "shrinkB": 0}
    axes.annotate(
        "", xy=(x, y), xycoords=tip, xytext=(x, y), textcoords="data", arrowprops=arrow, annotation_clip=False
    )
    axes.margins(0.12)


def veil(axes: Axes, floor: float, bottom: float | None) -> None:
    """Cover what lies under the optimum's uncertainty: a curve that flattens there has not stalled."""
    top = axes.get_ylim()[1]
    if axes.get_yscale() == "log":
        top = max(top, 10 * floor)
        low = floor / (top / floor) ** 0.07
    else:
        low = 0
    axes.axhspan(min(low, bottom or low), floor, color="#ececec", linewidth=0, zorder=2.4)
    if bottom is None and low > 0:
        text = axes.text(0.5, 0.01, VEILED, ha="center", va="bottom", size="x-small", color="#555")
        text.set(transform=axes.transAxes, in_layout=False)
    axes.set_ylim(low, top)
