import gc
import json
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

from mcbench.config.experiment import load_experiment
from mcbench.linalg.device import find_gpu
from mcbench.runner.execution import executors
from mcbench.runner.job import rehearsal, walk
from mcbench.runner.run import Run
from mcbench.solving import solve

ONCE = "--set", "repeats=1", "--set", "lambdas={fractions: [0.6, 0.3]}"
PLUGIN = """
import numpy as np
from mcbench.metrics.base import metric

@metric("own")
def own(compared):
    return compared.sum(lambda x, y: np.abs(np.asarray(x) - y))
"""
ON_A_GPU = """
import os, time
from mcbench.solvers.base import NUCLEAR_MATRIX, Solver, solver

@solver("mine", solves=NUCLEAR_MATRIX, devices=("cpu", "cuda"))
class Mine(Solver):
    def iterate(self, problem, start, rng):
        {}
        yield start
"""


@pytest.fixture
def gpu_project(project, cuda, pytestconfig, monkeypatch):
    if not pytestconfig.getoption("--gpu"):
        # The stand-in survives a fork, which saves loading the kernels again.
        monkeypatch.setattr(executors, "has_started_cuda", lambda: False)
    return project


@pytest.mark.cuda
def test_a_run_on_the_gpu_gives_the_cpus_results(gpu_project):
    project = gpu_project
    Path("own.py").write_text(PLUGIN)
    for metrics in "[rmse, mae, ndcg@5]", "[rmse, 'own.py:own']":
        settings = *ONCE, "--set", f"metrics={metrics}", "--set", "postprocess=unshrink", "--set", "stop={gap: 1e-8}"
        assert project.run(*settings, out="cpu").exit_code == 0
        assert project.run(*settings, "--device", "cuda", "--jobs", "2").exit_code == 0
        here, there = project.summary("cpu"), project.summary()
        assert set(there.device) == {"cuda"} and set(here.device) == {"cpu"}
        measures = ["objective", *(name for name in here if name.startswith("test_"))]
        np.testing.assert_allclose(there[measures], here[measures], rtol=1e-3)
        assert set(there.jobs) == {1}
    manifest = json.loads(Path("results/tiny/manifest.json").read_text())
    assert (manifest["device"], manifest["environment"]["gpu"]) == ("cuda", find_gpu()[0])
    assert not {path.name for path in Path("cpu/tiny/jobs").iterdir()} & {
        path.name for path in Path("results/tiny/jobs").iterdir()
    }


@pytest.mark.cuda
@pytest.mark.parametrize(
    ("structure", "solvers", "more"),
    [
        ("latent", "certified-als, ais-impute, admm-latent, ffw", "postprocess=unshrink"),
        ("overlapped", "tcnr, gdpan, pa-apg, admm-overlap, falrtc", "postprocess=clip"),
        (
            "latent",
            "tsvd-admm, {name: tmac, ranks: [2]}, {name: tmac-tt, ranks: [2]}, {name: geomcg, ranks: [2]}",
            "dataset.test_ratio=0.5",
        ),
    ],
)
def test_a_tensor_is_judged_alike(project, cuda, structure, solvers, more):
    changes = [
        "dataset={loader: synthetic-cp, size: 10, depth: 4, rank: 2, fraction: 0.5, valid_ratio: 0.2}",
        *("split={train: 1}", "metrics=[relative_error]", "lambdas={fractions: [0.2]}", "optimum=false"),
        *(f"problem={{structure: {structure}}}", f"solvers=[{solvers}]", "stop={max_iter: 15}", more),
    ]
    settings = [word for change in changes for word in ("--set", change)]
    for device in "cpu", "cuda":
        done = project.run(*ONCE, *settings, "--device", device, out=device)
        assert done.exit_code == 0, done.output
    here, there = project.summary("cpu"), project.summary("cuda")
    assert set(there[there.status == "skipped"].message) <= {"geomcg does not run on cuda"}
    errors = (each[each.solver != "geomcg"]["test_relative_error"] for each in (there, here))
    np.testing.assert_allclose(*errors, rtol=1e-3)


@pytest.mark.cuda
def test_a_known_truth_is_judged_alike(project, cuda):
    settings = (
        *ONCE,
        "--set",
        "dataset={loader: synthetic, size: 20, rank: 2, fraction: 0.6}",
        "--set",
        "solvers=[certified-als]",
    )
    settings += "--set", "metrics=[rmse, mae, total_relative_error, denoised_relative_mse]", "--set", "race=false"
    for device in "cpu", "cuda":
        assert project.run(*settings, "--device", device, out=device).exit_code == 0
    measures = ["test_rmse", "test_mae", "total_relative_error", "denoised_relative_mse"]
    np.testing.assert_allclose(project.summary("cuda")[measures], project.summary("cpu")[measures], rtol=1e-3)


