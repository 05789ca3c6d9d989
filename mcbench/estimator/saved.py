"""A model on disk: arrays and JSON in a NumPy archive, with no pickle. docs/completing.md gives the format.

It follows the fields of `Labelled` and of its parts, so to rename one of those is to make a new format.
"""

import json
import zipfile
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from mcbench.errors import InputError
from mcbench.estimator.labelled import Labelled
from mcbench.files import atomic
from mcbench.formats.limits import check_memory, check_unpacked
from mcbench.linalg.arrays import Array

FORMAT = 2


def save(path: Path, labelled: Labelled) -> None:
    arrays: dict[str, Any] = {}

    def packed(value: Any, name: str) -> Any:
        if isinstance(value, np.ndarray):
            arrays[name[1:]] = value
            return {"array": name[1:]}
        if is_dataclass(value):
            return {field.name: packed(getattr(value, field.name), f"{name}.{field.name}") for field in fields(value)}
        return [packed(item, f"{name}.{at}") for at, item in enumerate(value)] if isinstance(value, tuple) else value

    about = json.dumps({"format": FORMAT} | packed(labelled, ""), default=vars)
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
    with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        text = stored["about"].tobytes()
        if (version := json.loads(text)["format"]) > FORMAT:
            raise InputError(f"{path} has format {version}; this mcbench reads {FORMAT}. Upgrade it.")
        about = json.loads(text, object_hook=lambda part: _array(stored, part["array"]) if "array" in part else part)
        if version == 1:
            arrays = {name: _array(stored, name) for name in stored if name != "about"}
            about["model"] = about | arrays | {"modes": [about["mode"]]}
    adapter = TypeAdapter(list[Labelled], config=ConfigDict(arbitrary_types_allowed=True, allow_inf_nan=False))
    if not (labelled := adapter.validate_python([about])[0]).is_sound():
        raise ValueError("its parts do not fit together")
    return labelled


def _array(stored: Mapping[str, Array], name: str) -> Array:
    array = stored[name]
    if not np.isfinite(array).all():
        raise ValueError(f"{name} is not finite")
    return array if name in ("seen", "table.cells") else array.astype(np.float64, order="C", casting="safe")
