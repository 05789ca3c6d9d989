"""Solvers in other languages."""

import json
import pickle
import shutil
import sys
import time
import types
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

from mcbench import testing
from mcbench.config.experiment import load_experiment
from mcbench.core.penalties.base import NoPenalty
from mcbench.core.problems.base import MatrixProblem
from mcbench.solvers.programs import program
from mcbench.solvers.programs.process import Process
from mcbench.solving import solve as solving
from tests.problems import noisy_entries, small_problem, solve

ONE_LAMBDA = "--set", "lambdas={fractions: 0.3}", "--set", "repeats=1"


def declared(fault="none", spec=None, **keys):
    """Arguments that put a program first, and a sound solver after it."""
    shutil.copy(Path(__file__).with_name("program_at_fault.py"), "faulty.py")
    spec = {"command": f"'{sys.executable}' -S faulty.py '{fault}' $PPID", "files": "faulty.py"} | (spec or {})
    entry = {"name": "mine", "program": {"options": {"level": 1}} | spec, "stop": {"max_iter": 5}} | keys
    return "--set", f"solvers={json.dumps([entry, 'certified-als'])}", *ONE_LAMBDA


def solver_of(config, *overrides):
    return load_experiment(Path(config), overrides).points[0].config.solvers[0].solver


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_nothing_is_left():
    folder, *pids = Path("left").read_text().split()
    for _ in range(200):
        if all(map(is_gone, map(int, pids))) and not Path(folder).exists():
            return
        time.sleep(0.05)
    raise AssertionError("a process or its folder is left")


@pytest.mark.parametrize(("language", "tool"), [("octave", "octave"), ("r", "Rscript"), ("c", "cc")])
def test_each_template_races_and_minimises_what_it_says(project, needs, language, tool):
    needs(tool)
    project.invoke("new-solver", "solve", "--language", language)
    small = "dataset.size=30", "dataset.fraction=0.7", "repeats=1", "solvers.solve.ranks=[1,5]"
    done = project.invoke("run", "solve.yaml", "--solver", "solve", *(f"--set={each}" for each in small))
    assert "solve race: converged, rank 5" in done.stderr
    # With a power of 0, its ridge is the nuclear norm, whose optimum the harness can certify.
    problem = small_problem(0)
    mine = solver_of("solve.yaml", "solvers.solve.power=0", f"solvers.solve.ridge={problem.lam}")
    outcome = solve(mine, problem.at(problem.lam, 4), rel_change=1e-12)
    assert problem.duality_gap(outcome.model) < 1e-4, outcome.message
    testing.check_iterates(mine, "matrix")


@pytest.mark.parametrize(
    ("fault", "keys", "status", "message"),
    [
        ("crash", {}, "failed", "ended (Segmentation fault) before it answered 'i'"),
        ("exit", {}, "failed", "ended (exit code 0)"),
        ("hang", {"max_silence": 1}, "failed", "did not answer 'i' within its max_silence of 1 s"),
        ("hang", {"stop": {"max_seconds": 0.5}}, "timeout", "far past max_seconds"),
        ("babble", {}, "failed", "answered 'what' to 'i', and must answer 'k' or 'e'"),
        ("short", {}, "failed", "wrote 1 numbers to factor2, which must hold 15 x 1 doubles"),
        ("big", {}, "failed", "wrote 1 numbers to dense, and the data has 300 cells"),
        ("nothing", {}, "failed", "wrote neither factor1 nor dense"),
        ("budget", {}, "failed", "one whole number above 2"),
    ],
)
def test_a_fault_fails_its_job_alone_with_the_last_words(project, monkeypatch, fault, keys, status, message):
    monkeypatch.setattr(solving, "GRACE_SECONDS", 1)
    project.run(*declared(fault, **keys))
    mine, sound = project.summary().itertuples()
    assert (mine.status, mine.iterations, sound.status) == (status, 2, "converged")
    assert message in mine.message
    assert "Its last words: my last words" in mine.message
    assert_nothing_is_left()


