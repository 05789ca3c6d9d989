"""Every example in the README and the docs. A page's examples run in order, in a folder of sample files.

- A `python` block is executed; one marked `python untested` is only compiled.
- A `yaml` block with `dataset` and `solvers` is run. Any other is validated as a part of a config.
- A block with a file's name, such as `csv NAME`, becomes that file. A `latex` one must compile, with no overfull box.
- The `mcbench` commands of a `yaml workflow` block are parsed.
- An `output` block must be a run of lines that the last command printed. Numbers may differ by 5%, and times freely.
- An `mcbench` command is run. Long experiments get `--dry-run`, and commands on their results are only parsed. Other
  experiments are cut short, except a tutorial's on generated data.
- `mcbench rank` is only parsed, and so are commands on its results. tests/ranking runs it.
- A script must exist, and know its flags. `pip install` must name extras that exist. Any other command fails.
"""

import re
import shlex
import shutil
import subprocess
import tomllib
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import click
import numpy as np
import pandas as pd
import pytest
import yaml
from click.testing import CliRunner
from PIL import Image

from mcbench.cli import main
from mcbench.config.experiment import find_config, load_experiment, shipped_configs
from mcbench.config.yaml_file import parse_yaml
from mcbench.datasets.base import LOADERS
from mcbench.datasets.sources.folders import find_folders
from mcbench.datasets.sources.releases import RELEASES
from mcbench.errors import InputError
from mcbench.metrics.base import METRICS
from mcbench.report.papers.published import read_published
from mcbench.solvers.base import SOLVERS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(?ms)^```([^\n]*)\n(.*?)^```$|^ {4}((?:\w+=\S+ )*(?:mcbench|python|pip) (?:[^\n]*\\\n)*[^\n]*)")
NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")
TIME = re.compile(r"(?<=seconds )[\d.e-]+|[\d.]+(?= s\b)")
SMALL = {
    "dataset": {"loader": "synthetic", "size": 20, "rank": 2, "noise": 0.1, "fraction": 0.6, "valid_ratio": 0.3},
    "solvers": ["soft-impute"],
    "lambdas": {"fractions": [0.3, 0.1]},
}
# The examples' results are not the point, so they need not converge.
BRIEF = ["--set", "stop.max_iter=5", "--threads", "1"]
NOT_RUN = ("reference", "rank-my-method")
SMALL_QUICKSTART = ["--set", "repeats=2", "--set", "dataset.size=40"]


def examples(page):
    """Each one's line, kind and text."""
    text = page.read_text(encoding="utf-8")
    for found in BLOCK.finditer(text):
        yield text.count("\n", 0, found.start()) + 1, "sh" if found[3] else found[1], found[3] or found[2]


def invoke(*arguments, stream="output"):
    if "--time-limit" in arguments:  # no test may depend on a time
        factor = arguments.index("--time-limit") + 3
        arguments = (*arguments[:factor], "1e9", *arguments[factor + 1 :])
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return getattr(result, stream)


@pytest.fixture(scope="module")
def samples(tmp_path_factory, loaded_kernels):
    folder, rng = tmp_path_factory.mktemp("samples"), np.random.default_rng(0)
    table = (3 + rng.normal(size=(30, 2)) @ rng.normal(size=(2, 12))).round(2)
    table[rng.random(table.shape) < 0.3] = np.nan
    frame = pd.DataFrame(table).add_prefix("x").rename_axis(index="user", columns="item")
    frame.to_csv(folder / "table.csv")
    ratings = frame.stack().dropna().rename("rating").reset_index()
    ratings.to_csv(folder / "ratings.csv", index=False)
    ratings[["user", "item"]].head().to_csv(folder / "pairs.csv", index=False)
    visits = pd.DataFrame(np.argwhere(rng.random((12, 12, 9)) < 0.5), columns=["user", "place", "month"])
    visits.assign(count=rng.poisson(3, len(visits))).to_csv(folder / "visits.csv", index=False)
    Image.fromarray(np.add.outer(np.arange(0, 120, 5), np.arange(0, 120, 4)).astype(np.uint8)).save(
        folder / "photo.jpg"
    )
    Image.fromarray(rng.random((24, 30)) < 0.7).save(folder / "mask.png")
    (folder / "configs").mkdir()
    shutil.copy(ROOT / "configs/movielens10m.yaml", folder / "configs")
    (folder / "my.yaml").write_text(yaml.safe_dump(SMALL))
    invoke("run", "quickstart", "--out", str(folder / "results"), *BRIEF, *SMALL_QUICKSTART)
    shutil.copytree(folder / "results", folder / "yesterday")
    return folder


