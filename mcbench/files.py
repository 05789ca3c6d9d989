"""The cache folder, and writing files so that no reader ever meets half of one."""

import errno
import os
import re
import socket
import stat
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import platformdirs

_HOST = f"{zlib.crc32(socket.gethostname().encode()):08x}"


@cache
def _sweep(folder: Path) -> None:
    """Remove what killed processes of this machine left half written."""
    import psutil

    for left in folder.glob(f".{_HOST}-*-*.partial"):
        with suppress(OSError, ValueError):
            if not psutil.pid_exists(int(left.name.split("-")[1])):
                left.unlink()


@contextmanager
def atomic(path: Path, durable: bool = True) -> Iterator[Path]:
    """A temporary name to write to, which becomes `path` if the block ends well.

    It keeps the permissions of a file that it replaces. Unless it is `durable`, a power cut may leave it damaged.
    That is much faster, for what can be made again.
    """
    path = path.resolve() if path.is_symlink() else path
    partial = path.with_name(f".{_HOST}-{os.getpid()}-{uuid.uuid4().hex}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _sweep(path.parent)
        old = path.stat() if path.is_file() else None
        if old:
            partial.touch(0o600)  # so that nobody reads it meanwhile who may not read the old one
        yield partial
        if durable:
            with partial.open("rb+") as file:
                os.fsync(file.fileno())
        if old:
            _take_over(partial, old)
        partial.replace(path)
    except OSError as error:
        cause = "the disk is full" if error.errno in (errno.ENOSPC, errno.EDQUOT) else error.strerror or error
        named = OSError(f"{path} was not written: {cause}. All that was finished is whole")
        named.strerror = str(cause)  # for callers that name the file themselves
        raise named from error
    finally:
        with suppress(OSError):
            partial.unlink()


def _take_over(partial: Path, old: os.stat_result) -> None:
    """The owner and permissions of the file that it replaces. A group that cannot be kept passes on no rights."""
    mode = stat.S_IMODE(old.st_mode)
    if hasattr(os, "chown"):
        with suppress(PermissionError):
            os.chown(partial, -1, old.st_gid)
            os.chown(partial, old.st_uid, -1)
        mode = mode if partial.stat().st_gid == old.st_gid else mode & ~stat.S_IRWXG
    partial.chmod(mode)


def write_text(path: Path, text: str, durable: bool = True) -> None:
    with atomic(path, durable) as partial:
        partial.write_text(text, encoding="utf-8", newline="")


def slug(text: str) -> str:
    """Any text as a short, safe part of a file name."""
    return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")[:60] or "x"


def cache_folder() -> Path:
    return Path(os.environ.get("MCBENCH_CACHE") or platformdirs.user_cache_dir("mcbench")).expanduser().absolute()
