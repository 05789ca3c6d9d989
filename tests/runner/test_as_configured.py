"""What runs is what the config says."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from mcbench.config.experiment import load_experiment
from mcbench.linalg.threads import available_threads
from mcbench.runner.job import code
from mcbench.runner.run import Run
from mcbench.solvers.base import SOLVERS
from mcbench.solving import contention
from mcbench.testing import check_solver

ONCE = "--set", "repeats=1", "--set", "optimum=false"
GENERATED = "dataset={loader: synthetic, size: 40, rank: 2, noise: 1, entries: 600}"
TENSOR = "dataset={loader: synthetic-cp, size: 12, entries: 600}"


@pytest.mark.parametrize(
    ("data", "ranks", "counts", "words"),
    [
        ([GENERATED], "2", [600, 0, 0], ""),
        ([GENERATED], "[1, 2]", [600, 60, 0], "all of the generator's entries train"),
        ([TENSOR, "solvers.0.name=cp-wopt"], "[1, 2]", [600, 60, 0], "all of the generator's entries train"),
        ([GENERATED, "dataset.entries=1600"], "[1, 2]", [1440, 160, 0], "90% train, 10% validate"),
        ([], "2", [270, 0, 30], "90% train, 10% test"),
        ([], "[1, 2]", [240, 30, 30], "80% train, 10% validate, 10% test"),
    ],
)
def test_only_what_is_needed_is_held_out_and_the_run_says_so(project, data, ranks, counts, words):
    changes = f"solvers=[{{name: lmafit, ranks: {ranks}}}]", "stop={max_iter: 1}", *data
    arguments = *ONCE, *(word for change in changes for word in ("--set", change))
    said = [project.run(*arguments, *dry).stdout for dry in (["--dry-run"], [])]
    said.append(str(json.loads(Path("results/tiny/manifest.json").read_text())["default_splits"]))
    assert all(words in text if words else "no `split`" not in text for text in said)
    assert list(project.summary().filter(like="entries_").fillna(0).iloc[-1]) == counts


def test_a_solve_can_keep_its_best_iterate(project):
    solver = "solvers=[{name: lmafit, ranks: 6, stop: {validation: 4, rel_change: 1e-12}}]"
    project.run(*ONCE, "--set", GENERATED, "--set", solver)
    (row,), trace = project.summary().itertuples(), project.traces().set_index("iteration")
    assert row.best_iteration == trace.valid_rmse[1:].idxmin() == row.iterations - 4
    assert row.test_rmse == trace.test_rmse[row.best_iteration] != trace.test_rmse.iloc[-1]
    assert (row.status, row.seconds) == ("converged", trace.seconds.iloc[-1])
    refused = project.run("--set", solver, "--set", "split={train: 0.9, test: 0.1}")
    assert (refused.exit_code, "stop.validation needs a valid part" in refused.stderr) == (2, True)


def test_a_solver_that_needs_a_rank_and_names_no_penalty_has_none(project):
    assert project.invoke("new-solver", "my-factors", "--fixed-rank").exit_code == 0
    assert project.run(*ONCE, "--set", "solvers=[{name: 'my_factors.py:MyFactors', ranks: [1, 2, 3]}]").exit_code == 0
    rows = project.summary()
    assert (list(rows.phase), set(rows.problem)) == (["path"] * 3 + ["race"], {"square, none, matrix"})
    check_solver(SOLVERS["my_factors.py:MyFactors"]())
    assert project.invoke("run", "my-factors.yaml", "--dry-run").exit_code == 0


def test_a_quick_run_goes_beside_a_full_one(project):
    arguments = *ONCE, "--set", "solvers=[certified-als]"
    project.run(*arguments)
    full = Path("results/tiny/summary.csv").read_bytes()
    assert "mcbench plot results/tiny-quick" in project.run(*arguments, "--quick").stdout
    assert Path("results/tiny/summary.csv").read_bytes() == full
    assert json.loads(Path("results/tiny-quick/manifest.json").read_text())["quick"]


def test_figures_of_an_earlier_config_are_pointed_out(project):
    arguments = *ONCE, "--set", "solvers=[certified-als]"
    project.run(*arguments)
    Path("results/tiny/figures").mkdir()
    Path("results/tiny/figures/path.png").touch()
    assert "an earlier run" not in project.run(*arguments).stderr
    assert "an earlier run" in project.run(*arguments, "--set", "seed=1").stderr


def test_a_postprocess_that_the_structure_does_not_take_is_refused_at_once(project):
    refused = project.run(
        "--set", "solvers=[certified-als]", "--set", "postprocess=unshrink", "--set", "problem.offsets=2"
    )
    assert (refused.exit_code, "which unshrink cannot process" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    ("omp", "numba", "threads"), [("1", "", 1), ("", "3", 3), ("4,2", "6", 4), ("99", "x", 8), ("0", "", 8)]
)
def test_the_environment_sets_the_default_threads(monkeypatch, omp, numba, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", omp)
    monkeypatch.setenv("NUMBA_NUM_THREADS", numba)
    assert available_threads() == threads


@pytest.mark.skipif(not Path("/proc/self/schedstat").exists(), reason="only Linux counts the waiting")
def test_a_core_that_is_shared_shows_in_the_cpu_share(monkeypatch):
    monkeypatch.setattr(contention, "LEAST_NANOSECONDS", 1)
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    rivals = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(2)]
    try:
        watch = contention.Contention()
        sum(range(10**7))
        assert watch.cpu_share() < 0.75
    finally:
        os.sched_setaffinity(0, cores)
        for rival in rivals:
            rival.kill()
            rival.wait()


@pytest.mark.parametrize(
    ("edited", "rerun"),
    [
        ("solvers/matrix/lmafit.py", {"lmafit"}),
        ("solvers/als/side.py", {"certified-als"}),
        ("linalg/cpu/simd.py", {"lmafit", "certified-als", "ais-impute"}),
        ("core/certificate.py", {"lmafit", "certified-als", "ais-impute"}),
        ("core/problems/one_class.py", {"certified-als"}),
        ("core/problems/tubal.py", set()),
        ("core/penalties/nonconvex.py", set()),
        ("linalg/cuda/kernels.cu", set()),
        ("metrics/images.py", set()),
    ],
)
def test_an_edit_changes_the_keys_of_the_jobs_that_use_it(project, monkeypatch, edited, rerun):
    def keys():
        code._read.cache_clear()
        code._digest.cache_clear()
        repeat = Run(load_experiment(Path("tiny.yaml")), Path(), None, 1).repeats[0]
        return {entry.job.solver.name: entry.job.key for entry in repeat.entries(lambda job: None)}

    read = Path.read_bytes
    with monkeypatch.context() as patch:
        patch.setattr(Path, "read_bytes", lambda path: read(path) + b"\n" * path.as_posix().endswith(edited))
        after = keys()
    assert {name for name, key in keys().items() if key != after[name]} == rerun
