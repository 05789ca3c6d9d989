"""`mcbench run`, from the command line to the CSV files."""

import json
import signal
import subprocess
import sys

import pandas as pd
import pytest
from click.testing import CliRunner

from mcbench.cli import main
from mcbench.solvers.base import NUCLEAR_MATRIX, SOLVERS, Solver

CONFIG = """
dataset: {loader: synthetic, size: 40, rank: 2, noise: 0.5, fraction: 0.4, valid_ratio: 0.5}
lambdas: {fractions: [0.6, 0.3, 0.15, 0.05]}
solvers: [ais-impute, {name: soft-impute, label: "=soft"}]
postprocess: unshrink
metrics: [rmse, relative_error]
stop: {gap: 3e-2}
optimum: {gap: 1e-3}
repeats: 2
"""
TIMES = ["seconds", "postprocess_seconds", "peak_memory_mb", "jobs", "cpu_share"]


@pytest.fixture
def run(tmp_path, monkeypatch, loaded_kernels):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tiny.yaml").write_text(CONFIG)
    return lambda *arguments: CliRunner().invoke(main, ["run", "tiny.yaml", *arguments], catch_exceptions=False)


def summary(out="results"):
    return pd.read_csv(f"{out}/tiny/summary.csv")


def traces(folder):
    return pd.concat(pd.read_csv(path) for path in folder.glob("traces/*.csv"))


def test_selects_on_validation_entries_and_races_from_zero(run, tmp_path):
    result = run("--set", "stop.gap=1e-4", "--set", "optimum.gap=1e-9")
    assert result.exit_code == 0
    assert "Next: mcbench plot results/tiny" in result.stdout
    rows, steps = summary(), traces(tmp_path / "results/tiny")
    assert set(rows.solver) == {"ais-impute", "'=soft"}
    assert set(rows.status) == {"converged"}
    for _, repeat in rows.groupby("repeat"):
        path, races = (
            repeat.query("phase == 'path' and solver == 'ais-impute'"),
            repeat.query("phase == 'race'"),
        )
        best = path.loc[path.valid_rmse.idxmin()]
        assert list(path.index[path.selected]) == [best.name]
        assert list(races["lambda"]) == [best["lambda"]] * 2
        assert (races.optimum <= races.objective).all()
        assert (races.objective - races.optimum <= races.gap * races.objective + 1e-8 * races.optimum).all()
    assert (rows.train_rmse < rows.train_rmse_solved).all()
    assert rows.groupby("repeat").lambda_max.first().nunique() == 2
    starts = steps.query("iteration == 0")
    assert (starts.query("phase == 'race'")["rank"] == 0).all()
    assert (starts.query("phase == 'path'")["rank"] > 0).sum() == 12
    assert steps.gap.between(0, 1).all()
    assert set(rows.objective) <= set(steps.objective)


def test_a_rerun_does_only_what_is_missing(run, tmp_path):
    run("--set", "solvers=[ais-impute]")
    first = summary()
    second = run()
    assert "ais-impute" not in second.stderr
    assert "=soft race" in second.stderr
    assert run().stderr == ""
    assert run("--set", "solvers=[{name: ais-impute, label: renamed}]").stderr == ""
    assert list(summary().seconds) == list(first.seconds)
    assert set(traces(tmp_path / "results/tiny").solver) == {"renamed"}
    assert "converged" in run("--set", "seed=1").stderr
    assert "converged" in run("--force").stderr


def test_a_damaged_job_runs_again(run, tmp_path):
    run()
    before = summary()
    for path in list(tmp_path.glob("results/tiny/jobs/*"))[::2]:
        path.write_text(path.read_text()[:100])
    run()
    pd.testing.assert_frame_equal(summary().drop(columns=TIMES), before.drop(columns=TIMES))


def test_a_changed_data_file_gives_new_results(run, tmp_path):
    found = []
    for scale in (1, 10):
        (tmp_path / "t.csv").write_text("".join(f"u{n // 9},i{n % 9},{scale * (n % 7)}\n" for n in range(81)))
        run("--set", "dataset={loader: table, path: t.csv}", "--set", "repeats=1")
        found.append(summary().lambda_max[0])
    assert found[1] == pytest.approx(10 * found[0])


