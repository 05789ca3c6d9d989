"""What a check found, in Markdown, for a pull request or the page of a CI run."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

from mcbench.report.baseline import Baseline, snapshot
from mcbench.report.results.experiment import Results, describe
from mcbench.report.tables.render import markdown_table, markdown_text


def markdown_summary(results: Results, baseline: Baseline, misses: Sequence[str], timings: Sequence[str]) -> str:
    title = f"### {markdown_text(results.name)}: {'failed' if misses else 'passed'}"
    points = [f"- **Miss:** {markdown_text(miss)}" for miss in misses]
    points += [f"- {markdown_text(timing)}" for timing in timings]
    header = ["Solver", "Metric", "Baseline", "Now", "Change"]
    table = markdown_table(header, *_changes(results, baseline))
    return "\n\n".join(filter(None, [title, "\n".join(points), table])) + "\n"


def _changes(results: Results, baseline: Baseline) -> Iterator[list[str]]:
    """Means over the repeats that both have."""
    expected = {job.key: job.values for job in baseline.jobs}
    pairs = defaultdict(list)
    for job in snapshot(results).jobs:
        name = ", ".join(filter(None, [describe(job.point), job.solver]))
        for metric in results.metrics:
            if metric in job.values and metric in expected.get(job.key, {}):
                pairs[name, metric].append((expected[job.key][metric], job.values[metric]))
    for (name, metric), values in pairs.items():
        then, now = map(fmean, zip(*values, strict=True))
        change = f"{(now - then) / abs(then):+.2%}" if then else ""
        yield [markdown_text(name), markdown_text(metric), f"{then:.4g}", f"{now:.4g}", change]
