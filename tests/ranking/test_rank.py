"""`mcbench rank`, on the suite's own configs with fewer rivals and smaller problems."""

import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner

from mcbench.cli import main
from mcbench.config.experiment import load_experiment, shipped_configs
from mcbench.config.yaml_file import read_yaml
from mcbench.ranking.entrant import entries_of, find_entrant
from mcbench.ranking.track_run import TrackRun
from mcbench.report.suite import tracks
from mcbench.report.suite.tracks import CONVEX, PREDICTION, RECOVERY, TENSORS, TRACKS

SMALL = {"loader": "synthetic", "size": 30, "rank": 2, "snr": 5, "fraction": 0.6, "valid_ratio": 0.2}
KEPT = ("ais-impute", "certified-als", "lmafit", "soft-impute", "oracle")


def invoke(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="module")
def small_suite(tmp_path_factory, loaded_kernels):
    """Its limit is one that no machine meets."""
    home = tmp_path_factory.mktemp("suite")
    for track in CONVEX, PREDICTION:
        config = read_yaml(shipped_configs()[track.name])[0]
        config["solvers"] = [entry for entry in entries_of(shipped_configs()[track.name]) if entry["name"] in KEPT]
        config["cases"] = {"small": {}, "MovieLens-100K": config["cases"]["MovieLens-100K"]}
        config["stop"] |= {"max_seconds": 1e6, "max_iter": 200}
        config |= {"dataset": SMALL, "repeats": 1, "max_path_seconds": 1e6}
        (path := home / f"{track.name}.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
        invoke("run", path, "--set", "case=small", "--threads", 1, "--out", home / "stored")
    return home


@pytest.fixture
def suite(small_suite, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MCBENCH_DATA", str(tmp_path / "no-data"))
    monkeypatch.setenv("MCBENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("mcbench.datasets.sources.download._retrieve", lambda *_: pytest.fail("it downloads"))
    monkeypatch.setattr(tracks, "STORED", shutil.copytree(small_suite / "stored", tmp_path / "stored"))
    configs = shipped_configs() | {path.stem: path for path in small_suite.glob("*.yaml")}
    monkeypatch.setattr("mcbench.ranking.track_run.shipped_configs", lambda: configs)


def ran(track, label="mine"):
    return set(pd.read_csv(f"results/rank-{label}/{track.name}/summary.csv")["solver"])


def test_the_template_gets_its_place_and_an_ordinary_folder(suite):
    invoke("new-solver", "mine")
    done = invoke("rank", "mine.py:Mine")
    assert done.exit_code == 0
    assert re.search(r"The convex optimum: mine takes place \d of 4", done.stdout)
    assert re.search(r"Prediction: mine takes place [234] of 5", done.stdout)  # as the other convex solvers
    for words in "Tensors: left out", "Exact recovery: left out", "`mcbench fetch movielens-100k`", "are divided by":
        assert words in done.stdout
    assert ran(CONVEX) == {"mine", "ais-impute", "certified-als"}

    # It gets the rivals' limit, at this machine's rate.
    factor = float(re.search(r"divided by\s+([\d.]+)", done.stdout)[1])
    entry = json.loads(Path(f"results/rank-mine/{CONVEX.name}/manifest.json").read_text())["config"]["solvers"][-1]
    assert entry["stop"]["max_seconds"] / 1e6 == pytest.approx(factor, abs=0.006, rel=0.006)

    for command in ["table"], ["plot", "--format", "svg"], ["report"], ["check", "--update"], ["check"]:
        assert invoke(command[0], "results/rank-mine", *command[1:]).exit_code == 0
    assert re.search(r"mine takes place \d of 4", Path("results/rank-mine/report.html").read_text(encoding="utf-8"))


def test_other_entries_make_the_rivals_run(suite):
    summary = tracks.STORED / CONVEX.name / "summary.csv"
    pd.read_csv(summary).assign(checksum="other").to_csv(summary, index=False)
    invoke("new-solver", "mine")
    done = invoke("rank", "mine.yaml", "--track", "convex")
    assert ("all rivals run here" in done.stderr, "divided by" in done.stdout) == (True, False)
    assert ran(CONVEX) == {"mine", "ais-impute", "certified-als", "soft-impute"}


def test_a_program_in_another_folder(suite, needs):
    needs("octave")
    invoke("new-solver", "mine", "--language", "octave")
    Path("code").mkdir()
    for name in "mine.m", "mine.yaml":
        shutil.move(name, "code")
    done = invoke("rank", "code/mine.yaml", "--track", "prediction")
    assert re.search(r"Prediction: mine takes place [12] of 5", done.stdout)  # with lmafit, ahead of the convex ones


def test_a_solver_that_fails_comes_last_and_is_told_why(suite):
    invoke("new-solver", "mine")
    Path("mine.py").write_text(Path("mine.py").read_text().replace("x = start", "x = start / nothing"))
    done = invoke("rank", "mine.py:Mine", "--track", "prediction")
    assert (done.exit_code, "takes place 5 of 5" in done.stdout, "NameError" in done.stdout) == (1, True, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["mine.py"], "mine.py:MyMethod"),
        (["mine.py:Mien"], "defines no 'Mien'"),
        (["mine.yaml", "--solver", "mien"], "Did you mean 'mine'"),
        (["lmafit", "--solver", "mine"], "needs a config"),
        (["ease"], "none of these tracks"),
    ],
)
def test_mistakes_are_named_before_any_work(suite, arguments, cause):
    invoke("new-solver", "mine")
    done = invoke("rank", *arguments)
    assert (done.exit_code, cause in done.stderr, Path("results").exists()) == (2, True, False)


@pytest.mark.parametrize("track", TRACKS.values(), ids=lambda track: track.key)
def test_a_tracks_solvers_could_enter_it_and_have_one_limit(track):
    points = load_experiment(shipped_configs()[track.name]).points
    listed = {entry.solver.name for point in points for entry in point.config.solvers}
    rivals = entries_of(shipped_configs()[track.name])
    assert all(find_entrant(name).entry_in(track, rivals) for name in listed)
    assert set(track.anchors) <= listed
    limits = {(entry.stop.max_seconds, entry.max_path_seconds) for point in points for entry in point.config.solvers}
    assert limits == {(2, None if track.arrival else 2)}


@pytest.mark.parametrize(
    ("name", "track"),
    [
        ("mmmf", CONVEX),
        ("lmafit", PREDICTION),
        ("svt", RECOVERY),
        ("gnmr", RECOVERY),
        ("geomcg", TENSORS),
        ("ais-impute", TENSORS),
    ],
)
def test_an_entrant_gets_what_its_twin_in_the_suite_has(name, track, tmp_path):
    entry = TrackRun(track, tmp_path, None, 1).entry_of(find_entrant(name))
    solvers = json.dumps([*entries_of(config := shipped_configs()[track.name]), entry])
    *rivals, own = load_experiment(config, [f"solvers={solvers}"]).points[0].config.solvers
    (twin,) = (rival for rival in rivals if rival.label == name)
    assert own.model_dump() == twin.model_dump() | {"label": f"{name} (yours)"}


def test_an_entry_keeps_its_tuning_where_errors_rank_but_never_its_own_time(tmp_path):
    entry = "name: apg, tune: {decay: [0.5, 0.8]}, stop: {gap: 0.1, max_seconds: 9}, max_path_seconds: 9"
    (config := tmp_path / "c.yaml").write_text(f"dataset: synthetic\nsolvers: [{{{entry}}}]")
    race, tuned = (
        TrackRun(track, tmp_path, None, 1).entry_of(find_entrant(str(config))) for track in (CONVEX, PREDICTION)
    )
    assert (race.get("tune"), race["stop"]) == (None, {})
    assert (tuned["tune"], tuned["stop"], tuned.get("max_path_seconds")) == ({"decay": [0.5, 0.8]}, {"gap": 0.1}, None)
