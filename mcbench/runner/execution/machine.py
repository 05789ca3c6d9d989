"""Sharing one machine among jobs: who has its memory and its GPU, and how many are at work on it."""

import os
import platform
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from filelock import FileLock, Timeout

from mcbench.files import slug


class Budget:
    """Admits jobs in turn while their estimates fit. A job that is alone is always admitted."""

    def __init__(self, size: float) -> None:
        self._size = size
        self._held: list[float] = []
        self._line: deque[object] = deque()
        self._changed = threading.Condition()

    @contextmanager
    def hold(self, size: float) -> Iterator[None]:
        with self._changed:
            self._line.append(ticket := object())
            self._changed.wait_for(
                lambda: self._line[0] is ticket and (not self._held or sum(self._held) + size <= self._size)
            )
            self._line.popleft()
            self._held.append(size)
            self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self._held.remove(size)
                self._changed.notify_all()


@contextmanager
def gpu_turn(cache: Path, is_cancelled: Callable[[], bool]) -> Iterator[None]:
    """One job at a time, among all of this user's runs and workers that see the same GPU."""
    cache.mkdir(parents=True, exist_ok=True)
    lock = FileLock(cache / f"gpu-{slug(platform.node() + os.environ.get('CUDA_VISIBLE_DEVICES', ''))}.lock")
    while not lock.is_locked:
        if is_cancelled():
            raise CancelledError
        with suppress(Timeout):
            lock.acquire(timeout=0.2)
    try:
        yield
    finally:
        lock.release()


class Presence:
    """While a job runs, a file in the cache says so to all of this user's runs and workers on the machine."""

    def __init__(self, cache: Path, pid: int) -> None:
        self._file = cache / "running" / slug(platform.node()) / str(pid)
        self.most = 1

    def __enter__(self) -> "Presence":
        with suppress(OSError):
            self._file.parent.mkdir(parents=True, exist_ok=True)
            self._file.touch()
        self.count()
        return self

    def count(self) -> None:
        with suppress(OSError):
            self.most = max(self.most, sum(map(_is_alive, self._file.parent.iterdir())))

    def __exit__(self, *_: object) -> None:
        self.count()
        with suppress(OSError):
            self._file.unlink()


def _is_alive(file: Path) -> bool:
    """A killed job leaves its file behind, and its number may since have gone to another process."""
    if file.name == str(os.getpid()):
        return False
    with suppress(psutil.Error, OSError, ValueError):
        process = psutil.Process(int(file.name))
        if process.status() != psutil.STATUS_ZOMBIE and process.create_time() <= file.stat().st_mtime + 2:
            return True
    with suppress(OSError):
        if not file.name.isdigit() or not psutil.pid_exists(int(file.name)):
            file.unlink()
    return False
