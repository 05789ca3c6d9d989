"""Sparse tensors in the format of FROSTT."""

from pathlib import Path

from numpy.random import Generator

from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.sources.cache import cached
from mcbench.datasets.sources.folders import resolve
from mcbench.formats.streams import File
from mcbench.formats.text.entries import read_numbered


@loader("tns")
class Tns(Loader):
    """A FROSTT .tns file of any order: on each line, indices from 1 and then a value."""

    path: Path

    def locate(self, folders: Folders) -> Source:
        return Source(self.path.name, (resolve(self.path, folders),))

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        path = resolve(self.path, folders)
        return cached(folders, [path], ["tns"], lambda: Dataset(read_numbered(File(path))))
