"""Which iterates of a race are stored: few, but all that a table or a verdict reads a time from."""

import numpy as np
import pandas as pd

from mcbench.config.experiment import shipped_configs
from mcbench.report.figures.defaults import declared_figures, default_figures
from mcbench.report.figures.panels import choose
from mcbench.report.papers.published import papers
from mcbench.report.results.experiment import Results, split_by
from mcbench.report.results.suboptimality import shortfall, with_suboptimality
from mcbench.report.suite.tracks import TRACKS

POINTS = 16  # evenly spaced, and as many again on a log axis
MANY_CURVES = 100  # beyond which each gets half as many
MOST_RANK_CHANGES = 15


def thinned(results: Results) -> pd.DataFrame:
    traces = with_suboptimality(results.traces[results.traces["phase"] == "race"])
    kept = set[int]()
    if is_judged(results):
        kept = matching(results, traces, by_objective=True) | matching(results, traces, by_objective=False)
    curves = drawn(results)
    points = POINTS if (traces.index.isin(curves) & (traces["iteration"] == 0)).sum() <= MANY_CURVES else POINTS // 2
    are_all_timed = is_judged(results) or results.name in TRACKS
    for _, trace in split_by(traces, results.job):
        is_timed = are_all_timed or trace["relative_suboptimality"].notna().any()
        if not is_timed and trace.index[0] not in curves:
            continue  # its end is in the summary
        decades = {_first(trace["relative_suboptimality"] <= 10.0**-power) for power in range(2, 10)}
        places = {0, len(trace) - 1} | decades | {max(at - 1, 0) for at in decades}
        if trace.index[0] in curves:
            places |= _spread(len(trace), points) | _rank_changes(trace["rank"])
        kept |= set(trace.index[sorted(places)])
    return results.traces.loc[sorted(kept)]


def is_judged(results: Results) -> bool:
    """Whether a verdict may read a time from it. None does from our own benchmarks."""
    return shipped_configs()[results.name].parent.name not in ("benchmarks", "suite")


def drawn(results: Results) -> set[int]:
    """The rows of the traces that a figure shows, be it the config's or a paper's."""
    of_papers = [spec for paper in papers().values() for spec in paper.drawn if results.name in spec.configs]
    specs = [*(declared_figures(results) or default_figures(results)), *of_papers]
    return {row for spec in specs if spec.draws_traces for row in choose(results.traces, spec).index}


def matching(results: Results, curves: pd.DataFrame, *, by_objective: bool) -> set[int]:
    """The rows at which each job first gets as far as each of its rivals ends."""
    rows = set[int]()
    for _, rivals in split_by(curves, [*results.swept, "repeat"]):
        levels = shortfall(results, rivals.drop_duplicates("label", keep="last"), by_objective)
        for _, own in split_by(rivals, ["label"]):
            rows |= {own.index[_first(shortfall(results, own, by_objective) <= level)] for level in levels}
    return rows


def _spread(length: int, points: int) -> set[int]:
    return {round(place) - 1 for space in (np.linspace, np.geomspace) for place in space(1, length, points)}


def _rank_changes(ranks: pd.Series) -> set[int]:
    """Both sides of each step."""
    steps = np.flatnonzero(np.diff(ranks))
    return {*steps, *(steps + 1)} if len(steps) <= MOST_RANK_CHANGES else set()


def _first(holds: pd.Series) -> int:
    return int(holds.to_numpy().argmax())
