"""Ordering entries and ids in little memory: entry numbers are sorted, not the entries."""

import math

import numpy as np

from mcbench.core.observed import MAX_INDEX, Observed
from mcbench.linalg.arrays import Array
from mcbench.linalg.pattern import arrange, group
from mcbench.linalg.threads import kernel

BITS_PER_ENTRY = 128  # that a map of the cells may take


def sort_numbers(entries: Observed, numbers: Array) -> None:
    """Put int32 entry numbers in the order of their indices: stably, and in place."""
    for index, size in zip(reversed(entries.indices), reversed(entries.shape), strict=True):
        numbers[:] = arrange(numbers, group(arrange(index, numbers), size)[1])


def sorted_subset(entries: Observed, numbers: Array) -> Observed:
    """`entries.subset(numbers).sorted()` with one copy of the entries. It reorders `numbers`."""
    sort_numbers(entries, numbers)
    indices = tuple(arrange(index, numbers) for index in entries.indices)
    return Observed(entries.shape, indices, arrange(entries.values, numbers))


def may_repeat(entries: Observed) -> bool:
    """Marking or sorting the cells' numbers is much quicker than finding which entries share one."""
    if len(entries) < 2:
        return False
    if (cells := math.prod(entries.shape)) >= 2**63:
        return True
    numbers: Array = entries.indices[0].astype(np.int32 if cells <= MAX_INDEX else np.int64)
    for index, size in zip(entries.indices[1:], entries.shape[1:], strict=True):
        numbers *= size
        numbers += index
    if cells <= BITS_PER_ENTRY * len(numbers):
        return _marks_twice(numbers, np.zeros(cells // 8 + 1, np.uint8))
    numbers.sort()
    return bool((numbers[1:] == numbers[:-1]).any())


@kernel
def _marks_twice(numbers: Array, marks: Array) -> bool:
    twice = 0
    for number in numbers:
        twice |= marks[number >> 3] & (1 << (number & 7))
        marks[number >> 3] |= 1 << (number & 7)
    return twice > 0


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
