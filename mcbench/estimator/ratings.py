"""From entries with ids to a `Labelled` model: what `mcbench.fit` and `mcbench complete` do with a long table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from mcbench.core.observed import Observed
from mcbench.datasets.side_features import Descriptions, Encoder
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.fitting import Fit, Setup, fit
from mcbench.estimator.interest import fit_interest
from mcbench.estimator.labelled import SIDES, Labelled, counted_repeats, interest_targets, is_log
from mcbench.estimator.side_features import SideFeatures, regressed

RankBy = Literal["rating", "interest"]


class Fitted(NamedTuple):
    labelled: Labelled
    values: Fit | None
    cautions: list[str]
    summary: list[str]


def fit_entries(
    data: Observed,
    blank: Labelled,
    setup: Setup,
    described: Sequence[Descriptions | None] = (None, None),
    rank_by: RankBy | None = None,
    needs_values: bool = True,
) -> Fitted:
    """`blank` has the ids and no model. Ranking by interest leaves the values out for a log, or where not needed."""
    if len(data.shape) > 2 and (rank_by or any(described)):
        raise InputError("features and lists of the best columns are for a matrix, and the data is a tensor")
    if are_counts := is_log(data):
        data, rank_by, needs_values = counted_repeats(data), rank_by or "interest", False
    needs_values |= rank_by != "interest"
    if any(described) and not needs_values:
        raise InputError("features inform ratings, and these entries would only be ranked by interest")
    fitted = _fit_values(data, blank, setup, described) if needs_values else Fitted(blank, None, [], [])
    labelled = replace(fitted.labelled, seen=np.array(data.indices) if len(data.shape) == 2 else None)
    if rank_by == "interest":
        result = fit_interest(interest_targets(data, are_counts), setup)
        labelled = replace(labelled, interest=result.model)
        fitted.summary.extend(wording.of_interest(result))
    for side, descriptions in enumerate(described):
        labelled = labelled.described(side, descriptions) if descriptions else labelled
    return fitted._replace(labelled=labelled)


def _fit_values(data: Observed, blank: Labelled, setup: Setup, described: Sequence[Descriptions | None]) -> Fitted:
    encoders = {side: Encoder.learnt(each) for side, each in enumerate(described) if each}
    features = {side: each.of(blank.labels[side], encoders[side]) for side, each in enumerate(described) if each}
    values = fit(data, blank.layout == "wide", setup, (features.get(0), features.get(1)))
    model, traits, summary = values.model, {}, []
    for side, own in features.items():
        weights = values.trait_weights.get(side, np.zeros((own.shape[1], values.model.rank + 1)))
        warm, cold = (np.flatnonzero(is_so) for is_so in (values.counts[side][:-1], values.counts[side][:-1] == 0))
        factors = (model.columns if side else model.rows)[warm]
        traits[side] = SideFeatures(encoders[side], weights, own @ weights, regressed(own[warm], factors))
        model = model.with_factors(side, cold, traits[side].guess(own[cold]))
        lacking = np.count_nonzero(np.diff(own.indptr) == 0)
        read = wording.counted(own.shape[1], f"{SIDES[side]} feature")
        summary.append(f"Read {read}; {lacking:,} of the {own.shape[0]:,} {SIDES[side]}s have none.")
    labelled = replace(blank, model=model, traits=(traits.get(0), traits.get(1)))
    return Fitted(labelled, values, wording.of_outliers(values, blank.labels), summary + wording.of_fit(values))
