"""The estimator's seam, and the stored format."""

import json
from dataclasses import dataclass, replace
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

import mcbench
from mcbench.core.observed import Observed
from mcbench.estimator import tags
from mcbench.estimator.candidates import cavity
from mcbench.estimator.candidates.base import CANDIDATES, Candidate, Fitted, Moments, Trial, candidate
from mcbench.estimator.estimate import estimate
from mcbench.estimator.facts import Facts, Setup
from mcbench.estimator.selection import weighing
from mcbench.estimator.selection.calibration import Calibration


@dataclass(frozen=True, eq=False)
class Diagonals(Fitted):
    """A cell's value goes by its row plus its column, which no low-rank model can learn."""

    shape: tuple[int, ...]
    means: np.ndarray

    @classmethod
    def of(cls, data):
        sums, size = sum(data.indices), sum(data.shape)
        return cls(data.shape, np.bincount(sums, data.values, size) / np.bincount(sums, minlength=size).clip(1))

    def predict(self, cells):
        return Moments(self.means[sum(cells)])

    def fold_in(self, entries, rows):
        return replace(self, shape=entries.shape)

    def describe(self):
        return "the means of the diagonals"

    def is_sound(self):
        return self.means.ndim == 1


def test_a_new_candidate_is_weighed_saved_and_loaded(monkeypatch, tmp_path):
    monkeypatch.setitem(CANDIDATES.entries, "diagonals", None)  # so that both are taken out again
    monkeypatch.setitem(tags.STORED, "diagonals", None)
    tags.stored("diagonals")(Diagonals)

    @candidate("diagonals", turn=5)
    def diagonals(task, rng, rivals):
        data = task.data
        means = [Diagonals.of(data.subset(~mask)).predict(data.subset(mask).indices).means for mask in task.held]
        return Trial([Moments(np.concatenate(means))], lambda weights: Diagonals.of(data))

    rng = np.random.default_rng(0)
    cells = pd.DataFrame(np.argwhere(np.ones((40, 40))), columns=["user", "item"])
    cells["rating"] = rng.normal(size=79)[cells["user"] + cells["item"]]
    asked = cells.query("20 < user + item < 60").sample(50, random_state=0)
    model = mcbench.fit(cells.drop(asked.index))
    assert "the means of the diagonals" in repr(model)
    model.save(tmp_path / "model")
    np.testing.assert_allclose(mcbench.load(tmp_path / "model").predict(asked), asked["rating"], atol=0.2)
    np.testing.assert_array_equal(mcbench.load(tmp_path / "model").predict(asked), model.predict(asked))
    del tags.STORED["diagonals"]
    with pytest.raises(ValueError, match="'diagonals', that this mcbench does not have"):
        mcbench.load(tmp_path / "model")


@pytest.mark.parametrize("kind", ["blend", "features", "interest", "tensor"])
def test_a_damaged_model_is_refused_or_works(kind, tmp_path, request):
    """Each array in turn loses a row, and each whole number in the JSON grows."""
    whole = mcbench.load(request.config.rootpath / f"tests/release/models/{kind}.model")
    whole.save(path := tmp_path / "model.npz")
    with np.load(path) as stored:
        arrays = dict(stored)
    text = arrays["about"].tobytes().decode()
    changes = [{name: array[1:]} for name, array in arrays.items()]
    places = [at for at in range(1, len(text)) if text[at].isdigit() and text[at - 1] in " ["]
    changes += [{"about": np.frombuffer(f"{text[:at]}9{text[at:]}".encode(), np.uint8)} for at in places[1:]]
    last = [tuple(ids[-1] for ids in whole._labelled.labels)]
    assert json.loads(text)["format"] == 4
    refused = 0
    for change in changes:
        np.savez(path, **arrays | change)
        try:
            model = mcbench.load(path)
        except ValueError as error:
            refused += "damaged" in str(error)
        else:
            assert np.isfinite(model.predict(last)).all()
    assert refused > len(arrays) / 2


def test_one_wild_miss_does_not_set_its_columns_variance():
    """A rare value is held out, so the trial is sure of its column. The refit has seen it, and is not."""
    columns = np.arange(1000) % 50
    misses, variances = np.random.default_rng(0).normal(size=1000) * (columns > 0), np.where(columns, 1.0, 1e-6)
    misses[0] = 25
    calibration = Calibration.learnt(misses, np.c_[np.ones(1000), variances], columns, 50)
    rare, usual = calibration.variances(np.ones((2, 2)), np.array([0, 1]))
    assert 0.5 < usual < 3
    assert rare < 20 * usual


@pytest.mark.parametrize(("noise", "refits"), [(0.05, 1), (1.0, 2)])
def test_on_many_entries_a_refit_must_be_worth_its_time(monkeypatch, noise, refits):
    """Two candidates share a miss, and each has some noise of its own, which a blend would halve."""
    refitted = []

    def noisy(task, rng, rivals):
        shared, own = (each.normal(size=len(task.held_values)) for each in (np.random.default_rng(0), rng))
        means = task.held_values + 0.1 * (shared + noise * own)
        return Trial([Moments(means)], lambda weights: refitted.append(weights) or Diagonals.of(task.data))

    entries = {"means": CANDIDATES.entries["means"], "a": Candidate(1, noisy), "b": Candidate(2, noisy)}
    monkeypatch.setattr(weighing, "CANDIDATES", Mock(entries=entries))
    monkeypatch.setattr(weighing, "DEAR", 1000)
    estimate(Observed.from_dense(np.random.default_rng(1).normal(size=(100, 100))), Facts(), Setup())
    assert len(refitted) == refits


def test_columns_with_very_many_entries_need_no_refit(monkeypatch):
    rng = np.random.default_rng(0)
    truth = rng.normal(size=(1500, 2)) @ rng.normal(size=(2, 12))
    holed = np.where(rng.random(truth.shape) < 0.3, np.nan, truth + 0.1 * rng.normal(size=truth.shape))
    monkeypatch.setattr(weighing, "CANDIDATES", Mock(entries={n: CANDIDATES.entries[n] for n in ("means", "cavity")}))
    monkeypatch.setattr(cavity, "Beliefs", fits := Mock(wraps=cavity.Beliefs))

    def error():
        return np.linalg.norm((estimate(Observed.from_dense(holed), Facts(), Setup()).filled() - truth)[holed != holed])

    folded = error()
    assert fits.call_count == 1
    monkeypatch.setattr(cavity, "SETTLED", np.inf)
    assert folded < 1.02 * error()
    assert fits.call_count == 3