@pytest.mark.parametrize(("fault", "status"), [("none", "max_iter"), ("nan", "diverged"), ("kill the job", "failed")])
def test_nothing_outlives_a_job(project, fault, status):
    project.run(*declared(fault))
    assert list(project.summary().status) == [status, "converged"]
    assert_nothing_is_left()


def test_a_command_that_is_not_there_is_named(project):
    assert project.run(*declared(spec={"command": "no-such-program"})).exit_code == 1
    assert "no-such-program" in project.summary().message[0]


def test_one_process_serves_a_job_whose_options_are_tuned(project):
    project.run(*declared("dense", tune={"level": [1, 3, 30]}))
    mine = project.summary().query("solver == 'mine'")
    assert list(mine.settings) == ["level=1", "level=3", "level=30", "level=3"]
    assert Path("starts").read_text().split() == ["started"] * 2  # the path and the race


def test_only_the_iterations_are_on_the_clock(project, monkeypatch):
    now, ask = [0], Process.ask

    def slowly(process, order, *arguments):
        now[0] += 1 if order == "i" else 100
        return ask(process, order, *arguments)

    monkeypatch.setattr(Process, "ask", slowly)
    monkeypatch.setattr(program, "time", types.SimpleNamespace(perf_counter=lambda: now[0]))
    mine = pickle.loads(pickle.dumps(solver_of("tiny.yaml", declared()[1])))
    outcome = solve(mine, MatrixProblem(noisy_entries(0), penalty=NoPenalty()), max_iter=2)
    assert [row["seconds"] for row in outcome.trace] == [0, 1, 2]
    np.testing.assert_allclose(outcome.model.dense(), 0.75)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"files": ["src/*.m"]}, "solvers.0.program.files: results are said to depend on"),
        ({"options": {"ranks": 1}}, "program.options.ranks: mcbench uses this name"),
        ({"options": {"../up": 1}}, "only letters, digits and _"),
        ({"options": {"kind": "svd"}}, "program.options.kind"),
        ({"comand": "x"}, "Did you mean 'command'?"),
        ({"command": "echo 'x"}, "program.command: No closing quotation"),
        ({"needs_rank": True}, "mine needs `ranks`"),
    ],
)
def test_a_mistake_in_a_declaration_is_named(project, spec, message):
    done = project.run(*declared(spec=spec))
    assert (done.exit_code, message in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize("edited", ["start", "lib/helper.m"])
def test_a_program_runs_again_when_a_file_of_it_changes(project, edited):
    Path("lib").mkdir()
    Path("lib/helper.m").write_text("")
    Path("start").write_text(f"#!/bin/sh\n'{sys.executable}' -S faulty.py none")
    Path("start").chmod(0o755)
    arguments = declared(spec={"command": "./start >> log", "files": "lib/*.m"})
    assert ["mine race" in project.run(*arguments).stderr for _ in range(2)] == [True, False]
    Path(edited).write_text(Path(edited).read_text() + "\n")
    assert [line.split()[2] for line in project.run(*arguments).stderr.splitlines()] == ["mine"]


METRIC = """
from pathlib import Path
from mcbench.metrics.base import metric

DEPENDS_ON = ["number"]

@metric("number")
def number(compared):
    return float(Path("number").read_text())
"""


def test_any_part_can_name_the_files_that_it_depends_on(project):
    Path("parts.py").write_text(METRIC)
    arguments = "--set", "metrics=[rmse, 'parts.py:number']", "--set", "solvers=certified-als", *ONE_LAMBDA
    assert "there is no such file" in project.run(*arguments).stderr
    for number in 1, 22:
        Path("number").write_text(str(number))
        project.run(*arguments)
        assert pd.read_csv("results/tiny/summary.csv").test_number[0] == number
    Path("parts.py").write_text(METRIC.replace("    return", "    Path('number').write_text('333')\n    return"))
    assert "number changed during the run" in project.run(*arguments).stderr
