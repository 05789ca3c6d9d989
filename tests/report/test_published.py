import json
import math
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from publishing.gallery import gallery_page
from publishing.headlines import with_headlines, with_speed_table
from publishing.reproduction import Reproduction
from publishing.store import store

from mcbench.cli import main
from mcbench.config.experiment import load_experiment, shipped_configs
from mcbench.errors import InputError
from mcbench.report.figures.look import USUAL
from mcbench.report.papers import published
from mcbench.report.papers.findings import combinations, shipped_experiment, spelled
from mcbench.report.papers.gallery import paper_figures
from mcbench.report.papers.measures import ONE_ACCURACY, Measures
from mcbench.report.papers.published import papers, published_files, read_published
from mcbench.report.papers.tolerance import around, meaning
from mcbench.report.papers.verdicts import Assessment
from mcbench.report.results.experiment import load
from tests.report.folders import path, solve, trace, unsolved, write

ROOT = Path(__file__).parents[2]
TOY = """
format: 1
paper: ais-impute
items:
  - name: Table 1
    about: Cells
    why:
      values:
        says: The moon.
        shown_by: [{says: "The rank is {}", config: ais-synthetic, column: rank, of: {solver: soft-impute}, is: 8}]
    tables:
      - keys: [dataset.size, solver]
        columns: [test_rmse, rank_1, seconds]
        unit: {test_rmse: 0.1}
        baseline: {solver: apg}
        rows: [[500, apg, 9 ± 0.1, 8, 60], [500, soft-impute, 9 ± 0.1, null, 180]]
  - name: Figure 1
    about: A claim
    claims:
      - {says: APG is faster, column: seconds, of: {solver: apg}, than: {solver: soft-impute}, is: much lower}
"""
PAPERS = """
format: 1
papers:
  ais-impute:
    {title: AIS-Impute, source: A journal, tables: 1, figures: 1, claims: {
      fast: {section: Section 1, quote: is quick, says: APG wins,
        evidence: [&time {says: "APG takes {}", config: ais-synthetic, column: seconds, of: {solver: apg},
          than: {solver: soft-impute}, is: lower}],
        only_if: {says: the error counts, evidence: [{<<: *time, says: "Its error is {}", column: test_rmse}]}},
      large: {section: Section 2, quote: is large, says: It scales, evidence: [{<<: *time, config: netflix}]}}}
"""
SIZES = [500, 1000, 2000]


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """Writes results of ais-synthetic, whose published values are TOY's. Soft-Impute's rows take the changes."""
    for name, text in {"ais-synthetic": TOY, "papers": PAPERS, "netflix": "needs_data: Netflix" + TOY}.items():
        (tmp_path / f"{name}.yaml").write_text(text, encoding="utf-8")
    papers.cache_clear()
    monkeypatch.setattr(published, "FOLDER", tmp_path)

    def results(sizes=SIZES, overrides=(), quick=False, repeats=3, **changes):
        jobs = [{"dataset.size": size, "repeat": repeat, "ranks": "8"} for size in sizes for repeat in range(repeats)]
        rows = [solve("apg", **job) for job in jobs]
        rows += [solve("soft-impute", **job | {"seconds": 3} | changes) for job in jobs]
        config = load_experiment(shipped_configs()["ais-synthetic"], overrides).resolved
        config |= {"metrics": ["rmse"], "columns": []}
        return write(tmp_path / "run", rows, name="ais-synthetic", swept=["dataset.size"], config=config, quick=quick)

    yield results
    papers.cache_clear()


def assessed(folder):
    """The verdicts on Table 1's values, its speed and Figure 1, and the answers."""
    results = load(folder)
    assessment = Assessment([results])
    verdicts = assessment.verdicts(results.name, results)
    return verdicts, assessment.answers(verdicts)[0][1]


def outcomes(folder):
    return [verdict.label for verdict in assessed(folder)[0]]


