"""From a config file to its sweep points: overrides, expansion, and messages that say where a mistake is."""

import copy
import itertools
import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from mcbench import plugins
from mcbench.config.schema import Config, grid
from mcbench.config.yaml_file import Keys, parse_yaml, read_yaml
from mcbench.errors import InputError, suggest
from mcbench.registry import KeyMistake, check_keys

MAX_POINTS = 20_000
MAX_SOLVES = 1_000_000
MAX_EXPANDED_BYTES = 50 << 20

_PACKAGE = Path(__file__).parents[1]
SHIPPED = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent / "configs"

_EXPANDED_HERE = ("sweep", "cases", "quick")


@dataclass(frozen=True)
class Point:
    swept: dict[str, Any]  # the columns that tell it from the others
    config: Config


@dataclass(frozen=True)
class Experiment:
    path: Path
    quick: bool
    points: list[Point]
    resolved: dict[str, Any]  # the first point's config in full, with the sweep and the overrides

    @property
    def name(self) -> str:
        return self.points[0].config.name

    @property
    def default_splits(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (point.config.default_split for point in self.points))))


def shipped_configs() -> dict[str, Path]:
    paths = sorted(SHIPPED.rglob("*.yaml"), key=lambda path: path.stem)
    return {path.stem: path for path in paths if path.parent.name != "published"}


def find_config(given: str) -> Path:
    """A path, or the name of a shipped config."""
    path, shipped = Path(given), shipped_configs()
    if path.is_file():
        return path
    if given in shipped:
        return shipped[given]
    raise InputError(f"{given} is neither a file nor a shipped config. {suggest(path.stem, shipped)}")


def load_experiment(
    path: Path, overrides: Sequence[str] = (), quick: bool = False, home: Path | None = None
) -> Experiment:
    """The files of solvers and other parts are looked for in `home`, which by default is the config's folder."""
    data, lines = read_yaml(path)
    if not isinstance(data, dict):
        raise InputError(f"{path}:1: a config is a mapping with at least the keys dataset and solvers")
    draft = _Draft({"name": path.stem, **data}, {keys: f"{path}:{line}" for keys, line in lines.items()})
    if quick:
        draft.apply(draft.mapping("quick"), "quick")
    for override in overrides:
        key, equals, text = override.partition("=")
        if not equals:
            raise InputError(f"--set {override}: write KEY=VALUE")
        draft.override(key.strip(), parse_yaml(text, f"--set {key}")[0], f"--set {override}")
    points, solves = [], 0
    for swept, variant in _expand(draft):
        with plugins.relative_to(home or path.parent):
            config = variant.validated()
        solves += config.repeats * sum(len(grid(entry)) for entry in config.solvers)
        if solves > MAX_SOLVES:
            raise draft.mistake(("repeats",), f"sweep, repeats and grids make over {MAX_SOLVES:,} solves")
        points.append(Point(swept, config))
    resolved = points[0].config.model_dump(mode="json", by_alias=True)
    resolved |= {key: draft.mapping(key) for key in ("sweep", "cases")} | {"overrides": list(overrides)}
    return Experiment(path, quick, points, resolved)


def _expand(draft: "_Draft") -> Iterator[tuple[dict[str, Any], "_Draft"]]:
    sweep, cases = draft.mapping("sweep"), draft.mapping("cases")
    for key in sweep:
        if key.split(".")[0] in (*_EXPANDED_HERE, "name", "figures", "colors", "columns"):
            raise draft.mistake(("sweep", key), "cannot be swept")
        if key in ("problem", "optimum"):
            raise draft.mistake(("sweep", key), f"names a column of the summary; sweep the keys in {key}, or use cases")
    lists = {case: [_swept(draft, key, case) for key in sweep] for case in cases or [None]}
    listed = {f"sweep.{key}" for key in sweep}
    count = sum(math.prod(map(len, own)) for own in lists.values())
    if count > MAX_POINTS or count * len(json.dumps(draft.base())) > MAX_EXPANDED_BYTES:
        raise draft.mistake(("sweep",), f"{count:,} sweep points; the limit is {MAX_POINTS:,}, and 50 MiB")
    for case, values in ((name, each) for name in lists for each in itertools.product(*lists[name])):
        variant = _Draft(copy.deepcopy(draft.base()), draft.places)
        variant.changed = dict(draft.changed)
        swept = {}
        if case is not None:
            own = {key: value for key, value in draft.mapping("cases", case).items() if key not in listed}
            variant.apply(own, "cases", case)
            swept["case"] = case
        variant.apply(dict(zip(sweep, values, strict=True)), "sweep")
        for key, value in zip(sweep, values, strict=True):
            swept[key] = json.dumps(value) if isinstance(value, list | dict) else value
        yield swept, variant


