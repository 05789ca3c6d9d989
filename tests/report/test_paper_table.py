"""`mcbench table` with --by, --show and --against, and its LaTeX."""

import csv
import io
import re
import subprocess

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.stats import ttest_rel

from mcbench.cli import main
from tests.report.folders import solve, unsolved, write

WINDOW, SPECTRAL, SIZE = "solvers.ours.window", "solvers.ours.spectral", "dataset.size"
CONFIG = {"metrics": ["rmse"], "dataset": {"size": 50}, "solvers": [{"label": "ours", "window": 3}, {"label": "rival"}]}


def table(*arguments):
    return CliRunner().invoke(main, ["table", *map(str, arguments)], catch_exceptions=False)


def cells(*arguments):
    """The header and the rows."""
    lines = [line for line in table(*arguments, "--format", "markdown").stdout.splitlines() if line.startswith("| ")]
    return [line.replace("\\", "")[2:-2].split(" | ") for line in lines if "---" not in line]


def own(label, repeat=0, **changes):
    return solve(label, repeat, problem=label, **changes)


@pytest.fixture
def ablation(tmp_path):
    rows = [
        own(label, test_rmse=0.5 if label == "rival" else (8 - window - spectral) / 10)
        | {WINDOW: window, SPECTRAL: spectral}
        for window in (3, 0)
        for spectral in (True, False)
        for label in ("ours", "rival")
    ]
    return write(tmp_path / "ablation", rows, name="ablation", swept=[WINDOW, SPECTRAL], config=CONFIG)


@pytest.fixture
def sizes(tmp_path):
    rows = [own("other", test_rmse=size / 200) | {SIZE: size} for size in (100, 50)]
    return write(tmp_path / "sizes", rows, name="sizes", swept=[SIZE], config=CONFIG | {"dataset": {"size": 100}})


def test_an_ablation_is_one_table_with_each_rival_once(ablation):
    assert cells(ablation, "--by", "window") == [
        ["solver", "window = 0", "window = 3"],
        ["ours, spectral = true", "0.7000", "**0.4000**"],
        ["ours, spectral = false", "0.8000", "0.5000"],
        ["rival", "**0.5000**", "0.5000"],
    ]


def test_a_run_joins_at_the_value_that_its_config_has(ablation, sizes):
    found = cells(ablation, sizes, "--by", SIZE)
    assert found[0] == ["solver", "size = 50", "size = 100"]
    assert found[1] == ["ours, window = 3, spectral = true", "0.4000", "–"]
    assert found[-2:] == [["rival", "0.5000", "–"], ["other", "**0.2500**", "0.5000"]]


def test_a_rival_from_another_run_stands_in_every_column_and_null_is_a_value(tmp_path):
    rows = [own("ours", test_rmse=error) | {WINDOW: window} for window, error in ((None, 0.7), (3, 0.4))]
    write(tmp_path / "a", rows, name="a", swept=[WINDOW], config=CONFIG)
    write(tmp_path / "b", [own("other", test_rmse=0.5)], name="b", config=CONFIG | {"solvers": [{"label": "other"}]})
    assert cells(tmp_path, "--by", "window") == [
        ["solver", "window = none", "window = 3"],
        ["ours", "0.7000", "**0.4000**"],
        ["other", "**0.5000**", "0.5000"],
    ]


def test_experiments_are_columns_with_a_best_each(ablation, sizes):
    found = cells(ablation, sizes, "--by", "experiment")
    assert found[0] == ["solver", "ablation", "sizes, size = 100", "sizes, size = 50"]
    assert (found[1][1], found[-1]) == ("**0.4000**", ["other", "–", "0.5000", "0.2500"])


def test_one_label_in_two_runs_keeps_two_rows_and_other_data_is_no_rival(tmp_path):
    for name, error in ("easy", 0.1), ("hard", 0.8):
        rows = [own(label, test_rmse=error + more, data=name, p=1) for label, more in (("a", 0), ("b", 0.1))]
        write(tmp_path / name, rows, name=name, swept=["p"])
    found = dict(cells(tmp_path, "--by", "p")[1:])
    assert found == {"a (easy)": "**0.1000**", "b (easy)": "0.2000", "a (hard)": "**0.8000**", "b (hard)": "0.9000"}


def test_medians_rates_and_tuned_values(tmp_path):
    rows = [
        own("a", repeat, test_rmse=error, settings=f"ridge={ridge}, kind=x", max_rank=5, **{"lambda": 1.0 + repeat})
        for repeat, (error, ridge) in enumerate([(1e-9, 0.3), (3e-9, 1.0), (7.0, 0.3)])
    ]
    write(tmp_path, [*rows, unsolved("a", "diverged", 3)])
    shown = "median:test_rmse", "test_rmse<1e-6", "converged", "tuned:ridge", "tuned:kind", "tuned:rank", "tuned:lambda"
    arguments = [tmp_path, *(f"--show={each}" for each in shown)]
    assert cells(*arguments)[1] == ["a", "3.000e-09 [a]", "2/4", "3/4", "0.3 (2/3)", "x", "5", "[1, 3]"]
    assert "[a] diverged 1/4." in table(*arguments).stdout


