"""One entrant on one track: first the anchors, and then the entrant, with the rivals only if it must."""

import json
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from mcbench.config.experiment import Experiment, load_experiment, shipped_configs
from mcbench.datasets.sources.folders import find_folders
from mcbench.errors import InputError
from mcbench.ranking.entrant import Entrant, Entry, entries_of
from mcbench.report.results.experiment import Results, load
from mcbench.report.suite.standings import standings
from mcbench.report.suite.tracks import Track, limit_of
from mcbench.runner.run import Run


@dataclass(frozen=True)
class TrackRun:
    track: Track
    out: Path
    data_dir: Path | None
    threads: int

    @property
    def config(self) -> Path:
        return shipped_configs()[self.track.name]

    @cached_property
    def lacks(self) -> dict[str, str]:
        """For each of the track's cases, why its data is not at hand; or nothing. None is downloaded."""
        folders, lacks = replace(find_folders(self.data_dir, self.config.parent), downloads=False), {}
        for point in load_experiment(self.config).points:
            try:
                point.config.dataset.locate(folders)
                lacks[point.swept.get("case", "")] = ""
            except InputError as error:
                lacks[point.swept.get("case", "")] = str(error)
        return lacks

    def entry_of(self, entrant: Entrant) -> Entry | None:
        """Checked, so that a mistake shows before any work starts."""
        if (entry := entrant.entry_in(self.track, entries_of(self.config))) is not None:
            self._experiment([entry], entrant.home)
        return entry

    def enter(self, entry: Entry, home: Path, rerun: bool, say: Callable[[str], None]) -> Results:
        if not rerun:
            anchored = self.run(self.track.anchors)
            if (found := standings(anchored)) and found.scale:
                # As much work as its rivals got on their machine.
                limit = float(f"{limit_of(anchored) * found.scale.factor:.3g}")
                entry = entry | {"stop": entry["stop"] | {"max_seconds": limit}, "max_path_seconds": limit}
                return self.run([*self.track.anchors, entry["label"]], [entry], home)
            say(f"{self.track.title}: no stored run has these entries and times to scale, so all rivals run here.")
        return self.run((), [entry], home)

    def run(self, solvers: Collection[str], entries: Collection[Entry] = (), home: Path | None = None) -> Results:
        """Those solvers, or all."""
        run = Run(self._experiment(entries, home), self.out, self.data_dir, self.threads)
        run.execute(solvers, tells_solves=False)
        return load(run.store.folder)

    def _experiment(self, entries: Collection[Entry], home: Path | None) -> Experiment:
        overrides = [f"solvers={json.dumps([*entries_of(self.config), *entries])}"] if entries else []
        if any(self.lacks.values()):
            overrides.append(f"case={json.dumps([case for case, lack in self.lacks.items() if not lack])}")
        return load_experiment(self.config, overrides, home=home)
