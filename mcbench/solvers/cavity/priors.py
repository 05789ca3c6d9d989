"""Learning each mode's prior from its rows' means."""

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.messages import Prior
from mcbench.linalg.tall import inner

# At 1 the prior is EM's. Above it, a spare component stays just awake, so that a weak signal can enter through it.
# Below it, a direction that fits only noise dies out, such as that in which a tensor's split components differ.
AWAKE, DROWSY = 1.5, 0.5
ROUNDS = 40


def moments_of(factors: list[Array]) -> Array:
    """(modes, width, width): each factor's mean of row' row."""
    return np.array([inner(factor, factor) / len(factor) for factor in factors])


def balancing(moments: Array) -> tuple[Array, Array]:
    """Turns that leave the model as it is and give all modes the same diagonal moments; and that diagonal.

    `moments` and the turns are (modes, width, width). A matrix's components come out orthogonal, and a tensor's are
    only scaled.
    """
    if len(moments) == 2:
        left, right = _root(moments)
        u, s, vt = np.linalg.svd(left.T @ right)
        s = np.maximum(s, 1e-16 * s[0])
        return np.array([right @ vt.T, left @ u]) / np.sqrt(s), s
    diagonals = moments.diagonal(axis1=1, axis2=2) + 1e-30
    s = np.exp(np.log(diagonals).mean(axis=0))
    return np.sqrt(s / diagonals)[:, None, :] * np.eye(len(s)), s


def learnt_priors(
    factors: list[Array], evidence: Array, is_long: Array, has_centres: bool, wakefulness: float
) -> list[Prior]:
    """For each mode, `evidence` is the summed weight of a row's entries.

    In units in which the entries tell a row to within 1, a prior variance p leaves the means the variance
    m = p^2 / (1 + p). This solves that for p, along the axes of m. Unless a mode `is_long`, those are the components,
    and its centre is zero.
    """
    moments = spreads = moments_of(factors)
    centres, kept = np.zeros(moments.shape[:2]), np.maximum(np.eye(moments.shape[1]), is_long[:, None, None])
    if has_centres:
        centres = np.array([factor.mean(axis=0) for factor in factors]) * is_long[:, None]
        spreads = moments_of(list(map(np.subtract, factors, centres)))
    units = _root(kept * _of_the_others(moments) * evidence[:, None, None])
    axes, roots, _ = np.linalg.svd(units.mT @ _root(kept * spreads))
    m = roots[:, None, :] ** 2 + 1e-6
    halves = units @ axes / np.sqrt(m / 2 + np.sqrt(m**2 / 4 + wakefulness * m))
    return list(map(Prior, centres, halves @ halves.mT))


def merging(moments: Array, least: float) -> Array:
    """Turns, (modes, width, narrower), that drop components while each costs a mean square under `least`.

    A tensor's component may be split in several. So those that stay are fitted to the model as it was, by
    alternating least squares on the moments alone.
    """
    order, width, _ = moments.shape
    turns, whole, lost = np.tile(np.eye(width), (order, 1, 1)), moments.prod(axis=0).sum(), 0.0
    while turns.shape[2] > 1:
        now = turns.mT @ moments @ turns
        # What each has of its own, if the others may take over in one mode.
        own = now.diagonal(axis1=1, axis2=2) / np.square(np.linalg.inv(_root(_of_the_others(now)))).sum(axis=1)
        fewer = np.delete(turns, own.min(axis=0).argmin(), axis=2)
        shared, grams = moments @ fewer, fewer.mT @ moments @ fewer
        for mode in list(range(order)) * ROUNDS:
            others = np.arange(order) != mode
            gram = grams[others].prod(axis=0)
            fewer[mode] = np.linalg.solve(gram + np.diag(1e-14 * gram.diagonal()), shared[others].prod(axis=0).T).T
            shared[mode] = moments[mode] @ fewer[mode]
            grams[mode] = fewer[mode].T @ shared[mode]
        before, lost = lost, whole - 2 * shared.prod(axis=0).sum() + grams.prod(axis=0).sum()
        if lost - before >= least + 1e-15 * whole:
            break
        turns = fewer
    return turns


def _of_the_others(moments: Array) -> Array:
    """For each mode, the moments of the product of the other modes' rows."""
    return np.array([np.delete(moments, mode, axis=0).prod(axis=0) for mode in range(len(moments))])


def _root(grams: Array) -> Array:
    """Cholesky's, of a stack whose members may be singular."""
    return np.linalg.cholesky(grams + np.eye(grams.shape[1]) * (1e-12 * np.abs(grams) + 1e-60))