def test_ratios_are_those_of_scipys_test_with_bonferronis_correction(tmp_path):
    seconds = dict(zip("abcd", np.exp(np.random.default_rng(0).normal([0, 0.1, 1, 3], 0.2, (6, 4))).T, strict=True))
    write(tmp_path, [own(label, r, seconds=time) for label, times in seconds.items() for r, time in enumerate(times)])
    text = table(tmp_path, "--show", "seconds", "--against", "a", "--format", "csv").stdout
    base, *rivals = csv.DictReader(io.StringIO(text))
    assert (base["ratio_value"], len(rivals)) == ("", 3)
    for row in rivals:
        test = ttest_rel(np.log(seconds[row["solver"]]), np.log(seconds["a"]))
        low, high = np.exp(test.confidence_interval(1 - 0.05 / 3))
        found = [float(row[f"ratio_{name}"]) for name in ("value", "low", "high", "p")]
        assert found == pytest.approx([np.sqrt(low * high), low, high, min(3 * test.pvalue, 1)])


def test_a_ratio_to_a_stopped_solve_is_only_a_bound(tmp_path):
    late = {"seconds": 4.0, "status": "timeout"}
    write(tmp_path, [own(label, r, **({} if label == "a" else late)) for label in "abc" for r in range(3)])
    assert [row[2:] for row in cells(tmp_path, "--show", "seconds", "--against", "a")[2:]] == [["≥ 4.00", "–"]] * 2
    assert [row[2] for row in cells(tmp_path, "--show", "seconds", "--against", "b")[1:]] == ["≤ 0.250", "–", "–"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--by", "solvers.ours.windo"], "Did you mean 'solvers.ours.window'?"),
        (["--show", "rmse"], "Did you mean 'test_rmse'?"),
        (["--show", "test_rmse<nan"], "write a number after <"),
        (["--show", "tuned:ridge"], "no solver has tuned it"),
        (["--against", "rivel"], "Did you mean 'rival'?"),
        (["--by", "window", "--against", "ours"], "Name one of: ours, spectral = false; ours, spectral = true"),
        (["--by", "window", "--compare"], "leave out --compare"),
    ],
)
def test_a_mistake_is_named(ablation, arguments, message):
    result = table(ablation, *arguments)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr


def test_an_incomplete_run_says_so_in_one_table_too(ablation):
    (ablation / "status.json").write_text('{"format": 1, "left": 1, "running": []}')
    for form in "terminal", "latex", "csv":
        assert "incomplete" in table(ablation, "--by", "window", "--format", form).stdout


def test_latex_sets_exponents_as_mathematics(tmp_path):
    write(tmp_path, [own("a", r, test_rmse=error) for r, error in enumerate([1e-9, 2e-9, 3e-9])])
    text = table(tmp_path, "--format", "latex").stdout
    assert r"$(2.000{\pm}1.000){\times}10^{-9}$" in text
    assert "seconds to $10^{-4}$" in text
    assert not re.search(r"\de-\d", text)


def test_tables_fit_a_page_of_two_columns(tmp_path, ablation, needs):
    needs("pdflatex")
    rng, labels = np.random.default_rng(0), ["λ-ALS [ours] 5% & $x_1$ \\end", "WM" * 50, "many words " * 9]
    tables = [table(ablation, "--by", "window", "--format", "latex")]
    assert "table*" not in tables[0].stdout
    # Of every width up to beyond the page's, so that some lie near each limit.
    for case in range(24):
        names, count = labels if case % 8 == 7 else ["a", "lmafit-" * (case % 3) + "x"], 1 + case // 3
        scale, status = [1, 1e-9, 1e3][case % 3], ["converged", "max_iter"][case % 2]
        rows = [
            own(name, repeat, test_rmse=scale * (1 + rng.random()), p=10.0**-p, status=status)
            for name in names
            for p in range(count)
            for repeat in range(3)
        ]
        folder = write(tmp_path / str(case), rows, swept=["p"], name=f"case {case}")
        options = [[], ["--against", names[0]], ["--show=test_rmse", "--show=seconds"], []][case % 4]
        tables.append(table(folder, *(["--by", "p", *options] if case % 6 else []), "--format", "latex"))
    is_wide = [r"\begin{table*}" in each.stdout for each in tables]
    assert is_wide == ["takes both" in each.stderr for each in tables]
    assert 2 < sum(is_wide) < len(tables) - 2
    body = "\n\\clearpage\n".join(each.stdout for each in tables)
    start = r"\documentclass[twocolumn]{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{start}\n{body}\n\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert (done.returncode, "Overfull" in done.stdout) == (0, False), done.stdout
