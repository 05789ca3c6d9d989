"""From entries with ids to a `Labelled` model: what `mcbench.fit` and `mcbench complete` do with a long table."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcbench.core.observed import Observed
from mcbench.estimator.fitting import Fit, Setup, fit
from mcbench.estimator.labelled import Labelled


class Fitted(NamedTuple):
    labelled: Labelled
    values: Fit


def fit_entries(data: Observed, blank: Labelled, setup: Setup) -> Fitted:
    """`blank` has the ids and no model."""
    values = fit(data, blank.layout == "wide", setup)
    seen = np.array(data.indices) if len(data.shape) == 2 else None
    return Fitted(replace(blank, model=values.model, seen=seen), values)