@pytest.mark.parametrize(
    ("column", "value", "spread", "generated", "expected"),
    [
        ("test_rmse", 0.880, 0.003, False, (0.8712, 0.8888)),
        ("test_rmse", 0.886, 0.011, False, (0.864, 0.908)),
        ("test_rmse", 1.0, None, False, (0.95, 1.05)),
        ("test_rmse", 0.01, 0.0001, True, (0.0085, 0.0115)),
        ("rank", 5, None, True, (4, 6)),
        ("iteration_at_rank_1", 100, None, False, (85, 115)),
        ("error_at_iteration_20", 1e-10, None, True, (10**-11.5, 10**-8.5)),
        ("error_at_iteration_80", 2e-14, None, True, (0, 10**-10.2)),
        ("seconds_at_rank_1", 3, 9, True, (1.5, 6)),
    ],
)
def test_the_rule_is_the_documented_one(column, value, spread, generated, expected):
    assert around(column, value, spread, generated) == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_tie_is_not_lower_and_nan_agrees_with_nothing():
    assert not meaning("lower", "seconds", True).holds(1)
    assert not meaning("no lower", "seconds", True).holds(math.nan)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ["reproduced"] * 3),
        ({"test_rmse": 1.04}, ["differs", "reproduced", "reproduced"]),
        ({"seconds": 1.4}, ["reproduced", "same order", "differs"]),
        ({"seconds": 0.5}, ["reproduced", "differs", "differs"]),
        ({"status": "diverged"}, ["differs"] * 3),
        ({"status": "failed"}, ["reproduced, partly run", "not run", "not run"]),
        ({"test_rmse": None}, ["reproduced, partly run", "reproduced", "reproduced"]),
        ({"status": "timeout"}, ["reproduced, partly run", "not run", "reproduced"]),
        ({"status": "timeout", "seconds": 1.4}, ["reproduced, partly run", "not run", "not run"]),
        ({"phase": "path"}, ["reproduced", "not run", "not run"]),
        ({"sizes": [500]}, ["reproduced", "reproduced", "reproduced, partly run"]),
        ({"overrides": ["repeats=1"]}, ["reproduced"] * 3),
        ({"overrides": ["dataset.noise=0"]}, ["not run"] * 3),
        ({"overrides": ["dataset.size=400"]}, ["not run"] * 3),
        ({"quick": True}, ["not run"] * 3),
        ({"data": "Stand-in for X (generated, not the published data)"}, ["not run"] * 3),
    ],
)
def test_verdicts(toy, changes, expected):
    assert outcomes(toy(**changes)) == expected


def test_two_solvers_are_compared_on_the_repeats_that_both_ran(toy):
    summary = toy(repeats=1) / "summary.csv"
    first = summary.read_text().splitlines()[1]
    summary.write_text(summary.read_text() + first.replace("apg,0,race,10.0,,1.0,", "apg,1,race,10.0,,99,") + "\n")
    assert load(summary.parent).finals["seconds"].max() == 99
    assert outcomes(summary.parent) == ["reproduced"] * 3


def test_no_ratio_is_taken_of_a_time_too_short_to_measure(toy):
    verdicts, _ = assessed(toy(seconds=0.02))
    assert [(verdict.item.name, verdict.aspect) for verdict in verdicts] == [
        ("Table 1", "values"),
        ("Figure 1", "speed"),
    ]


