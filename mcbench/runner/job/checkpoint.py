"""How far a long path has come. It holds models, and so stays in the user's own cache and out of result folders."""

import pickle
import time
from contextlib import suppress
from typing import Any

from mcbench.files import atomic, cache_folder

# Less work than this is not worth the writing.
LEAST_SECONDS = 1.0


class Checkpoint:
    """That of a job's key, on this machine."""

    def __init__(self, key: str) -> None:
        self._path = cache_folder() / "paths" / f"{key}.pickle"
        self._saved = time.monotonic()

    def read(self) -> Any:
        """None if there is none, or if it is damaged."""
        with suppress(Exception), self._path.open("rb") as file:
            return pickle.load(file)

    def write(self, state: Any) -> None:
        if time.monotonic() - self._saved >= LEAST_SECONDS:
            # Without room for it, or with a model that cannot be pickled, the path is only slower to resume.
            with suppress(Exception), atomic(self._path) as partial, partial.open("wb") as file:
                pickle.dump(state, file, pickle.HIGHEST_PROTOCOL)
            self._saved = time.monotonic()

    def remove(self) -> None:
        with suppress(OSError):
            self._path.unlink()
