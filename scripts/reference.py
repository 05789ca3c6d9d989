"""Store runs in results/reference/, and rebuild docs/reproduction.md, its figures and the README's answers."""

import argparse
import sys
from functools import partial
from pathlib import Path

from mcbench.errors import InputError
from mcbench.files import write_text
from mcbench.report.figures.write import write_figure, write_figures
from mcbench.report.papers.figure import draw_answer
from mcbench.report.papers.reference import store
from mcbench.report.papers.reproduction import FIGURES, Reproduction
from mcbench.report.papers.verdicts import count
from mcbench.report.results.folders import REFERENCE, load_all

ROOT = Path(__file__).parents[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    about = "result folders; those of one config are merged, and none only rebuilds"
    parser.add_argument("folders", nargs="*", type=Path, metavar="DIR", help=about)
    runs = load_all(parser.parse_args().folders)
    for name in dict.fromkeys(run.name for run in runs):
        print(f"stored {store([run for run in runs if run.name == name], ROOT / REFERENCE)}")

    reproduction, figures = Reproduction(ROOT / REFERENCE), ROOT / "docs" / FIGURES
    write_text(ROOT / "docs" / "reproduction.md", reproduction.page())
    write_text(ROOT / "README.md", reproduction.readme((ROOT / "README.md").read_text(encoding="utf-8")))
    for answer in (answer for _, answers in reproduction.answers for answer in answers if answer.findings):
        write_figure(partial(draw_answer, answer), [figures / f"{answer.name}.svg"])
    print(*write_figures(reproduction.runs["profile"], figures, ["svg"]))
    print(count(reproduction.verdicts))


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(f"Error: {error}")
