"""A model on disk: arrays and JSON in a NumPy archive, with no pickle. Only this file knows the older formats."""

import json
import zipfile
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from mcbench.core.observed import Observed
from mcbench.errors import InputError
from mcbench.estimator.candidates.base import CANDIDATES
from mcbench.estimator.labelled import Labelled
from mcbench.estimator.ranking.seen import Seen
from mcbench.estimator.tags import STORED
from mcbench.estimator.variables.outliers import WIDEST
from mcbench.estimator.variables.scales import standard_bounds
from mcbench.files import atomic
from mcbench.formats.limits import check_memory, check_unpacked
from mcbench.linalg.arrays import Array

FORMAT = 3
_CHECKS = ConfigDict(arbitrary_types_allowed=True, allow_inf_nan=False)


def save(path: Path, labelled: Labelled) -> None:
    arrays: dict[str, Any] = {}
    tags = {kind: tag for tag, kind in STORED.items()}

    def packed(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            arrays[name := str(len(arrays))] = value
            return {"array": name}
        if not is_dataclass(value):
            return value.item()
        return {"tag": tags[type(value)], "fields": [getattr(value, each.name) for each in fields(value) if each.init]}

    seen = labelled.seen.settled(labelled.shape[0], labelled.shape[1] + len(labelled.categories))
    about = json.dumps({"format": FORMAT, "model": replace(labelled, seen=seen)}, default=packed)
    with atomic(path) as partial, partial.open("wb") as file:
        np.savez(file, about=np.frombuffer(about.encode(), np.uint8), **arrays)


def load(path: Path) -> Labelled:
    try:
        return _load(path)
    except (InputError, OSError):
        raise
    except Exception as error:  # Damage shows as almost any error.
        raise InputError(f"{path} is damaged, or is not a model that mcbench saved") from error


def _load(path: Path) -> Labelled:
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
    check_unpacked(path, size)
    check_memory(size, path)
    _ = CANDIDATES.entries  # which brings their tags

    def unpacked(part: dict[str, Any]) -> Any:
        if "tag" in part and part["tag"] not in STORED:
            raise InputError(f"{path} holds a kind of model, {part['tag'][:40]!r}, that this mcbench does not have")
        return _built(part["tag"], *part["fields"]) if "tag" in part else _array(stored, part.get("array"), part)

    with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        text = stored["about"].tobytes()
        if (version := json.loads(text)["format"]) > FORMAT:
            raise InputError(f"{path} has format {version}; this mcbench reads up to {FORMAT}. Upgrade it.")
        about = json.loads(text, object_hook=unpacked)
        if version == 1:
            arrays = {name: _array(stored, name, None) for name in stored if name != "about"}
            about = about | {"model": about | arrays | {"modes": [about["mode"]]}}
    try:
        return _checked(about["model"]) if version == FORMAT else _checked(_from_format_2(about))
    except InputError as error:
        raise ValueError(error) from error


def _checked(labelled: Labelled) -> Labelled:
    if not labelled.is_sound():
        raise ValueError("its parts do not fit together")
    return labelled


def _built(tag: str, *values: Any) -> Any:
    """With the types of its fields checked."""
    kind: Any = STORED[tag]
    given = dict(zip([each.name for each in fields(kind)][: len(values)], values, strict=True))
    return TypeAdapter(list[kind], config=_CHECKS).validate_python([given])[0]


def _array(stored: Mapping[str, Array], name: str | None, otherwise: Any) -> Any:
    if name is None:
        return otherwise
    if not np.isfinite(array := stored[name]).all():
        raise ValueError(f"{name} is not finite")
    return array if array.dtype.kind in "bi" else array.astype(np.float64, order="C", casting="safe")


def _from_format_2(old: dict[str, Any]) -> Labelled:
    """It kept which cells were seen but not their values, for which its own predictions stand in."""
    model, table, form, labels = old["model"], old.get("table"), old["form"], old["labels"]
    sides, interest = old.get("traits", [None, None]), old.get("interest")
    interest = interest and _built(
        "interest", *map(interest.get, ("rows", "columns", "popularity", "zero_weight", "lam"))
    )
    categories = [_built("category", each["name"], each["levels"]) for each in table["categories"]] if table else []
    if table:
        labels[1], form["columns"] = labels[1][: len(form["columns"])], form["columns"] + table["positions"]
    values = _blend(model, sides, table and table["blend"]) if model else interest
    labelled: Labelled = _built(
        "model",
        [_built("ids", each, mode in old.get("text_ids", ())) for mode, each in enumerate(labels)],
        _built("form", *map(form.get, ("width", "columns", "names", "has_header")), old["layout"] == "wide"),
        values,
        Seen.of(Observed.from_dense(np.zeros((0, 0)))),
        not model or (old["layout"] == "long" and len(form["columns"]) == len(labels)),
        interest if model else None,
        [side and _encoder(side["encoder"]) for side in sides],
        categories,
        None,
        "interest" if interest else "rating",
    )
    seen, (height, count) = old.get("seen"), _checked(labelled).shape[:2]
    if table and (categories or table["blend"]["mixtures"]):
        low_rank = _blend(model, sides, None)
        grid = np.meshgrid(np.r_[:height, -1], np.r_[:count, -1], indexing="ij")
        labelled.filled = low_rank.predict(tuple(map(np.ravel, grid))).reshape(height + 1, -1)
        labelled.filled[holes := np.divmod(table["cells"], low_rank.shape[1])] = table["values"]
        if seen is None:
            is_seen = np.ones((height, count), bool)
            is_seen[holes] = False
            seen = np.array(np.nonzero(is_seen))
    if seen is not None:
        cells = Observed.of((height, count), list(seen[:, seen[1] < count]), np.ones((seen[1] < count).sum()))
        labelled.seen = Seen.of(cells if labelled.is_log else cells.with_values(labelled.predict(cells.indices)))
    return labelled


def _blend(model: dict[str, Any], sides: list[Any], blend: dict[str, Any] | None) -> Any:
    """Its scales were by the columns of the unfolding, and the first of its weights was the low-rank model's."""
    shape, width = model["shape"], model["shape"][-1]
    scales = model["scales"] if len(shape) == 2 else model["scales"][:1].repeat(width + 1, axis=0)
    bounds, weights = standard_bounds(scales), blend["weights"] if blend else np.ones(1)
    names = "shape", "modes", "rows", "columns", "pattern", "softness", "count_weight", "mean_count"
    sides = [side and _built("side-weights", side["weights"], side["shares"], side["cold"]) for side in sides]
    part = _built("factors", *map(model.get, names), bounds, sides)
    variables = [np.tile([-WIDEST, WIDEST], (width, 1)), np.zeros(width, bool), []]
    if blend:
        variables = [blend["variables"]["fences"], blend["variables"]["is_whole"] > 0, blend["variables"]["levels"]]
    result = _built("blend", _built("variables", *variables), scales, [part], np.ones(1))
    if not (blend and blend["mixtures"]):
        return result
    mixtures = [
        _built(
            "gaussians",
            _built("marginals", each["scale"]["values"], each["scale"]["scores"]),
            *map(each.get, ("sizes", "means", "precisions")),
        )
        for each in blend["mixtures"]
    ]
    shares = weights[1:] + 1e-300
    mixed = _built("mixtures", (0, width), mixtures, shares / shares.sum(), bounds, np.zeros((0, width)))
    return replace(result, parts=(*result.without_rows().parts, mixed), weights=np.array([weights[0], shares.sum()]))


def _encoder(old: dict[str, Any]) -> Any:
    features = [_built("feature", each["words"], each["centre"], each["spread"]) for each in old["traits"]]
    return _built("encoder", old["names"], features, old["scale"])
