"""What a loader is, and what it returns."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from numpy.random import Generator

from mcbench.core.models.base import Model
from mcbench.core.observed import Observed
from mcbench.core.problems.base import SideFeatures
from mcbench.registry import Options, Registry

# The share that validates, and the share that tests, where a config does not say.
DEFAULT_HELD_OUT = 0.1


@dataclass(frozen=True)
class Folders:
    """Where a loader looks."""

    data: Path  # named data sets; may be read-only
    cache: Path  # parsed copies
    config: Path  # where relative paths start
    downloads: bool = True  # whether a public data set that is in none of them may be fetched


@dataclass(frozen=True)
class Source:
    """Where the data comes from: the title that its results carry, and the files that decide them."""

    title: str
    files: tuple[Path, ...] = ()


@dataclass(frozen=True, eq=False)
class Dataset:
    """Entries in the data's own units. A config's `split` divides `train` further.

    With a `truth` and no `test`, the test part is every entry that is in neither `train` nor `valid`.
    """

    train: Observed
    valid: Observed | None = None
    test: Observed | None = None
    truth: Model | None = None
    # `train` has one of (i, j, ...) and (j, i, ...), and the split gives the other to the same part.
    is_half: bool = False
    labels: tuple[list[str], ...] = ()  # each mode's ids, where the data has them
    side_features: SideFeatures = (None, None)

    @classmethod
    def of(cls, parts: dict[str, Observed], labels: Sequence[list[str]]) -> "Dataset":
        return cls(parts["train"], parts.get("valid"), parts.get("test"), labels=tuple(labels))


class Loader(Options):
    """A config's `dataset` entry. The first line of a loader's docstring is shown by `mcbench list`."""

    @abstractmethod
    def locate(self, folders: Folders) -> Source:
        """Find the files, downloading them if need be. Runs before any job, and parses nothing."""

    @abstractmethod
    def load(self, folders: Folders, rng: Generator) -> Dataset:
        """Read or generate the entries. All chance comes from `rng`."""

    def held_out(self) -> frozenset[str]:
        """Which of "valid" and "test" the data brings with it, before any split. A known truth is a test part."""
        return frozenset()

    def with_validation(self) -> Self:
        """For a config that selects something and has no `split`. A generator draws more entries."""
        return self


LOADERS: Registry[type[Loader]] = Registry("loader", "mcbench.datasets")
loader = LOADERS.register
