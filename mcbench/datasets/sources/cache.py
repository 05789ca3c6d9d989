"""Checksums of files, and parsed copies kept under them."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from mcbench import __version__
from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Folders
from mcbench.files import atomic
from mcbench.formats.streams import reading, stamp
from mcbench.linalg.arrays import Array

# Raise this when a reader comes to parse the same file differently.
FORMAT = 3
PARTS = ("train", "valid", "test")


def checksum(path: Path) -> str:
    """The SHA-256 of a file, or of the names and checksums of a folder's files."""
    if not path.is_dir():
        return _sha256(path.absolute(), stamp(path))
    files = (file for file in path.rglob("*") if file.is_file())
    return _digest(sorted((file.relative_to(path).as_posix(), checksum(file)) for file in files))


@cache
def _sha256(path: Path, _stamp: tuple[int, ...]) -> str:
    with reading(path), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _digest(description: object) -> str:
    return hashlib.sha256(json.dumps(description).encode()).hexdigest()


def cached(folders: Folders, files: Sequence[Path], settings: object, parse: Callable[[], Dataset]) -> Dataset:
    """What `parse` gives, kept under the files' content and the `settings` (JSON) that it reads them with."""
    key = _digest([__version__, FORMAT, settings, [checksum(file) for file in files]])
    path = folders.cache / "parsed" / f"{key}.npz"
    with suppress(Exception):  # Damage shows as almost any error, and the remedy is always to parse again.
        return _read(path)
    dataset = parse()
    with suppress(OSError):
        _write(path, dataset)
    return dataset


def _read(path: Path) -> Dataset:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
        shape = arrays["shape"].tolist()
        parts = {
            part: Observed.of(shape, [arrays[f"{part}{mode}"] for mode in range(len(shape))], arrays[part])
            for part in arrays["parts"].tolist()
        }
        labels = tuple(json.loads(arrays["labels"].tobytes()))
    return Dataset.of(parts, labels)


def _write(path: Path, dataset: Dataset) -> None:
    parts = {name: part for name in PARTS if (part := getattr(dataset, name)) is not None}
    arrays: dict[str, Array] = {"shape": np.array(dataset.train.shape), "parts": np.array(list(parts))}
    arrays["labels"] = np.frombuffer(json.dumps(dataset.labels).encode(), np.uint8)
    for name, part in parts.items():
        arrays |= {name: part.values} | {f"{name}{mode}": index for mode, index in enumerate(part.indices)}
    with atomic(path) as partial, partial.open("wb") as file:
        np.savez(file, **arrays)  # type: ignore[arg-type]
