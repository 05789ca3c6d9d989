"""The Netflix Prize's text: a line `movie:`, and then a line for each of its customers."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.csv

from mcbench.errors import InputError
from mcbench.linalg.arrays import Array

ID_LIMIT = 10_000_000
RATING = np.dtype([("customer", np.int32), ("stars", np.uint8)])
NO_RATINGS = np.zeros(0, RATING)
_ID = r"\s*0*([1-9][0-9]{0,6})"
_TYPES = {"customer": pa.int32(), "stars": pa.uint8(), "date": pa.date32()}


def read_movies(files: Iterable[tuple[str, Iterable[str]]], *, rated: bool) -> dict[int, Array]:
    """Each movie's ratings, from files' names and blocks. Without `rated`, the bare customers of probe.txt."""
    movies: dict[int, Array] = {}
    for name, blocks in files:
        line, movie = 1, 0
        for text in (text for block in blocks for text in _sections(block)):
            if found := re.fullmatch(rf"{_ID}:\s*", text):
                if (movie := int(found[1])) in movies:
                    raise InputError(f"{name}, line {line}: movie {movie} has been read already")
                movies[movie] = NO_RATINGS
            elif movie:
                movies[movie] = _with_ratings(movies[movie], text, rated, name, line)
            elif text.strip():
                raise InputError(f"{name}, line {line}: {text.strip()[:40]!r} comes before any `movie:` line")
            line += text.count("\n")
    return {movie: movies[movie] for movie in sorted(movies) if len(movies[movie])}


def _sections(block: str) -> Iterator[str]:
    """The lines with a colon, and what is between them."""
    end = 0
    while (colon := block.find(":", end)) >= 0:
        yield block[end : (start := block.rfind("\n", 0, colon) + 1)]
        yield block[start : (end := block.index("\n", colon) + 1)]
    yield block[end:]


def _with_ratings(earlier: Array, text: str, rated: bool, name: str, first_line: int) -> Array:
    """What pyarrow does not take is read line by line, to name the fault if there is one."""
    if rated and text:
        with suppress(pa.ArrowInvalid):
            options = pa.csv.ReadOptions(column_names=list(_TYPES), use_threads=False)
            types = pa.csv.ConvertOptions(column_types=_TYPES, null_values=[])
            table = pa.csv.read_csv(pa.py_buffer(text.encode()), options, convert_options=types)
            ratings = np.concatenate([earlier, np.rec.fromarrays(table.columns[:2], RATING)])
            steps = np.diff(np.sort(ratings["customer"]), prepend=0, append=ID_LIMIT)
            if (steps > 0).all() and ((ratings["stars"] >= 1) & (ratings["stars"] <= 5)).all():
                return ratings
    form = re.compile(_ID + r",\s*0*([1-5]),\s*\d+-\d+-\d+\s*" if rated else _ID + r"\s*")
    stars = dict(earlier.tolist())
    for line, row in enumerate(text.split("\n"), first_line):
        if (found := form.fullmatch(row)) and int(found[1]) not in stars:
            stars[int(found[1])] = int(found[2]) if rated else 0
        elif row.strip():
            expected = "`customer,stars,YYYY-MM-DD` with 1 to 5 stars" if rated else "`customer`"
            fault = f"is neither `movie:` nor {expected} (ids run from 1 to {ID_LIMIT - 1:,})"
            raise InputError(f"{name}, line {line}: {row[:60]!r} {'repeats a customer' if found else fault}")
    return np.array(list(stars.items()), RATING)
