"""Low-rank tensors whose every entry is known."""

import math
from abc import abstractmethod
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from numpy.random import Generator
from pydantic import Field, model_validator

from mcbench.core.models.factored import Cp, Factored, Tucker
from mcbench.core.observed import MAX_INDEX, Observed, Shape
from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.loaders.synthetic import DEFAULT_FRACTION
from mcbench.datasets.sampling import Side, check_count, ratio_on_top, sample_cells
from mcbench.linalg.arrays import Array

Draw = Literal["normal", "uniform", "centered-normal", "centered-uniform"]


class SyntheticTensor(Loader):
    size: Side | Annotated[tuple[Side, ...], Field(min_length=2, max_length=16)] = 100
    depth: Side | None = None  # the third side, where `size` is one number; by default that number
    rank: int = Field(default=3, gt=0)
    noise: float = Field(default=0, ge=0)  # a standard deviation
    relative_noise: float = Field(default=0, ge=0)  # or that, as a share of the mean absolute entry
    # The number of training entries, in one of six ways.
    fraction: float | None = Field(default=None, gt=0, le=1)
    entries: int | None = Field(default=None, gt=0)
    m_log_m: float | None = Field(default=None, gt=0)  # c in c m log m; m is the longest side
    sides_log_cells: float | None = Field(default=None, gt=0)  # c in c (sum of the sides) log(cells)
    log_cells_per_side: float | None = Field(default=None, gt=0)  # c in the fraction c log(cells) / m
    root_cells: float | None = Field(default=None, gt=0)  # c in c sqrt(cells)
    # Entries for each training entry, drawn on top, and as noisy.
    valid_ratio: float = Field(default=0, ge=0)
    test_ratio: float = Field(default=0, ge=0)

    @abstractmethod
    def truth(self, rng: Generator) -> Factored: ...

    @property
    def shape(self) -> Shape:
        return (self.size, self.size, self.depth or self.size) if isinstance(self.size, int) else self.size

    @model_validator(mode="after")
    def _fits(self) -> Self:
        rules = ("fraction", "entries", "m_log_m", "sides_log_cells", "log_cells_per_side", "root_cells")
        if sum(getattr(self, rule) is not None for rule in rules) > 1:
            raise ValueError(f"give only one of {', '.join(rules)}")
        if self.noise and self.relative_noise:
            raise ValueError("give only one of noise and relative_noise")
        if self.depth and not isinstance(self.size, int):
            raise ValueError("depth goes with a size of one number")
        if math.prod(self.shape) // max(self.shape) > MAX_INDEX:
            raise ValueError(f"all sides but the longest may multiply to at most {MAX_INDEX:,}")
        train, valid, test = self._counts()
        check_count(train, self.shape)
        check_count(train + valid + test, self.shape)
        if (self.valid_ratio and not valid) or (self.test_ratio and not test):
            raise ValueError(f"valid_ratio or test_ratio of {train:,} entries rounds to none")
        return self

    def _counts(self) -> tuple[int, int, int]:
        cells, longest = math.prod(self.shape), max(self.shape)
        if self.m_log_m:
            train = round(self.m_log_m * longest * math.log(longest))
        elif self.sides_log_cells:
            train = round(self.sides_log_cells * sum(self.shape) * math.log(cells))
        elif self.log_cells_per_side:
            train = round(self.log_cells_per_side * math.log(cells) / longest * cells)
        elif self.root_cells:
            train = round(self.root_cells * math.sqrt(cells))
        else:
            train = self.entries or round((self.fraction or DEFAULT_FRACTION) * cells)
        return train, round(self.valid_ratio * train), round(self.test_ratio * train)

    def held_out(self) -> frozenset[str]:
        return frozenset({"valid", "test"} if self.valid_ratio else {"test"})

    def with_validation(self) -> Self:
        train, _, test = self._counts()
        return self.model_copy(update={"valid_ratio": ratio_on_top(train + test, train, self.shape)})

    def _source(self, model: str) -> Source:
        sides = " x ".join(f"{side:,}" for side in self.shape)
        return Source(f"generated {sides} tensor of {model} rank {self.rank}")

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        truth, counts = self.truth(rng), self._counts()
        indices = sample_cells(self.shape, sum(counts), rng)
        values = truth.predict(indices)
        values += rng.normal(0, self.noise or self.relative_noise * np.abs(values).mean(), len(values))
        whole = Observed.of(self.shape, indices, values)
        train, valid, test = (
            Observed(self.shape, tuple(index[lo:hi] for index in whole.indices), values[lo:hi]).sorted()
            for lo, hi in pairwise(np.cumsum([0, *counts]))
        )
        return Dataset(train, valid or None, test or None, truth)


@loader("synthetic-tucker")
class SyntheticTucker(SyntheticTensor):
    """Generated: a Tucker tensor with a standard normal core and factors, plus noise, sampled uniformly."""

    def locate(self, folders: Folders) -> Source:
        return self._source("Tucker")

    def truth(self, rng: Generator) -> Tucker:
        ranks = [min(self.rank, side) for side in self.shape]
        factors = tuple(rng.standard_normal(size) for size in zip(self.shape, ranks, strict=True))
        return Tucker(factors, rng.standard_normal(ranks))


@loader("synthetic-cp")
class SyntheticCp(SyntheticTensor):
    """Generated: a CP tensor with random weights and factors, plus noise, sampled uniformly."""

    rank: int = Field(default=5, gt=0)
    factors: Draw = "normal"
    weights: Draw = "normal"

    def locate(self, folders: Folders) -> Source:
        return self._source("CP")

    def truth(self, rng: Generator) -> Cp:
        first, *others = (_drawn(self.factors, (side, self.rank), rng) for side in self.shape)
        return Cp((first * _drawn(self.weights, (self.rank,), rng), *others))


def _drawn(draw: Draw, shape: Shape, rng: Generator) -> Array:
    """Standard normal, or uniform from 0 to 1. Centring takes off each column's own mean."""
    values = rng.random(shape) if draw.endswith("uniform") else rng.standard_normal(shape)
    return values - values.mean(axis=0) if draw.startswith("centered") else values
