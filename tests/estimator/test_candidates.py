"""The estimator's seam, and the stored format."""

import json
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest

import mcbench
from mcbench.estimator import tags
from mcbench.estimator.candidates.base import CANDIDATES, Fitted, Moments, Trial, candidate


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
    assert json.loads(text)["format"] == 3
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
