from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image
from pydantic import ValidationError

from mcbench.cli.plot import plot
from mcbench.config.figure_spec import FigureSpec
from mcbench.errors import InputError
from mcbench.report.figures.curves import through_traces
from mcbench.report.figures.defaults import default_figures
from mcbench.report.figures.draw import draw
from mcbench.report.figures.heatmap import draw_heatmap, heat_panels
from mcbench.report.figures.look import USUAL, Look, read_style
from mcbench.report.figures.panels import make_panels
from mcbench.report.figures.profile import cost_ratios, draw_profile
from mcbench.report.figures.style import line_styles, look
from mcbench.report.results.experiment import load
from tests.report.folders import path, solve, trace, unsolved, write


def run(*arguments):
    return CliRunner().invoke(plot, list(map(str, arguments)), catch_exceptions=False)


def drawn(folder, **spec):
    results, spec = load(folder), FigureSpec(name="f", **spec)
    return draw(results, spec, make_panels(results, spec)).axes


def lines(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines if line.get_label()[0] != "_"}


def raced(folder, rows, **manifest):
    return write(folder, rows, [trace(row) for row in rows if row["seconds"]], **manifest)


def test_a_finished_repeat_keeps_its_last_value_and_the_curve_ends_with_the_median():
    repeats = [([0, 1], [8, 0]), ([0, 2], [8, 2]), ([0, 4], [8, 4])]
    curve = through_traces([tuple(map(np.array, one)) for one in repeats], log_x=False, log_y=False)
    np.testing.assert_allclose(curve, [[0, 1, 2], [8, 5, 2], [8, 0, 0], [8, 7, 6]])


def test_a_log_axis_interpolates_geometrically():
    repeats = [(np.array([0.0, 2]), np.array([1, 1e-4])), (np.arange(3.0), np.ones(3))]
    assert through_traces(repeats, log_x=False, log_y=True).low[1] == pytest.approx(1e-2)


def test_suboptimality_and_its_axes(tmp_path):
    raced(tmp_path, [solve("fast", seconds=0.06), solve("slow", seconds=6.0)])
    [axes] = drawn(tmp_path, x="seconds", y="suboptimality")
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    np.testing.assert_allclose(lines(axes)["slow"], [[k, 100 * 0.1**k] for k in range(1, 7)], rtol=1e-6)
    assert drawn(tmp_path, x="seconds", y="suboptimality", solvers=["slow"])[0].get_xscale() == "linear"


def test_what_the_optimum_cannot_resolve_is_covered(tmp_path):
    [axes] = drawn(raced(tmp_path, [solve("a", optimum_gap=1e-4)]), x="iteration", y="relative_suboptimality")
    [veil] = axes.patches
    assert veil.get_y() + veil.get_height() == pytest.approx(2e-4)
    assert veil.get_y() <= axes.get_ylim()[0]
    assert veil.get_zorder() > axes.lines[0].get_zorder()


def test_objectives_share_an_axis_only_within_a_problem_and_lambda(tmp_path):
    rows = []
    for repeat, lam in enumerate([10.0, 11.0]):
        rows += [solve(label, repeat, **{"lambda": lam}) for label in "ab"]
        rows += [solve("c", repeat), solve("d", repeat, problem="logistic", **{"lambda": lam})]
    raced(tmp_path, rows)
    panels = drawn(tmp_path, x="seconds", y="objective")
    assert [list(lines(axes)) for axes in panels] == [["a", "b"], ["c"], ["d"]]
    assert panels[2].get_title() == "logistic\nλ = 10 to 11"
    assert len(drawn(tmp_path, x="seconds", y="test_rmse")) == 1


def test_a_path_averages_repeats_by_their_place_on_the_grid(tmp_path):
    write(tmp_path, [*path("a", 0, chosen=0), *path("a", 1, chosen=2, lambdas=(22.0, 12.0, 7.0)), solve("a")])
    error, rank = drawn(tmp_path, source="summary", phase="path", x="lambda", y=["test_rmse", "rank"])
    np.testing.assert_allclose(lines(error)["a"], [[21, 0.92], [11, 0.91], [6, 0.92]])
    np.testing.assert_allclose(lines(rank)["a"][:, 1], [2, 5, 8])
    [chosen] = drawn(tmp_path, source="summary", phase="path", selected=True, x="lambda", y="rank")
    np.testing.assert_allclose(lines(chosen)["a"], [[13.5, 5]])