@pytest.fixture
def reader(samples, tmp_path, monkeypatch, needs, request):
    for name, release in RELEASES.items():
        monkeypatch.setitem(RELEASES, name, replace(release, sites=()))
    monkeypatch.setenv("MCBENCH_DATA", str(find_folders(None, Path()).data))
    monkeypatch.chdir(shutil.copytree(samples, tmp_path / "work"))
    with ExitStack() as stack:  # what an example registers must not outlive it
        for registry in SOLVERS, LOADERS, METRICS:
            assert registry.entries
            for table in vars(registry).values():
                if isinstance(table, dict):
                    stack.enter_context(patch.dict(table))
        yield Reader(needs, lambda: request.getfixturevalue("data_dir"))


class Reader:
    """Does what a page says."""

    def __init__(self, needs, needs_data):
        self.needs, self.needs_data = needs, needs_data
        self.namespace, self.printed = {"__name__": "example"}, ""
        self.brief = BRIEF

    def follow(self, kind, text):
        match kind.split():
            case ["python"]:
                exec(text, self.namespace)
            case ["python", "untested"]:
                compile(text, "example", "exec")
            case ["yaml"]:
                self.config(text)
            case ["toml"]:
                tomllib.loads(text)
            case ["yaml", "workflow"]:
                self.workflow(yaml.safe_load(text))
            case ["csv" | "python" | "yaml", name]:
                Path(name).write_text(text, encoding="utf-8")
            case ["latex", name]:
                self.latex(name, text)
            case ["output"]:
                assert_printed(text, self.printed)
            case ["sh"]:
                for line in text.replace("\\\n", " ").splitlines():
                    self.command([word for word in shlex.split(line, comments=True) if not re.match(r"[A-Z_]+=", word)])
            case _:
                assert kind in ("", "text"), "a kind of block that this test does not know"

    def workflow(self, workflow):
        lines = [step.get("run", "") for job in workflow["jobs"].values() for step in job["steps"]]
        Path("results/my-method").mkdir()
        assert [parsed(shlex.split(line.partition("|")[0])[1:]) for line in lines if line.startswith("mcbench")]

    def latex(self, name, text):
        self.needs("pdflatex")
        Path(name).write_text(text, encoding="utf-8")
        done = subprocess.run(["pdflatex", "-interaction=nonstopmode", name], capture_output=True, text=True)
        assert (done.returncode, "Overfull" in done.stdout) == (0, False), done.stdout

    def config(self, text):
        given, path = parse_yaml(text, "example")[0], Path("example.yaml")
        path.write_text(text, encoding="utf-8")
        if "paper" in given:
            read_published(path)
        elif "dataset" in given and "solvers" in given:
            is_large = given["dataset"]["loader"] in ("movielens", "netflix", "signed-network", "youtube")
            self.run(["run", str(path)], is_long=is_large)
        else:
            plain = {"solvers": ["certified-als"], "lambdas": {"fractions": [0.3]}} if "dataset" in given else SMALL
            plain = plain | {"solvers": ["certified-als"]} if "problem" in given else plain
            path.write_text(yaml.safe_dump(plain | given), encoding="utf-8")
            self.run(["run", str(path)], is_long=True)

    def command(self, words):
        match words:
            case ["python", script, *arguments] if script.startswith("scripts/"):
                source = (ROOT / script).read_text(encoding="utf-8")
                assert all(f'"{word}' in source for word in arguments if word.startswith("--"))
            case ["mcbench", *_, ">", file]:
                Path(file).write_text(invoke(*words[1:-2], stream="stdout"), encoding="utf-8")
            case ["mcbench", "run", *_]:
                options = parsed(words[1:])
                names = {Path(config).stem for config in options["configs"]}
                is_shipped = names & (set(shipped_configs()) - {"quickstart"})
                self.run(words[1:], is_long=bool(is_shipped or options["scheduler"]))
            case ["mcbench", name, *arguments]:
                absent = [word for word in arguments if re.match(r"results/.|u\d\.", word) and not Path(word).exists()]
                for path in absent:
                    assert path.startswith("u") or Path(path).name in (*NOT_RUN, *shipped_configs())
                    Path(path).touch() if path.startswith("u") else Path(path).mkdir()
                parsed(words[1:])
                for path in absent:
                    Path(path).unlink() if path.startswith("u") else Path(path).rmdir()
                if not absent and name not in ("fetch", "rank"):
                    self.printed = invoke(name, *arguments)
            case ["pip", "install", target] if target.startswith("."):
                extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
                assert set(re.findall(r"[\w-]+", target)) <= set(extras)
            case _:
                raise AssertionError("a command that this test does not know")

    def run(self, arguments, is_long):
        options, brief = parsed(arguments), self.brief
        for config in options["configs"]:
            experiment = load_experiment(find_config(config), options["overrides"], options["quick"])
            for entry in experiment.resolved["solvers"]:
                if "program" in entry:
                    self.needs(entry["program"]["command"].split()[0])
            if experiment.resolved["dataset"]["loader"] == "movielens" and not is_long:
                self.needs_data()
                brief = ["--set", "stop.max_iter=1", "--set", "repeats=1", "--threads", "1"]
            try:
                for point in experiment.points:
                    point.config.dataset.locate(find_folders(options["data_dir"], experiment.path.parent))
            except InputError:
                if is_long and point.config.dataset.__class__ is not LOADERS["table"]:
                    return  # its data cannot be shipped
                raise
        if options["scheduler"]:  # there is no cluster
            at = arguments.index("--scheduler")
            arguments = arguments[:at] + arguments[at + 2 :]
        arguments = arguments + SMALL_QUICKSTART * (options["configs"] == ("quickstart",))
        # A dry run loads each sweep point's data, to size its arrays. The config at full size was checked above.
        dry = ["--dry-run", "--set", "repeats=1", *["--quick"] * (not options["overrides"])]
        self.printed = invoke(*arguments, *(dry if is_long else brief))


