import pytest
from click.testing import CliRunner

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
