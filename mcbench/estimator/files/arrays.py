"""Pictures, cubes and arrays with their holes. What was no hole comes back as it was, or the output is refused."""

from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mcbench.core.observed import Indices
from mcbench.errors import InputError
from mcbench.estimator.wording import counted
from mcbench.files import atomic
from mcbench.formats.limits import check_cells
from mcbench.formats.rasters import converting
from mcbench.formats.rasters.base import Files, Raster
from mcbench.formats.rasters.masks import read_mask
from mcbench.formats.rasters.opening import companions, open_raster
from mcbench.formats.streams import File
from mcbench.linalg.arrays import Array


@dataclass(frozen=True)
class ArrayFile:
    source: Path
    raster: Raster
    values: Array  # the raster's bands. A picture of one band has two modes
    unknown: Array
    holes: Indices  # Beside a mask, what is transparent is unknown and no hole

    def with_nans(self) -> Array:
        check_cells(self.values.shape, self.source)
        return np.where(self.unknown, np.nan, self.values.astype(np.float64))

    def check_output(self, path: Path) -> list[str]:
        """Before the fit. Says what another format leaves out."""
        raster, suffix = self.raster, path.suffix.lower()
        others = [each for each in converting.suffixes_for(raster) if each not in raster.suffixes]
        if suffix in raster.suffixes and raster.obstacle:
            advice = f"to get only the filled values, write {', '.join(others)}"
            raise InputError(f"{self.source} cannot be written again as it is, since {raster.obstacle}; {advice}")
        if suffix not in (possible := [*raster.suffixes, *others]):
            array = raster.samples
            raise InputError(f"cannot write {array.dtype} of shape {array.shape} to {path}; use {', '.join(possible)}")
        is_source = path.exists() and path.samefile(self.source)
        if is_source and suffix not in raster.suffixes:
            raise InputError(f"{path} is not of the format that its name says, so choose another name for the result")
        if suffix == ".hdr" and not is_source:
            written = [own for own in (path, path.with_suffix(".img")) if own.exists()]
            if any(own.samefile(read) for own in written for read in companions(self.source)):
                raise InputError(f"{path} and its .img would replace a part of {self.source}; choose another name")
        lost = [] if suffix in raster.suffixes else converting.left_out(raster, suffix)
        return [f"As {suffix}, the result leaves out {'; '.join(lost)}."] if lost else []

    def write(self, path: Path, fills: Array, typed: bool = False) -> None:
        """With a fill for each hole, or NaN if it stays. All of its files appear whole, or none does."""
        with ExitStack() as stack:
            for each, content in self._files(path, fills, typed).items():
                stack.enter_context(atomic(each)).write_bytes(content)

    def _files(self, path: Path, fills: Array, typed: bool) -> Files:
        raster, suffix = self.raster, path.suffix.lower()
        is_filled = ~np.isnan(fills)
        cells = [index[is_filled] for index in self.holes]
        cells += [0 * cells[0]] * (raster.bands.ndim - len(cells))
        if suffix in raster.suffixes and suffix != ".hdr" and not is_filled.any():
            return {path: self.source.read_bytes()}
        # Only .npy has nothing to say of its type, so there whole numbers make room for expected values.
        has_room = suffix == ".npy" and not (typed or raster.is_picture) and np.abs(self.values).max() < 2**53
        if has_room and raster.stored.dtype.kind != "f":
            raster = replace(raster, stored=raster.stored.astype(np.float64))
        stored = raster.filled(cells, fills[is_filled])
        if raster.rewritten and suffix in raster.suffixes:
            return raster.rewritten(stored, path)
        return converting.converted(replace(raster, stored=stored), path)


def read_array(file: File, codes: list[float], mask: Path | None, colour: str | None) -> ArrayFile:
    """`codes` mark holes too, and `colour` is theirs in the mask."""
    raster = open_raster(file.path, file.member)
    values, holes = raster.bands, raster.absent
    if codes:
        holes |= np.isin(values, codes)
    if not mask:
        holes |= raster.hidden
    else:
        is_white = read_mask(mask, values.shape)
        if not colour:
            white, noun = int(is_white.sum()), "pixel" if is_white.shape[2:] == (1,) else "value"
            raise InputError(
                f"say which colour marks the holes in {mask}: --holes white would replace {counted(white, noun)}, "
                f"and --holes black {is_white.size - white:,}"
            )
        holes |= is_white == (colour == "white")
        holes &= ~raster.hidden
    unknown = holes | raster.hidden
    if values.dtype.kind == "f" and (is_infinite := np.isinf(values) & ~unknown).any():
        raise InputError(f"{file.path} holds an infinity at {tuple(np.argwhere(is_infinite)[0].tolist())}")
    if raster.is_picture and values.shape[2] == 1:
        values, unknown = values[..., 0], unknown[..., 0]
    return ArrayFile(file.path, raster, values, unknown, np.unravel_index(np.flatnonzero(holes), values.shape))
