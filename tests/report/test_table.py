import csv
import io
import re

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy.stats import ttest_rel

from mcbench.cli.table import table
from mcbench.errors import InputError
from mcbench.report.results.experiment import load
from mcbench.report.results.suboptimality import time_to_suboptimality
from mcbench.report.tables.render import render
from mcbench.report.tables.significance import best_and_tied
from tests.report.folders import path, solve, trace, unsolved, write


def terminal_table(folder):
    return render([load(folder)], "terminal")


def records(folder):
    return {row["solver"]: row for row in csv.DictReader(io.StringIO(render([load(folder)], "csv")))}


def test_within_the_margin_a_tie_is_that_of_scipys_paired_test():
    rng, ties = np.random.default_rng(0), []
    for lead in np.linspace(0.15, 0.5, 80):
        scores = pd.DataFrame(100 + rng.normal(size=(5, 1)) + 0.15 * rng.normal(size=(5, 2)) + [0, lead])
        ties.append(len(best_and_tied(scores)) == 2)
        assert ties[-1] == (ttest_rel(scores[0], scores[1]).pvalue >= 0.05)
    assert 10 < sum(ties) < 70


@pytest.mark.parametrize(
    ("scores", "is_time", "bold"),
    [
        ({"best": [1e-9, 0.1, 1e-9], "wild": [3600, 1100, 900], "steady": [0.28, 0.29, 0.3]}, False, {"best"}),
        ({"best": [0.029, 0.03, 0.028], "slow": [0.03, 0.2, 0.097]}, True, {"best"}),
        ({"best": [1, 1, 1], "near": [0.9, 1.3, 1]}, True, {"best", "near"}),
        ({"best": [1, 1, 1], "near": [0.9, 1.3, 1]}, False, {"best"}),
        ({"best": [1, 1, 1], "steady": [1.002] * 3, "noisy": [0.9, 1.115, 1]}, False, {"best"}),
    ],
)
def test_a_test_that_cannot_tell_is_no_tie(scores, is_time, bold):
    assert best_and_tied(pd.DataFrame(scores), is_time) == bold


def test_no_mean_is_bold_while_a_better_one_is_plain(tmp_path):
    rng = np.random.default_rng(0)
    for _ in range(20):
        rows = [
            solve(label, repeat, test_rmse=1 + 0.004 * rng.normal(), problem=f"square, {penalty}")
            for label, penalty in zip("abcde", ["nuclear", "nuclear", "lsp", "none", "mcp"], strict=True)
            for repeat in range(3)
        ]
        found = sorted(records(write(tmp_path, rows)).values(), key=lambda row: float(row["test_rmse_mean"]))
        marks = [row["test_rmse_best"] == "True" for row in found]
        assert marks[0]
        assert marks == sorted(marks, reverse=True)


def test_a_better_mean_of_fewer_repeats_stands_in_brackets(tmp_path):
    rows = [solve("whole", 0), solve("whole", 1), solve("lucky", 0, test_rmse=0.5, problem="other")]
    text = terminal_table(write(tmp_path, [*rows, unsolved("lucky", "diverged", 1)]))
    assert "lucky   (0.5000) " in text
    assert "In brackets: does not compete" in text


def test_a_repeat_that_diverged_is_no_success(tmp_path):
    rows = [solve("a", 0, test_success=1.0), unsolved("a", "diverged", 1)]
    assert records(write(tmp_path, rows))["a"]["test_success_mean"] == "0.5"


@pytest.mark.parametrize(
    ("scores", "bold"),
    [
        ({"a": [1.0], "b": [1.1], "c": [1.0]}, {"a", "c"}),
        ({"a": [1.0, 2.0], "b": [1.5, 2.5], "c": [1.0, 2.0]}, {"a", "c"}),
        ({"a": [1.0, 2.0], "b": [1.0 + 1e-8, 2.0 + 1e-8]}, {"a", "b"}),
        ({"a": [1.0, 9.0], "b": [2.0, np.nan], "c": [np.nan, np.nan]}, {"a"}),
    ],
    ids=["one repeat", "zero variance", "one solution", "missing runs"],
)
def test_degenerate_comparisons(scores, bold):
    assert best_and_tied(pd.DataFrame(scores)) == bold


def test_time_to_suboptimality(tmp_path):
    traced, stalled = solve("traced", seconds=12.0), solve("stalled", objective=101.0)
    vague = solve("vague", objective=100.1, optimum_gap=1e-3)
    rows = [*path("traced", chosen=1), traced, stalled, vague, solve("untraced", seconds=3.0)]
    rows.append(solve("nonconvex", optimum=None, optimum_gap=None))
    results = load(write(tmp_path, rows, [trace(traced), trace(stalled, iterations=2)]))
    seconds = time_to_suboptimality(results, 2e-4)
    assert list(results.summary["solver"][seconds.index]) == [row["solver"] for row in rows[3:]]
    np.testing.assert_array_equal(seconds, [8.0, np.inf, np.nan, 3.0, np.nan])
    with pytest.raises(InputError, match="positive"):
        time_to_suboptimality(results, 0)


