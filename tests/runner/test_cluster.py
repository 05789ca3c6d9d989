"""A real `dask scheduler` with two `dask worker` processes on loopback, which know nothing of the caller's folder."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import Client

from mcbench.runner import environment
from scripts.benchmarks.loopback_cluster import loopback_cluster


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with loopback_cluster(tmp_path_factory.mktemp("cluster"), workers=2) as address:
        yield address


def test_gives_the_serial_summary_even_when_a_worker_is_killed(project, address):
    faulty = f"{{name: 'faults.py:Faulty', fault: kill worker, once: {Path('happened').absolute()}}}"
    arguments = "--set", f"solvers.1={faulty}"
    assert project.run(*arguments, "--scheduler", address).exit_code == 0
    assert Path("happened").exists()
    project.run(*arguments, out="serial")
    project.assert_same("results", "serial")
    with Client(address) as client:
        tasks = client.run_on_scheduler(lambda dask_scheduler: {log[0] for log in dask_scheduler.transition_log})
    assert sum(key.startswith("bytes") for key in tasks) == 1  # one data set for the three repeats


def test_a_program_runs_on_a_worker(project, address, needs):
    needs("cc")
    project.invoke("new-solver", "mine", "--language", "c")
    small = "--set", "dataset.size=30", "--set", "dataset.fraction=0.7", "--set", "repeats=1", "--solver", "mine"
    assert "mine race: converged" in project.invoke("run", "mine.yaml", *small, "--scheduler", address).stderr


def test_a_worker_with_another_version_is_refused(project, address):
    def pretend(version):
        import mcbench
        from mcbench.runner.environment import release

        mcbench.__version__ = version
        release.cache_clear()

    with Client(address) as client:
        client.run(pretend, "0.0.1")
        done = project.run("--scheduler", address)
        client.run(pretend, environment.mcbench.__version__)
    assert (done.exit_code, "has mcbench 0.0.1" in done.stderr) == (2, True)
    assert not Path("results").exists()


def test_a_worker_that_retires_hands_its_job_on(project, address):
    def retire_the_busy_worker():
        for _ in range(1200):
            if Path("happened").exists():
                break
            time.sleep(0.05)
        return client.retire_workers([worker for worker, tasks in client.processing().items() if tasks])

    faulty = f"solvers=[{{name: 'faults.py:Faulty', fault: sleep, once: {Path('happened').absolute()}}}]"
    with Client(address) as client, ThreadPoolExecutor(1) as beside:
        client.wait_for_workers(2, timeout=120)
        retired = beside.submit(retire_the_busy_worker)
        done = project.run("--set", faulty, "--set", "repeats=1", "--set", "race=false", "--scheduler", address)
        assert len(retired.result()) == 1
    assert (done.exit_code, set(project.summary().status)) == (0, {"converged"})


@pytest.mark.cuda
def test_the_workers_gpu_is_found_and_used(project, cuda, tmp_path):
    settings = "--set", "solvers=[soft-impute]", "--set", "repeats=1", "--set", "race=false", "--device", "auto"
    with loopback_cluster(tmp_path, workers=1) as address:
        assert project.run(*settings, "--scheduler", address).exit_code == 0
    assert set(zip(project.summary().device, project.summary().status, strict=True)) == {("cuda", "converged")}


def test_a_worker_loads_no_numerical_code_of_its_own():
    code = "import sys, mcbench.runner.execution.worker; print(sorted({'numba', 'scipy', 'pandas'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
