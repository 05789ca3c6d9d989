"""One repeat's data, and the scores of a model on it."""

import copy
import gc
import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mcbench.config.settings import ProblemSpec
from mcbench.core.models.base import Model, moved
from mcbench.core.models.full import Full
from mcbench.core.observed import Observed
from mcbench.core.problems.base import Problem
from mcbench.datasets.base import Dataset, Folders, Loader
from mcbench.datasets.normalize import Normalization, Rescaling
from mcbench.datasets.split import Split
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU, Device, on_host
from mcbench.metrics.base import METRICS, Entries
from mcbench.metrics.comparison import Comparison, Pixels, Units, Unobserved
from mcbench.runner.job.pictures import strip
from mcbench.runner.job.result import Row

# A repeat's independent streams of random numbers. With seed 0, repeat 0 splits as `default_rng(0)` does.
SPLIT_STREAM, DATA_STREAM, SOLVER_STREAM = range(3)
# Generated values differ in their last bits between machines, so a checksum rounds them to this share of the largest.
CHECKSUM_RESOLUTION = 2.0**-20
_ENTRIES_AT_ONCE = 1 << 20
_WORTH_A_COLLECTION = 100_000  # entries


@dataclass(frozen=True)
class Sample:
    """All that decides a repeat's entries."""

    loader: Loader
    split: Split | None
    normalize: Normalization
    seed: int
    repeat: int
    folders: Folders
    refit: bool = False  # the validation part trains too

    def rng(self, stream: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.repeat, stream])


