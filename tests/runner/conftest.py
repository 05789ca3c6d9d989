import shutil
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from mcbench.cli import main

CONFIG = """
dataset: {loader: table, path: t.csv}
lambdas: {fractions: [0.6, 0.4, 0.2, 0.1]}
solvers: [ais-impute, certified-als, {name: lmafit, ranks: [1, 2], stop: {max_iter: 20}}]
stop: {gap: 1e-3, rel_change: 1e-5}
optimum: {gap: 1e-5}
repeats: 3
"""
UNSTEADY = ["seconds", "peak_memory_mb", "host", "jobs", "cpu_share"]


class Project:
    """A folder with a config, its data and a plugin."""

    def invoke(self, *arguments):
        return CliRunner().invoke(main, arguments, catch_exceptions=False)

    def run(self, *arguments, out="results"):
        return self.invoke("run", "tiny.yaml", "--threads", "1", "--out", out, *arguments)

    def summary(self, out="results"):
        return pd.read_csv(f"{out}/tiny/summary.csv")

    def traces(self, out="results"):
        return pd.concat(pd.read_csv(path) for path in sorted(Path(out).glob("tiny/traces/*.csv")))

    def assert_same(self, first, second):
        for read in self.summary, self.traces:
            frames = (read(out).drop(columns=UNSTEADY, errors="ignore") for out in (first, second))
            pd.testing.assert_frame_equal(*frames, check_exact=True)

    def faulty(self, options):
        """Arguments that put the faulty solver first, and a sound one after it."""
        solvers = f"solvers=[{{name: 'faults.py:Faulty', {options}}}, certified-als]"
        return "--set", solvers, "--set", "repeats=1"


@pytest.fixture
def project(tmp_path, monkeypatch, loaded_kernels):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MCBENCH_CACHE", str(tmp_path / "cache"))
    Path("tiny.yaml").write_text(CONFIG)
    Path("t.csv").write_text("".join(f"u{n // 15},i{n % 15},{n // 15 % 4 * (n % 5) + n % 7 / 9}\n" for n in range(300)))
    shutil.copy(Path(__file__).with_name("solvers_at_fault.py"), "faults.py")
    return Project()
