"""Whether a local file is the published one. Results carry the answer in their title."""

import hashlib
import io
from collections.abc import Mapping
from enum import Enum
from functools import cache, partial
from pathlib import Path
from typing import cast

import numpy as np

from mcbench.datasets.sources.releases import Release
from mcbench.formats.streams import File, reading, stamp, text_blocks

# A file of this name beside the entries says that they are generated.
MARKER = "GENERATED.txt"


class Standing(Enum):
    """From the best to the worst, each with the form of its title."""

    PUBLISHED = "{}"
    UNVERIFIED = "{} (unverified)"
    DIFFERENT = "Stand-in for {} (not the published data)"
    GENERATED = "Stand-in for {} (generated, not the published data)"

    def title(self, name: str) -> str:
        return self.value.format(name)

    @property
    def is_stand_in(self) -> bool:
        return self in (Standing.DIFFERENT, Standing.GENERATED)


def standing(release: Release, files: Mapping[str, File]) -> Standing:
    """The worst standing among `files`, which are keyed by their names in the release."""
    return max((_judge(release, name, file) for name, file in files.items()), key=list(Standing).index)


def _judge(release: Release, name: str, file: File) -> Standing:
    version = stamp(file.path)
    if name in release.member_md5 and _md5(file, version) == release.member_md5[name]:
        return Standing.PUBLISHED
    pinned_archive = file.member is not None and release.md5 is not None
    if pinned_archive and _md5(file.path, version) == release.md5:
        return Standing.PUBLISHED
    if file.beside(MARKER):
        return Standing.GENERATED
    if pinned_archive or name in release.member_md5:
        return Standing.DIFFERENT
    if release.entries is not None and _count_entries(file, version) != release.entries:
        return Standing.DIFFERENT
    return Standing.UNVERIFIED


@cache
def _md5(file: File | Path, _stamp: tuple[int, ...]) -> str:
    """Of what a `File` unpacks to, or of a path's own bytes."""
    with reading(file), file.open("rb") if isinstance(file, Path) else file.open() as stream:
        return hashlib.file_digest(
            cast(io.BufferedIOBase, stream), partial(hashlib.md5, usedforsecurity=False)
        ).hexdigest()


@cache
def _count_entries(file: File, _stamp: tuple[int, ...]) -> int:
    """The lines that start with a digit."""
    count = 0
    for block in text_blocks(file):
        text = np.frombuffer(f"\n{block}".encode(), np.uint8)
        initials = text[1:][text[:-1] == ord("\n")]
        count += int(np.count_nonzero((initials >= ord("0")) & (initials <= ord("9"))))
    return count
