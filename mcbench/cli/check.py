"""`mcbench check`."""

import sys
from pathlib import Path

import click

from mcbench.cli import options
from mcbench.errors import InputError


@click.command()
@options.folder
@click.option(
    "--baseline",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The baseline file.  [default: results/reference/<name>/baseline.json]",
)
@click.option("--update", is_flag=True, help="Write the baseline from these results.")
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 1, max_open=True),
    metavar="SHARE",
    help="How far a test metric may move, as a share of itself.  [default: 0.001]",
)
@click.option("--published", is_flag=True, help="Compare with the paper, and not with a baseline.")
def check(folder: Path, baseline: Path | None, update: bool, tolerance: float | None, published: bool) -> None:
    """Compare results with a stored baseline or with the paper, and exit with 1 on any miss."""
    from mcbench.report.results.folders import find_experiments

    if published and (baseline or update or tolerance is not None):
        raise InputError("--published takes none of --baseline, --update and --tolerance.")
    experiments = find_experiments(folder)
    if baseline and len(experiments) > 1:
        raise InputError(f"--baseline is for one experiment, but {folder} holds {len(experiments)}.")
    if not experiments:
        click.echo(f"MISS {folder}: holds no results")
        sys.exit(1)
    if not (
        _against_papers(experiments) if published else _against_baselines(experiments, baseline, update, tolerance)
    ):
        sys.exit(1)


def _against_papers(experiments: list[Path]) -> bool:
    from mcbench.report.papers.verdicts import Assessment, count
    from mcbench.report.results.experiment import load

    def explain(text: str) -> None:
        if text:
            click.echo(click.wrap_text(text, 110, "  ", "  "))

    runs = list(map(load, experiments))
    assessment = Assessment(runs)
    by_run = [(results, assessment.verdicts(results.name, results)) for results in runs]
    found = [verdict for _, verdicts in by_run for verdict in verdicts]
    for paper, answers in assessment.answers(found):
        for answer in answers:
            click.echo(f"{paper.title}. {answer.claim.says}: {answer.verdict}")
            explain(f"From {answer.claim.source}. {answer.evidence}")
        click.echo()
    for results, verdicts in by_run:
        options.warn(results.warnings)
        if not verdicts:
            click.echo(f"{results.name}: no paper has this experiment")
        for verdict in verdicts:
            item = f"{verdict.paper.title}, {verdict.item.name}, {verdict.aspect}"
            click.echo(f"{results.name}: {item}: {verdict.label} ({verdict.tally})")
            for miss in verdict.differences:
                click.echo(f"  MISS {miss.what}: {miss.measured}, expected {miss.allowed}")
            explain(verdict.explanation)
    click.echo(count(found))
    return {verdict.label for verdict in found} == {"reproduced"}


def _against_baselines(experiments: list[Path], baseline: Path | None, update: bool, tolerance: float | None) -> bool:
    from mcbench.report.baseline import default_path, read_baseline, write_baseline
    from mcbench.report.check import METRIC_SHARE, faults, largest_difference, misses
    from mcbench.report.results.experiment import load

    passed, share = True, METRIC_SHARE if tolerance is None else tolerance
    for results in map(load, experiments):
        path = baseline or default_path(results)
        found = faults(results) if update else misses(results, read_baseline(path), share)
        for miss in found:
            click.echo(f"MISS {results.name}: {miss}")
        if found:
            passed = False
            click.echo(f"{results.name}: {path} was not written" if update else f"{results.name}: failed")
        elif update:
            write_baseline(results, path)
            click.echo(f"{results.name}: wrote {path}")
        else:
            click.echo(f"{results.name}: matches {path}; {largest_difference(results, read_baseline(path))}")
    return passed
