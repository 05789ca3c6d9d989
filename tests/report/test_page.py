import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from click.testing import CliRunner

from mcbench.cli import main
from tests.report.folders import solve, trace, unsolved, write

LABEL = '<script>document.title="x"</script> & <b>'
FIGURES = [{"name": "wide", "x": "seconds", "y": ["test_rmse", "valid_rmse", "objective"]}]
# The page allows no script, so a frame of a phone's width holds it, and this measures it from outside.
PHONE = """<iframe src="report.html" width="360" onload="
  const page = this.contentDocument;
  document.body.textContent = JSON.stringify({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    pictures: [...page.images].map(image => image.naturalWidth > 0),
    scripts: page.scripts.length,
    labels: [...page.querySelectorAll('.scores tbody th')].map(cell => cell.textContent),
  })"></iframe>"""


def report(*arguments):
    return CliRunner().invoke(main, ["report", *map(str, arguments)])


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    rows = [solve(LABEL), solve("b", test_rmse=0.95)]
    folder = tmp_path_factory.mktemp("run")
    write(folder, [*rows, unsolved("c", "failed", message=LABEL * 9)], map(trace, rows), figures=FIGURES, name=LABEL)
    assert report(folder).exit_code == 0
    return folder / "report.html"


def test_the_page_is_whole_and_in_order(page):
    text = page.read_text(encoding="utf-8")
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)"', text))
    places = [text.index(part) for part in ('id="verdicts"', "<b>0.9000</b>", "<img", 'id="runs"', "<dt>cpu")]
    assert places == sorted(places)
    assert "<script" not in text


def test_it_fits_a_phone_and_labels_stay_text(page, tmp_path):
    browser = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if browser is None:
        pytest.skip("Chromium is not on PATH")
    (phone := page.with_name("phone.html")).write_text(PHONE)
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync allow-file-access-from-files dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path}", phone.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    seen = json.loads(html.unescape(re.findall(r"<body>(.*)</body>", dom)[0]))
    assert seen == {"overflow": 0, "pictures": [True], "scripts": 0, "labels": [LABEL, "b", "c"]}


def test_verdicts_come_first_and_a_quick_run_is_not_reproduced(tmp_path):
    report(write(tmp_path, [solve("ais-impute")], name="movielens100k", quick=True, stored=True))
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Values: 1 not run. Speed: 1 not run." in text
    assert text.index("a quick run does not count") < text.index('id="experiment-1"')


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
