"""The state of Gaussian message passing on a CP model, of which a matrix is the case of two modes."""

from typing import NamedTuple

import numpy as np

from mcbench.linalg.arrays import Array, aligned_empty, padded, padded_width
from mcbench.linalg.cpu import cavities
from mcbench.linalg.pattern import arrange, group
from mcbench.linalg.threads import over_range, over_rows


class Prior(NamedTuple):
    """Of each row of one mode's factor."""

    centre: Array  # (width,)
    precision: Array  # (width, width)


class Noise(NamedTuple):
    """Student's t."""

    variance: float  # its squared scale
    freedom: float


class Messages:
    """Each row's mean and variances, and for each entry and mode the cavity: the row as it is without that entry."""

    def __init__(self, shape: tuple[int, ...], indices: tuple[Array, ...], values: Array) -> None:
        self.width, self._bounds = 0, np.cumsum([0, *shape])
        self._means, self._variances = np.zeros((2, sum(shape), 0))
        self._shifts = np.zeros((len(values), len(shape), 0), np.uint16)
        self._notes = np.zeros((len(values), len(shape) + 2), np.float32)
        self._modes = []
        for mode, size in enumerate(shape):
            starts, order = group(indices[mode], size)
            others = [
                arrange(index, order) + np.int32(self._bounds[at]) for at, index in enumerate(indices) if at != mode
            ]
            entries = np.arange(len(values), dtype=np.int32) if order is None else order
            self._modes.append((starts, entries, np.column_stack(others), arrange(values, order)))
        self.counts = [np.diff(starts) for starts, *_ in self._modes]

    def _by_mode(self, stacked: Array) -> list[Array]:
        return [stacked[lo:hi, : self.width] for lo, hi in zip(self._bounds, self._bounds[1:], strict=False)]

    @property
    def means(self) -> list[Array]:
        """For each mode, a view of the shape (size, width)."""
        return self._by_mode(self._means)

    @property
    def variances(self) -> list[Array]:
        """The variances of `means`, as their last regressions left them."""
        return self._by_mode(self._variances)

    def left_out(self, chosen: slice | Array) -> tuple[Array, Array]:
        """These entries' leave-one-out residuals, and the variances that the rows leave in those."""
        notes = self._notes[chosen].T.astype(np.float64, order="C")
        return notes[cavities.MISS], notes[: cavities.EXTRA].sum(axis=0)

    def regress(self, mode: int, prior: Prior, noise: Noise, damping: float) -> None:
        """Fit each row of a mode to its entries, given the other modes' cavities, and renew its own."""
        starts, entries, others, values = self._modes[mode]
        first, room = self._bounds[mode], self._means.shape[1]
        centre, precision = np.zeros(room), np.zeros((room, room))
        centre[: self.width], precision[: self.width, : self.width] = prior

        def piece(lo: int, hi: int) -> None:
            given = starts[lo : hi + 1], entries, others, values
            own = self._means[first + lo : first + hi], self._variances[first + lo : first + hi]
            state = self._means, self._shifts, self._notes
            cavities.regress(mode, *given, *own, *state, centre, precision, self.width, *noise, damping)

        over_rows(piece, starts, len(self._notes) * room * (room + 32))

    def turn(self, turns: Array) -> None:
        """Multiply each mode's means and cavities by its matrix. `turns` is (modes, width, new width)."""
        _, old, new = turns.shape
        room = padded_width(new, np.float64)
        means, shifts = [mean @ turn for mean, turn in zip(self.means, turns, strict=True)], self._shifts
        if room != shifts.shape[2]:
            self._shifts = aligned_empty(len(shifts), len(turns) * room, np.uint16).reshape(len(shifts), -1, room)
            self._variances = np.zeros((len(self._means), room))
        blocks = np.zeros((len(turns), shifts.shape[2], room))
        blocks[:, :old, :new] = turns
        over_range(
            lambda lo, hi: cavities.turn(shifts[lo:hi], blocks, old, self._shifts[lo:hi]),
            len(shifts),
            shifts.size * room,
        )
        self._means, self.width = padded(np.vstack(means), np.float64), new

    def widen(self, fresh: list[Array]) -> None:
        """Add these columns to each mode's means."""
        old, new = self.width, self.width + fresh[0].shape[1]
        self.turn(np.tile(np.eye(old, new), (len(fresh), 1, 1)))
        for mean, columns in zip(self.means, fresh, strict=True):
            mean[:, old:] = columns