@pytest.mark.parametrize(
    ("changes", "bold"),
    [
        ({}, ["a", "b"]),
        ({"status": "timeout"}, ["a", "b"]),
        ({"status": "timeout", "test_rmse": 0.4}, ["a"]),
        ({"test_rmse": 0.3}, ["b"]),
        ({"lambda": 5.0}, ["b"]),
        ({"max_rank": 8, "gap": 0.2}, ["b"]),
        ({"solver": "unshrunk"}, ["unshrunk"]),
    ],
)
def test_a_stopping_tolerance_wins_no_bold_type(tmp_path, changes, bold):
    config = {"metrics": ["rmse"], "solvers": [{"label": "unshrunk", "postprocess": "unshrink"}]}
    write(tmp_path, [solve("a", test_rmse=0.3218), solve("b", test_rmse=0.3196) | changes], config=config)
    assert [label for label, row in records(tmp_path).items() if row["test_rmse_best"] == "True"] == bold


@pytest.mark.parametrize("problem", ["square, lsp, matrix", "square, nuclear, overlapped-surrogate"])
def test_solvers_of_a_nonconvex_problem_compete(tmp_path, problem):
    write(tmp_path, [solve("a", problem=problem), solve("b", test_rmse=0.8, problem=problem)])
    assert [row["test_rmse_best"] for row in records(tmp_path).values()] == ["False", "True"]


def test_a_metric_says_which_way_is_better_whatever_its_name(tmp_path):
    rows = [solve(name, test_hits=value, test_inaccuracy=value, problem=name) for name, value in [("a", 1), ("b", 2)]]
    found = records(write(tmp_path, rows, higher_is_better=["hits"]))
    assert [(row["test_hits_best"], row["test_inaccuracy_best"]) for row in found.values()] == [
        ("False", "True"),
        ("True", "False"),
    ]


def test_means_and_bold_type(tmp_path):
    other = {"test_sign_accuracy": 0.7, "lambda": 5.0}
    rows = [solve("a", r, test_rmse=e, **other) for r, e in enumerate([0.87, 0.88, 0.89])]
    rows += [solve("b", r, test_rmse=e, test_sign_accuracy=0.8) for r, e in enumerate([0.88, 0.891, 0.9])]
    lines = render([load(write(tmp_path, rows))], "markdown").splitlines()
    assert lines[0] == "### toy: Toy ratings; 3 repeats"
    assert lines[4].startswith("| a | **0.8800 ± 0.0100** | 0.7000 ± 0.0000 | 8 ± 0 |")
    assert lines[5].startswith("| b | 0.8903 ± 0.0100 | **0.8000 ± 0.0000** | 8 ± 0 |")


def test_notes_tell_what_a_mean_hides(tmp_path):
    rows = [*path("tuner", 0, chosen=2), *path("tuner", 1, chosen=1)]
    for label in "tuner", "tuned":
        rows += [solve(label, 0, **{"lambda": 5.0}), solve(label, 1)]
    rows += [solve("slow", 0), solve("slow", 1, status="timeout", seconds=0.1, objective=101.0)]
    rows += [solve("wild", 0), solve("wild", 1, status="diverged", test_rmse=1e30), solve("late", 0)]
    rows += [unsolved("dense", "skipped", repeat, message="needs 9 GB") for repeat in range(2)]
    rows += [*path("unraced", 0, chosen=1), *path("unraced", 1, chosen=1)]
    found = records(write(tmp_path, rows))
    assert {label: row["notes"] for label, row in found.items()} == {
        "tuner": "grid edge 1/2",
        "tuned": "grid edge 1/2",
        "slow": "timeout 1/2, short of 1e-4 1/2",
        "wild": "diverged 1/2",
        "late": "missing 1/2",
        "dense": "skipped",
        "unraced": "no race",
    }
    assert (found["wild"]["test_rmse_mean"], found["wild"]["test_rmse_count"]) == ("0.9", "1")
    assert (found["slow"]["seconds_best"], found["slow"]["seconds_to_1e-4_mean"]) == ("False", "")
    assert "dense: needs 9 GB" in terminal_table(tmp_path)


def test_times_to_different_optima_do_not_compete(tmp_path):
    rows = [solve("a", seconds=2.0), solve("b", seconds=3.0), solve("easy", **{"lambda": 50.0})]
    found = records(write(tmp_path, rows))
    assert [row["seconds_to_1e-4_best"] for row in found.values()] == ["True", "False", "False"]


