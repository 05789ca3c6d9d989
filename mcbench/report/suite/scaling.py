"""Whether a stored run may stand in for one on this machine, and at what rate its times convert."""

import statistics
from typing import NamedTuple

import numpy as np
import pandas as pd

from mcbench.report.suite.tracks import Track

# The factor by which a scaled time may be off. docs/ranking.md has its measurement.
DOUBT = 2.0


class Scale(NamedTuple):
    """Each anchor's time here, over its stored time."""

    ratios: dict[str, float]

    @property
    def factor(self) -> float:
        return statistics.median(self.ratios.values())

    def __str__(self) -> str:
        ratios = ", ".join(f"{anchor} {ratio:.2f}" for anchor, ratio in self.ratios.items())
        return (
            f"Your times are divided by {self.factor:.2f}, the median of the anchors' times here over their stored "
            f"ones ({ratios}). Trust a scaled time to a factor of {DOUBT:g}."
        )


def same_entries(own: pd.DataFrame, stored: pd.DataFrame) -> bool:
    """Whether the stored outcomes are of the same entries, on each problem and repeat of one's own."""
    ours, theirs = (set(rows[["problem", "repeat", "checksum"]].dropna().itertuples(False)) for rows in (own, stored))
    return bool(ours) and ours <= theirs


def paired_times(own: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """The solves that no limit stopped on either machine, with `seconds` and `seconds_stored`."""
    ours, theirs = (rows[np.isfinite(rows["seconds"]) & ~rows["is_late"]] for rows in (own, stored))
    return ours.merge(theirs, on=["problem", "solver", "repeat"], suffixes=("", "_stored"))


def scale_between(track: Track, own: pd.DataFrame, stored: pd.DataFrame) -> Scale | None:
    pairs = paired_times(own, stored)
    totals = pairs[pairs["solver"].isin(track.anchors)].groupby("solver")[["seconds", "seconds_stored"]].sum()
    return Scale(dict(totals["seconds"] / totals["seconds_stored"])) if len(totals) else None