def test_sweeps_give_axes_panels_curves_and_ratios(tmp_path):
    rows = [
        solve(label, p=p, noise=noise, test_rmse=error)
        for p in (0.5, 0.1)
        for noise in (1, 2)
        for label, error in [("base", 2.0), ("a", p * noise)]
    ]
    write(tmp_path, rows, swept=["p", "noise"])
    spec = {"source": "summary", "x": "p", "y": "test_rmse", "baseline": "base"}
    panels = drawn(tmp_path, **spec)
    assert [axes.get_title() for axes in panels] == ["noise = 1", "noise = 2"]
    np.testing.assert_allclose(lines(panels[0])["a"], [[0.1, 0.05], [0.5, 0.25]])
    [filtered] = drawn(tmp_path, **spec, ratio="baseline/solver", where={"noise": 2})
    np.testing.assert_allclose(lines(filtered)["a"], [[0.1, 10], [0.5, 2]])
    assert list(lines(drawn(tmp_path, **spec, panels=[])[0])) == ["a, noise = 1", "a, noise = 2"]


def test_text_on_x_gives_categories(tmp_path):
    write(tmp_path, [solve("a", case="small", rank=2), solve("a", case="large")], swept=["case"])
    [axes] = drawn(tmp_path, source="summary", x="case", y="rank")
    assert [label.get_text() for label in axes.get_xticklabels()] == ["small", "large"]
    assert lines(axes)["a"].tolist() == [[0, 2], [1, 8]]


@pytest.mark.parametrize(
    "rivals",
    [
        "certified-als ais-impute soft-impute apg active-subspace boost trust-region ssgd lmafit altmin "
        "softimpute-als r-softimpute cmfrec surprise",
        "certified-als soft-impute hard-impute nesterov mmmf optspace svt asvt apg adaptive-impute "
        "generalized-soft-impute softimpute-als",
        "certified-als ais-impute apg admm-latent tcnr gdpan pa-apg admm-overlap falrtc ffw tsvd-admm geomcg "
        "tucker-rp tmac tmac-tt cp-wopt tensorly-cp tensorly-tucker",
    ],
)
def test_rivals_differ_in_colour_and_in_marker(rivals):
    colors, markers = zip(*map(look, rivals.split()), strict=True)
    assert len(set(colors)) == len(set(markers)) == len(rivals.split())


def test_a_label_that_names_a_method_is_drawn_as_that_method():
    style = line_styles([("soft-impute (full SVD)", "nesterov"), ("nesterov", "nesterov")])["soft-impute (full SVD)"]
    assert (style["color"], style["marker"]) == look("soft-impute")


def test_variants_share_colour_and_marker_but_not_dash_or_fill():
    styles = line_styles([("exact", "mine"), ("mine", "mine")])
    differing = {key for key, value in styles["mine"].items() if styles["exact"][key] != value}
    assert differing == {"linestyle", "fillstyle"}
    assert styles["mine"]["linestyle"] == "-"


def test_many_variants_keep_their_marker_and_borrow_no_colour_of_a_rival():
    styles = line_styles([*((str(number), "tcnr") for number in range(9)), ("rival", "ais-impute")])
    assert styles.pop("rival")["color"] not in {style["color"] for style in styles.values()}
    assert len({(style["color"], style["linestyle"]) for style in styles.values()}) == 9
    assert {style["marker"] for style in styles.values()} == {look("tcnr")[1]}


def test_default_figures_survive_bad_jobs_and_hostile_labels(tmp_path):
    rows = [solve(r"_$\nosuch$"), solve("slow", status="timeout"), solve("wild", status="diverged")]
    rows += [unsolved("broken", "failed"), unsolved("dense", "skipped")]
    raced(tmp_path / "toy", rows, quick=True)
    paths = [Path(line) for line in run(tmp_path, "--format", "svg").stdout.splitlines()]
    assert [file.stem for file in paths] == ["suboptimality-time", "suboptimality-iterations", "error-time"]
    assert paths[0].parent == tmp_path / "toy" / "figures"
    for text in "Toy ratings (quick)", "wild (1 diverged)", "nosuch":
        assert text in paths[0].read_text(encoding="utf-8")


