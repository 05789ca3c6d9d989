"""The papers' own figures, drawn from runs of their configs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from mcbench.report.figures.look import Look
from mcbench.report.figures.write import Drawing, pages
from mcbench.report.papers.published import papers
from mcbench.report.results.csv_file import canonical
from mcbench.report.results.experiment import Results


def paper_figures(runs: Mapping[str, Results], look: Look) -> Iterator[tuple[str, Drawing]]:
    """Under names such as `ais-impute/figure-2`, for each whose configs are among the runs."""
    for key, paper in papers().items():
        for spec in paper.drawn:
            if own := [runs[config] for config in spec.configs if config in runs]:
                title = f"{paper.title}'s Figure {spec.name.split('-')[1]}"
                title += ", from a stored run" if own[0].is_stored else ""
                if spec.size and str(spec.size) not in set(map(canonical, own[0].traces["dataset.size"].unique())):
                    title += f" (the paper's has size {spec.size})"
                for name, drawing in pages(_joined(own), spec.model_copy(update={"title": title}), look):
                    yield f"{key}/{name}", drawing


def _joined(runs: list[Results]) -> Results:
    """A figure may show several configs, which its `panels` tell apart by `run`. Its title says if they are stored."""
    summary = pd.concat([run.summary.assign(run=run.name) for run in runs], ignore_index=True)
    folders, manifest = {run.name: run.folder for run in runs}, runs[0].manifest | {"stored": False}
    return replace(runs[0], runs=folders, manifest=manifest, summary=summary, cautions=())
