import pytest
from click.testing import CliRunner

from mcbench.cli import main
from mcbench.cli.check import check
from mcbench.errors import InputError
from tests.report.folders import path, solve, unsolved, write


def run(*arguments):
    return CliRunner().invoke(check, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def against(tmp_path, monkeypatch):
    """Checks rows against a baseline of the solvers `a` and `peer`, which was skipped."""
    monkeypatch.chdir(tmp_path)
    peer = unsolved("peer", "skipped")
    assert run(write(tmp_path / "then", [solve("a"), peer]), "--update").exit_code == 0
    assert (tmp_path / "results/reference/toy/baseline.json").read_text().count("\n") == 4
    return lambda rows, peer=peer: run(write(tmp_path / "now", [*rows, peer]))


def test_another_stop_within_the_gap_passes_and_times_do_not_matter(against):
    moved = solve("a", objective=100.009, test_rmse=0.9005, rank=9, seconds=99.0, iterations=40)
    result = against([moved], peer=solve("peer"))
    assert result.exit_code == 0
    assert "the largest difference is 0.056%, in test_rmse of a, repeat 0" in result.stdout


def test_the_tolerance_can_be_given(against, tmp_path):
    assert against([solve("a", test_rmse=0.91)]).exit_code == 1
    assert [run(tmp_path / "now", "--tolerance", share).exit_code for share in (0.012, 0.011)] == [0, 1]


def test_a_loose_stop_does_not_loosen_the_gate(tmp_path):
    for name, error in ("then", 0.988), ("now", 0.990):
        write(tmp_path / name, [solve("a", gap=0.05, test_rmse=error)])
    run(tmp_path / "then", "--update", "--baseline", tmp_path / "b.json")
    assert "test_rmse is 0.99, expected 0.988" in run(tmp_path / "now", "--baseline", tmp_path / "b.json").stdout


def test_changed_data_is_reported_as_that_alone(tmp_path):
    for name, error in ("then", 0.9), ("now", 0.7):
        write(tmp_path / name, [solve("a", test_rmse=error)], data=[{"title": "t", "files": {"t.csv": name}}])
    run(tmp_path / "then", "--update", "--baseline", tmp_path / "b.json")
    assert run(tmp_path / "now", "--baseline", tmp_path / "b.json").stdout.splitlines() == [
        "MISS toy: the data has changed: t.csv has the checksum now, expected then",
        "toy: failed",
    ]


def test_a_baseline_of_the_release_still_opens(tmp_path):
    job = '{"point": {}, "solver": "a", "repeat": 0, "status": "converged", "values": {"test_rmse": 0.9}}'
    (tmp_path / "b.json").write_text(
        f'{{"format": 1, "name": "toy", "quick": false, "data": ["Toy ratings"], "jobs": [{job}]}}'
    )
    assert run(write(tmp_path, [solve("a")]), "--baseline", tmp_path / "b.json").exit_code == 0


@pytest.mark.parametrize(
    ("rows", "miss"),
    [
        ([solve("a", test_rmse=0.902)], "a, repeat 0: test_rmse is 0.902, expected 0.9 ± 0.0009"),
        ([solve("a", iterations=637)], "iterations is 637, expected 36 ± 9"),
        ([solve("a", objective=100.02)], "objective is 100.02"),
        ([solve("a", objective=110.0, gap=0.5)], "objective is 110"),
        ([solve("a", rank=10)], "rank is 10"),
        ([solve("a", **{"lambda": 11.0})], "lambda is 11"),
        ([solve("a", test_rmse=float("nan"))], "test_rmse has no finite value"),
        ([solve("a", status="max_iter")], "status is max_iter, expected converged"),
        ([solve("a", data="Generated")], "data is"),
        ([unsolved("a", "skipped")], "status is skipped"),
        ([unsolved("a", "failed", message="boom")], "failed: boom"),
        ([*path("a", chosen=1, status="failed"), solve("a")], "failed"),
        ([solve("a"), solve("b")], "b, repeat 0: not in the baseline"),
        ([], "a, repeat 0: missing"),
    ],
)
def test_misses(against, rows, miss):
    result = against(rows)
    assert result.exit_code == 1
    assert miss in result.stdout


def test_an_empty_folder_is_a_miss(tmp_path):
    result = run(tmp_path)
    assert (result.exit_code, "holds no results" in result.stdout) == (1, True)


@pytest.mark.parametrize("rows", [[], [solve("a"), unsolved("b", "failed")], [solve("a", objective=None)]])
def test_faulty_results_do_not_become_a_baseline(tmp_path, rows):
    assert run(write(tmp_path, rows), "--update", "--baseline", tmp_path / "b.json").exit_code == 1
    assert not (tmp_path / "b.json").exists()


def test_a_quick_run_does_not_pass_for_a_full_one(tmp_path):
    baseline = tmp_path / "b.json"
    run(write(tmp_path / "full", [solve("a")]), "--update", "--baseline", baseline)
    result = run(write(tmp_path / "quick", [solve("a")], quick=True), "--baseline", baseline)
    assert "quick is True, expected False" in result.stdout


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "no baseline at"), ('{"format": 2}', "has format 2"), ('{"format": 1}', "not a baseline: name")],
)
def test_bad_baselines_are_refused(tmp_path, content, message):
    if content:
        (tmp_path / "b.json").write_text(content)
    with pytest.raises(InputError, match=message):
        run(write(tmp_path, [solve("a")]), "--baseline", tmp_path / "b.json")


