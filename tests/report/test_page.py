"""The report, as a reader uses it in headless Chromium."""

import csv
import io
import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from mcbench.cli import main
from mcbench.config.figure_spec import FigureSpec
from mcbench.report.figures.draw import draw
from mcbench.report.figures.panels import make_panels
from mcbench.report.page.render import _MANY_RUNS
from mcbench.report.results.experiment import load
from tests.report.folders import solve, trace, unsolved, write

LABEL = '=</script><img src=x onerror="alert(1)"><a href="x">&amp;</a> %{x}'
FIGURE = {"name": "race", "x": "seconds", "y": "test_rmse", "ylabel": LABEL, "xscale": "linear"}
PLOT = ".plot:visible"
CURVES = "box => box.data.filter(trace => trace.mode === 'lines+markers')"


def report(*arguments):
    return CliRunner().invoke(main, ["report", *map(str, arguments)])


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    errors = {LABEL: 0.9, "b": 10.5, "c": 9.5}
    rows = [solve(name, at, test_rmse=error + at / 100) for name, error in errors.items() for at in range(3)]
    failed = unsolved("d", "failed", message=LABEL * 9)
    write(folder / "first", [*rows, failed], map(trace, rows), figures=[FIGURE], name="first")
    write(folder / "second", [solve("e")], name=LABEL)
    assert report(folder).exit_code == 0
    return folder


@pytest.fixture(scope="module")
def browser(needs):
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    needs("chromium", path is not None)
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser):
    """Opens a report. It must have raised no error, and have asked for nothing but itself."""
    context, faults = browser.new_context(offline=True, permissions=["clipboard-read", "clipboard-write"]), []

    def opened(folder, address="", width=1200):
        page, own = context.new_page(), (folder / "report.html").as_uri()
        page.set_viewport_size({"width": width, "height": 900})
        for event in "pageerror", "dialog":
            page.on(event, faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda asked: asked.url.startswith((own, "data:")) or faults.append(asked.url))
        page.goto(own + address)
        return page

    yield opened
    context.close()
    assert faults == []


def labels(page):
    return page.locator(".scores:visible tbody th:visible").all_inner_texts()


def chart(page):
    page.wait_for_selector(f"{PLOT} .scatterlayer .trace")
    return page.locator(PLOT)


def x_range(plot):
    return plot.evaluate("box => [...box.layout.xaxis.range]")


def test_it_opens_with_one_summary_and_each_experiment_has_an_address(visit, results):
    page = visit(results)
    assert (page.locator("table:visible").count(), labels(page)) == (1, [LABEL, "b", "c", "d", "e"])
    page.get_by_role("navigation").get_by_text("first").click()
    page.wait_for_selector("h2:visible:has-text('first')")
    assert page.url.endswith("#run-first")
    assert labels(page) == labels(visit(results, "#run-first")) == [LABEL, "b", "c", "d"]
    page.go_back()
    page.wait_for_selector("h2:visible:has-text('Summary')")
    assert page.locator("section:visible").count() == 1
    assert "e" in labels(visit(results, "#nowhere"))


def test_tables_sort_by_number_filter_and_copy(visit, results):
    page = visit(results, "#run-first")
    head = page.get_by_role("button", name="test rmse")
    head.click()
    assert labels(page) == [LABEL, "c", "b", "d"]
    head.press("Enter")
    assert labels(page) == ["b", "c", LABEL, "d"]
    page.get_by_role("searchbox").fill("FAILED")
    assert labels(page) == ["d"]

    def copied(form):
        page.get_by_role("button", name=f"Copy as {form}").click()
        page.get_by_text(f"Copied as {form}").wait_for()
        return page.evaluate("navigator.clipboard.readText()")

    first = next(csv.DictReader(io.StringIO(copied("CSV"))))
    assert (first["solver"], float(first["test_rmse_mean"])) == (f"'{LABEL}", pytest.approx(0.91))
    printed = CliRunner().invoke(main, ["table", str(results / "first"), "--format", "latex"]).stdout
    assert copied("LaTeX") == printed.strip()


def test_a_chart_shows_what_matplotlib_draws(visit, results):
    page, run, spec = visit(results, "#run-first"), load(results / "first"), FigureSpec(**FIGURE)
    figure, curves = draw(run, spec, make_panels(run, spec)), chart(page).evaluate(CURVES)
    lines = [line for line in figure.axes[0].lines if not line.get_label().startswith("_")]
    assert len(curves) == len(lines) == 3
    for curve, line in zip(curves, lines, strict=True):
        np.testing.assert_allclose([curve["x"], curve["y"]], line.get_data(), rtol=1e-6)
        assert curve["line"]["color"] == line.get_color()
    caption = page.locator("figcaption:visible").inner_text()
    assert figure.get_label().endswith(caption) and "d (1 failed)" in caption
    assert page.locator(".ytitle").text_content() == LABEL


