"""A low-rank matrix whose every entry is known."""

import math
from typing import Literal, Self

import numpy as np
from numpy.random import Generator
from pydantic import Field, model_validator

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.sampling import Sampling, Size, check_count, matrix_shape, ratio_on_top, sample_matrix
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Dense
from mcbench.linalg.svd import top_svd

DEFAULT_FRACTION = 0.3
BOUND = 5  # of uniform factors
DENSE_SIDE = 5000
GROSS = 10  # an outlier's standard deviation over the signal's


@loader("synthetic")
class Synthetic(Loader):
    """Generated: U V' with standard normal or uniform factors, or with a given condition number, plus noise."""

    size: Size = 500
    rank: int = Field(default=5, gt=0)
    factors: Literal["normal", "uniform"] = "normal"
    condition: float | None = Field(default=None, ge=1)  # the singular values fall from this to 1, geometrically
    # With a condition: the singular vectors are the factors', or those of a matrix of uniform(0, 1) numbers, whose
    # leading pair is almost constant.
    vectors: Literal["factors", "positive"] = "factors"
    noise: float = Field(default=0, ge=0)  # a standard deviation
    snr: float | None = Field(default=None, gt=0)  # or the signal's standard deviation over the noise's
    outliers: float = Field(default=0, ge=0, lt=1)  # the share of the entries that are grossly wrong
    sampling: Sampling = "uniform"
    # The number of training entries, in one of four ways.
    fraction: float | None = Field(default=None, gt=0, le=1)
    entries: int | None = Field(default=None, gt=0)
    m_log_m: float | None = Field(default=None, gt=0)  # c in c m log m; m is the longer side
    oversampling: float | None = Field(default=None, gt=0)  # over the degrees of freedom, r (m + n - r)
    valid_ratio: float = Field(default=0, ge=0)  # validation entries for each training entry, on top

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if sum(rule is not None for rule in (self.fraction, self.entries, self.m_log_m, self.oversampling)) > 1:
            raise ValueError("give only one of fraction, entries, m_log_m and oversampling")
        if self.noise and self.snr:
            raise ValueError("give only one of noise and snr")
        shape = matrix_shape(self.size)
        if self.vectors == "positive" and not (self.condition and max(shape) <= DENSE_SIDE):
            raise ValueError(f"positive vectors need a condition, and sides of at most {DENSE_SIDE:,}")
        if self.rank > min(shape):
            raise ValueError(f"rank {self.rank} is more than the shorter side, {min(shape)}")
        if self.sampling != "uniform" and self.rank == min(shape):
            raise ValueError(f"{self.sampling} sampling needs a rank under the shorter side, {min(shape)}")
        train, valid = self._counts()
        check_count(train + valid, shape)
        if self.valid_ratio and not valid:
            raise ValueError(f"valid_ratio {self.valid_ratio:g} of {train:,} entries rounds to none")
        return self

    def _counts(self) -> tuple[int, int]:
        m, n = matrix_shape(self.size)
        if self.m_log_m is not None:
            train = round(self.m_log_m * max(m, n) * math.log(max(m, n)))
        elif self.oversampling is not None:
            train = round(self.oversampling * self.rank * (m + n - self.rank))
        else:
            train = self.entries or round((self.fraction or DEFAULT_FRACTION) * m * n)
        return train, round(self.valid_ratio * train)

    def held_out(self) -> frozenset[str]:
        return frozenset({"valid", "test"} if self.valid_ratio else {"test"})

    def with_validation(self) -> Self:
        train = self._counts()[0]
        return self.model_copy(update={"valid_ratio": ratio_on_top(train, train, matrix_shape(self.size))})

    def locate(self, folders: Folders) -> Source:
        m, n = matrix_shape(self.size)
        return Source(f"generated {m:,} x {n:,} matrix of rank {self.rank}")

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        shape = matrix_shape(self.size)
        sizes = [(side, self.rank) for side in shape]
        if self.factors == "uniform":
            factors, variance = [rng.uniform(-BOUND, BOUND, size) for size in sizes], BOUND**2 / 3
        else:
            factors, variance = [rng.standard_normal(size) for size in sizes], 1
        truth, signal = LowRank.from_factors(*factors), math.sqrt(self.rank) * variance
        if self.condition:
            u, v = (np.linalg.qr(factor)[0] for factor in factors)
            if self.vectors == "positive":
                leading = top_svd(Dense(rng.random(shape)), self.rank, rng)
                u, v = leading.u, leading.v
            truth = LowRank(u, np.geomspace(self.condition, 1, self.rank), v)
            signal = truth.frobenius() / math.sqrt(math.prod(shape))
        noise = signal / self.snr if self.snr else self.noise

        def observe(cells: slice) -> Observed:
            chosen = tuple(index[cells] for index in indices)
            values = rng.normal(truth.predict(chosen), noise)
            if self.outliers:
                wrong = rng.choice(len(values), round(self.outliers * len(values)), replace=False)
                values[wrong] += rng.normal(0, GROSS * signal, len(wrong))
            return Observed.of(shape, chosen, values).sorted()

        train, valid = self._counts()
        indices = sample_matrix(shape, train, valid, self.sampling, self.rank + 1, rng)
        return Dataset(observe(slice(train)), observe(slice(train, None)) if valid else None, truth=truth)