@pytest.mark.parametrize(
    ("changes", "verdict", "evidence"),
    [
        ({}, "holds", "APG takes 0.333."),
        ({"repeats": 2}, "holds (provisional)", "APG takes 0.333 (some with only two repeats)."),
        ({"jobs": 2}, "holds (provisional)", "APG takes 0.333 (times from a shared machine)."),
        ({"cpu_share": 0.5}, "holds (provisional)", "APG takes 0.333 (times from a shared machine)."),
        ({"test_rmse": 0.8}, "holds (provisional)", "APG takes 0.333 (times to unequal accuracies)."),
        ({"status": "max_iter"}, "holds", "APG takes 0.333 (cut short: soft-impute)."),
        ({"iterations": 2, "gap": None}, "holds", "APG takes 0.333 (cut short: soft-impute)."),
        ({"iterations": 2}, "holds", "APG takes 0.333."),
        ({"seconds": 0.5}, "does not hold", "APG takes 2. Its error is 1."),
        (
            {"seconds": 0.5, "test_rmse": 1.8},
            "holds only if the error counts (provisional)",
            "APG takes 2 (times to unequal accuracies). Its error is 0.5.",
        ),
        (
            {"sizes": [500]},
            "holds, tested at the smallest size only",
            "APG takes 0.333. 2 of 3 comparisons were not measured.",
        ),
        ({"sizes": [500, 1000]}, "holds", "APG takes 0.333. 1 of 3 comparisons were not measured."),
        ({"quick": True}, "not run", "Run ais-synthetic."),
    ],
)
def test_a_central_claim_is_answered_from_the_results(toy, changes, verdict, evidence):
    fast, large = assessed(toy(**changes))[1]
    assert (fast.verdict, fast.evidence) == (verdict, evidence)
    assert (large.verdict, large.evidence) == ("needs data that is not here", "It needs Netflix.")


@pytest.mark.parametrize(
    ("rank", "cause"),
    [
        (8, "The moon. The rank is 8. (ais-synthetic)"),
        (20, "Unexplained. The moon. The rank is 20. (ais-synthetic)"),
        (None, "The moon. To test that, run ais-synthetic too."),
    ],
)
def test_a_cause_counts_only_if_its_experiment_bears_it_out(toy, rank, cause):
    assert assessed(toy(test_rmse=1.04, rank=rank))[0][0].cause == cause


def test_the_command_answers_the_claims_prints_each_miss_and_exits_with_1(toy):
    assert CliRunner().invoke(main, ["check", str(toy()), "--published"]).exit_code == 0
    result = CliRunner().invoke(main, ["check", str(toy(test_rmse=1.04)), "--published"])
    assert result.exit_code == 1
    assert result.stdout.startswith(
        'AIS-Impute. APG wins: holds (provisional)\n  From Section 1: "is quick". APG takes'
    )
    assert "AIS-Impute, Table 1, values: differs (2 agree, 1 differ)" in result.stdout
    assert "size = 500, soft-impute: test_rmse: 1.04, expected 0.765 to 1.035" in result.stdout
    assert "The moon." in result.stdout


def test_a_claim_on_average_needs_every_point(toy, tmp_path):
    (tmp_path / "ais-synthetic.yaml").write_text(TOY.replace("much lower", "0.3, on_average: true"), encoding="utf-8")
    assert [outcomes(toy(**changes))[2] for changes in ({}, {"seconds": 1}, {"sizes": [500]})] == [
        "reproduced",
        "differs",
        "not run",
    ]