def words_and_numbers(text):
    """Of each line. From a table's column `seconds` on, numbers and marks depend on the machine, and are dropped."""
    lines, timed = [], None
    for line in text.splitlines():
        timed = line.index("  seconds") if "  seconds" in line else timed if "  " in line else None
        steady, rest = line[:timed], line[timed:] if timed else ""
        steady = TIME.sub("", steady)
        words = NUMBER.sub("#", steady).split() + re.findall("[a-z_]{2,}", rest)
        lines.append((words, [float(number.replace(",", "")) for number in NUMBER.findall(steady)]))
    return lines


def assert_printed(shown, printed):
    wanted, found = (
        [(words, pytest.approx(numbers, rel=0.05)) for words, numbers in words_and_numbers(shown)],
        words_and_numbers(printed),
    )
    assert any(found[at : at + len(wanted)] == wanted for at in range(len(found))), f"it printed:\n{printed}"


def parsed(arguments):
    command = main.get_command(click.Context(main), arguments[0])
    assert command, f"there is no command {arguments[0]}"
    return command.make_context(arguments[0], list(arguments[1:])).params


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_examples_work(page, reader):
    if page.name.startswith("tutorial"):
        reader.brief = ["--threads", "1"]
    for line, kind, text in examples(page):
        try:
            reader.follow(kind, text)
        except Exception as error:
            error.add_note(f"{page.relative_to(ROOT)}, line {line}:\n{text}")
            raise


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("python", "import mcbench; mcbench.compleat"),
        ("yaml", "stop: {gab: 1}"),
        ("sh", "mcbench run movielens100k --set stop.gab=1"),
        ("sh", "mcbench table results/movielens100k --fromat csv"),
        ("sh", "mcbench complete absent.csv -o out.csv"),
        ("sh", "python scripts/regression.py --updat3"),
        ("sh", "python absent.py"),
        ("sh", "mcbnech run quickstart"),
        ("sh", "pip install '.[imagse]'"),
        ("output", "solver  rmse    seconds\na       0.6     1.5"),
        ("output", "solver  rmse    seconds\nb       0.5     1.5"),
    ],
)
def test_a_faulty_example_is_caught(reader, kind, text):
    reader.printed = "title\nsolver  rmse    seconds\na       0.501   0.02*"
    reader.follow("output", "solver  rmse    seconds\na       0.5     1.5")
    with pytest.raises((AssertionError, AttributeError, InputError, click.UsageError)):
        reader.follow(kind, text)
