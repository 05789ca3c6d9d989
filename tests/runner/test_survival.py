"""Runs that meet crashes, hangs, damage, a full disk and each other."""

import errno
import faulthandler
import gc
import json
import multiprocessing
import re
import shutil
import subprocess
import sys
import threading
import time
import weakref
from pathlib import Path

import psutil
import pytest

from mcbench import progress
from mcbench.datasets.loaders.synthetic import Synthetic
from mcbench.datasets.sources.folders import find_folders
from mcbench.runner import run, store
from mcbench.runner.execution import child
from mcbench.runner.execution.machine import Budget
from mcbench.runner.job import checkpoint
from mcbench.runner.job.judge import Sample, forget_data, judge_of
from mcbench.solving import solve


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(solve, "GRACE_SECONDS", 0.2)
    monkeypatch.setattr(checkpoint, "LEAST_SECONDS", 0)
    monkeypatch.setattr(store, "LOCK_SECONDS", 0.1)
    faulthandler.disable()  # or a crash that is meant would print its stack


def test_local_processes_give_the_serial_summary_and_say_that_they_shared_the_machine(project):
    assert "Warning" not in project.run(out="serial").stderr
    assert "2 jobs that shared a machine" in project.run("--jobs", "2").stderr
    project.assert_same("results", "serial")
    assert "2 jobs that shared a machine" in project.invoke("table", "results").stderr
    assert set(project.summary("serial").jobs) == {1}


def test_races_can_run_alone_beside_parallel_paths(project):
    assert "Warning" not in project.run("--jobs", "2", "--races-alone").stderr
    assert project.summary().groupby("phase").jobs.max().to_dict() == {"path": 2, "race": 1}


@pytest.mark.parametrize(
    ("fault", "status", "message"),
    [
        ("hang", "timeout", "far past max_seconds"),
        ("crash", "failed", "Segmentation fault"),
        ("exit", "failed", "exit code 3"),
        ("hog", "failed", "GB of memory"),
    ],
)
def test_limits_hold_whatever_a_solver_does(project, fault, status, message):
    limit = psutil.Process().memory_info().rss / 1e9 + 0.4
    limits = ["--memory", str(limit)] if fault == "hog" else ["--set", "stop.max_seconds=0.3"] * (fault == "hang")
    done = project.run(*project.faulty(f"fault: {fault}"), "--set", "lambdas={fractions: 0.3}", *limits)
    assert done.exit_code == (status == "failed")
    faulty, sound = project.summary().itertuples()
    assert (faulty.status, faulty.iterations, sound.status) == (status, 2, "converged")
    assert message in faulty.message
    assert fault != "hang" or faulty.seconds > 0.3
    assert list(project.traces().query("solver == 'faulty'").iteration) == [0, 1, 2]
    assert not multiprocessing.active_children()


def test_a_failed_path_runs_again_from_its_last_finished_lambda(project):
    arguments = project.faulty("fault: crash, below: 0.3, once: happened, log: log")
    assert project.run(*arguments).exit_code == 1
    assert list(project.summary().query("solver == 'faulty' and phase == 'path'").status)[1:] == ["converged", "failed"]
    assert "1 failed, 0 left" in project.invoke("status", "results").stdout
    Path("log").unlink()
    assert project.run(*arguments).exit_code == 0
    assert Path("log").read_text().split()[:2] == ["0.2", "0.1"]
    project.run(*arguments, out="undisturbed")
    project.assert_same("results", "undisturbed")
    assert not list(Path("cache/paths").iterdir())


def test_damaged_files_are_made_again(project):
    project.run()
    shutil.copytree("results", "undisturbed")
    job, *_ = (path for path in Path("results/tiny/jobs").iterdir() if "converged" in path.read_text())
    job.write_text(job.read_text().replace("converged", "max_iter"))
    for path in *list(Path("results/tiny/traces").iterdir())[::3], *Path("results/tiny").glob("*.*"):
        path.write_bytes(path.read_bytes()[:150])
    project.run()
    project.assert_same("results", "undisturbed")


