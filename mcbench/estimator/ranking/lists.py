"""Each row's best unseen columns, ids that are alike, and how well a model does on further entries."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from mcbench.core.observed import Indices, Observed
from mcbench.core.ranking import Hits, Scores, best_columns, popularity
from mcbench.errors import InputError
from mcbench.estimator.candidates.means import Means
from mcbench.estimator.labelled import Labelled
from mcbench.estimator.ranking.interest import MOST_JUDGED
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.variables.scales import CENTRE
from mcbench.linalg.arrays import Array


def check_lists(labelled: Labelled) -> None:
    if not labelled.has_lists:
        raise InputError("lists are for ratings or clicks, and the model is of a tensor or a table of variables")


def top(
    labelled: Labelled, rows: Array, count: int, barred: Array | None = None, pairs: sparse.csr_array | None = None
) -> Iterator[tuple[Array, ...]]:
    """Blocks of places among `rows`, their best columns, the ranks, the predictions and the scores.

    `barred` masks the columns that no list may have, and `pairs` has those that each of the `rows` may not.
    """
    check_lists(labelled)
    model = labelled.interest or labelled.values
    unseen = _unseen(labelled, lambda some: labelled.scores(model, some), barred)

    def allowed(at: Array) -> Array:
        scores = unseen(rows[at])
        if pairs is not None:
            scores[pairs[at].nonzero()] = -np.inf
        return scores

    for places, columns, ranks in best_columns(allowed, np.arange(len(rows)), labelled.shape[1], count):
        values = labelled.predict(cells := (rows[places], columns))
        yield places, columns, ranks, values, labelled.predict(cells, model) if labelled.interest else values


def _unseen(labelled: Labelled, scores_of: Scores, barred: Array | None = None) -> Scores:
    def masked(rows: Array) -> Array:
        scores = scores_of(rows)
        scores[labelled.entries(rows).indices] = -np.inf
        if barred is not None:
            scores[:, barred] = -np.inf
        return scores

    return masked


def similar(labelled: Labelled, side: int, places: Array, count: int) -> Iterator[tuple[Array, ...]]:
    """Blocks of places among `places`, the nearest other ids, the ranks, and the cosines of their factors."""
    model = labelled.interest if labelled.interest and labelled.interest.rows.size else labelled.values
    factors = labelled.factors(model, side)
    # The constants of a model of values, and popularity, would make all alike.
    factors = factors - factors.mean(axis=0) if isinstance(model, Blend) else factors[:, :-1]
    lengths = np.linalg.norm(factors, axis=1, keepdims=True)
    factors = factors / np.where(lengths > 0, lengths, 1)

    def cosines(at: Array) -> Array:
        found = factors[places[at]] @ factors.T
        found[np.arange(len(at)), places[at]] = -np.inf
        return np.where(lengths[places[at]] * lengths.T > 0, found, -np.inf)

    for at, others, ranks in best_columns(cosines, np.arange(len(places)), len(factors), count):
        yield at, others, ranks, np.einsum("ij,ij->i", factors[places[at]], factors[others])


def quality(labelled: Labelled, cells: Indices, values: Array, length: int) -> dict[str, tuple[float, float, str]]:
    """By measure: the model's figure, a baseline's, and what that is. Lists count only if the model has them."""
    found, blend = {}, labelled.values
    known = labelled.without_outliers(labelled.entries(np.arange(labelled.shape[0]))) if labelled.has_lists else None
    if isinstance(blend, Blend):
        guesses, name = blend.scales[cells[-1], CENTRE], "column means" if labelled.form.is_wide else "the overall mean"
        if known:
            guesses, name = Means.of(known, 1, known.values.mean()).predict(cells).means, "column means"
        ours, theirs = (math.sqrt(np.mean((each - values) ** 2)) for each in (labelled.predict(cells), guesses))
        found["rmse"] = ours, theirs, name
    if not known or labelled.lacks_lists:
        return found
    is_hit = (np.minimum(*cells) >= 0) & (cells[0] % (labelled.shape[0] // MOST_JUDGED + 1) == 0)
    if labelled.rank_by != "interest":
        is_hit &= values > known.values.mean()
    if is_hit.any():
        hits = Observed.of(labelled.shape, [index[is_hit] for index in cells], values[is_hit])
        model, popular = labelled.interest or blend, popularity(known.with_values(np.ones(len(known))))
        rankings: list[Scores] = [
            lambda rows: labelled.scores(model, rows),
            lambda rows: np.tile(popular, (len(rows), 1)),
        ]
        lists = [Hits.by(_unseen(labelled, each), hits, length) for each in rankings]
        found[f"ndcg@{length}"] = lists[0].ndcg(length), lists[1].ndcg(length), "popularity"
        found[f"precision@{length}"] = lists[0].precision(length), lists[1].precision(length), "popularity"
    return found
