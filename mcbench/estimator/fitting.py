"""From entries with ids to a `Labelled` model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcbench.core.observed import Observed
from mcbench.datasets.side_features import Descriptions, Encoder
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.estimate import Estimate, check_size, estimate
from mcbench.estimator.facts import Facts, Setup
from mcbench.estimator.ids import Ids
from mcbench.estimator.labelled import SIDES, Given, Labelled, RankBy
from mcbench.estimator.ranking.interest import LENGTH, InterestFit, fit_interest
from mcbench.estimator.ranking.seen import Seen
from mcbench.estimator.tables.long import order_of_ids
from mcbench.estimator.tables.table import Table
from mcbench.formats.text.columns import BARE, Form


class Fit(NamedTuple):
    labelled: Labelled
    estimate: Estimate | None  # None for clicks
    cautions: list[str]
    summary: list[str]


def fit_entries(
    given: Given, setup: Setup, described: Sequence[Descriptions | None] = (None, None), rank_by: RankBy | None = None
) -> Fit:
    """For a long table, or a wide one whose columns are items."""
    check_size(given.data)
    if len(given.ids) > 2 and (rank_by or any(described)):
        raise InputError("features and lists of the best columns are for a matrix, and the data is a tensor")
    data = given.counted()
    if given.is_log and rank_by != "rating":
        if any(described):
            raise InputError("features inform ratings, and these entries would only be ranked by interest")
        interest = fit_interest(data, setup, are_counts=True)
        labelled = Labelled(given.ids, given.form, interest.model, Seen.of(data), True, rank_by="interest")
        labelled.schema = given.schema
        return Fit(labelled, None, [], _of_interest(interest))
    encoders = {side: Encoder.learnt(each) for side, each in enumerate(described) if each}
    features = {side: each.of(given.ids[side].labels, encoders[side]) for side, each in enumerate(described) if each}
    is_table = given.form.is_wide and bool(features)
    labels, names = [own.labels for own in given.ids], given.form.names[: len(given.ids)]
    order = None if features else order_of_ids(data, labels, names, setup.order, given.arrivals, given.dates)
    result = estimate(data, Facts(is_table, side_features=(features.get(0), features.get(1)), order=order), setup)
    labelled = labelled_of(result, given)
    labelled.rank_by, labelled.encoders = rank_by or "both", (encoders.get(0), encoders.get(1))
    for side, descriptions in enumerate(described):
        if descriptions:
            labelled.describe(side, descriptions)
    read = [wording.of_features(own, SIDES[side]) for side, own in features.items()]
    if order and not order.is_picture:
        read.append(f"  Order: by {wording.listed([names[order.mode]])}")
    cautions = wording.of_outliers(result.entries, result.blend, wording.by_ids(labelled.labels))
    return Fit(
        labelled, result, cautions, read + wording.of_estimate(result) + (fit_lists(labelled, setup) if rank_by else [])
    )


def fit_lists(labelled: Labelled, setup: Setup) -> list[str]:
    """What lists go by, unless the model has it. Gives a summary."""
    if not labelled.lacks_lists:
        return []
    data = labelled.without_outliers(labelled.entries(np.arange(labelled.shape[0])))
    fit = fit_interest(data, setup, by_liking=labelled.rank_by == "both")
    labelled.interest = fit.model
    return _of_interest(fit)


def given_of(table: Table, rows: Ids, has_header: bool) -> Given:
    schema = table.schema
    form = Form(len(schema.fields), schema.places, BARE.names, has_header, is_wide=True)
    return Given(Observed.from_dense(table.array), (rows, Ids(schema.number_names)), form, schema=schema)


def labelled_of(result: Estimate, given: Given, table: Table | None = None) -> Labelled:
    blend, filled, schema = result.blend, None, given.schema
    if result.task.is_narrow or (schema and (schema.categories or schema.angles)):
        count, blend = blend.variables.numbers, blend.without_rows()
        typical = blend.predict((np.full(count + 1, -1), np.append(np.arange(count), -1)))
        filled = np.vstack([result.filled()[:, :count], typical[:-1]])
        filled = np.column_stack([table.with_angles(filled) if table else filled, np.full(len(filled), typical[-1])])
    seen = Seen.of(result.entries if len(given.ids) == 2 else Observed.from_dense(np.zeros((0, 0))))
    return Labelled(given.ids, given.form, blend, seen, given.is_log, schema=schema, filled=filled)


def _of_interest(fit: InterestFit) -> list[str]:
    if not fit.held_out:
        return ["The lists go by popularity: there are too few entries to test more."]
    model, first = fit.model, "The lists go by popularity: nothing else did better."
    if rank := model.rows.shape[1]:
        settings = f"rank {rank}, lambda {model.lam:.3g}, solved to a duality gap of {fit.gap:.0e}"
        what = "picks and likes" if model.slope else "picks"
        first = f"The lists go by a low-rank model of what each row {what} ({settings})."
    scores = f"{fit.ndcg:.3f}, against {fit.popularity_ndcg:.3f} for popularity"
    return [
        first,
        f"Quality of the lists (NDCG@{LENGTH}), from {wording.counted(fit.held_out, 'held-out entry')}: {scores}.",
    ]
