"""How well each row's list of its best unseen columns finds its held-out entries, whatever their values."""

import math
from collections.abc import Callable

from mcbench.core.ranking import Hits
from mcbench.metrics.base import metric
from mcbench.metrics.comparison import LONGEST_LIST, Comparison

MEASURES = {
    "precision": (Hits.precision, "The share of a row's top {k} that are held-out entries."),
    "recall": (Hits.recall, "The share of a row's held-out entries that are in its top {k}."),
    "ndcg": (Hits.ndcg, "The discounted gain of a row's top {k}, over the best that it could have."),
}


def _register(name: str, measure: Callable[[Hits, int], float], k: int, text: str) -> None:
    def score(compared: Comparison) -> float:
        return math.nan if compared.hits is None else measure(compared.hits, k)

    score.__doc__ = text.format(k=k)
    metric(f"{name}@{k}", higher_is_better=True)(score)


for _name, (_measure, _text) in MEASURES.items():
    for _k in 5, 10, 20, LONGEST_LIST:
        _register(_name, _measure, _k, _text)
