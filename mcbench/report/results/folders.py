"""From the folders that a user names to experiments, each alone or side by side."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from mcbench.errors import InputError
from mcbench.report.results.experiment import Results, load, unlike_times, with_best_found

REFERENCE = Path("results", "reference")


def find_experiments(folder: Path) -> list[Path]:
    """The folder itself if it is an experiment's, and otherwise those inside it."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name one that `mcbench run` wrote.")
    if (folder / "manifest.json").exists():
        return [folder]
    inside = sorted(path.parent for path in folder.glob("*/manifest.json"))
    return [path for path in inside if path.name != REFERENCE.name]


def stored_in(folder: Path) -> Path | None:
    """The reference results, if the folder is theirs, or holds them and none of the user's own runs."""
    if _is_reference(folder):
        return folder
    return folder / REFERENCE.name if _is_reference(folder / REFERENCE.name) and not find_experiments(folder) else None


def _is_reference(folder: Path) -> bool:
    return folder.is_dir() and folder.resolve().parts[-2:] == REFERENCE.parts


def outside_reference(folder: Path) -> Path:
    """The folder itself, or `results/` in the place of one among the reference results."""
    whole = folder.resolve()
    return next((each.parent for each in (whole, *whole.parents) if _is_reference(each)), folder)


def refuse_reference(path: Path) -> None:
    """No command writes among the reference results."""
    if f"/{REFERENCE.as_posix()}/" in f"{path.resolve().as_posix()}/":
        raise InputError(f"{path} is among the reference results. Choose another place with --out.")


def load_all(folders: Sequence[Path], *, compare: bool = False) -> list[Results]:
    """A folder gives the user's own runs or the stored ones, and never both."""
    found: dict[Path, Path] = {}
    for folder in folders:
        if not (experiments := find_experiments(stored_in(folder) or folder)):
            raise InputError(f"{folder} holds no results: no manifest.json is in it or in a folder in it.")
        found |= {path.resolve(): path for path in experiments}
    loaded = [load(path) for path in found.values()]
    return [side_by_side(loaded)] if compare else loaded


def side_by_side(runs: Sequence[Results]) -> Results:
    """Several runs as one, with the first one's config. Each solver's label gains its run's name."""
    if len(runs) < 2:
        raise InputError("--compare needs at least two experiments.")
    first = runs[0]
    for other in runs:
        if set(other.swept) != set(first.swept):
            raise InputError(
                f"{first.folder} sweeps {first.swept} and {other.folder} sweeps {other.swept}, "
                "so their rows do not pair up."
            )
    names = run_names([run.folder for run in runs])
    names = [f"{name}, stored" if run.is_stored else name for name, run in zip(names, runs, strict=True)]
    named = dict(zip(names, runs, strict=True))
    samples = list(map(_sample, runs))
    rows = [
        run.summary.assign(run=name, label=run.summary["solver"] + f" ({name})", sample=samples.index(sample))
        for (name, run), sample in zip(named.items(), samples, strict=True)
    ]
    summary = with_best_found(pd.concat(rows, ignore_index=True), first.swept)
    return Results(
        runs={name: run.folder for name, run in named.items()},
        manifest=first.manifest | {"quick": any(run.quick for run in runs), "stored": False},
        summary=summary,
        cautions=_differences(named) + unlike_times(summary),
        lack="; ".join(f"{run.lack} ({name})" for name, run in named.items() if run.lack),
    )


def _sample(run: Results) -> list[object]:
    """What decides the entries that a run met, wherever its files lay."""
    config = run.manifest["config"]
    dataset = {key: value for key, value in (config.get("dataset") or {}).items() if key != "path"}
    data = set(run.checksums.values()), run.summary["data"].iloc[:1].tolist()
    return [dataset, config.get("split"), config.get("seed"), data]


def run_names(folders: Sequence[Path]) -> list[str]:
    """The last part of the paths that tells them all apart, or else the whole paths."""
    for parts in zip(*(reversed(folder.resolve().parts) for folder in folders), strict=False):
        if len(set(parts)) == len(folders):
            return list(parts)
    return [folder.as_posix() for folder in folders]


def unlike_machines(runs: dict[str, Results]) -> list[str]:
    warnings = []
    for key, what in {"cpu": "CPUs", "threads": "thread counts"}.items():
        values = {name: str(run.manifest.get("environment", {}).get(key)) for name, run in runs.items()}
        if len(set(values.values())) > 1:
            listed = "; ".join(f"{name}: {value}" for name, value in values.items())
            warnings.append(f"the times come from different {what} ({listed}).")
    return warnings


def _differences(runs: dict[str, Results]) -> tuple[str, ...]:
    warnings = unlike_machines(runs)
    for key in "dataset", "split", "normalize", "seed":
        first, *others = (run.manifest["config"].get(key) for run in runs.values())
        if any(other != first for other in others):
            warnings.append(f"the configs differ in '{key}', so the solvers did not meet the same data.")
    return tuple(warnings)
