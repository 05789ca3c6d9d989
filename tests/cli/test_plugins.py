"""Users' own solvers, loaders and metrics."""

import os
import subprocess
import sys
import types
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from mcbench import plugins, testing
from mcbench.cli import main

PARTS = """
import numpy as np
from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Loader, Source, loader
from mcbench.metrics.base import metric

@loader("products")
class Products(Loader):
    size: int = 9
    def locate(self, folders):
        return Source("a multiplication table")
    def load(self, folders, rng):
        return Dataset(Observed.from_dense(np.outer(range(self.size), range(self.size)).astype(float)))

@metric("cells")
def cells(compared):
    return compared.sum(lambda x, y: np.ones_like(x))
"""
TINY = """
dataset: {loader: synthetic, size: 10, fraction: 0.5}
lambdas: {values: 1}
solvers: [certified-als]
optimum: false
"""
SMALL = ["--set", "dataset.size=40", "--set", "repeats=1", "--set", "lambdas={fractions: 0.3}"]


def invoke(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch, loaded_kernels):
    monkeypatch.chdir(tmp_path)


def test_a_new_solver_races_and_runs_again_when_it_is_edited(monkeypatch, tmp_path):
    assert "Next: mcbench run long-step.yaml" in invoke("new-solver", "long-step").stdout
    assert "exists already" in invoke("new-solver", "long-step").stderr
    testing.check_solver(plugins.find("long_step.py:LongStep")())
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    assert "long-step race: converged" in invoke("run", "../long-step.yaml", *SMALL).stderr
    assert invoke("run", "../long-step.yaml", *SMALL).stderr == ""
    file = tmp_path / "long_step.py"
    file.write_text(file.read_text().replace("x = start", "x = start; step = 1.0"))
    assert [line.split()[2] for line in invoke("run", "../long-step.yaml", *SMALL).stderr.splitlines()] == ["long-step"]


def test_loaders_and_metrics_plug_in_by_file():
    Path("parts.py").write_text(PARTS)
    Path("c.yaml").write_text(
        "dataset: {loader: 'parts.py:Products', size: 10}\nmetrics: [rmse, 'parts.py:cells']\n"
        "lambdas: {values: 1}\nsolvers: [certified-als]"
    )
    for factor in 1, 2:
        Path("parts.py").write_text(PARTS.replace("np.ones_like", f"{factor} * np.ones_like"))
        invoke("run", "c.yaml")
        assert pd.read_csv("results/c/summary.csv").train_cells[0] == 90 * factor


def test_two_configs_keep_their_own_metrics_of_one_name_whatever_their_types():
    for name, score in {"a": "np.float32(1)", "b": "np.int64(2)"}.items():
        Path(f"{name}.py").write_text(PARTS.replace("compared.sum(lambda x, y: np.ones_like(x))", score))
        Path(f"{name}.yaml").write_text(TINY + f"metrics: [rmse, '{name}.py:cells']")
    invoke("run", "a.yaml", "b.yaml")
    assert [pd.read_csv(f"results/{name}/summary.csv").train_cells[0] for name in "ab"] == [1, 2]


def test_an_edited_postprocess_runs_again():
    Path("c.yaml").write_text(TINY + "postprocess: own.py:last")
    text = "from mcbench.core.postprocess.base import POSTPROCESSES\n"
    text += "@POSTPROCESSES.register('last')\ndef last(problem, model): return "
    for returned, is_same in ("model", True), ("problem.zero()", False):
        Path("own.py").write_text(text + returned)
        invoke("run", "c.yaml")
        row = pd.read_csv("results/c/summary.csv").iloc[0]
        assert (row.train_rmse == row.train_rmse_solved) == is_same


def test_a_part_that_is_defined_again_in_a_notebook_runs_again(monkeypatch):
    monkeypatch.setitem(sys.modules, "notebook", notebook := types.ModuleType("notebook"))
    Path("c.yaml").write_text(TINY + "metrics: [rmse, cells]")
    for factor in 1, 2:
        exec(PARTS.replace("np.ones_like", f"{factor} * np.ones_like"), vars(notebook))
        invoke("run", "c.yaml")
        assert pd.read_csv("results/c/summary.csv").train_cells[0] == 50 * factor


def test_an_error_in_a_solver_is_given_with_its_line():
    invoke("new-solver", "mine")
    Path("mine.py").write_text(Path("mine.py").read_text().replace("x = start", "x = strat"))
    assert "mine.py, line 17: NameError" in invoke("run", "mine.yaml", "--solver", "mine", *SMALL).stderr


def test_an_installed_package_plugs_in_by_entry_point(tmp_path):
    Path("own_parts.py").write_text(PARTS)
    (info := Path("own-1.dist-info")).mkdir()
    (info / "METADATA").write_text("Name: own\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[mcbench.plugins]\nown = own_parts\n")
    path = os.pathsep.join([str(tmp_path), *sys.path])
    listed = subprocess.check_output([sys.executable, "-m", "mcbench", "list"], env=os.environ | {"PYTHONPATH": path})
    assert b"loader: products" in listed
    assert b"\ncells " in listed


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("class Mine", "class Other", "defines no 'Mine'"),
        ("@solver(", "(lambda *a, **k: None)(", "lacks the decorator @solver"),
        ('"mine"', '"ais-impute"', "has a solver called 'ais-impute' already"),
        ("from functools", "from nowhere", "mine.py, line 1: ModuleNotFoundError"),
        ("while True:", "while True", "SyntaxError"),
    ],
)
def test_a_fault_in_the_file_is_named_with_the_config_line(old, new, message):
    invoke("new-solver", "mine")
    Path("mine.py").write_text(Path("mine.py").read_text().replace(old, new))
    done = invoke("run", "mine.yaml")
    assert (done.exit_code, message in done.stderr, "mine.yaml:4" in done.stderr) == (2, True, True), done.stderr


@pytest.mark.parametrize("name", ["../up", "1st", 'a"b', "svt"])
def test_a_bad_name_writes_nothing(name):
    assert invoke("new-solver", name).exit_code == 2
    assert not list(Path().iterdir())
