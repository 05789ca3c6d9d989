"""Rows of a long table that are no entries: a header that comes again where files were joined, and totals."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcbench.formats.text.rows import TOTAL
from mcbench.linalg.arrays import Array


def asides(ids: Sequence[pa.DictionaryArray], header: Sequence[str] | None) -> dict[int, str]:
    """What each such row is, by its place. `ids` are in the order of their columns, and `header` has their names."""
    texts = [pc.utf8_trim(each.dictionary, " \t\ufeff") for each in ids]

    def rows_with(mode: int, test: pa.Array) -> Array:
        return np.flatnonzero(np.asarray(test)[ids[mode].indices]) if test.true_count else np.zeros(0, int)

    headers = rows_with(0, pc.equal(texts[0], header[0])) if header else np.zeros(0, int)
    for mode in range(1, len(ids) if len(headers) else 0):
        headers = np.intersect1d(headers, rows_with(mode, pc.equal(texts[mode], (header or ())[mode])))
    found = dict.fromkeys(headers.tolist(), "repeats the header")
    for mode, text in enumerate(texts):
        totals = rows_with(mode, pc.match_substring_regex(text, f"^(?:{TOTAL.pattern})$"))
        if len(totals):
            # An id of that name would not always end its file, and would have other ids before it.
            has_id = [np.asarray(pc.not_equal(own, ""))[each.indices] for own, each in zip(texts, ids, strict=True)]
            filled = np.flatnonzero(np.any(has_id, axis=0))
            ends = filled[np.searchsorted(filled, [*headers, len(ids[0])]) - 1]
            if np.isin(totals, ends).all() and not any(each[totals].any() for each in has_id[:mode]):
                found |= dict.fromkeys(totals.tolist(), "is a row of totals")
    return found