@pytest.mark.cuda
@pytest.mark.parametrize(("solvers", "taken"), [("[certified-als]", "cuda"), ("[certified-als, ssgd]", "cpu")])
def test_auto_takes_the_gpu_only_if_all_can(gpu_project, solvers, taken):
    gpu_project.run(*ONCE, "--set", f"solvers={solvers}", "--device", "auto")
    assert set(gpu_project.summary().device) == {taken}


@pytest.mark.cuda
def test_running_out_of_device_memory_fails_that_job_alone(gpu_project, monkeypatch, pytestconfig):
    if pytestconfig.getoption("--gpu"):
        pytest.skip("only the stand-in can be made small")
    monkeypatch.setenv("STAND_IN_BYTES", "3000")
    cases = "cases={large: {dataset.size: 40}, small: {dataset.size: 6}}"
    settings = "--set", "dataset={loader: synthetic, rank: 1, fraction: 0.9}", "--set", cases, "--set", "race=false"
    assert gpu_project.run(*ONCE, *settings, "--set", "solvers=[soft-impute]", "--device", "cuda").exit_code == 1
    rows = gpu_project.summary().groupby("case").last()
    assert list(rows.status) == ["failed", "converged"]
    assert "Out of memory allocating" in rows.message["large"]


def test_cuda_without_a_gpu_says_what_to_install(project, monkeypatch, tmp_path):
    (tmp_path / "cupy.py").write_text("raise ModuleNotFoundError(\"No module named 'cupy'\")")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    find_gpu.cache_clear()
    done = project.run("--device", "cuda")
    assert done.exit_code == 2 and "No module named 'cupy'" in done.stderr and "pip install '.[cuda]'" in done.stderr
    assert not Path("results").exists()
    assert project.run(*ONCE, "--set", "solvers=[certified-als]", "--device", "auto").exit_code == 0
    find_gpu.cache_clear()


@pytest.mark.cuda
def test_the_rehearsal_has_the_jobs_time_limit(gpu_project, monkeypatch):
    monkeypatch.setattr(rehearsal, "COMPILING_SECONDS", 0.0)
    monkeypatch.setattr(solve, "GRACE_SECONDS", 0.1)
    Path("stuck.py").write_text(ON_A_GPU.format("time.sleep(600)"))
    settings = "--set", "solvers=[stuck.py:Mine]", "--set", "stop={max_seconds: 0.1}", "--set", "race=false"
    gpu_project.run(*ONCE, *settings, "--device", "cuda")
    assert list(gpu_project.summary().status) == ["timeout"]


@pytest.mark.cuda
def test_a_job_that_failed_on_the_gpu_leaves_no_process_to_the_next(gpu_project):
    Path("broken.py").write_text(ON_A_GPU.format("raise RuntimeError(os.getpid())"))
    settings = "--set", "solvers=[broken.py:Mine]", "--set", "race=false", "--set", "repeats=2"
    gpu_project.run(*ONCE, *settings, "--device", "cuda")
    assert gpu_project.summary().message.nunique() == 2


@pytest.mark.cuda
@pytest.mark.parametrize("name", ["certified-als", "ais-impute"])
def test_no_kernel_of_cupy_is_first_used_on_the_clock(project, cuda, name, monkeypatch, pytestconfig):
    if pytestconfig.getoption("--gpu"):
        pytest.skip("only the stand-in can be listened to")
    import cupy

    used, call, rehearsed = set(), cupy._call, set()

    def listening(function, arguments, *rest, **options):
        arrays = [getattr(function, "__self__", None), *arguments]
        if not rehearsed or not gc.isenabled():  # the clock turns the collector off
            used.add((function.__name__, *(str(each.dtype) for each in arrays if hasattr(each, "dtype"))))
        return call(function, arguments, *rest, **options)

    monkeypatch.setattr(cupy, "_call", listening)
    monkeypatch.setattr(rehearsal, "ENTRIES", 150)
    monkeypatch.setattr(walk, "rehearse", lambda *given: (rehearsal.rehearse(*given), rehearsed.update(used)))
    changes = [f"solvers=[{name}]", "lambdas={fractions: 0.1}", "stop={gap: 1e-9}", "optimum=false", "device=cuda"]
    (entry,) = Run(load_experiment(Path("tiny.yaml"), changes), Path(), None, 1).repeats[0].entries(lambda job: None)
    assert walk.execute(entry.job, Mock()).statuses == {"converged"}
    assert rehearsed and used == rehearsed