def _swept(draft: "_Draft", key: str, case: str | None) -> list[Any]:
    """A case may have a list of its own, which `--set` and `quick` override."""
    place: tuple[str, ...] = "sweep", key
    if case is not None and place not in draft.changed and f"sweep.{key}" in draft.mapping("cases", case):
        place = "cases", case, f"sweep.{key}"
    values = draft.mapping(*place[:-1])[place[-1]]
    if not isinstance(values, list) or not values:
        raise draft.mistake(place, "needs a list of values")
    if len({json.dumps(value) for value in values}) < len(values):
        raise draft.mistake(place, "lists a value twice")
    return values


@dataclass
class _Draft:
    """A config as plain data, and the place that each key came from."""

    data: dict[str, Any]
    places: dict[Keys, str]
    changed: dict[Keys, str] = field(default_factory=dict)

    def base(self) -> dict[str, Any]:
        return {key: value for key, value in self.data.items() if key not in _EXPANDED_HERE}

    def place(self, keys: Keys) -> str:
        prefixes = [keys[:length] for length in range(len(keys), -1, -1)]
        return next(places[prefix] for places in (self.changed, self.places) for prefix in prefixes if prefix in places)

    def mistake(self, keys: Keys, message: str) -> InputError:
        where = ".".join(map(str, keys))
        return InputError(f"{self.place(keys)}: {where}: {message}" if keys else f"{self.place(keys)}: {message}")

    def mapping(self, *keys: str) -> dict[str, Any]:
        found = self.data
        for depth, key in enumerate(keys, 1):
            found = found.get(key) or {}
            if not isinstance(found, dict):
                raise self.mistake(keys[:depth], "needs a mapping")
        return found

    def apply(self, changes: dict[str, Any], *origin: str) -> None:
        for key, value in changes.items():
            self.set(key, value, self.place((*origin, key)))

    def override(self, key: str, value: Any, place: str) -> None:
        """Setting a swept key narrows the sweep to that value, and `case` keeps the cases that it names."""
        if key == "case":
            cases, names = self.mapping("cases"), list(map(str, value if isinstance(value, list) else [value]))
            for name in set(names) - set(cases):
                raise InputError(f"{place}: the config has no case '{name}'. {suggest(name, cases)}")
            self.data["cases"] = {name: cases[name] for name in names}
            return
        if key in self.mapping("sweep"):
            key, value = f"sweep.{key}", [value]
        self.set(key, value, place)

    def set(self, dotted: str, value: Any, place: str) -> None:
        """A solver is picked by its place in the list, its label or its name."""
        steps = dotted.split(".", 1 if dotted.startswith("sweep.") else -1)
        keys: list[str | int] = []
        holder: Any = self.data
        for depth, step in enumerate(steps, 1):
            key: Any = _index(holder, step, place) if isinstance(holder, list) else step
            keys.append(key)
            if depth == len(steps):
                break
            inner = holder[key] if isinstance(holder, list) else holder.get(key)
            if isinstance(inner, str):  # short for a mapping with only a name
                inner = {"loader" if key == "dataset" else "name": inner}
            holder[key] = holder = inner if isinstance(inner, dict | list) else {}
        holder[key] = copy.deepcopy(value)
        self.changed[tuple(keys)] = place

    def validated(self) -> Config:
        try:
            check_keys(self.data, [*Config.model_fields, *_EXPANDED_HERE])
            return Config.model_validate(self.data)
        except KeyMistake as error:
            raise self.mistake(error.keys, str(error)) from error
        except ValidationError as error:
            first = error.errors()[0]
            keys, message = first["loc"], first["msg"]
            if cause := first.get("ctx", {}).get("error"):
                keys, message = (*keys, *getattr(cause, "keys", ())), str(cause)
            elif first["type"] == "literal_error":
                valid = re.findall(r"'([^']*)'", first["ctx"]["expected"])
                message = f"'{first['input']}' is not valid. {suggest(str(first['input']), valid)}"
            elif first["type"] == "missing":
                raise self.mistake(keys, "is required") from error
            else:
                message = f"{message[0].lower()}{message[1:]}; got {str(first['input'])[:60]}"
            raise self.mistake(self._existing(keys), message) from error

    def _existing(self, keys: Keys) -> Keys:
        """Without the steps that pydantic adds for unions and short forms."""
        holder: Any = self.data
        for depth, key in enumerate(keys):
            if not (key in holder if isinstance(holder, dict) else isinstance(holder, list) and isinstance(key, int)):
                return keys[:depth]
            holder = holder[key]
        return keys


def _index(items: list[Any], step: str, place: str) -> int:
    names = [str(item.get("label", item.get("name")) if isinstance(item, dict) else item) for item in items]
    if step in names:
        return names.index(step)
    if step.isdecimal() and int(step) < len(items):
        return int(step)
    raise InputError(f"{place}: the list has no '{step}'. {suggest(step, names)}")
