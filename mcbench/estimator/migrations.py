"""From the older formats of saved models to today's parts. Only this file knows them."""

from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np

from mcbench.core.observed import Observed
from mcbench.estimator.labelled import Labelled
from mcbench.estimator.ranking.seen import Seen
from mcbench.estimator.tags import built
from mcbench.estimator.variables.outliers import WIDEST
from mcbench.estimator.variables.scales import standard_bounds, standard_zeros
from mcbench.linalg.arrays import Array

RETIRED = {"ordered", "category"}  # tags of format 3


def part_of_format_3(tag: str, *values: Any) -> Any:
    """A retired part stays a plain dictionary, until the part that holds it is built."""
    if tag in RETIRED:
        return {tag: values}
    if tag == "blend" and isinstance(values[2][0], dict):
        return _ordered_blend(*values[:2], *values[2][0]["ordered"][1:4])
    return _model(*values) if tag == "model" else built(tag, *values)


def _model(*values: Any) -> Labelled:
    """A wide table's had no schema, but the places of its columns, its categories and its numbers' notations."""
    ids, form, *others, categories, filled, rank_by, notations = values
    schema = None
    if form.is_wide:
        names = ids[1].labels
        known = [built("field", name, "number", [], own) for name, own in zip_longest(names, notations)]
        known += [built("field", name, "category", levels) for name, levels in (own["category"] for own in categories)]
        placed = dict(zip(form.columns, known, strict=True))
        fields = [placed.get(at) or built("field", f"[{at + 1}]", "label") for at in range(form.width)]
        schema = built("schema", fields, form.columns[: len(names)], form.columns[len(names) :])
    labelled: Labelled = built("model", ids, form, *others, schema, filled, rank_by)
    return labelled


def _ordered_blend(variables: Any, scales: Array, parts: list[Any], weights: Array, answers: Array | None) -> Any:
    """It kept no smoother, but its answers for all its own cells. They become known values, with no neighbours."""
    arranged = None
    if answers is not None:
        rows = np.arange(answers.shape[1])
        order = built("order", 0, 0.0 * rows, True, rows)
        arranged = built("arranged", order, answers[0], np.ones(answers[0].shape, bool), standard_zeros(scales))
    return built("blend", variables, scales, parts, weights, None, arranged)


def from_format_1(old: dict[str, Any], arrays: dict[str, Array]) -> Labelled:
    return from_format_2(old | {"model": old | arrays | {"modes": [old["mode"]]}})


def from_format_2(old: dict[str, Any]) -> Labelled:
    """It kept which cells were seen but not their values, for which its own predictions stand in."""
    model, table, form, labels = old["model"], old.get("table"), old["form"], old["labels"]
    sides, interest = old.get("traits", [None, None]), old.get("interest")
    interest = interest and built(
        "interest", *map(interest.get, ("rows", "columns", "popularity", "zero_weight", "lam"))
    )
    categories = [{"category": (each["name"], each["levels"])} for each in table["categories"]] if table else []
    if table:
        labels[1], form["columns"] = labels[1][: len(form["columns"])], form["columns"] + table["positions"]
    values = _blend(model, sides, table and table["blend"]) if model else interest
    labelled = _model(
        [built("ids", each, mode in old.get("text_ids", ())) for mode, each in enumerate(labels)],
        built("form", *map(form.get, ("width", "columns", "names", "has_header")), old["layout"] == "wide"),
        values,
        Seen.of(Observed.from_dense(np.zeros((0, 0)))),
        not model or (old["layout"] == "long" and len(form["columns"]) == len(labels)),
        interest if model else None,
        [side and _encoder(side["encoder"]) for side in sides],
        categories,
        None,
        "interest" if interest else "rating",
        [],
    )
    if not labelled.is_sound():
        raise ValueError("its parts do not fit together")
    seen, (height, count) = old.get("seen"), labelled.shape[:2]
    if table and (categories or table["blend"]["mixtures"]):
        low_rank = _blend(model, sides, None)
        grid = np.meshgrid(np.r_[:height, -1], np.r_[:count, -1], indexing="ij")
        labelled.filled = low_rank.predict(tuple(map(np.ravel, grid))).reshape(height + 1, -1)
        labelled.filled[holes := np.divmod(table["cells"], low_rank.shape[1])] = table["values"]
        if seen is None:
            is_seen = np.ones((height, count), bool)
            is_seen[holes] = False
            seen = np.array(np.nonzero(is_seen))
    if seen is not None:
        cells = Observed.of((height, count), list(seen[:, seen[1] < count]), np.ones((seen[1] < count).sum()))
        labelled.seen = Seen.of(cells if labelled.is_log else cells.with_values(labelled.predict(cells.indices)))
    return labelled


def _blend(model: dict[str, Any], sides: list[Any], blend: dict[str, Any] | None) -> Any:
    """Its scales were by the columns of the unfolding, and the first of its weights was the low-rank model's."""
    shape, width = model["shape"], model["shape"][-1]
    scales = model["scales"] if len(shape) == 2 else model["scales"][:1].repeat(width + 1, axis=0)
    bounds, weights = standard_bounds(scales), blend["weights"] if blend else np.ones(1)
    names = "shape", "modes", "rows", "columns", "pattern", "softness", "count_weight", "mean_count"
    sides = [side and built("side-weights", side["weights"], side["shares"], side["cold"]) for side in sides]
    part = built("factors", *map(model.get, names), bounds, sides)
    variables = [np.tile([-WIDEST, WIDEST], (width, 1)), np.zeros(width, bool), []]
    if blend:
        variables = [blend["variables"]["fences"], blend["variables"]["is_whole"] > 0, blend["variables"]["levels"]]
    result = built("blend", built("variables", *variables), scales, [part], np.ones(1))
    if not (blend and blend["mixtures"]):
        return result
    mixtures = [
        built(
            "gaussians",
            built("marginals", each["scale"]["values"], each["scale"]["scores"]),
            *map(each.get, ("sizes", "means", "precisions")),
        )
        for each in blend["mixtures"]
    ]
    shares = weights[1:] + 1e-300
    mixed = built("mixtures", (0, width), mixtures, shares / shares.sum(), bounds, np.zeros((0, width)))
    return replace(result, parts=(*result.without_rows().parts, mixed), weights=np.array([weights[0], shares.sum()]))


def _encoder(old: dict[str, Any]) -> Any:
    features = [built("feature", each["words"], each["centre"], each["spread"]) for each in old["traits"]]
    return built("encoder", old["names"], features, old["scale"])
