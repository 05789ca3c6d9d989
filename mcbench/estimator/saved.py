"""A model on disk: arrays and JSON in a NumPy archive, with no pickle."""

import json
import zipfile
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from mcbench.errors import InputError
from mcbench.estimator import migrations
from mcbench.estimator.candidates.base import CANDIDATES
from mcbench.estimator.labelled import Labelled
from mcbench.estimator.tags import STORED, built
from mcbench.files import atomic
from mcbench.formats.limits import check_memory, check_unpacked
from mcbench.linalg.arrays import Array

FORMAT = 4


def save(path: Path, labelled: Labelled) -> None:
    arrays: dict[str, Any] = {}
    names: dict[int, str] = {}  # so that an array which several parts share is written once
    tags = {kind: tag for tag, kind in STORED.items()}

    def packed(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            name = names.setdefault(id(value), str(len(names)))
            arrays[name] = value
            return {"array": name}
        if not is_dataclass(value):
            return value.item()
        return {"tag": tags[type(value)], "fields": [getattr(value, each.name) for each in fields(value) if each.init]}

    seen = labelled.seen.settled(labelled.shape[0], labelled.width)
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
        if "tag" not in part:
            return _array(stored, part.get("array"), part)
        if part["tag"] not in {*STORED, *migrations.RETIRED}:
            raise InputError(f"{path} holds a kind of model, {part['tag'][:40]!r}, that this mcbench does not have")
        return (migrations.part_of_format_3 if version == 3 else built)(part["tag"], *part["fields"])

    with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        text = stored["about"].tobytes()
        if (version := json.loads(text)["format"]) > FORMAT:
            raise InputError(f"{path} has format {version}; this mcbench reads up to {FORMAT}. Upgrade it.")
        about = json.loads(text, object_hook=unpacked)
        arrays = {name: _array(stored, name, None) for name in stored if name != "about" and version == 1}
    try:
        if version == 1:
            return _checked(migrations.from_format_1(about, arrays))
        return _checked(migrations.from_format_2(about) if version == 2 else about["model"])
    except InputError as error:
        raise ValueError(error) from error


def _checked(labelled: Labelled) -> Labelled:
    if not labelled.is_sound():
        raise ValueError("its parts do not fit together")
    return labelled


def _array(stored: Mapping[str, Array], name: str | None, otherwise: Any) -> Any:
    if name is None:
        return otherwise
    if not np.isfinite(array := stored[name]).all():
        raise ValueError(f"{name} is not finite")
    return array if array.dtype.kind in "bi" else array.astype(np.float64, order="C", casting="safe")
