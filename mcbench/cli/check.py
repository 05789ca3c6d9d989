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
    type=options.Number(0, 1, max_open=True),
    metavar="SHARE",
    help="How far a test metric may move, as a share of itself.  [default: 0.001]",
)
@click.option(
    "--no-worse", is_flag=True, help="Let results improve: hold only the metrics and statuses, from one side."
)
@click.option(
    "--time-limit",
    "limits",
    type=(str, str, options.POSITIVE),
    multiple=True,
    metavar="LABEL RIVAL FACTOR",
    help="LABEL may take at most FACTOR times as long as RIVAL does in the same run. Repeatable.",
)
@click.option("--markdown", is_flag=True, help="Print a summary in Markdown.")
@click.option("--published", is_flag=True, help="Compare with the paper, and not with a baseline.")
def check(
    folder: Path,
    baseline: Path | None,
    update: bool,
    tolerance: float | None,
    no_worse: bool,
    limits: tuple[tuple[str, str, float], ...],
    markdown: bool,
    published: bool,
) -> None:
    """Compare results with a stored baseline or with the paper, and exit with 1 on any miss."""
    from mcbench.report.results.folders import find_experiments

    if published and (baseline or update or tolerance is not None or no_worse or limits or markdown):
        raise InputError("--published takes no other option.")
    if update and (no_worse or limits or markdown):
        raise InputError("--update compares nothing, so it takes none of --no-worse, --time-limit and --markdown.")
    experiments = find_experiments(folder)
    if baseline and len(experiments) > 1:
        raise InputError(f"--baseline is for one experiment, but {folder} holds {len(experiments)}.")
    if not experiments:
        click.echo(f"MISS {folder}: holds no results")
        sys.exit(1)
    if published:
        passes = [_against_papers(experiments)]
    elif update:
        passes = [_update(each, baseline) for each in experiments]
    else:
        passes = [_against_baseline(each, baseline, tolerance, no_worse, limits, markdown) for each in experiments]
    if not all(passes):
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


def _update(folder: Path, path: Path | None) -> bool:
    from mcbench.report.baseline import default_path, write_baseline
    from mcbench.report.check import faults
    from mcbench.report.results.experiment import load

    results = load(folder)
    path = path or default_path(results)
    if found := faults(results):
        _say(results.name, found, f"{path} was not written")
        return False
    write_baseline(results, path)
    _say(results.name, [], f"wrote {path}")
    return True


def _against_baseline(
    folder: Path,
    path: Path | None,
    tolerance: float | None,
    no_worse: bool,
    limits: tuple[tuple[str, str, float], ...],
    markdown: bool,
) -> bool:
    from mcbench.report.baseline import default_path, read_baseline
    from mcbench.report.check import METRIC_SHARE, largest_difference, misses
    from mcbench.report.check_summary import markdown_summary
    from mcbench.report.results.experiment import load
    from mcbench.report.time_limit import TimeLimit

    results = load(folder)
    path = path or default_path(results)
    baseline = read_baseline(path)
    timings = [timing for limit in limits for timing in TimeLimit(*limit).timings(results)]
    found = misses(results, baseline, METRIC_SHARE if tolerance is None else tolerance, no_worse)
    found += [timing.words for timing in timings if not timing.holds]
    in_time = [timing.words for timing in timings if timing.holds]
    options.warn(results.cautions if limits else ())
    if markdown:
        click.echo(markdown_summary(results, baseline, found, in_time))
    elif found:
        _say(results.name, found, "failed")
    else:
        verdict = f"{'is no worse than' if no_worse else 'matches'} {path}"
        _say(results.name, [], "; ".join([verdict, largest_difference(results, baseline), *in_time]))
    return not found


def _say(name: str, misses: list[str], verdict: str) -> None:
    for miss in misses:
        click.echo(f"MISS {name}: {miss}")
    click.echo(f"{name}: {verdict}")
