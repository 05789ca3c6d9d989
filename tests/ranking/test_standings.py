"""Places, from result folders whose numbers can be worked out by hand."""

import pytest

from mcbench.report.results.experiment import load
from mcbench.report.suite import tracks
from mcbench.report.suite.standings import standings
from mcbench.report.tables.render import cells_of
from tests.report.folders import OPTIMUM, solve, unsolved, write


def folder(at, track, rows, overrides=(), **manifest):
    config = {"metrics": ["rmse"], "stop": {"max_seconds": 2}, "overrides": list(overrides)}
    rows = [{"checksum": "1e5"} | row for row in rows]
    return load(write(at / track.name, rows, name=track.name, swept=["case"], config=config, **manifest))


def races(times, **changes):
    """None stands for a race that the limit stopped."""
    stopped = {"seconds": 2.1, "status": "timeout", "objective": 1.1 * OPTIMUM}
    return [
        solve(solver, case=case, **({"seconds": seconds} if seconds else stopped), **changes)
        for solver, own in times.items()
        for case, seconds in zip("pq", own, strict=False)
    ]


def cells(board):
    return cells_of(board.table(), str, "{}*".format)[1:]


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    monkeypatch.setattr(tracks, "STORED", tmp_path / "stored")
    return tmp_path / "stored"


def test_arrivals_rank_before_times_and_a_late_one_does_not_count(tmp_path):
    times = {"hare": (0.02, None), "tortoise": (0.5, 2), "late": (0.08, 2.5), "x": (None, None), "y": (None, None)}
    assert cells(standings(folder(tmp_path, tracks.CONVEX, races(times)))) == [
        ["tortoise", "1", "100%", "1.0", "0.50", "2.0"],
        ["hare", "2", "50%", "0.20", "0.020", "unsolved [t]"],
        ["late", "3", "50%", "0.40", "0.080", "unsolved [t]"],
        ["x", "4", "0%", "2.0", "unsolved [t]", "unsolved [t]"],
        ["y", "4", "0%", "2.0", "unsolved [t]", "unsolved [t]"],
    ]


def test_errors_rank_by_mean_place_and_time_breaks_ties(tmp_path):
    errors = {"slow": (1, 100), "quick": (1.004, 100.4), "uneven": (0.9, 300), "oracle": (0.5, 50), "narrow": (0.6,)}
    rows = [
        solve(solver, case=case, phase="path", test_rmse=error, seconds=0.1 if solver == "quick" else 0.4)
        for solver, own in errors.items()
        for case, error in zip("pq", own, strict=False)
    ]
    rows += [
        solve("fragile", case="p", phase="path", test_rmse=0.95, seconds=0.5),
        unsolved("fragile", "diverged", case="q"),
    ]
    assert cells(standings(folder(tmp_path, tracks.PREDICTION, rows))) == [
        ["oracle", "–", "–", "–", "0.5000", "50.00"],
        ["quick", "1", "2.0", "0.10", "1.004", "100.4"],
        ["slow", "2", "2.0", "0.40", "1.000", "100.0"],
        ["uneven", "2", "2.0", "0.40", "0.9000", "300.0"],
        ["fragile", "4", "3.0", "1.0", "0.9500", "no result"],
        ["narrow", "–", "–", "–", "0.6000", "–"],
    ]


STORED = {"ais-impute": (0.1, 0.1), "certified-als": (0.01, 0.01), "softimpute-als": (0.2, None), "apg": (0.3, 0.3)}
# On a machine that is four times as slow, but for one anchor. The race that the limit stopped there says nothing.
HERE = {"ais-impute": (0.4, 0.4), "certified-als": (0.09, 0.09), "softimpute-als": (0.6, 1.9), "mine": (0.8, 0.8)}


def test_a_newcomer_is_set_among_the_stored_by_the_anchors_median(tmp_path, stored):
    folder(stored, tracks.CONVEX, races(STORED), stored=True)
    board = standings(folder(tmp_path, tracks.CONVEX, races(HERE), ["solvers=[]"]))
    assert board.scale.ratios == pytest.approx({"ais-impute": 4, "certified-als": 9, "softimpute-als": 3})
    assert [row[:4] for row in cells(board)[:4]] == [
        ["certified-als", "1", "100%", "0.010"],
        ["ais-impute", "2", "100%", "0.10"],
        ["mine*", "3", "100%", "0.20"],
        ["apg", "4", "100%", "0.30"],
    ]
    assert board.place_of("mine").startswith("mine takes place 3 of 5; 2 to 4 if its scaled times are off")


def test_stored_results_count_only_for_the_same_entries_and_settings(tmp_path, stored):
    folder(stored, tracks.CONVEX, races(STORED), stored=True)
    other = standings(folder(tmp_path / "a", tracks.CONVEX, races(HERE, checksum="100000")))
    assert (other.scale, set(other.ranking.index)) == (None, set(HERE))
    assert standings(folder(tmp_path / "b", tracks.CONVEX, races(HERE), ["lambdas.fractions=0.9"])) is None
