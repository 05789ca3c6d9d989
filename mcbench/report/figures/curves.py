"""From the repeats of one solver to a central line and a band."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mcbench.config.figure_spec import Average

Values = NDArray[np.float64]
_MAX_POINTS = 400


class Curve(NamedTuple):
    x: Values
    y: Values
    low: Values
    high: Values

    def coincides(self, other: "Curve") -> bool:
        if len(self.x) != len(other.x) or not np.allclose(self.x, other.x, rtol=1e-2, atol=0):
            return False
        return bool(np.median(np.abs(self.y - other.y)) <= 0.01 * np.ptp([self.y, other.y]))


def through_traces(repeats: list[tuple[Values, Values]], *, log_x: bool, log_y: bool) -> Curve:
    """The median and range of traces (x, y) whose x grows, such as time.

    Each trace is read as its own line would be drawn. One that has ended keeps its last value, which is still
    its answer; to drop it would leave only the slow repeats. The curve ends where the median repeat does.
    """
    start = max(x[0] for x, _ in repeats)
    end = max(start, np.median([x[-1] for x, _ in repeats]))
    grid = np.unique(np.concatenate([x for x, _ in repeats]).clip(start, end))
    if len(grid) > _MAX_POINTS:
        # Both spacings, so that neither the start nor the end is coarse on either kind of axis.
        picks = [space(1, len(grid), _MAX_POINTS // 2) for space in (np.linspace, np.geomspace)]
        grid = grid[np.unique(np.concatenate(picks).round().astype(int)) - 1]
    on_x, on_y = (np.log if log else np.asarray for log in (log_x, log_y))
    values = np.array([np.interp(on_x(grid), on_x(x), on_y(y)) for x, y in repeats])
    lines = np.quantile(values, [0.5, 0, 1], axis=0)
    return Curve(grid, *(np.exp(lines) if log_y else lines))


def through_points(x: pd.Series, y: pd.Series, point: pd.Series, average: Average = "mean") -> Curve:
    """The mean ± sd of y, or its median and range, at the mean x of each `point`. The band stays within the range."""
    stats = y.groupby(point).agg([average, "std", "min", "max"]).fillna({"std": 0})
    reach = stats["std"] if average == "mean" else np.inf
    low, high = np.maximum(stats[average] - reach, stats["min"]), np.minimum(stats[average] + reach, stats["max"])
    return Curve(*(column.to_numpy(float) for column in (x.groupby(point).mean(), stats[average], low, high)))
