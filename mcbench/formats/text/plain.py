"""The quick way through a long table of plain numbers, as most large ones are. Any surprise, and it gives up."""

import codecs
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import IO

import numba
import numpy as np
import pyarrow as pa

from mcbench.formats.limits import BYTES_PER_ENTRY, check_memory, check_unpacked
from mcbench.formats.streams import LONGEST_LINE, File, is_sheet
from mcbench.formats.text.chunk import Chunk, Coded
from mcbench.formats.text.layout import Layout
from mcbench.linalg.arrays import Array
from mcbench.linalg.pattern import arrange
from mcbench.linalg.threads import available_threads

SMALLEST_FILE = 1 << 22  # a smaller one is read before the kernel is loaded
BLOCK = 1 << 21
NEWLINE, RETURN, QUOTE, HASH, PERCENT, MINUS, POINT, ZERO, NINE = b'\n\r"#%-.09'
UNUSED, VALUE = -1, -2
# An integer of 15 digits and these powers are exact in float64, so their quotient is rounded once, as it should be.
POWERS = np.array([float(10**power) for power in range(16)])


def read_plain(file: File, layout: Layout, columns: Sequence[int]) -> Chunk | None:
    """Every line must be a full row, whose ids are whole numbers with no leading zero."""
    if file.path.stat().st_size < SMALLEST_FILE or is_sheet(file):
        return None
    roles = np.full(layout.width, UNUSED)
    roles[list(columns)] = [*range(len(columns) - 1), VALUE]

    def parse(block: bytes) -> tuple[Array, Array] | None:
        most = len(block) // (2 * len(columns)) + 1
        ids, values = np.empty((len(columns) - 1, most), np.int32), np.empty(most)
        count = _parse(
            np.frombuffer(block, np.uint8), ord(layout.delimiter[0]), len(layout.delimiter), roles, ids, values
        )
        return None if count < 0 else (ids[:, :count], values[:count])

    pieces, threads, count = [], min(available_threads(), 8), 0
    with file.open() as stream, ThreadPoolExecutor(threads) as pool:
        if stream.read(3) != codecs.BOM_UTF8:
            stream.seek(0)
        above = b"".join(stream.readline(LONGEST_LINE) for _ in range(layout.first_line - 1))
        if b"\0" in above or b"\r" in above.replace(b"\r\n", b"") or above.count(b"\n") != layout.first_line - 1:
            return None
        blocks = _blocks(stream, file)
        while parsing := [pool.submit(parse, block) for block in islice(blocks, 8 * threads)]:
            for future in parsing:
                if (piece := future.result()) is None:
                    return None
                pieces.append(piece)
                count += len(piece[1])
            check_memory(count * BYTES_PER_ENTRY, file)
        modes = pool.map(lambda mode: _coded(np.concatenate([ids[mode] for ids, _ in pieces])), range(len(columns) - 1))
        values = np.concatenate([values for _, values in pieces])
        return Chunk(range(layout.first_line, layout.first_line + count), list(modes), values)


def _blocks(stream: IO[bytes], file: File) -> Iterator[bytes]:
    """Each ends in a newline. One whose last line is too long gets a zero, which the kernel refuses."""
    while block := stream.read(BLOCK):
        rest = stream.readline(LONGEST_LINE)
        check_unpacked(file.path, stream.tell())
        if not rest:
            yield block.rstrip(b"\r\n") + b"\n"
        else:
            yield block + (b"\0\n" if len(rest) == LONGEST_LINE else rest.removesuffix(b"\n") + b"\n")


def _coded(numbers: Array) -> Coded:
    if (largest := int(numbers.max())) > 4 * len(numbers):
        return Coded.of(pa.array(numbers))
    places = np.zeros(largest + 1, np.int32)
    _mark(numbers, places)
    used = np.flatnonzero(places)
    places[used] = np.arange(len(used))
    return Coded(list(map(str, used.tolist())), arrange(places, numbers))


@numba.njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def _mark(numbers: Array, marks: Array) -> None:
    for number in numbers:
        marks[np.uint32(number)] = 1


# Without the fast arithmetic of other kernels, which would round a quotient twice.
@numba.njit(cache=True, nogil=True, error_model="numpy")  # type: ignore[untyped-decorator]
def _parse(text: Array, separator: int, repeats: int, roles: Array, ids: Array, values: Array) -> int:
    """The number of rows, or -1. Every scan stops at the newline that ends the text."""
    one, at, row = np.uint64(1), np.uint64(0), 0
    while at < np.uint64(len(text)):
        if text[at] == HASH or text[at] == PERCENT or row == len(values):
            return -1
        for column in range(len(roles)):
            role, start = roles[column], at
            if role == UNUSED:
                while text[at] != separator and text[at] != NEWLINE and text[at] != RETURN:
                    if text[at] == QUOTE or text[at] < 32:
                        return -1
                    at += one
                if at == start:
                    return -1
            else:
                negative = role == VALUE and text[at] == MINUS
                if negative:
                    at = start = at + one
                number = decimals = 0
                while ZERO <= text[at] <= NINE:
                    number, at = 10 * number + (int(np.int64(text[at])) - ZERO), at + one
                digits = int(np.int64(at - start))
                if role != VALUE:
                    if not 0 < digits <= 9 or (digits > 1 and text[start] == ZERO):
                        return -1
                    ids[role, row] = number
                else:
                    if text[at] == POINT:
                        at += one
                        while ZERO <= text[at] <= NINE:
                            number, at, decimals = (
                                10 * number + (int(np.int64(text[at])) - ZERO),
                                at + one,
                                decimals + 1,
                            )
                    if not 0 < digits + decimals < len(POWERS):
                        return -1
                    values[row] = -(number / POWERS[decimals]) if negative else number / POWERS[decimals]
            for _ in range(repeats if column < len(roles) - 1 else 0):
                if text[at] != separator:
                    return -1
                at += one
        if text[at] == RETURN:
            at += one
        if text[at] != NEWLINE:
            return -1
        at, row = at + one, row + 1
    return row
