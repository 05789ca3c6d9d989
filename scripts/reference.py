"""Store runs in results/reference/, and rebuild docs/reproduction.md and the README's count of verdicts."""

import argparse
import sys
from pathlib import Path

from mcbench.errors import InputError
from mcbench.files import write_text
from mcbench.report.papers.reference import store
from mcbench.report.papers.reproduction import Reproduction
from mcbench.report.results.folders import REFERENCE, load_all

ROOT = Path(__file__).parents[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, metavar="DIR", help="result folders; none only rebuilds")
    for results in load_all(parser.parse_args().folders):
        print(f"stored {store(results, ROOT / REFERENCE)}")
    reproduction = Reproduction(ROOT / REFERENCE)
    write_text(ROOT / "docs" / "reproduction.md", reproduction.page())
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    if reproduction.readme(readme) != readme:
        write_text(ROOT / "README.md", reproduction.readme(readme))
    print(reproduction.count())


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(f"Error: {error}")
