"""Models that the release c2f73e5 saved, one of each kind, predict what they did then.

All in models/ was written by that release from generated data. Never write it again with a later version.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import mcbench
from mcbench.cli import main

MODELS = Path(__file__).with_name("models")
PAIRS = "pairs.csv --fold-in new-ratings.csv"


@pytest.fixture(params=["as it was", "saved again"])
def model(request, tmp_path, monkeypatch):
    def path(name):
        if request.param == "as it was":
            return MODELS / f"{name}.model"
        mcbench.load(MODELS / f"{name}.model").save(tmp_path / "model")
        return tmp_path / "model"

    monkeypatch.chdir(MODELS)
    return path


@pytest.mark.parametrize(
    ("expected", "arguments"),
    [
        ("blend-out", "blend.csv --typed"),
        ("short-out", "short.csv"),
        ("items-out", "short.csv"),
        ("array-out", "array.csv"),
        ("tensor-out", "tensor.csv"),
        ("means-out", "pairs.csv"),
        ("ratings-out", PAIRS),
        ("features-out", f"{PAIRS} --row-features new-users.csv"),
        ("interest-out", PAIRS),
        ("clicks-out", "pairs.csv --fold-in new-clicks.csv"),
        ("ratings-top", "new-ratings.csv --top 3"),
        ("features-top", "new-ratings.csv --top 3"),
        ("interest-top", "new-ratings.csv --top 3"),
        ("clicks-top", "new-clicks.csv --top 3"),
    ],
)
def test_the_command_predicts_the_same(model, tmp_path, expected, arguments):
    command = ["predict", str(model(expected.split("-")[0])), *arguments.split(), "-o", str(tmp_path / "out.csv")]
    result = CliRunner().invoke(main, command, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    out = pd.read_csv(tmp_path / "out.csv")
    if "score" in out:  # which that release's lists called the prediction
        out["prediction"] = out.pop("score")
    pd.testing.assert_frame_equal(out, pd.read_csv(f"{expected}.csv"), rtol=2e-5)


@pytest.mark.filterwarnings("ignore:.*with an unknown id")
def test_python_predicts_the_same(model):
    cells = pd.read_csv("blend-cells.csv")
    np.testing.assert_allclose(mcbench.load(model("blend")).predict(cells), cells["prediction"], rtol=1e-9)
    top = pd.read_csv("python-top.csv", dtype={"user": str})
    pd.testing.assert_frame_equal(mcbench.load(model("python")).recommend(["1", "2"], 2)[list(top)], top)
