"""What `cavity-als` believes: the messages, and the priors, noise and width that they suggest."""

import math

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array, padded_width
from mcbench.linalg.messages import Messages, Noise
from mcbench.solvers.cavity.noise import NORMAL, Residuals
from mcbench.solvers.cavity.priors import AWAKE, DROWSY, balancing, learnt_priors, merging, moments_of

DAMPING = 0.1
DRIFT = 0.1  # the noise stays above this share of the squared change in a singular value
WIDEST = 256
LONG = 4  # rows for each component, from which a mode's centre and covariance can be learnt
SAMPLE = 10_000  # entries from which the noise is learnt, or a 32nd of them if that is more
EXACT = 1e-25  # the variance of a residual that is only rounding
LEAST_NOISE = 1e-11  # under which rounding would hide the variances of a row with too few entries

# A component's strength is its mean square times the summed weight of a row's entries.
FRESH = 0.1
CLEAR = 0.3  # one that fits only noise stays under this
FADING, FAINT = 3.0, 0.03  # if a clear one is under the first, the signal goes on among those over the second
SPLIT = 4.0  # what the parts of a tensor's component gain by each fitting the noise


class Beliefs:
    """The values are divided by `unit`, which is their root mean square."""

    def __init__(self, data: Observed, most: int | None, rng: Generator, like: "Beliefs | None" = None) -> None:
        """`like` are the beliefs about a sample of the rows, to start from."""
        values, self._rng, self._order = data.values.astype(np.float64), rng, len(data.shape)
        peak = float(np.abs(values).max())
        self.unit: float = like.unit if like else peak * math.sqrt(np.mean((values / peak) ** 2))
        self.messages = Messages(data.shape, data.indices, values / self.unit)
        self._sizes = np.array([np.count_nonzero(counts) for counts in self.messages.counts])
        # How many other entries share an entry's row.
        self._degrees = np.array([max(counts @ counts / len(data) - 1, 1) for counts in self.messages.counts])
        self._sample = np.sort(rng.choice(len(data), min(max(SAMPLE, len(data) // 32), len(data)), replace=False))
        self._widest = min(most or WIDEST, math.prod(self._sizes.tolist()) // int(self._sizes.max()))
        self.noise, self._weight, self.surprise = Noise(1.0, NORMAL), 1.0, math.inf
        self._drift = 0.0
        self.is_refined = self._has_offsets = False
        if like:
            self._resume(like)
        else:
            self.widen()

    def _resume(self, like: "Beliefs") -> None:
        """Each row starts as one of the sample's, which gives their prior, and is soon its own."""
        self.noise, self._weight = like.noise, like._weight
        self.refine(like._has_offsets)
        rows = self._rng.choice(like._rows()[0], len(self.messages.counts[0]))
        self.messages.widen([rows, *like.messages.means[1:]])
        self._learn_priors()

    @property
    def factors(self) -> list[Array]:
        """For each mode, the means of the components that count: (size, rank)."""
        return [np.take(mean, self._in_use, axis=1) for mean in self.messages.means]

    @property
    def is_full(self) -> bool:
        return bool(self.messages.width < self._widest and self._strengths.min() >= CLEAR)

    @property
    def is_exact(self) -> bool:
        return self._weight * EXACT > 1

    def variances(self) -> list[Array]:
        """The variances of the messages' means, by a sweep that is damped to a standstill."""
        noise = Noise(max(self.noise.variance, LEAST_NOISE), self.noise.freedom)
        for mode, prior in enumerate(self.priors):
            self.messages.regress(mode, prior, noise, 1.0)
        return [np.maximum(variances, 0) for variances in self.messages.variances]

    def sweep(self) -> None:
        for mode, prior in enumerate(self.priors):
            self.messages.regress(mode, prior, self.noise, DAMPING)
        residuals = Residuals(*self.messages.left_out(self._sample))
        self.noise = residuals.with_tails(self.noise) if self.is_refined else residuals.rescaled(self.noise)
        self.noise = self.noise._replace(variance=max(self.noise.variance, DRIFT * self._drift**2))
        self._weight, self.surprise = residuals.weight(self.noise, self._order), residuals.surprise(self.noise)
        before = self._amounts
        self._learn_priors()
        # A matrix's component may hide in a block of holes, where only the prior wears it down.
        self._drift = float(np.abs(self._amounts - before).max()) if self._order == 2 else 0.0

    def widen(self) -> None:
        """Add random components that are too weak to count, up to a whole number of vectors."""
        width, size = self.messages.width, (FRESH / self._evidence) ** (0.5 / self._order)
        self._wakefulness = AWAKE
        count = min(padded_width(width + max(3, width // 4), np.float64), self._widest) - width
        self.messages.widen([self._rng.normal(0, size, (len(counts), count)) for counts in self.messages.counts])
        self._learn_priors()

    def prune(self) -> bool:
        """Whether any component went."""
        width = self.messages.width
        self._narrow(np.tile(np.eye(width)[:, self._in_use], (self._order, 1, 1)))
        if self._order > 2:
            self._narrow(merging(moments_of(self._rows()), SPLIT / self._evidence))
        return self.messages.width < width

    def refine(self, offsets: bool) -> None:
        """From now on, learn the noise's tails and the priors' covariances too, and with `offsets` their centres."""
        self.is_refined, self._has_offsets = True, offsets
        self._wakefulness = AWAKE if self._order == 2 else DROWSY

    @property
    def _evidence(self) -> float:
        return min(self._weight, 1e-4 / EXACT) * math.exp(np.log(self._degrees).mean())

    def _narrow(self, turns: Array) -> None:
        if turns.shape[2] < self.messages.width:
            self.messages.turn(turns)
            self._learn_priors()

    def _rows(self) -> list[Array]:
        """The means of those that have entries; the others say nothing of the prior."""
        pairs = zip(self.messages.means, self.messages.counts, strict=True)
        return [means if counts.all() else means[counts > 0] for means, counts in pairs]

    def _learn_priors(self) -> None:
        turns, self._amounts = balancing(moments_of(self._rows()))
        self.messages.turn(turns)
        is_long = self.is_refined & (self._sizes >= LONG * self.messages.width)
        self.priors = learnt_priors(
            self._rows(), self._weight * self._degrees, is_long, self._has_offsets, self._wakefulness
        )
        self._strengths = strengths = self._amounts**self._order * self._evidence
        least = FAINT if ((strengths > CLEAR) & (strengths < FADING)).any() else CLEAR
        self._in_use = np.flatnonzero(strengths >= min(least, strengths.max()))
