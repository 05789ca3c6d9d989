"""A user's solver, and its entry in each track that its scope allows."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mcbench import plugins
from mcbench.config.experiment import load_experiment
from mcbench.config.schema import SolverEntry
from mcbench.config.yaml_file import read_yaml
from mcbench.errors import InputError, suggest
from mcbench.report.suite.tracks import CONVEX, RECOVERY, TENSORS, Track
from mcbench.solvers.base import SOLVERS, Solver

Entry = dict[str, Any]  # as a config writes it

_OF_THE_SUITE = ("ranks", "postprocess", "max_path_seconds")
_OF_TUNING = ("problem", "lambdas", "tune", "stop")
_MATRICES = ("matrix", "constrained")
_NO_TENSORS = (*_MATRICES, "featured", "one-class")


@dataclass(frozen=True)
class Entrant:
    entry: Entry
    solver: Solver
    label: str
    home: Path  # where the entry's paths start

    def entry_in(self, track: Track, rivals: list[Entry]) -> Entry | None:
        """With the ranks that its rivals of the same kind have. Only where errors rank may it tune anything."""
        left_out = _OF_THE_SUITE + _OF_TUNING * bool(track.arrival)
        entry = {key: value for key, value in self.entry.items() if key not in left_out}
        if (problem := self._problem_in(track, entry.get("problem") or {})) is None:
            return None
        entry["stop"] = {key: value for key, value in entry.get("stop", {}).items() if key != "max_seconds"}
        named = {rival["name"]: rival for rival in rivals}
        if self.solver.needs_rank:
            # Beside a penalty a rank is only a width, as it is for mmmf. Otherwise it is the model's.
            is_width = problem["penalty"] != "none" and "mmmf" in named
            twin = named["mmmf"] if is_width else next(named[name] for name in ("lmafit", "cp-wopt") if name in named)
            entry["ranks"] = twin["ranks"]
        if problem["structure"] == "constrained":
            entry.setdefault("lambdas", named["svt"]["lambdas"])
        return entry | {"label": self.label, "problem": problem}

    def _problem_in(self, track: Track, own: Entry) -> Entry | None:
        scope = self.solver.solves
        usual, penalties = own.get("structure", scope.structures[0]), scope.penalties or ("nuclear",)
        if track is CONVEX:
            choices = [("matrix", "nuclear")]
        elif track is RECOVERY:  # there is no lambda to choose
            choices = [("matrix", "none")] if "none" in penalties else [("constrained", "nuclear")]
        else:
            tensors = [structure for structure in scope.structures if structure not in _NO_TENSORS]
            structures = sorted(tensors if track is TENSORS else _MATRICES, key=lambda structure: structure != usual)
            choices = [(structure, penalty) for structure in structures for penalty in penalties]
        for structure, penalty in choices:
            if not scope.refusal(structure, "square", penalty):
                # Settings such as offsets or the modes' weights belong to one structure.
                kept = own if structure == usual else {}
                return kept | {"structure": structure, "loss": "square", "penalty": own.get("penalty", penalty)}
        return None


def find_entrant(given: str, label: str | None = None) -> Entrant:
    """From a solver's name, `file.py:Name`, or a config. Of a config's solvers it takes the user's own, or `label`."""
    path = Path(given)
    if path.suffix == ".py":
        raise InputError(f"name the solver's class too, as in {given}:MyMethod")
    if path.suffix not in (".yaml", ".yml"):
        if label:
            raise InputError("--solver picks one of a config's solvers, so it needs a config")
        return _entrant({"name": given}, Path())
    load_experiment(path)  # which names a mistake with its line
    entrants = [_entrant(entry, path.parent) for entry in entries_of(path)]
    labels = {each.entry.get("label", each.solver.name): each for each in entrants}
    if label is not None:
        if label not in labels:
            raise InputError(f"--solver {label}: {path} does not list it. {suggest(label, labels)}")
        return labels[label]
    own = [each for each in entrants if not _is_built_in(each.solver.name)] or entrants
    if len(own) > 1:
        raise InputError(f"{path} lists several solvers; pick one with --solver: {', '.join(map(str, labels))}")
    return own[0]


def entries_of(config: Path) -> list[Entry]:
    listed = read_yaml(config)[0].get("solvers") or []
    listed = listed if isinstance(listed, list) else [listed]
    return [entry if isinstance(entry, dict) else {"name": entry} for entry in listed]


def _entrant(entry: Entry, home: Path) -> Entrant:
    try:
        with plugins.relative_to(home):
            parsed = SolverEntry.parse(entry | {"ranks": 1})
    except ValueError as error:
        raise InputError(str(error)) from error
    label = f"{parsed.label} (yours)" if _is_built_in(parsed.label) else parsed.label
    return Entrant(entry, parsed.solver, label, home)


def _is_built_in(name: str) -> bool:
    return name in SOLVERS.entries and SOLVERS.is_built_in(name)