def test_one_solver_can_tune_for_the_others(run):
    run("--set", "tune_with=ais-impute", "--solver", "soft-impute", "--set", "sweep={dataset.rank: [1, 2]}")
    rows = summary()
    assert set(zip(rows.method, rows.phase, strict=True)) == {("ais-impute", "path"), ("soft-impute", "race")}
    assert list(rows.query("phase == 'race'")["dataset.rank"]) == [1, 1, 2, 2]


def test_a_single_lambda_has_only_the_race(run):
    run("--set", "lambdas={values: [3]}")
    assert set(zip(summary().phase, summary()["lambda"], strict=True)) == {("race", 3)}


def test_a_solver_that_raises_leaves_the_others_running(run, monkeypatch):
    class Broken(Solver):
        name, solves = "broken", NUCLEAR_MATRIX

        def iterate(self, problem, start, rng):
            raise RuntimeError("no luck")

    monkeypatch.setitem(SOLVERS.entries, "broken", Broken)
    for _ in range(2):
        result = run("--set", "solvers=[broken, ais-impute]")
        assert result.exit_code == 1
        assert "RuntimeError: no luck" in result.stderr
    assert set(summary().query("solver == 'ais-impute' and phase == 'race'").status) == {"converged"}


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_the_same_command_carries_on_after_an_interruption(run, how):
    command = [sys.executable, "-m", "mcbench", "run", "tiny.yaml", "--set", "repeats=6"]

    def hear_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=hear_interrupts) as process:
        next(line for line in process.stderr if line.startswith("repeat 1"))
        process.send_signal(how)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode != 0
    assert "repeat 0" not in run("--set", "repeats=6").stderr
    run("--set", "repeats=6", "--out", "undisturbed")
    pd.testing.assert_frame_equal(summary().drop(columns=TIMES), summary("undisturbed").drop(columns=TIMES))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--solver", "ais"], "no config lists it"),
        (["--out", "results/reference"], "reference results"),
        (["--set", "problem.loss=logistic"], "needs values of 1 and -1"),
        (["no-such"], "neither a file nor a shipped config"),
    ],
)
def test_bad_usage_exits_with_2_and_writes_nothing(run, tmp_path, arguments, message):
    result = run(*arguments)
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert not (tmp_path / "results").exists()


def test_constant_data_is_refused_with_its_cause(run, tmp_path):
    (tmp_path / "t.csv").write_text("".join(f"u{n // 9},i{n % 9},3\n" for n in range(81)))
    result = run("--set", "dataset={loader: table, path: t.csv}", "--set", "normalize=zscore")
    assert (result.exit_code, "the training values do not vary" in result.stderr) == (2, True)


def test_a_folder_of_a_later_format_is_left_alone(run, tmp_path):
    (tmp_path / "results/tiny").mkdir(parents=True)
    (tmp_path / "results/tiny/manifest.json").write_text(json.dumps({"format": 99}))
    assert "has the format 99" in run().stderr


def test_a_dry_run_writes_nothing(run, tmp_path):
    assert "to do  repeat 1 ais-impute path" in run("--dry-run").stdout
    assert not (tmp_path / "results").exists()


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "mcbench", "--help"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imported
    assert not [name for name in ("numba", "numpy", "pandas", "matplotlib") if name in imported]


def test_list_names_every_kind():
    listed = CliRunner().invoke(main, ["list"]).stdout
    assert all(name in listed for name in ("ais-impute", "synthetic-ratings", "nmae", "quickstart"))


def test_a_path_can_end_at_a_rank(run):
    run("--set", "lambdas.until_rank=2", "--set", "repeats=1", "--solver", "ais-impute")
    *before, last = summary().query("phase == 'path'")["rank"]
    assert max(before, default=0) < 2 <= last
    assert len(before) < 3