def test_curves_are_hidden_rescaled_zoomed_and_read(visit, results):
    page = visit(results, "#run-first")
    plot = chart(page)
    page.get_by_role("checkbox", name="b", exact=True).press("Space")
    assert [curve["y"][-1] for curve in plot.evaluate(CURVES)] == pytest.approx([0.91, 9.51], abs=1e-3)
    page.get_by_label("Against").select_option("iteration")
    assert plot.evaluate(CURVES)[0]["x"] == [0, 1, 2, 3, 4, 5, 6]
    page.locator("select:visible").last.select_option("log")
    assert plot.evaluate("box => box.layout.yaxis.type") == "log"

    point = page.locator(".scatterlayer .point").nth(3).bounding_box()
    page.mouse.move(point["x"] + point["width"] / 2, point["y"] + point["height"] / 2)
    assert page.locator(".hovertext").text_content() == f"{LABEL}3, 0.91316"

    whole, area = x_range(plot), page.locator(".nsewdrag").bounding_box()
    page.mouse.move(area["x"] + 0.25 * area["width"], area["y"] + 20)
    page.mouse.down()
    page.mouse.move(area["x"] + 0.75 * area["width"], area["y"] + 150, steps=4)
    page.mouse.up()
    page.wait_for_function(f"document.querySelector('.plot').layout.xaxis.range[0] > {whole[0]}")
    assert np.ptp(x_range(plot)) == pytest.approx(0.5 * np.ptp(whole), rel=0.02)
    plot.press("0")
    assert x_range(plot) == pytest.approx(whole)
    plot.press("+")
    zoomed = x_range(plot)
    assert np.ptp(zoomed) == pytest.approx(0.7 * np.ptp(whole))
    page.get_by_role("checkbox", name="b", exact=True).check()
    assert x_range(plot) == pytest.approx(zoomed)


def test_it_fits_a_phone(visit, results):
    overflow = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
    assert visit(results, width=360).evaluate(overflow) == 0
    page = visit(results, "#run-first", width=360)
    assert 300 < chart(page).bounding_box()["width"] < 360
    assert page.evaluate(overflow) == 0


def test_stored_runs_open_with_their_verdicts_and_lead_to_the_evidence(visit, tmp_path):
    reference = tmp_path / "results" / "reference"
    for name in "asvt-convergence", "profile":
        shutil.copytree(Path(__file__).parents[2] / "results" / "reference" / name, reference / name)
    for number in range(_MANY_RUNS):
        write(reference / f"toy-{number}", [solve("a")], name=f"toy-{number}", stored=True)
    assert report(reference).exit_code == 0
    page = visit(reference.parent)
    page.get_by_role("link", name="Its error is a hundredth").press("Enter")
    page.wait_for_function("document.activeElement.id.startsWith('claim-')")
    assert "Its error is a hundredth" in page.locator(":focus").inner_text()
    page.get_by_role("navigation").get_by_text("The papers' figures").click()
    assert len(chart(page).first.evaluate(CURVES)) >= 2
    page.get_by_role("navigation").get_by_text("Experiments").click()
    page.get_by_role("link", name="profile").click()
    page.wait_for_selector("#run-profile .scatterlayer .trace")
    assert {curve["line"]["shape"] for curve in chart(page).evaluate(CURVES)} == {"hv"}


def test_verdicts_come_first_and_a_quick_run_is_not_reproduced(tmp_path):
    report(write(tmp_path, [solve("ais-impute")], name="movielens100k", quick=True, stored=True))
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Values: 1 not run. Speed: 1 not run." in text
    assert text.index("a quick run does not count") < text.index('id="run-movielens100k"')


def test_compared_runs_share_a_table_and_warn(tmp_path):
    for name, threads in ("old", 1), ("new", 2):
        write(tmp_path / name, [solve("a")], environment={"cpu": "A", "threads": threads})
    report(tmp_path / "old", tmp_path / "new", "--compare", "--out", tmp_path / "both.html")
    text = (tmp_path / "both.html").read_text(encoding="utf-8")
    assert all(part in text for part in ("a (old)", "a (new)", "different thread counts"))


def test_it_never_writes_among_the_reference_results(tmp_path):
    folder = write(tmp_path / "results" / "reference" / "toy", [solve("a")])
    result = report(folder, "--out", folder / "report.html")
    assert (result.exit_code, "--out" in result.stderr) == (2, True)
    assert Path(report(folder).stdout.strip()) == tmp_path / "results" / "report.html"