@pytest.mark.parametrize(
    ("form", "text"),
    [
        ("markdown", r"| =\<b\>\|\$x\_1\$ \\ 5% |"),
        ("latex", r"=\textless{}b\textgreater{}\textbar{}\$x\_1\$ \textbackslash{} 5\% &"),
        ("csv", '"\'=<b>|$x_1$\n\\ 5%"'),
    ],
)
def test_labels_stay_text(tmp_path, form, text):
    write(tmp_path, [solve("'=<b>|$x_1$\n\\ 5%")])
    assert text in CliRunner().invoke(table, [str(tmp_path), "--format", form]).stdout


def test_a_wide_table_fits_the_terminal_and_loses_no_column(tmp_path):
    metrics = {f"test_metric_{k}": k + 0.5 for k in range(9)}
    text = terminal_table(write(tmp_path, [solve("long" * 40, r, **metrics) for r in range(2)]))
    assert max(map(len, text.splitlines())) <= 110
    assert all(f"{k}.500" in text for k in range(9))


def test_runs_without_results_still_have_a_table(tmp_path):
    assert terminal_table(write(tmp_path / "empty", [])) == "No solves have finished."
    text = terminal_table(write(tmp_path / "failed", [unsolved("a", "failed", message="boom")]))
    assert text.splitlines()[1:] == ["solver  notes", "a       failed", "a: boom"]


def test_compare_gives_one_table_and_warns(tmp_path):
    old = write(tmp_path / "old", [solve("a", seconds=2.0)], environment={"cpu": "B", "threads": 1})
    new = write(tmp_path / "new", [solve("a")])
    result = CliRunner().invoke(table, [str(old), str(new), "--compare", "--format", "csv"])
    rows = csv.DictReader(io.StringIO(result.stdout))
    assert [(row["solver"], row["seconds_best"]) for row in rows] == [
        ("a (old)", "False"),
        ("a (new)", "True"),
    ]
    assert "different CPUs (old: B; new: A)" in result.stderr


def test_a_race_is_at_a_grids_edge_only_if_the_path_that_chose_for_it_is(tmp_path):
    rows = [*path("cut short", chosen=2), *path("whole", chosen=1)]
    rows += [solve(label, chosen_by="whole") for label in ("cut short", "whole")]
    assert [row["notes"] for row in records(write(tmp_path, rows)).values()] == ["", ""]


@pytest.mark.parametrize(("repeats", "words"), [(1, "No test was run"), (2, "No test was run"), (3, "paired t-test")])
def test_a_mark_says_what_was_tested_and_a_hundredfold_time_is_no_tie(tmp_path, repeats, words):
    rows = [solve("slow", r, seconds=[5.2, 1.1, 14][r]) for r in range(repeats)]
    write(tmp_path, rows + [solve("fast", r, seconds=[0.05, 0.02, 0.1][r]) for r in range(repeats)])
    assert [row["seconds_best"] for row in records(tmp_path).values()] == ["False", "True"]
    for form in "terminal", "markdown", "latex":
        assert words in " ".join(render([load(tmp_path)], form).split())


def test_compared_runs_of_two_data_sets_have_a_best_each(tmp_path):
    for name, error in ("easy", 0.1), ("hard", 0.8):
        rows = [solve("a", test_rmse=error, data=name), solve("b", test_rmse=error + 0.1, data=name, problem="other")]
        write(tmp_path / name, rows)
    result = CliRunner().invoke(table, [str(tmp_path), "--compare", "--format", "csv"])
    assert [row["test_rmse_best"] for row in csv.DictReader(io.StringIO(result.stdout))] == ["True", "False"] * 2


def test_a_time_that_a_limit_ended_is_a_bound_and_a_starved_one_is_marked(tmp_path):
    write(tmp_path, [solve("a", status="timeout", seconds=0.7), solve("b", cpu_share=0.4), solve("c", cpu_share=0.9)])
    assert "≥ 0.700" in terminal_table(tmp_path)
    found = [(row["seconds_is_bound"], row["notes"]) for row in records(tmp_path).values()]
    assert found == [("True", "timeout"), ("False", "busy machine"), ("False", "")]
    assert "the times of b are too long" in load(tmp_path).warnings[0]


def test_latex_tables_have_labels_of_their_own(tmp_path):
    text = render([load(write(tmp_path, [solve("a", p=p) for p in (1, -1, 2)], swept=["p"]))], "latex")
    assert re.findall(r"\\label\{(.*)\}", text) == ["tab:toy-p-1-1", "tab:toy-p-1-2", "tab:toy-p-2"]


def test_a_column_may_show_medians(tmp_path):
    errors = {"a": [1e-9, 2e-9, 5.0], "b": [0.1, 0.1, 0.1]}
    rows = [solve(name, r, test_rmse=e, problem=name) for name, own in errors.items() for r, e in enumerate(own)]
    config = {"metrics": ["rmse"], "columns": [{"show": ["test_rmse"], "average": "median"}]}
    found = records(write(tmp_path, rows, config=config))
    assert [(row["test_rmse_median"], row["test_rmse_best"]) for row in found.values()] == [
        ("2e-09", "True"),
        ("0.1", "False"),
    ]
