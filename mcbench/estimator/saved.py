"""A model on disk: arrays and JSON in a NumPy archive, with no pickle. docs/completing.md gives the format."""

import json
import math
import zipfile
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from pydantic import BaseModel, Field, NonNegativeInt, PositiveInt

from mcbench.errors import InputError
from mcbench.estimator.model import Completion
from mcbench.files import atomic
from mcbench.formats.limits import check_memory, check_unpacked
from mcbench.formats.text.chunk import Arrangement
from mcbench.formats.text.pairs import Form

FORMAT = 1
ARRAYS = ("rows", "columns", "scales", "pattern", "softness")


@dataclass(frozen=True)
class Labelled:
    """A model with the ids of its data, and the form of the table that they came from."""

    model: Completion
    labels: list[list[str]]
    layout: Arrangement
    form: Form


class _About(BaseModel):
    format: int
    shape: tuple[PositiveInt, ...] = Field(min_length=2)
    mode: NonNegativeInt
    count_weight: float = Field(ge=0, le=1)
    mean_count: float = Field(ge=1, allow_inf_nan=False)
    labels: list[list[str]]
    layout: Arrangement
    form: Form


def save(path: Path, labelled: Labelled) -> None:
    model = labelled.model
    about = {"format": FORMAT, "labels": labelled.labels, "layout": labelled.layout, "form": asdict(labelled.form)}
    about |= {name: getattr(model, name) for name in ("shape", "mode", "count_weight", "mean_count")}
    arrays = {name: getattr(model, name) for name in ARRAYS}
    with atomic(path) as partial, partial.open("wb") as file:
        np.savez(file, about=np.frombuffer(json.dumps(about).encode(), np.uint8), **arrays)


def load(path: Path) -> Labelled:
    try:
        return _load(path)
    except (InputError, OSError):
        raise
    except Exception as error:  # Damage shows as almost any error.
        raise InputError(f"{path} is damaged, or is not a model that `mcbench complete --save` wrote") from error


def _load(path: Path) -> Labelled:
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
    check_unpacked(path, size)
    check_memory(size, path)
    with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        content = json.loads(stored["about"].tobytes())
        if content["format"] > FORMAT:
            raise InputError(f"{path} has format {content['format']}; this mcbench reads {FORMAT}. Upgrade it.")
        about, arrays = _About(**content), {name: stored[name].astype(np.float64, casting="safe") for name in ARRAYS}
    height, width = about.shape[about.mode], len(arrays["softness"])
    length, form = math.prod(about.shape) // height + 1, about.form
    shapes = [(height + 1, width), (length, width), (length, 4), (length, width), (width,)]
    if not (
        [array.shape for array in arrays.values()] == shapes
        and all(np.isfinite(array).all() for array in arrays.values())
        and width
        and (arrays["softness"] >= 0).all()
        and tuple(map(len, about.labels)) == about.shape
        and len(form.names) == len(about.shape) + 1
        and (about.layout == "wide" or len(form.columns) == len(form.names))
    ):
        raise ValueError("its parts do not fit together")
    model = Completion(about.shape, about.mode, count_weight=about.count_weight, mean_count=about.mean_count, **arrays)
    return Labelled(model, about.labels, about.layout, form)
