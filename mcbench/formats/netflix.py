"""The Netflix Prize's text: a line `movie:`, and then a line for each of its customers."""

import numpy as np

from mcbench.errors import InputError
from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import kernel

ID_LIMIT = 10_000_000
DTYPES = (np.int32, np.int32, np.uint8)  # of customers, movies and stars
NEWLINE, SPACE, TAB, COMMA, COLON, DASH, ZERO = b"\n \t,:-0"
SOUND, MALFORMED, NO_MOVIE, MOVIE_AGAIN, CUSTOMER_AGAIN = range(5)


class BlockParser:
    """Gathers ratings, or without `rated` the bare customers of probe.txt, from one file after another."""

    def __init__(self, *, rated: bool) -> None:
        self._rated = rated
        self._movie_seen = np.zeros(ID_LIMIT, bool)
        self._latest_movie = np.zeros(ID_LIMIT, np.int32)  # of each customer
        # They grow in place, where joining arrays would need room for two copies.
        self._columns = (bytearray(), bytearray(), bytearray())
        self._name, self._line, self._movie = "", 1, 0

    def feed(self, name: str, block: str) -> None:
        """Whole lines of the file `name`."""
        if name != self._name:
            self._name, self._line, self._movie = name, 1, 0
        text = np.frombuffer(block.encode(), np.uint8)
        room = len(text) // 2
        out: list[Array] = [np.empty(room, dtype) for dtype in DTYPES]
        fault, lines, count, self._movie = _parse(
            text, self._rated, self._movie, self._movie_seen, self._latest_movie, *out
        )
        self._line += lines
        if fault:
            found = block.split("\n", lines + 1)[lines][:60]
            raise InputError(f"{name}, line {self._line}: {found!r} {self._explain(fault)}")
        for column, values in zip(self._columns, out, strict=True):
            column.extend(values[:count].data.cast("B"))

    def finish(self) -> list[Array]:
        """Customer ids, movie ids and stars."""
        columns, self._columns = self._columns, (bytearray(), bytearray(), bytearray())
        return [np.frombuffer(*pair) for pair in zip(columns, DTYPES, strict=True)]

    def _explain(self, fault: int) -> str:
        form = "`customer,stars,YYYY-MM-DD` with 1 to 5 stars" if self._rated else "`customer`"
        return {
            MALFORMED: f"is neither `movie:` nor {form} (ids run from 1 to {ID_LIMIT - 1:,})",
            NO_MOVIE: "comes before any `movie:` line",
            MOVIE_AGAIN: "starts a movie that has been read already",
            CUSTOMER_AGAIN: f"repeats a customer of movie {self._movie}",
        }[fault]


@kernel
def _blanks(text: Array, at: int) -> int:
    while text[at] == SPACE or text[at] == TAB:
        at += 1
    return at


@kernel
def _digits(text: Array, at: int) -> tuple[int, int]:
    """The number that starts here, capped at ID_LIMIT, and where it ends."""
    number = 0
    while ZERO <= text[at] <= ZERO + 9:
        number = min(10 * number + int(text[at]) - ZERO, ID_LIMIT)
        at += 1
    return number, at


@kernel
def _field(text: Array, at: int, mark: int) -> tuple[int, int]:
    """The number after `mark`, or 0 if there is none, and where it ends."""
    return _digits(text, _blanks(text, at + 1)) if text[at] == mark else (0, at)


@kernel
def _parse(
    text: Array,
    rated: bool,
    movie: int,
    movie_seen: Array,
    latest_movie: Array,
    customers: Array,
    movies: Array,
    stars: Array,
) -> tuple[int, int, int, int]:
    """The fault if any, the sound lines before it, their entries, and the movie in hand.

    `text` ends in a newline, which stops every scan.
    """
    at = lines = count = 0
    while at < len(text):
        at = _blanks(text, at)
        if text[at] != NEWLINE:
            number, at = _digits(text, at)
            sound, is_movie, rating = 0 < number < ID_LIMIT, text[at] == COLON, 0
            if is_movie:
                at += 1
            elif rated:
                rating, at = _field(text, at, COMMA)
                year, at = _field(text, at, COMMA)
                month, at = _field(text, at, DASH)
                day, at = _field(text, at, DASH)
                sound = sound and 1 <= rating <= 5 and year > 0 and month > 0 and day > 0
            at = _blanks(text, at)
            if not sound or text[at] != NEWLINE:
                return MALFORMED, lines, count, movie
            if is_movie:
                if movie_seen[number]:
                    return MOVIE_AGAIN, lines, count, movie
                movie, movie_seen[number] = number, True
            elif movie == 0:
                return NO_MOVIE, lines, count, movie
            elif latest_movie[number] == movie:
                return CUSTOMER_AGAIN, lines, count, movie
            else:
                latest_movie[number] = movie
                customers[count], movies[count], stars[count] = number, movie, rating
                count += 1
        at += 1
        lines += 1
    return SOUND, lines, count, movie