class Judge:
    def __init__(self, dataset: Dataset, normalize: Normalization) -> None:
        self.dataset = dataset
        values = dataset.train.values
        scale = Rescaling.fit(normalize, values)
        self.train = dataset.train.with_values(scale.for_solvers(values))
        self._units = Units(scale.offset, scale.spread, float(values.max()) - float(values.min()))
        self._problems: dict[ProblemSpec, Problem] = {}
        self._host, self._parts = self, dict[Observed, Observed]()

    def on(self, device: Device) -> "Judge":
        """One whose problems and scores are on that device."""
        if device is CPU:
            return self
        twin = copy.copy(self)
        twin.train, twin._problems, twin._parts = self.train.to(device), {}, {}
        return twin

    def _placed(self, part: Observed) -> Observed:
        if self is not self._host and part not in self._parts:
            device, is_train = self.train.device, part.indices is self.dataset.train.indices
            self._parts[part] = self.train.with_values(device.put(part.values)) if is_train else part.to(device)
        return self._parts.get(part, part)

    def _compared(
        self, model: Model, part: Observed, fitted: Array | None = None, *known: Observed | None
    ) -> Comparison:
        return Comparison(model, self._units, self._placed(part), fitted, [each for each in known if each is not None])

    def problem(self, spec: ProblemSpec) -> Problem:
        """All that a solver gets to see. Kept, with its lambda_max and its compressed patterns."""
        if spec not in self._problems:
            self._problems[spec] = spec.pose(self.train, self.dataset.side_features)
        return self._problems[spec]

    def scores(self, model: Model, metrics: tuple[str, ...], fitted: Array | None = None) -> Row:
        if self is not self._host and (self.is_image or not all(map(METRICS.is_built_in, metrics))):
            return self._host.scores(moved(model, CPU), metrics, None if fitted is None else on_host(fitted))
        data = self.dataset
        parts = {"train": self._compared(model, data.train, fitted)}
        if data.valid is not None:
            parts["valid"] = self._compared(model, data.valid, None, data.train)
        if data.test is not None:
            parts["test"] = self._compared(model, data.test, None, data.train, data.valid)
        elif data.truth is not None:
            parts["test"] = self._against_truth(model, self._truth_where_seen)
        row: Row = {}
        for name in metrics:
            metric = METRICS[name]
            if metric.per_part:
                row |= {f"{part}_{name}": float(metric.score(compared)) for part, compared in parts.items()}
            elif name != "rank":
                compared = parts.get(metric.over) or self._beyond_parts(model, metric.over, fitted)
                row[str(name)] = float(metric.score(compared))
        return row

    def _beyond_parts(self, model: Model, entries: Entries, fitted: Array | None) -> Comparison:
        data = self.dataset
        if entries == "denoised":
            return self._compared(model, self._denoised, fitted)
        if data.truth is None:
            return self._compared(model, self._all_parts)
        return self._against_truth(model, data.train.subset(np.arange(0)))

    def _against_truth(self, model: Model, seen: Observed) -> Comparison:
        truth = self.dataset.truth
        assert truth is not None
        if isinstance(truth, Full):
            return Pixels(model, self._units, seen, truth.array)
        return Unobserved(model, self._units, self._placed(seen), truth)

    @cached_property
    def unseen_test(self) -> int:
        """How many test entries have an id that training lacks."""
        train, test = self.dataset.train, self.dataset.test
        if test is None:
            return 0
        is_known = np.ones(len(test), bool)
        for size, trained, tested in zip(train.shape, train.indices, test.indices, strict=True):
            has_entries = np.zeros(size, bool)
            has_entries[trained] = True
            is_known &= has_entries[tested]
        return len(test) - int(np.count_nonzero(is_known))

    @property
    def counts(self) -> Row:
        """Of each part's entries. Where a truth is known, all others test."""
        parts = {name: getattr(self.dataset, name) for name in ("train", "valid", "test")}
        return {f"entries_{name}": len(part) for name, part in parts.items() if part is not None}

    @property
    def checksum(self) -> str:
        return self._host._checksum

    @cached_property
    def _checksum(self) -> str:
        """Of the entries of each part, which tells whether two runs met the same."""
        data, digest = self.dataset, hashlib.sha256()
        for part in filter(None, (data.train, data.valid, data.test)):
            largest = float(max(part.values.max(), -part.values.min()))
            digest.update(f"{part.shape} {len(part)} {largest:.5e}".encode())
            unit = CHECKSUM_RESOLUTION * (largest or 1)
            for first in range(0, len(part), _ENTRIES_AT_ONCE):
                some = slice(first, first + _ENTRIES_AT_ONCE)
                for numbers in *(index[some] for index in part.indices), np.rint(part.values[some] / unit):
                    digest.update(numbers.astype("<i4").tobytes())
        return digest.hexdigest()[:10]

    @property
    def is_image(self) -> bool:
        return isinstance(self.dataset.truth, Full)

    def picture(self, model: Model) -> str:
        compared = self._beyond_parts(moved(model, CPU), "total", None)
        assert isinstance(compared, Pixels)
        return strip(compared.image, self.dataset.train, compared.restored)

    @cached_property
    def _denoised(self) -> Observed:
        train, truth = self.dataset.train, self.dataset.truth
        return train if truth is None else train.with_values(truth.predict(train.indices))

    @cached_property
    def _all_parts(self) -> Observed:
        data = self.dataset
        return _joined(data.train, data.valid, data.test)

    @cached_property
    def _truth_where_seen(self) -> Observed:
        data = self.dataset
        assert data.truth is not None
        seen = [part.indices for part in (data.train, data.valid) if part is not None]
        indices = tuple(map(np.concatenate, zip(*seen, strict=True)))
        return Observed(data.train.shape, indices, data.truth.predict(indices))


_last: dict[tuple[str, type, Dataset | None], Judge] = {}


def judge_of(sample: Sample, loaded: Dataset | None = None) -> Judge:
    """The jobs of a repeat run in a row, so the last one's data is kept, and dropped before the next loads."""
    key = repr(sample), type(sample.loader), loaded
    if key not in _last:
        forget_data()
        dataset = loaded or sample.loader.load(sample.folders, sample.rng(DATA_STREAM))
        dataset = (sample.split or Split(train=1)).apply(dataset, sample.rng(SPLIT_STREAM))
        _last[key] = Judge(_with_valid_training(dataset) if sample.refit else dataset, sample.normalize)
    return _last[key]


def forget_data() -> None:
    is_large = any(len(judge.train) >= _WORTH_A_COLLECTION for judge in _last.values())
    _last.clear()
    if is_large:
        gc.collect()  # a judge and its finished jobs lie in cycles, which Python frees only now and then


def _joined(first: Observed, *others: Observed | None) -> Observed:
    parts = [(*part.indices, part.values) for part in (first, *others) if part is not None]
    *indices, values = map(np.concatenate, zip(*parts, strict=True))
    return Observed(first.shape, tuple(indices), values)


def _with_valid_training(dataset: Dataset) -> Dataset:
    return replace(dataset, train=_joined(dataset.train, dataset.valid).sorted(), valid=None)