@pytest.mark.parametrize("status", ['{"left": 1, "running": []}', '{"left": 0, "running": [["a", 0]]}'])
def test_an_unfinished_run_neither_passes_nor_becomes_a_baseline(against, tmp_path, status):
    assert against([solve("a")]).exit_code == 0
    (tmp_path / "now/status.json").write_text('{"format": 1, ' + status[1:])
    assert "MISS toy: the run is incomplete" in run(tmp_path / "now").stdout
    assert run(tmp_path / "now", "--update", "--baseline", "b.json").exit_code == 1
    assert not (tmp_path / "b.json").exists()


@pytest.mark.parametrize("number", ["nan", "inf"])
@pytest.mark.parametrize(
    "words",
    ["check . --tolerance", "check . --time-limit a b", "plot . --width", "plot . --font-size", "run x --memory"],
)
def test_no_option_takes_a_number_that_is_not_finite(words, number):
    result = CliRunner().invoke(main, [*words.split(), number])
    assert (result.exit_code, "Invalid value" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("changes", "miss"),
    [
        ({"test_rmse": 0.8, "test_hits": 0.6, "rank": 20, "iterations": 5, "lambda": 3.0, "objective": 50.0}, None),
        ({"test_rmse": 0.9005}, None),
        ({"test_rmse": 0.91}, "test_rmse is 0.91, worse than 0.9"),
        ({"test_hits": 0.4}, "test_hits is 0.4, worse than 0.5"),
        ({"test_hits": None}, "test_hits has no finite value"),
        ({"test_rmse": 0.8, "status": "max_iter"}, "status is max_iter"),
    ],
)
def test_no_worse_lets_a_solver_improve(tmp_path, changes, miss):
    baseline, row = ("--baseline", tmp_path / "b.json"), solve("a", test_hits=0.5)
    run(write(tmp_path / "then", [row, unsolved("b", "diverged")], higher_is_better=["hits"]), "--update", *baseline)
    now = write(tmp_path / "now", [row | changes, solve("b")], higher_is_better=["hits"])
    result = run(now, "--no-worse", *baseline)
    assert result.exit_code == bool(miss)
    assert (miss or "is no worse than") in result.stdout


@pytest.mark.parametrize(
    ("seconds", "changes", "code", "words"),
    [
        ([3, 3, 90], {}, 0, "a takes 1.5 times as long as b, and may take 2"),
        ([26, 26, 2], {}, 1, "MISS toy: a takes 13 times as long as b"),
        ([1, 1, 1], {"status": "timeout"}, 1, "it ran out of time"),
        ([1, 1, 1], {"phase": "path"}, 1, "both need a race"),
        ([1, 1, 1], {"host": "other"}, 1, "different machines"),
    ],
)
def test_a_time_is_held_against_a_rival_in_the_same_run(tmp_path, seconds, changes, code, words):
    rows = [solve("a", r, seconds=time, host="one") | changes for r, time in enumerate(seconds)]
    write(tmp_path, rows + [solve("b", r, seconds=2, host="one") for r in range(3)])
    baseline = "--baseline", tmp_path / "b.json"
    run(tmp_path, "--update", *baseline)
    result = run(tmp_path, "--time-limit", "a", "b", 2, *baseline)
    assert (result.exit_code, words in result.stdout) == (code, True)
    with pytest.raises(InputError, match="no solver labelled 'c'"):
        run(tmp_path, "--time-limit", "a", "c", 2, *baseline)


def test_the_summary_in_markdown(tmp_path):
    baseline = "--baseline", tmp_path / "b.json"
    run(write(tmp_path, [solve("<a>", 0, test_rmse=0.7), solve("<a>", 1)]), "--update", *baseline)
    result = run(write(tmp_path, [solve("<a>", 0), solve("<a>", 1)]), "--markdown", *baseline)
    lines = result.stdout.splitlines()
    assert (result.exit_code, lines[0]) == (1, "### toy: failed")
    assert lines[2].startswith(r"- **Miss:** \<a\>, repeat 0: test\_rmse is 0.9")
    assert lines[6] == r"| \<a\> | test\_rmse | 0.8 | 0.9 | +12.50% |"