def test_declared_figures_replace_the_defaults_in_three_formats(tmp_path):
    mine = {"name": "mine", "x": "iteration", "y": "rank"}
    raced(tmp_path, [solve("a")], figures=[mine, mine | {"name": "empty", "where": {"rank": 99}}])
    assert "figure 'empty' of toy has no data" in run(tmp_path).stderr
    starts = {file.name: file.read_bytes()[:4] for file in (tmp_path / "figures").iterdir()}
    assert starts == {"mine.png": b"\x89PNG", "mine.pdf": b"%PDF", "mine.svg": b"<?xm"}


def test_compared_runs_share_a_figure(tmp_path):
    figures = [{"name": "f", "x": "iteration", "y": "objective", "solvers": ["a"]}]
    folders = [raced(tmp_path / name, [solve("a")], figures=figures) for name in ("old", "new")]
    run(*folders, "--compare", "--format", "svg")
    picture = (tmp_path / "old/figures/compare/f.svg").read_text(encoding="utf-8")
    assert "a (old)" in picture
    assert "a (new)" in picture


def test_nothing_is_written_among_the_reference_results(tmp_path):
    folder = raced(tmp_path / "results/reference/toy", [solve("a")])
    with pytest.raises(InputError, match="--out"):
        run(folder, "--out", folder)
    run(folder, "--format", "svg")
    assert not (folder / "figures").exists()
    assert (tmp_path / "results/reference-figures/toy/error-time.svg").exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"y": "test_rsme"},
            "figure 'f' of toy: no column 'test_rsme' in the traces. Did you mean 'test_rmse'",
        ),
        ({"y": "status"}, "'status' is text"),
        ({"solvers": ["apgg"]}, "no solver is labelled 'apgg'. Did you mean 'apg'"),
    ],
)
def test_a_declared_figure_names_what_is_missing(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        drawn(raced(tmp_path, [solve("apg")]), **{"x": "seconds", "y": "rank"} | change)


@pytest.mark.parametrize(
    "change",
    [{"name": "../up"}, {"baseline": "a"}, {"ylabel": ["a", "b"]}, {"yscale": "log", "ylim": [0, 1]}, {"y": None}],
)
def test_inconsistent_specs_are_refused(change):
    with pytest.raises(ValidationError):
        FigureSpec(**{"name": "f", "x": "seconds", "y": "rank"} | change)


def test_a_solver_that_only_tunes_is_not_drawn_beside_the_races(tmp_path):
    results = load(write(tmp_path, [*path("tuner", chosen=1), solve("racer")]))
    (panel,) = make_panels(results, FigureSpec(name="x", source="summary", x="seconds", y="test_rmse"))
    assert list(panel.rows["solver"]) == ["racer"]


def test_a_race_ends_in_a_marker_and_shows_the_postprocessed_value(tmp_path):
    solved = solve("a", test_rmse=0.55)
    write(tmp_path, [solved | {"test_rmse": 0.32, "test_rmse_solved": 0.55}], [trace(solved, iterations=30)])
    [axes] = drawn(tmp_path, x="seconds", y="test_rmse")
    marked = [line.get_xydata()[0] for line in axes.lines if len(line.get_xydata()) == 1]
    np.testing.assert_allclose(marked, [[1, 0.55], [1, 0.32]])


@pytest.mark.parametrize(("changes", "device"), [({}, "cpu"), ({"device": ""}, "cpu"), ({"device": "cuda"}, "cuda")])
def test_a_figure_of_time_names_its_device(tmp_path, changes, device):
    raced(tmp_path, [solve("a", **changes)])
    notes = [drawn(tmp_path, x=x, y="rank")[0].figure.legends[0].get_title() for x in ("seconds", "iteration")]
    assert [note.get_text() for note in notes] == [f"One repeat. Device: {device}.", "One repeat."]


def test_long_panel_titles_stay_on_the_page(tmp_path):
    cases = [f"{word} RANK 30, SNR 3, 5000 DRAWS, WITH MANY MORE WORDS" for word in ("ONE", "TWO")]
    raced(tmp_path, [solve("a", case=case) for case in cases], swept=["case"])
    panels = drawn(tmp_path, x="iteration", y="objective")
    panels[0].figure.draw_without_rendering()
    first, second = (axes.title.get_window_extent() for axes in panels)
    assert 0 <= first.x0 < first.x1 < second.x0 < second.x1 <= panels[0].figure.bbox.x1


def test_many_panels_go_on_pages(tmp_path, monkeypatch):
    monkeypatch.setattr("mcbench.report.figures.write._AXES_ON_A_PAGE", 4)
    figures = [{"name": "f", "x": "iteration", "y": "rank"}]
    raced(tmp_path, [solve("a", p=p) for p in range(5)], swept=["p"], figures=figures)
    pages = [Path(line) for line in run(tmp_path, "--format", "svg").stdout.splitlines()]
    assert [(page.name, page.read_text().count("p = ")) for page in pages] == [("f.svg", 4), ("f.page2.svg", 1)]


def test_a_profile_counts_the_problems_within_each_factor(tmp_path):
    rows = [solve("a", repeat, seconds=seconds) for repeat, seconds in enumerate([1, 6, 5, 1])]
    rows += [solve("b", 0, seconds=4), solve("b", 1, seconds=2), solve("b", 2, seconds=1, status="timeout")]
    results, spec = load(write(tmp_path, rows)), FigureSpec(name="p", kind="profile", x="seconds")
    steps = lines(draw_profile(results, spec, cost_ratios(results, spec)).axes[0])
    assert steps["a"].tolist() == [[1, 0.75], [3, 1], [6, 1]]
    assert steps["b"].tolist() == [[1, 0.25], [4, 0.5], [6, 0.5]]


def caption(axes):
    return axes[0].figure.get_label()


def test_the_path_shows_the_validation_curve_and_what_it_selects(tmp_path):
    results = load(write(tmp_path, path("a", chosen=1)))
    [spec] = [spec for spec in default_figures(results) if spec.name == "path"]
    panels = draw(results, spec, make_panels(results, spec)).axes
    assert [axes.get_ylabel() for axes in panels] == ["validation RMSE", "test RMSE", "rank"]
    assert [list(line.get_xdata()) for line in panels[0].lines if line.get_linestyle() == ":"] == [[10, 10]]


def test_a_caption_names_each_solver_that_the_figure_cannot_show(tmp_path):
    factors = {"lambda": None, "optimum": None, "optimum_gap": None, "problem": "square, none"}
    rows = [*path("a", chosen=1), solve("a"), solve("lmafit", **factors, phase="path"), solve("lmafit", **factors)]
    write(tmp_path, [*rows, solve("untraced")], [trace(row) for row in rows if row["phase"] == "race"])
    in_time = caption(drawn(tmp_path, x="seconds", y="relative_suboptimality"))
    assert "Left out: lmafit (no relative suboptimality), untraced (no trace)." in in_time
    assert "Left out: lmafit (no λ)." in caption(drawn(tmp_path, source="summary", phase="path", x="lambda", y="rank"))


@pytest.mark.parametrize(
    ("spec", "arrows"),
    [
        ({}, [(2, 7, "up"), (3, 7, "up"), (3, 7, "up")]),
        ({"baseline": "slow"}, [(2, 1 / 7, "down")]),
        ({"baseline": "slow", "ratio": "baseline/solver"}, [(2, 7, "up")]),
        ({"y": "test_rmse"}, []),
    ],
)
def test_a_timeout_is_drawn_as_a_bound(tmp_path, spec, arrows):
    late = {"status": "timeout", "seconds": 7.0}
    rows = [solve("slow", n=1), solve("slow", n=2, **late), solve("slow", n=3, **late)]
    write(tmp_path, [*rows, solve("a", n=1), solve("a", n=2), solve("a", n=3, **late)], swept=["n"])
    [axes] = drawn(tmp_path, **{"source": "summary", "x": "n", "y": "seconds"} | spec)
    rises = [text.xycoords.transform(text.xy)[1] > axes.transData.transform(text.xy)[1] for text in axes.texts]
    assert [(*text.xy, "up" if up else "down") for text, up in zip(axes.texts, rises, strict=True)] == arrows
    assert ("only bounds" in caption([axes])) == bool(arrows)


def test_a_figure_for_a_paper_has_its_width_and_type_and_no_words_around_it(tmp_path):
    raced(
        tmp_path, [solve("a", p=p) for p in range(3)], swept=["p"], figures=[{"name": "f", "x": "seconds", "y": "rank"}]
    )
    run(tmp_path, "--width", 3.25, "--font-size", 7, "--bare", "--format", "png", "--format", "svg")
    assert Image.open(tmp_path / "figures/f.png").width == 3.25 * 200
    picture = (tmp_path / "figures/f.svg").read_text(encoding="utf-8")
    assert "scale(0.07 -0.07)" in picture and "Toy ratings" not in picture and "Device" not in picture
    assert (tmp_path / "figures/f.txt").read_text() == "Toy ratings\nOne repeat. Device: cpu.\n"


def test_a_heat_map_averages_the_repeats_of_each_cell(tmp_path):
    cells = {(10, 1): [1, 2, 9], (2, 1): [4], (2, 3): [5]}
    rows = [solve("a", r, p=p, q=q, test_rmse=e) for (p, q), errors in cells.items() for r, e in enumerate(errors)]
    results = load(write(tmp_path, rows, swept=["p", "q"]))
    for average, corner in ("mean", 4), ("median", 2):
        spec = FigureSpec(name="h", kind="heatmap", x="p", y="q", color="test_rmse", average=average)
        axes = draw_heatmap(results, spec, heat_panels(results, spec), USUAL).axes[0]
        assert axes.images[0].get_array().tolist() == [[4, corner], [5, None]]
        assert [label.get_text() for label in axes.get_xticklabels()] == ["2", "10"]


def test_a_users_solver_never_has_the_colour_of_a_rival():
    assert look("my-method")[0] == look("ais-impute")[0]
    styles = line_styles([("my-method", "my-method"), ("ais-impute", "ais-impute")])
    assert styles["my-method"]["color"] != styles["ais-impute"]["color"] == look("ais-impute")[0]


def figure_of(folder, wanted=USUAL, **spec):
    results, spec = load(folder), FigureSpec(name="f", x="iteration", y="test_rmse", **spec)
    return draw(results, spec, make_panels(results, spec), wanted)


def test_colours_come_from_the_command_then_the_config_then_the_style(tmp_path):
    raced(tmp_path, [solve(name) for name in "abc"], config={"colors": {"a": "teal", "b": "navy"}})
    wanted = Look(style=read_style("grayscale"), colors={"a": "gold"})
    drawn = {line.get_label(): line.get_color() for line in figure_of(tmp_path, wanted).axes[0].lines}
    assert [drawn[name] for name in "abc"] == ["gold", "navy", "0.60"]


def test_a_style_sets_the_look_but_not_the_width_and_runs_no_tex(tmp_path):
    raced(tmp_path, [solve("a_%")], figures=[{"name": "f", "x": "iteration", "y": "rank"}])
    (style := tmp_path / "own.mplstyle").write_text("figure.facecolor: red\nsavefig.bbox: tight\ntext.usetex: True")
    run(tmp_path, "--style", style, "--width", 3, "--format", "png")
    with Image.open(tmp_path / "figures/f.png") as image:
        assert (image.width, image.getpixel((0, 0))[:3]) == (600, (255, 0, 0))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--style", "greyscale"], "Did you mean 'grayscale'"),
        (["--color", "a=reddish"], "'reddish' is not a colour"),
        (["--color", "b=red"], "no solver is labelled 'b'"),
        (["--color", "red"], "write LABEL=COLOR"),
    ],
)
def test_a_bad_look_is_refused(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        run(raced(tmp_path, [solve("a")]), *arguments)


def test_only_a_configs_own_labels_are_mathematics(tmp_path):
    formula = r"$\frac{\| X - M \|_F}{\| M \|_F} + \alpha x + \beta y$"
    raced(tmp_path, [solve(r"ALS ($\beta_1$)", data="sales in $x^2$", tag="$y_1$")], swept=["tag"])
    figure = figure_of(tmp_path, Look(width=2), ylabel=f"the error {formula}", xlabel="from $5 to $6")
    figure.draw_without_rendering()
    assert formula in figure.axes[0].get_ylabel()
    assert figure.legends[0].get_texts()[0].get_text() == r" ALS ($\beta_1$)"
    assert figure.axes[0].get_xlabel() == r"from \$5 to \$6"
    assert (figure.get_suptitle(), figure.axes[0].get_title()) == (r"sales in \$x^2\$", r"tag = \$y_1\$")