def test_a_full_disk_leaves_the_finished_jobs_whole(project, monkeypatch):
    write, room = Path.write_text, [60_000]

    def write_while_there_is_room(path, text, **options):
        room[0] -= len(text)
        if room[0] >= 0:
            return write(path, text, **options)
        write(path, text[: len(text) // 2], **options)
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as full:
        full.setattr(Path, "write_text", write_while_there_is_room)
        done = project.run()
    assert (done.exit_code, "the disk is full" in done.stderr) == (2, True)
    kept = {path: path.read_bytes() for path in Path("results/tiny/jobs").iterdir()}
    project.run()
    assert kept
    assert all(path.read_bytes() == content for path, content in kept.items())
    project.run(out="undisturbed")
    project.assert_same("results", "undisturbed")


def test_a_run_that_ends_halfway_never_leaves_old_rows_under_a_new_manifest(project, monkeypatch):
    def no_room(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    project.run("--set", "repeats=1")
    monkeypatch.setattr(store.Store, "_publish_trace", no_room)
    assert project.run("--set", "repeats=1", "--set", "seed=1").exit_code == 2
    assert json.loads(Path("results/tiny/manifest.json").read_text())["config"]["seed"] == 1
    assert "summary.csv" in project.invoke("table", "results").stderr


def test_force_starts_an_interrupted_path_over(project):
    arguments = project.faulty("fault: exit, below: 0.3, once: happened, log: log")
    project.run(*arguments)
    Path("log").unlink()
    project.run(*arguments, "--force")
    assert Path("log").read_text().split()[0] == "0.6"


@pytest.mark.skipif(sys.platform != "linux", reason="only there is a job's process forked")
def test_a_process_whose_parent_died_as_it_started_does_not_wait_for_jobs():
    context = multiprocessing.get_context("fork")
    _held_open, pipe = context.Pipe()
    process = context.Process(target=child.serve, args=(pipe, None, -1), daemon=True)
    process.start()
    process.join(30)
    assert process.exitcode == 0


def test_data_that_changes_under_a_run_is_not_stored(project):
    done = project.run(*project.faulty("fault: edit data, once: happened"))
    assert (done.exit_code, "changed during the run" in done.stderr) == (2, True)
    assert not Path("results").exists()


def test_a_run_under_way_can_be_watched_and_keeps_a_second_out(project):
    solvers = "solvers=[certified-als, {name: 'faults.py:Faulty', fault: wait}]"
    command = [sys.executable, "-m", "mcbench", "run", "tiny.yaml", "--set", solvers, "--set", "repeats=1"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as first:
        try:
            while "running  repeat 0 faulty path" not in (status := project.invoke("status", "results").stdout):
                assert first.poll() is None
                time.sleep(0.1)
            assert "3 done, 1 running, 0 failed, 1 left; " in status
            file = Path("results/tiny/status.json")
            assert 0 < json.loads(file.read_text())["to_go"] < 600
            for to_go, words in (7200, "about 1:59:"), (0, "taking longer than the finished jobs did"):
                file.write_text(json.dumps(json.loads(file.read_text()) | {"to_go": to_go, "time": time.time() - 9}))
                assert words in project.invoke("status", "results").stdout
            assert "another run is writing" in project.run().stderr
            assert "certified-als" in project.invoke("table", "results").stdout
            assert project.invoke("plot", "results", "--format", "svg").exit_code == 0
            workers = psutil.Process(first.pid).children()
        finally:
            first.kill()
    psutil.wait_procs(workers, 5)
    assert all(not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE for worker in workers)
    assert "stopped. 3 done, 0 running, 0 failed, 2 left" in project.invoke("status", "results/tiny").stdout
    assert json.loads(Path("results/tiny/status.json").read_text())["format"] == store.FORMAT


def test_ctrl_c_in_the_last_job_leaves_the_run_incomplete(project, monkeypatch):
    def interrupt(_, entry, row):
        if entry.identity["solver"] == "faulty":
            interrupted.set()

    def wait_or_interrupt(*arguments):
        if interrupted.is_set():
            raise KeyboardInterrupt
        return wait(*arguments)

    interrupted, wait = threading.Event(), run.wait
    monkeypatch.setattr(run.RunProgress, "iterated", interrupt)
    monkeypatch.setattr(run, "wait", wait_or_interrupt)
    solvers = "solvers=[certified-als, {name: 'faults.py:Faulty', fault: wait}]"
    assert project.run("--set", solvers, "--set", "repeats=1", "--set", "lambdas={values: 1}").exit_code == 130
    assert "stopped. 2 done, 0 running, 0 failed, 1 left" in project.invoke("status", "results").stdout
    assert "incomplete: 1 job has not finished" in project.invoke("table", "results").stdout
    assert project.invoke("check", "results", "--update", "--baseline", "b.json").exit_code == 1


def test_a_race_whose_path_failed_is_not_left_to_do(project):
    solvers = "solvers=[{name: 'faults.py:Faulty', fault: exit, ranks: [1, 2]}, {name: lmafit, ranks: 1}]"
    project.run("--set", solvers, "--set", "repeats=1")
    assert "finished. 1 done, 0 running, 1 failed, 0 left" in project.invoke("status", "results").stdout


def test_progress_counts_every_job_from_the_start(project, monkeypatch):
    monkeypatch.setattr(progress, "LOG_SECONDS", 0)
    counts = re.findall(r"tiny: (\d+)/(\d+) after", project.run().stderr)
    jobs = len(list(Path("results/tiny/jobs").iterdir()))
    assert {int(total) for _, total in counts} == {jobs}
    assert int(counts[-1][0]) == jobs


def test_a_repeat_s_data_is_freed_for_the_next():
    loader, folders = Synthetic(size=1000, entries=200_000), find_folders(None, Path())
    gc.disable()
    try:
        first = weakref.ref(judge_of(Sample(loader, None, "none", 0, 0, folders)).train.values)
        assert first() is not None
        judge_of(Sample(loader, None, "none", 0, 1, folders))
        assert first() is None
    finally:
        gc.enable()
        forget_data()


def test_jobs_are_admitted_while_their_memory_fits():
    budget, entered = Budget(10), {size: threading.Event() for size in (4, 7, 99)}

    def hold(size):
        with budget.hold(size):
            entered[size].set()

    with budget.hold(6):
        for size in entered:
            threading.Thread(target=hold, args=(size,), daemon=True).start()
            assert entered[size].wait(0.2 if size > 4 else 5) == (size == 4)
    assert entered[7].wait(5)
    assert entered[99].wait(5)
