"""Pictures and hyperspectral cubes, with some of their values hidden."""

from importlib.util import find_spec
from pathlib import Path
from typing import ClassVar, Self

import numpy as np
from numpy.random import Generator
from pydantic import Field, PositiveInt, model_validator

from mcbench.core.models.full import Full
from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.errors import InputError, how_to_install, suggest
from mcbench.formats.rasters.base import needs
from mcbench.formats.rasters.opening import companions, read_raster
from mcbench.linalg.arrays import Array

DEFAULT_FRACTION = 0.1


class Raster(Loader):
    """Rows by columns by bands, scaled to [0, 1]. The values that are not observed test, without noise."""

    # Each sample's title, package and file. The first is the default.
    samples: ClassVar[dict[str, tuple[str, str, str]]]

    path: Path | None = None
    sample: str | None = None
    variable: str | None = None  # in a .mat file
    resize: tuple[PositiveInt, PositiveInt] | None = None
    fraction: float | None = Field(default=None, gt=0, le=1)
    mask: Path | None = None  # or this, which is zero where a value is hidden
    whole_pixels: bool = False  # observe all of a pixel's bands, or none
    stripes: bool = False  # the same for whole rows
    noise: float = Field(default=0, ge=0)  # a standard deviation

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.path and self.sample:
            raise ValueError("give only one of path and sample")
        if self.mask and (self.fraction or self.whole_pixels or self.stripes):
            raise ValueError("a mask takes the place of fraction, whole_pixels and stripes")
        if self.sample and self.sample not in self.samples:
            raise ValueError(f"unknown sample '{self.sample}'. {suggest(self.sample, self.samples)}")
        return self

    def held_out(self) -> frozenset[str]:
        return frozenset({"test"})

    def _image(self, folders: Folders) -> tuple[str, Path]:
        if self.path:
            return self.path.name, find(self.path, folders)
        title, package, file = self.samples[self.sample or next(iter(self.samples))]
        if (spec := find_spec(package)) is None or spec.origin is None:
            raise InputError(f"{title} comes with the package {package}; {how_to_install('images')}")
        return title, find(Path(spec.origin).parent / file, folders)

    def locate(self, folders: Folders) -> Source:
        title, path = self._image(folders)
        files = companions(path) + (companions(find(self.mask, folders)) if self.mask else ())
        return Source(f"{title}, resized to {self.resize[0]} x {self.resize[1]}" if self.resize else title, files)

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        path = self._image(folders)[1]
        image = self._scaled(read_raster(path, self.variable), path)
        if self.resize:
            image = needs("skimage.transform").resize(image, self.resize, anti_aliasing=True)
        image = np.ascontiguousarray(image)
        is_known = ~np.isnan(image)
        is_seen = is_known & (self._masked(image, folders) if self.mask else self._drawn(image, rng))
        if not is_seen.any():
            raise InputError(f"no value of {path} is observed; raise `fraction`, or give a mask that is not all zero")
        train = Observed.of(image.shape, np.nonzero(is_seen), rng.normal(image[is_seen], self.noise))
        if is_known.all():
            return Dataset(train, truth=Full(image))
        return Dataset(train, test=Observed.from_dense(np.where(is_seen, np.nan, image)) or None)

    def _scaled(self, raster: Array, path: Path) -> Array:
        """From the smallest value to the largest."""
        values = raster.astype(np.float64)
        if np.isinf(values).any() or np.isnan(values).all():
            raise InputError(f"{path} holds an infinity, or no number at all")
        low, high = np.nanmin(values), np.nanmax(values)
        return np.asarray((values - low) / (high - low or 1))

    def _drawn(self, image: Array, rng: Generator) -> Array:
        shape = (len(image), 1, 1) if self.stripes else (*image.shape[:2], 1) if self.whole_pixels else image.shape
        count = int(np.prod(shape))
        return np.asarray(rng.permutation(count).reshape(shape) < round((self.fraction or DEFAULT_FRACTION) * count))

    def _masked(self, image: Array, folders: Folders) -> Array:
        assert self.mask
        mask = np.nan_to_num(read_raster(path := find(self.mask, folders)).astype(np.float64))
        if (mask == mask[..., :1]).all():
            mask = mask[..., :1]
        if mask.shape not in (image.shape, (*image.shape[:2], 1)):
            sizes = [" x ".join(map(str, array.shape)) for array in (mask, image)]
            raise InputError(f"the mask {path} is {sizes[0]}, and the image is {sizes[1]}")
        # Halfway, so that the ringing of a JPEG does not count.
        return np.asarray(np.abs(mask) > np.abs(mask).max() / 2)


def find(path: Path, folders: Folders) -> Path:
    """Shipped configs name files that the user brings, so the data folder is looked in too."""
    places = dict.fromkeys(folder / path.expanduser() for folder in (folders.config, folders.data))
    if found := next((place for place in places if place.exists()), None):
        return found
    raise InputError(f"there is no file {' or '.join(map(str, places))}; put it there, or set another path")


@loader("hyperspectral")
class Hyperspectral(Raster):
    """A hyperspectral cube, sampled: .mat, ENVI, .npy, TIFF or a folder of bands. Indian Pines by default."""

    samples: ClassVar = {"indian-pines": ("Indian Pines", "tensorly", "datasets/data/Indian_pines_corrected.npy")}


@loader("image")
class Image(Raster):
    """A picture, sampled: PNG, JPEG, TIFF, or any file that `hyperspectral` reads. A photograph by default."""

    samples: ClassVar = {
        name: (f"scikit-image's {name}", "skimage", f"data/{name}.png") for name in ("astronaut", "coffee", "chelsea")
    }

    def _scaled(self, raster: Array, path: Path) -> Array:
        """From black to white, where the type or the values say what those are."""
        if raster.dtype.kind == "u" and raster.dtype.itemsize <= 2:
            return np.asarray(raster / np.iinfo(raster.dtype).max)
        if (raster < 0).any() or (raster > 1).any():
            return super()._scaled(raster, path)
        return raster.astype(np.float64)
