"""Paired comparisons over the repeats: who ties with the best, and by what ratio a rival differs."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

CONFIDENCE = 0.95
LEAST_PAIRS = 3  # with two, the test cannot tell a factor of a hundred from chance
SAME = 1e-4  # Closer means tie, however steady the difference: two solvers that found one solution.
# A test that cannot tell is no tie: the mean must also be within this share of the best.
MARGIN, TIME_MARGIN = 0.01, 0.1


def best_and_tied(scores: pd.DataFrame, is_time: bool = False) -> set[str]:
    """A row for each repeat and a column for each solver. Lower is better; NaN is a missing run.

    From the best mean on, up to the first that does not tie with it.
    """
    # A solver that missed the hard repeats must not win by that.
    means = scores.loc[:, scores.count() == scores.count().max()].mean().dropna().sort_values(kind="stable")
    tied = set()
    for name in means.index:
        if _is_worse(scores[name], scores[means.index[0]], is_time):
            break
        tied.add(name)
    return tied


def _is_worse(scores: pd.Series, best: pd.Series, is_time: bool) -> bool:
    lead, size = scores.mean() - best.mean(), abs(best.mean())
    if lead <= SAME * size:
        return False
    excess = (scores - best).dropna()
    if lead > (TIME_MARGIN if is_time else MARGIN) * size or len(excess) < LEAST_PAIRS:
        return True
    if is_time and (best.dropna() > 0).all():  # times scatter in proportion to their size
        excess = np.log1p(excess / best).dropna()
    # Multiplied out, so that zero variance needs no division.
    critical = stdtrit(len(excess) - 1, (1 + CONFIDENCE) / 2)
    return bool(excess.mean() * np.sqrt(len(excess)) > critical * excess.std())


class Ratio(NamedTuple):
    value: float
    low: float = np.nan
    high: float = np.nan
    p: float = np.nan
    bound: str = ""  # ≥ or ≤, where a limit has stopped one of the two


def paired_ratio(values: pd.Series, base: pd.Series, rivals: int) -> Ratio | None:
    """The geometric mean of the repeats' ratios, by a t-test on their logarithms with Bonferroni's correction."""
    pairs = pd.concat([values, base], axis="columns").dropna().to_numpy()
    if not len(pairs) or not ((pairs > 0) & np.isfinite(pairs)).all():
        return None
    logs = np.log(pairs[:, 0] / pairs[:, 1])
    if len(logs) < LEAST_PAIRS:
        return Ratio(float(np.exp(logs.mean())))
    mean, error, freedom = logs.mean(), logs.std(ddof=1) / np.sqrt(len(logs)), len(logs) - 1
    reach = error * stdtrit(freedom, 1 - (1 - CONFIDENCE) / (2 * rivals))
    p = 2 * stdtr(freedom, -abs(mean) / error) if error else float(mean == 0)
    with np.errstate(over="ignore"):
        value, low, high = np.exp([mean, mean - reach, mean + reach]).tolist()
    return Ratio(value, low, high, min(float(rivals * p), 1))
