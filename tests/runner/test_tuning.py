"""Tuning settings besides lambda, refitting, and what may not leak into either."""

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from mcbench.cli import main
from mcbench.solving.search import climb

CONFIG = """
dataset: {loader: table, train: train.csv, valid: valid.csv, test: test.csv, row_features: rows.csv}
normalize: zscore
problem: {offsets: 4, count_weight: 0.5, row_pattern: 0.3, column_pattern: 0.3, row_features: 0.5}
lambdas: {fractions: [0.6, 0.4, 0.2]}
solvers:
  - {name: certified-als, tune: {offsets: [1, 4, 16, 64], row_features: [0, 0.5, 1]}}
postprocess: clip
stop: {gap: 1e-6}
optimum: false
"""


def ratings():
    rng = np.random.default_rng(0)
    full = rng.standard_normal((30, 2)) @ rng.standard_normal((2, 20)) + (np.arange(30) % 3)[:, None]
    rows, columns = np.divmod(rng.permutation(600), 20)
    table = pd.DataFrame({"row": rows, "column": columns, "value": full[rows, columns] + rng.normal(0, 0.5, 600)})
    return table[:300], table[300:400], table[400:500], table[500:]


def run(folder, test=None, config=CONFIG, exit_code=0):
    folder.mkdir(exist_ok=True)
    train, valid, usual, _ = ratings()
    for name, part in {"train": train, "valid": valid, "test": usual if test is None else test}.items():
        part.to_csv(folder / f"{name}.csv", index=False)
    (folder / "rows.csv").write_text("id,group\n" + "".join(f"{row},g{row % 3}\n" for row in range(32)))
    (folder / "c.yaml").write_text(config)
    done = CliRunner().invoke(main, ["run", str(folder / "c.yaml"), "--out", str(folder), "--threads", "1"])
    assert done.exit_code == exit_code, done.output
    return done.output if exit_code else pd.read_csv(folder / "c/summary.csv")


@pytest.fixture(scope="module")
def summary(tmp_path_factory, loaded_kernels):
    return run(tmp_path_factory.mktemp("tuned"))


def test_climbs_a_bowl_without_trying_anything_twice():
    tried = []

    def cost(settings):
        tried.append((settings["x"], settings["y"]))
        return (settings["x"] - 7) ** 2 + (settings["y"] - 1) ** 2

    assert climb({"x": range(10), "y": range(10)}, {"x": 4, "y": 4}, 18, cost) == {"x": 7, "y": 1}
    assert len(tried) == len(set(tried)) < 15


def test_the_race_is_at_the_settings_that_validate_best(summary):
    path, race = summary[summary.phase != "race"], summary[summary.phase == "race"].iloc[0]
    best = path.loc[path.valid_rmse.idxmin()]
    assert path.settings.nunique() > 2
    assert list(path.selected) == list(path.index == best.name)
    assert (race.settings, race["lambda"]) == (best.settings, best["lambda"])
    assert race.objective == pytest.approx(best.objective, rel=2e-6)


@pytest.mark.parametrize("change", ["values", "positions", "new ids"])
def test_test_entries_leave_the_fitted_model_as_it_was(change, summary, tmp_path):
    _, _, test, spare = ratings()
    changed = {"values": test.assign(value=100 - test.value), "positions": spare}
    changed["new ids"] = test.assign(row=test.row + 30)
    other = run(tmp_path, changed[change])
    fit = ["settings", "selected", "lambda", "rank", "objective", "train_rmse", "valid_rmse"]
    # New rows draw other random numbers, and so reach the same optimum by another way.
    pd.testing.assert_frame_equal(other[fit], summary[fit], check_exact=change != "new ids", rtol=1e-4)
    assert (other.test_rmse != summary.test_rmse).all()


def test_a_refit_trains_on_the_validation_part_too(summary, tmp_path):
    race = run(tmp_path, config=CONFIG + "refit: true\n").iloc[-1]
    assert race.settings == summary.settings.iloc[-1]
    assert np.isnan(race.valid_rmse)
    assert race.objective > 1.1 * summary.objective.iloc[-1]
    assert race.test_rmse < summary.test_rmse.iloc[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("name: certified-als", "name: soft-impute", "soft-impute cannot fit offsets, weights or features"),
        ("{offsets: [1,", "{offset: [1,", "offsets"),
        ("[1, 4,", "[-1, 4,", "greater than 0"),
        ("{offsets: 4,", "{structure: latent, offsets: 4,", "is for a matrix"),
    ],
)
def test_mistakes_are_named_before_any_work(old, new, message, tmp_path):
    assert message in run(tmp_path, config=CONFIG.replace(old, new), exit_code=2)
