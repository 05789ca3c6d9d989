"""What the release 84814c6 wrote keeps working.

All in made/ but its inputs was written by that release, from generated data and under the host name `example`:
`folder` by running released.yaml, the models by `complete --save`, and `*-predicted.csv` by the commands below.
Never write these again with a later version.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from mcbench.cli import main

MADE = Path(__file__).with_name("made")


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(MADE, tmp_path / "made"))


def run(command):
    result = CliRunner().invoke(main, command.split(), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize(("kind", "options"), [("wide", ""), ("long", "--fold-in new-rows.csv"), ("tensor", "")])
def test_a_model_predicts_the_same(kind, options):
    run(f"predict {kind}.model {kind}.csv -o out.csv {options}")
    pd.testing.assert_frame_equal(pd.read_csv("out.csv"), pd.read_csv(f"{kind}-predicted.csv"), rtol=1e-5)


def test_a_result_folder_opens():
    Path("table.csv").write_text(run("table folder --format csv"))
    races = pd.read_csv("folder/summary.csv").query("phase == 'race'")
    table = pd.read_csv("table.csv")
    assert list(table["solver"]) == list(races["solver"])
    assert list(table["test_rmse_mean"]) == pytest.approx(list(races["test_rmse"]))
    assert "finished" in run("status folder")
    run("report folder --out page.html")
    assert ">=baseline<" in Path("page.html").read_text(encoding="utf-8")


def test_a_plugin_runs_into_the_folder_and_gives_the_same():
    """In a process of its own, since the plugin's names stay registered."""
    shutil.copytree("folder", "results/released")
    program = "import mcbench, parts; parts.check()", "import mcbench; mcbench.run('released.yaml', threads=1)"
    root = str(MADE.parents[2])
    for code in program:
        subprocess.run([sys.executable, "-c", f"import sys; sys.path.insert(0, {root!r}); {code}"], check=True)
    before, after = (pd.read_csv(f"{folder}/summary.csv") for folder in ("folder", "results/released"))
    assert set(before) <= set(after)
    assert json.loads(Path("results/released/manifest.json").read_text())["higher_is_better"] == ["agreement"]
    same = ["solver", "phase", "lambda", "objective", "rank", "test_rmse", "test_bias", "test_agreement", "status"]
    pd.testing.assert_frame_equal(after[same], before[same], rtol=1e-4)
    for job in Path("folder/jobs").iterdir():
        assert Path("results/released/jobs", job.name).read_bytes() == job.read_bytes()
