"""The papers' rule for bold type: the best, and all that a paired t-test cannot tell from it."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

CONFIDENCE = 0.95
LEAST_PAIRS = 3  # with two, the test cannot tell a factor of a hundred from chance
SAME = 1e-4  # Closer means tie, however steady the difference: two solvers that found one solution.


def best_and_tied(scores: pd.DataFrame, by_ratio: bool = False) -> set[str]:
    """A row for each repeat and a column for each solver. Lower is better; NaN is a missing run.

    Times scatter in proportion to their size, so they are tested `by_ratio`.
    """
    scores = scores.dropna(axis="columns", how="all")
    if scores.empty:
        return set()
    # A solver that missed the hard repeats must not win by that.
    counts = scores.count()
    best = scores.loc[:, counts == counts.max()].mean().idxmin()
    return {name for name in scores if not _worse(scores[name], scores[best], by_ratio)}


def _worse(scores: pd.Series, best: pd.Series, by_ratio: bool) -> bool:
    excess = (scores - best).dropna()
    if excess.empty:
        return True
    if excess.mean() <= SAME * abs(best.mean()):
        return False
    if len(excess) < LEAST_PAIRS:
        return True
    if by_ratio and (best.dropna() > 0).all():
        excess = np.log1p(excess / best).dropna()
    # Multiplied out, so that zero variance needs no division.
    critical = stdtrit(len(excess) - 1, (1 + CONFIDENCE) / 2)
    return bool(excess.mean() * np.sqrt(len(excess)) > critical * excess.std())
