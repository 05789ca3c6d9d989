"""Dividing entries into training, validation and test parts."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.random import Generator
from pydantic import Field, model_validator

from mcbench.core.observed import Observed
from mcbench.datasets.base import DEFAULT_HELD_OUT, Dataset
from mcbench.errors import InputError
from mcbench.formats.ordering import sorted_subset
from mcbench.registry import Options


class Split(Options):
    """A config's `split` entry: each part's share of the entries."""

    train: float = Field(gt=0, le=1)
    valid: float = Field(default=0, ge=0, lt=1)
    test: float = Field(default=0, ge=0, lt=1)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        total = self.train + self.valid + self.test
        if not math.isclose(total, 1, abs_tol=1e-6):
            raise ValueError(f"train, valid and test must add up to 1, not {total:.7g}")
        return self

    def apply(self, dataset: Dataset, rng: Generator) -> Dataset:
        """Permute the training entries: the first share trains, the next validates, the rest tests."""
        brought = {name: part for name in ("valid", "test") if (part := getattr(dataset, name)) is not None}
        for name in brought:
            if getattr(self, name):
                raise InputError(f"the data brings its own {name} part, so split.{name} must be 0")
        shares = {name: share for name, share in self if share}
        count = len(dataset.train)
        totals = np.cumsum([0, *shares.values()])
        cuts = np.rint(totals / totals[-1] * count).astype(int)
        for name, size in zip(shares, np.diff(cuts), strict=True):
            if not size:
                raise InputError(f"split.{name} = {shares[name]:g} of {count:,} entries leaves it empty")
        # The same draw as rng.permutation(count), in half the memory.
        numbers = np.arange(count, dtype=np.int32)
        rng.shuffle(numbers)
        chosen = dict(zip(shares, np.split(numbers, cuts[1:-1]), strict=True))
        parts = {name: sorted_subset(dataset.train, numbers) for name, numbers in chosen.items()}
        if dataset.is_half:
            parts = {name: mirrored(part).sorted() for name, part in parts.items()}
        parts |= {name: part.sorted() for name, part in brought.items()}
        return replace(dataset, train=parts["train"], valid=parts.get("valid"), test=parts.get("test"), is_half=False)


class DefaultSplit(Split):
    """That of a config with no `split`. It takes nothing for a part that the data turns out to bring."""

    @classmethod
    def holding_out(cls, parts: Collection[str]) -> Self:
        shares = dict.fromkeys(parts, DEFAULT_HELD_OUT)
        return cls(train=1 - sum(shares.values()), **shares)

    def apply(self, dataset: Dataset, rng: Generator) -> Dataset:
        brought = {"valid": dataset.valid, "test": dataset.truth if dataset.test is None else dataset.test}
        lacking = [name for name, part in brought.items() if getattr(self, name) and part is None]
        return Split.apply(self.holding_out(lacking), dataset, rng)


def mirrored(half: Observed) -> Observed:
    """The entries, and their images with the first two indices swapped."""
    rows, columns, *others = half.indices
    apart = rows != columns
    pairs = zip((*half.indices, half.values), (columns, rows, *others, half.values), strict=True)
    *indices, values = (np.concatenate([own, image[apart]]) for own, image in pairs)
    return Observed(half.shape, tuple(indices), values)
