"""Store runs in results/reference/, and rebuild the pages, figures and parts of the README that are made from them."""

import argparse
import sys
from functools import partial
from pathlib import Path

from publishing.gallery import draw_gallery, gallery_page
from publishing.headlines import draw_race, with_headlines, with_speed_table
from publishing.leaderboard import draw_leaderboard, leaderboard_page
from publishing.reproduction import FIGURES, Reproduction
from publishing.store import store

from mcbench.errors import InputError
from mcbench.files import write_text
from mcbench.report.figures.write import write_figure, write_figures
from mcbench.report.papers.figure import draw_answer
from mcbench.report.papers.verdicts import count
from mcbench.report.results.folders import REFERENCE, load_all
from mcbench.report.suite.tracks import TRACKS

ROOT = Path(__file__).parents[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    about = "result folders; those of one config are merged, and none only rebuilds"
    parser.add_argument("folders", nargs="*", type=Path, metavar="DIR", help=about)
    parser.add_argument("--figures", action="store_true", help="draw the figures of the docs again too")
    arguments = parser.parse_args()
    runs = load_all(arguments.folders)
    for name in dict.fromkeys(run.name for run in runs):
        print(f"stored {store([run for run in runs if run.name == name], ROOT / REFERENCE)}")

    reproduction, docs = Reproduction(ROOT / REFERENCE), ROOT / "docs"
    write_text(docs / "reproduction.md", reproduction.page())
    write_text(docs / "gallery.md", gallery_page(reproduction.runs))
    readme, performance = ROOT / "README.md", docs / "performance.md"
    write_text(readme, with_headlines(reproduction.readme(readme.read_text(encoding="utf-8")), reproduction.runs))
    write_text(performance, with_speed_table(performance.read_text(encoding="utf-8"), reproduction.runs))
    write_text(docs / "leaderboard.md", leaderboard_page(reproduction.runs))
    if arguments.figures or any(run.name in TRACKS for run in runs):
        draw_leaderboard(reproduction.runs, docs)
    if arguments.figures:
        for answer in (answer for _, answers in reproduction.answers for answer in answers if answer.findings):
            write_figure(partial(draw_answer, answer), [docs / FIGURES / f"{answer.name}.svg"])
        list(write_figures(reproduction.runs["profile"], docs / FIGURES, ["svg"]))
        draw_race(reproduction.runs, docs / "speed.png")
        draw_gallery(reproduction.runs, docs)
    print(count(reproduction.verdicts))


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(f"Error: {error}")
