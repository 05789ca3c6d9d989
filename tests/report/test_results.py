import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from mcbench.cli import main
from mcbench.errors import InputError
from mcbench.report.results.experiment import load
from mcbench.report.results.folders import find_experiments, load_all
from tests.report.folders import path, solve, trace, unsolved, write


def rewrite(file, old, new):
    content = file.read_bytes()
    assert old in content
    file.write_bytes(content.replace(old, new))


def test_commands_import_no_heavy_library():
    code = "import sys, mcbench.cli.plot, mcbench.cli.table, mcbench.cli.check; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numba", "pandas", "matplotlib", "pydantic"} & set(modules.split())


def test_floats_are_exact_and_labels_stay_text(tmp_path):
    rows = [solve(label, objective=0.1 + 0.2) for label in ("'=1+1", "NA", "007")]
    summary = load(write(tmp_path, rows)).summary
    assert list(summary["solver"]) == ["=1+1", "NA", "007"]
    assert set(summary["objective"]) == {0.30000000000000004}


def test_final_solve_is_the_race_else_the_failure_else_the_selected_point(tmp_path):
    rows = [
        *path("a", chosen=1),
        solve("a"),
        *path("b", chosen=1),
        *path("c", chosen=1),
        unsolved("c", "failed"),
    ]
    finals = load(write(tmp_path, rows)).finals
    assert finals[["solver", "phase", "step", "status"]].to_numpy().tolist() == [
        ["a", "race", 0, "converged"],
        ["b", "path", 1, "converged"],
        ["c", "path", 3, "failed"],
    ]


def test_summary_saved_by_a_spreadsheet_still_meets_its_traces(tmp_path):
    row = solve("a", noise=1e-05, **{"lambda": 1 / 3})
    summary = write(tmp_path, [row], [trace(row)], swept=["noise"]) / "summary.csv"
    for old, new in (b"True", b"TRUE"), (b"1e-05", b"1.00E-05"), (b"0.3333333333333333", b"0.333333333"):
        rewrite(summary, old, new)
    summary.write_bytes(b"\xef\xbb\xbf" + summary.read_bytes() + b",,,\r\n")
    traces = load(tmp_path).traces
    assert list(traces["iteration"]) == list(range(7))
    assert traces["selected"].all()


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("summary.csv", b",", b";", "separated by commas"),
        ("summary.csv", b"0.91", b'"0,91"', "line 2: valid_rmse is '0,91', not a number"),
        ("summary.csv", b"_rmse", b" RMSE", "no column for the metric 'rmse'"),
        ("summary.csv", b"True", b"WAHR", "line 2: selected is 'WAHR'"),
        ("summary.csv", b",1e-09", b"", "line 2: 19 cells for 20 columns"),
        ("summary.csv", b"Toy", b"T\xf6y", "not a UTF-8"),
        ("summary.csv", b"b,b", b"a,a", "two rows for one solve of 'a'"),
        ("manifest.json", b'"format": 1', b'"format": 2', "has format 2"),
        ("manifest.json", b'"swept"', b'"other"', "no valid 'swept'"),
        ("manifest.json", b"}", b"", "not valid JSON"),
    ],
)
def test_damage_is_refused_with_its_cause(tmp_path, file, old, new, message):
    rewrite(write(tmp_path, [solve("a"), solve("b")]) / file, old, new)
    with pytest.raises(InputError, match=message):
        load(tmp_path)


def test_a_leftover_trace_is_not_mixed_with_the_current_one(tmp_path):
    results = load(write(tmp_path, [solve("a")], [trace(solve("a", **{"lambda": 30.0})), trace(solve("a"))]))
    with pytest.raises(InputError, match="one of two traces"):
        _ = results.traces


def test_a_parent_folder_leaves_out_the_reference(tmp_path):
    for name in "one", "reference", "reference/one":
        write(tmp_path / name, [solve("a")])
    assert find_experiments(tmp_path) == [tmp_path / "one"]
    with pytest.raises(InputError, match="holds no results"):
        load_all([tmp_path / "one" / "traces"])


def test_compared_runs_are_named_by_what_differs_and_warn_of_other_machines(tmp_path):
    old = write(tmp_path / "old" / "toy", [solve("a")])
    new = write(tmp_path / "new" / "toy", [solve("a")], environment={"cpu": "A", "threads": 8})
    [both] = load_all([old, new], compare=True)
    assert list(both.summary["label"]) == ["a (old)", "a (new)"]
    assert both.warnings == ("the times come from different thread counts (old: 1; new: 8).",)
    swept = write(tmp_path / "swept", [solve("a", size=1)], swept=["size"])
    with pytest.raises(InputError, match="do not pair up"):
        load_all([old, swept], compare=True)


@pytest.mark.parametrize(
    ("status", "lack"),
    [
        ({"rows": 2}, ""),
        ({"left": 2, "running": [["a", 0.0]]}, "incomplete: 3 jobs have not finished"),
        ({"rows": 5}, "incomplete: summary.csv has lost 3 of its 5 rows"),
    ],
)
def test_tables_figures_and_reports_say_when_a_run_is_incomplete(tmp_path, status, lack):
    rows = [solve("a"), solve("b")]
    write(tmp_path, rows, map(trace, rows), figures=[{"name": "f", "x": "iteration", "y": "rank"}])
    (tmp_path / "status.json").write_text(json.dumps({"format": 1, "left": 0, "running": []} | status))
    assert load(tmp_path).lack == lack
    forms = ("terminal", "markdown", "latex", "csv")
    texts = [CliRunner().invoke(main, ["table", str(tmp_path), "--format", form]).stdout for form in forms]
    CliRunner().invoke(main, ["plot", str(tmp_path), "--format", "svg"])
    CliRunner().invoke(main, ["report", str(tmp_path)])
    texts += [(tmp_path / name).read_text(encoding="utf-8") for name in ("figures/f.svg", "report.html")]
    texts[-1] = texts[-1].partition("</main>")[0]  # the report's scripts follow
    assert ["incomplete" in text for text in texts] == [bool(lack)] * 6
