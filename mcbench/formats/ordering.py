"""Ordering entries and ids in little memory: entry numbers are sorted, not the entries."""

import numpy as np

from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array
from mcbench.linalg.pattern import arrange, group


def sort_numbers(entries: Observed, numbers: Array) -> None:
    """Put int32 entry numbers in the order of their indices: stably, and in place."""
    for index, size in zip(reversed(entries.indices), reversed(entries.shape), strict=True):
        numbers[:] = arrange(numbers, group(arrange(index, numbers), size)[1])


def sorted_subset(entries: Observed, numbers: Array) -> Observed:
    """`entries.subset(numbers).sorted()` with one copy of the entries. It reorders `numbers`."""
    sort_numbers(entries, numbers)
    indices = tuple(arrange(index, numbers) for index in entries.indices)
    return Observed(entries.shape, indices, arrange(entries.values, numbers))


def repeats(entries: Observed) -> tuple[Array, Array]:
    """The numbers of the entries that share a cell, in pairs: the earlier ones, and the later ones."""
    numbers = np.arange(len(entries), dtype=np.int32)
    sort_numbers(entries, numbers)
    same = np.ones(len(entries) - 1, bool)
    for index in entries.indices:
        in_order = arrange(index, numbers)
        same &= in_order[1:] == in_order[:-1]
    return numbers[:-1][same], numbers[1:][same]


def renumber(ids: Array) -> tuple[Array, int]:
    """Small ids with gaps as dense indices in the same order, and how many there are."""
    used = np.zeros(int(ids.max()) + 1, bool)
    used[ids] = True
    return arrange(np.cumsum(used, dtype=np.int32) - 1, ids), int(used.sum())
