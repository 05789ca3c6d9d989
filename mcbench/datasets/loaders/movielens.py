"""GroupLens's movie ratings (Harper and Konstan 2015)."""

from dataclasses import replace
from pathlib import Path
from typing import Literal, Self

from numpy.random import Generator
from pydantic import model_validator

from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.side_features import with_side_features
from mcbench.datasets.sources.cache import cached
from mcbench.datasets.sources.download import obtain
from mcbench.datasets.sources.provenance import standing
from mcbench.datasets.sources.releases import RELEASES, Release
from mcbench.formats.streams import File
from mcbench.formats.text.entries import read_entries

# The files on the users, where there is one, and on the movies.
_FEATURES = {"100k": ("u.user", "u.item"), "1m": ("users.dat", "movies.dat"), "10m": (None, "movies.dat")}


@loader("movielens")
class MovieLens(Loader):
    """MovieLens ratings, users by movies: 100k, 1m, 1m-ais, 10m, 20m, 25m, 32m, latest or latest-small."""

    variant: Literal["100k", "1m", "1m-ais", "10m", "20m", "25m", "32m", "latest", "latest-small"] = "100k"
    path: Path | None = None
    fold: Literal["u1", "u2", "u3", "u4", "u5", "ua", "ub"] | None = None
    features: bool = False  # read what the release says of its users and movies

    @model_validator(mode="after")
    def _has_files(self) -> Self:
        if self.fold and self.variant != "100k":
            raise ValueError("only the variant 100k comes with folds; use split")
        if self.features and self.variant == "1m-ais":
            raise ValueError("the variant 1m-ais has lost the ids that features go by; use 1m")
        return self

    def held_out(self) -> frozenset[str]:
        return frozenset({"test"} if self.fold else ())

    @property
    def _release(self) -> Release:
        return RELEASES[f"movielens-{self.variant}"]

    def _files(self, folders: Folders) -> dict[str, File]:
        names = [f"{self.fold}.base", f"{self.fold}.test"] if self.fold else [self._release.member]
        return obtain(self._release, names, folders, self.path)

    def _feature_files(self, folders: Folders) -> list[File | None]:
        names = _FEATURES.get(self.variant, (None, "movies.csv")) if self.features else (None, None)
        files = [obtain(self._release, [name], folders, self.path)[name] if name else None for name in names]
        return [
            file and replace(file, encoding="latin-1") if self.variant in ("100k", "1m") else file for file in files
        ]

    def locate(self, folders: Folders) -> Source:
        files = self._files(folders)
        name = self._release.title + (f", fold {self.fold}" if self.fold else "")
        paths = dict.fromkeys(file.path for file in (*files.values(), *self._feature_files(folders)) if file)
        return Source(standing(self._release, files).title(name), tuple(paths))

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        parts = dict(zip(("train", "test"), self._files(folders).values(), strict=False))
        dataset = cached(
            folders,
            [file.path for file in parts.values()],
            ["movielens", [file.member for file in parts.values()]],
            lambda: Dataset.of(*read_entries(parts, columns=(1, 2, 3))[:2]),
        )
        return with_side_features(dataset, *self._feature_files(folders))
