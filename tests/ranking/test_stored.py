"""The suite's stored runs: whole, of today's configs and entries, and in step with their page."""

from pathlib import Path

import pytest
from publishing.leaderboard import leaderboard_page

from mcbench.config.experiment import load_experiment, shipped_configs
from mcbench.datasets.sources.folders import find_folders
from mcbench.report.results.experiment import describe
from mcbench.report.suite.tracks import STORED, TRACKS, outcomes, stored_run
from mcbench.runner.job.judge import Sample, forget_data, judge_of


@pytest.mark.parametrize("name", TRACKS)
def test_every_listed_solver_ran_on_the_entries_that_the_config_gives_today(name):
    rows, folders = outcomes(TRACKS[name], stored_run(STORED / name)), find_folders(None, Path())
    for point in load_experiment(shipped_configs()[name]).points:
        config, own = point.config, rows[rows["problem"] == describe(point.swept)]
        repeats = own["solver"].value_counts()
        assert set(repeats) == {config.repeats}
        assert {entry.label for entry in config.solvers} - set(repeats.index) <= {"oracle"}
        if config.dataset.__module__.rpartition(".")[2].startswith("synthetic"):
            sample = Sample(config.dataset, config.split, config.normalize, config.seed, 0, folders)
            assert set(own["checksum"][own["repeat"] == 0]) == {judge_of(sample).checksum}
    forget_data()


def test_the_leaderboard_is_in_step():
    page = (Path(__file__).parents[2] / "docs" / "leaderboard.md").read_text(encoding="utf-8")
    assert page == leaderboard_page({name: stored_run(STORED / name) for name in TRACKS}), "run scripts/reference.py"