def test_an_experiment_of_no_paper_does_not_pass(tmp_path):
    result = CliRunner().invoke(main, ["check", str(write(tmp_path, [solve("a")])), "--published"])
    assert (result.exit_code, "no paper has" in result.stdout) == (1, True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("8, 60]", "8]", r":12: .*one item for each key"),
        ("9 ± 0.1, 8", "nine, 8", r":12: .*nine"),
        ("than:", "then:", r":20: .*Did you mean 'than'"),
        ("format: 1", "format: 2", r":2: format"),
    ],
)
def test_a_mistake_in_a_published_file_has_its_line(tmp_path, old, new, message):
    (tmp_path / "x.yaml").write_text(TOY.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_published(tmp_path / "x.yaml")


def test_a_stored_run_keeps_its_numbers_and_loses_its_paths(tmp_path):
    race = solve("svt", message="/home/me/x", rank=1)
    config = load_experiment(shipped_configs()["asvt-movielens"], ["dataset.path=/home/me/ml", "repeats=1"]).resolved
    config |= {"columns": [{"show": ["seconds"], "by": "iteration", "up_to": [3]}]}
    rows = [*path("svt", chosen=1), race, unsolved("asvt", "skipped")]
    folder = store([load(write(tmp_path / "run", rows, [trace(race)], name="asvt-movielens", config=config))], tmp_path)
    assert not any("/home/me" in file.read_text() for file in folder.rglob("*.*"))
    assert json.loads((folder / "manifest.json").read_text())["config"]["overrides"] == ["repeats=1"]
    stored = load(folder).finals.iloc[0]
    assert (stored["path_seconds"], stored["seconds_at_iteration_3"]) == (3, 0.5)


@pytest.mark.parametrize(("problem", "expected"), [("square, nuclear", (2 / 3, 6)), ("other", (1, 6))])
def test_races_are_timed_to_one_accuracy_before_and_after_thinning(tmp_path, problem, expected):
    """With one problem that is an objective, which the fast one has at iteration 200; else an error, at 300."""
    fast, slow = solve("svt", seconds=2.0), solve("asvt", seconds=6.0, problem=problem)
    traces = [trace(fast, 600, rate=0.99), trace(slow, 400, rate=0.99**0.49999)]
    for row in traces[1]:
        row["test_rmse"] = traces[0][row["iteration"] * 3 // 4]["test_rmse"]
    config = load_experiment(shipped_configs()["asvt-movielens"]).resolved | {"columns": []}
    whole = load(write(tmp_path / "run", [fast, slow], traces, name="asvt-movielens", config=config))
    thin = load(store([whole], tmp_path))
    assert len(thin.traces) < 100
    for results in whole, thin:
        places = {"solver": "svt"}, {"solver": "asvt"}
        times = [Measures(results).at(own, ONE_ACCURACY, beside=other).value for own, other in (places, places[::-1])]
        assert times == pytest.approx(expected)


def test_a_quick_run_is_not_stored(toy, tmp_path):
    with pytest.raises(InputError, match="quick run"):
        store([load(toy(quick=True))], tmp_path)


def test_runs_of_one_config_are_stored_as_one(toy, tmp_path):
    runs = [load(toy(sizes=[500, 1000])), load(toy(sizes=[1000, 2000], seconds=7, overrides=["repeats=1"]))]
    stored = load(store(runs, tmp_path / "reference")).finals
    assert stored[stored["solver"] == "soft-impute"]["seconds"].tolist() == [3] * 3 + [7] * 6


def matches(config, place):
    points = shipped_experiment(config).points
    jobs = [spelled(point.swept) | {"solver": entry.label} for point in points for entry in point.config.solvers]
    return sum(all(job.get(key) == place[key] for key in place.keys() - {"max_rank"}) for job in jobs)


def strays(config, claim):
    return [
        place for side in (claim.of, claim.than or {}) for place in combinations(side) if not matches(config, place)
    ]


@pytest.mark.parametrize("name", published_files())
def test_published_values_name_jobs_of_their_config(name):
    for item in read_published(published_files()[name]).items:
        assert [cell.place for table in item.tables for cell in table.cells() if matches(name, cell.place) != 1] == []
        assert not any(strays(name, claim) for claim in item.claims)
        assert not any(strays(claim.config, claim) for cause in item.why.values() for claim in cause.shown_by)


def test_central_claims_name_jobs_of_their_configs():
    for claim in (claim for paper in papers().values() for claim in paper.claims.values()):
        for evidence in claim.evidence + (claim.only_if.evidence if claim.only_if else ()):
            assert strays(evidence.config, evidence) == []


@pytest.fixture(scope="module")
def reproduction():
    return Reproduction(ROOT / "results" / "reference")


def test_every_table_and_figure_has_a_row(reproduction):
    for paper in papers().values():
        rows = {verdict.item.name.partition(" (")[0] for verdict in reproduction.verdicts if verdict.paper == paper}
        expected = {f"Table {n + 1}" for n in range(paper.tables)} | {f"Figure {n + 1}" for n in range(paper.figures)}
        assert {row for row in rows if not row.startswith("Section")} == expected - set(paper.without_results)


def test_the_page_and_the_readme_are_in_step_with_the_reference_results(reproduction):
    advice = "run: python scripts/reference.py"
    assert (ROOT / "docs" / "reproduction.md").read_text(encoding="utf-8") == reproduction.page(), advice
    assert (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8") == gallery_page(reproduction.runs), advice
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert "<!-- verdicts -->" in readme
    assert "<!-- headlines -->" in readme
    assert readme == with_headlines(reproduction.readme(readme), reproduction.runs), advice
    performance = (ROOT / "docs" / "performance.md").read_text(encoding="utf-8")
    assert "<!-- speed -->" in performance
    assert performance == with_speed_table(performance, reproduction.runs), advice


def test_a_central_claim_compares_times_only_at_one_accuracy():
    for claim in (claim for paper in papers().values() for claim in paper.claims.values()):
        for evidence in claim.evidence + (claim.only_if.evidence if claim.only_if else ()):
            assert not (evidence.than and set(evidence.column) & {"seconds", "path_seconds"}), evidence.says


def test_every_figure_that_needs_no_absent_data_is_drawn_from_the_stored_runs(reproduction):
    drawn = {name.removesuffix("-iterations") for name, _ in paper_figures(reproduction.runs, USUAL)}
    keys = {paper.title: key for key, paper in papers().items()}
    assert drawn == {
        f"{keys[verdict.paper.title]}/figure-{verdict.item.name.split()[1]}"
        for verdict in reproduction.verdicts
        if verdict.item.name.startswith("Figure") and not verdict.published.needs_data
    }
    assert all((ROOT / "docs" / "gallery" / f"{name}.png").exists() for name in drawn)
    assert sum(file.stat().st_size for file in (ROOT / "results" / "reference").rglob("*.*")) < 5e6


def test_the_commands_read_the_stored_runs_until_there_is_one_of_the_users(tmp_path):
    results = tmp_path / "results"
    shutil.copytree(ROOT / "results/reference/asvt-convergence", results / "reference/asvt-convergence")

    def said(command, *options):
        done = CliRunner().invoke(main, [command, str(results), *options])
        return done.exit_code, done.output

    assert "(stored run)" in said("table")[1]
    assert str(results / "reference-figures/asvt/figure-1.svg") in said("plot", "--format", "svg")[1]
    assert said("report")[0] == 0 and "asvt/figure-1" in (results / "report.html").read_text(encoding="utf-8")
    assert said("check")[0] == 1  # a stored run must not pass a gate in the place of the user's
    write(results / "mine", [solve("a")])
    assert "asvt" not in said("table")[1] and "These are your own runs" in said("table")[1]


def test_every_central_claim_has_its_answer_and_few_differences_lack_a_cause(reproduction):
    verdicts = [answer.verdict for _, answers in reproduction.answers for answer in answers]
    assert not {"not run", "holds in the part that ran"} & set(verdicts)
    assert sum(verdict.is_unexplained for verdict in reproduction.verdicts) <= 3


def test_what_has_not_run_lacks_its_data_or_states_its_cost(reproduction):
    short = [verdict.published for verdict in reproduction.verdicts if verdict.lacks]
    assert all(published.needs_data or published.missing for published in short)


def test_paths_are_timed_to_the_worse_of_their_selected_errors(tmp_path):
    errors = {"a": [0.9, 0.6, 0.5, 0.7], "b": [0.9, 0.8, 0.65, 0.1]}
    rows = [
        row | {"test_rmse": error}
        for label, own in errors.items()
        for row, error in zip(path(label, chosen=2, lambdas=(8.0, 4.0, 2.0, 1.0)), own, strict=True)
    ]
    measures = Measures(load(write(tmp_path, rows, config={"metrics": ["rmse"], "race": False})))
    assert [measures.at({"solver": x}, ONE_ACCURACY, beside={"solver": y}).value for x, y in ("ab", "ba")] == [2, 3]
