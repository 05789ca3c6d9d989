"""Who trusts whom, from the Stanford Network Analysis Project."""

from pathlib import Path
from typing import Literal

import numpy as np
from numpy.random import Generator
from pydantic import Field

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.sources.cache import cached
from mcbench.datasets.sources.download import describe, obtain_entries
from mcbench.datasets.sources.releases import RELEASES
from mcbench.errors import InputError
from mcbench.formats.ordering import renumber
from mcbench.formats.streams import File
from mcbench.formats.text.entries import read_entries


@loader("signed-network")
class SignedNetwork(Loader):
    """Signs of links, sources by targets: epinions, slashdot, bitcoin-alpha or bitcoin-otc."""

    variant: Literal["epinions", "slashdot", "bitcoin-alpha", "bitcoin-otc"]
    path: Path | None = None
    min_links: int = Field(default=2, gt=0)  # sources and targets with fewer are dropped, once

    def locate(self, folders: Folders) -> Source:
        return describe(RELEASES[self.variant], folders, self.path)

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        file = obtain_entries(RELEASES[self.variant], folders, self.path)
        settings = ["signed-network", file.member, self.min_links]
        return cached(folders, [file.path], settings, lambda: self._parse(file))

    def _parse(self, file: File) -> Dataset:
        links = read_entries({"train": file}, columns=(1, 2, 3)).parts["train"]
        links = links.subset(links.values != 0)
        sources, targets = (np.bincount(index)[index] >= self.min_links for index in links.indices)
        links = links.subset(sources & targets)
        if not len(links):
            raise InputError(f"{file} has no links left with min_links = {self.min_links}")
        indices, shape = zip(*map(renumber, links.indices), strict=True)
        return Dataset(Observed.of(shape, indices, np.sign(links.values).astype(np.float32)))
