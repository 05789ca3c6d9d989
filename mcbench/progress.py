"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from typing import Self

from tqdm import tqdm

LOG_SECONDS = 10.0
BAR_SECONDS = 0.5  # quicker work shows no bar


class Progress:
    def __init__(self, title: str, total: int | None = None, unit: str = "step") -> None:
        self._title, self._total, self._unit, self._done = title, total, f" {unit}", 0
        self._bar = tqdm(desc=title, total=total, unit=self._unit, delay=BAR_SECONDS, disable=None, leave=False)
        self._note = ""
        self._began = self._logged = time.monotonic()

    def update(self, steps: int = 1, note: str | None = None) -> None:
        """With no steps, it only shows that the work is alive. A total that turns out too small grows."""
        self._done, self._note = self._done + steps, self._note if note is None else note
        self._total = self._bar.total = self._total and max(self._total, self._done)
        now = time.monotonic()
        if not self._bar.disable:
            self._bar.miniters = 0
            self._bar.set_postfix_str(self._note, refresh=False)
            self._bar.update(steps)
        elif now - self._logged >= LOG_SECONDS:
            form = self._total and "{desc}: {n}/{total} after {elapsed}, {remaining} to go{postfix}"
            form = form or "{desc}: {n} after {elapsed}{postfix}"
            line = tqdm.format_meter(
                self._done, self._total, now - self._began, prefix=self._title, bar_format=form, postfix=self._note
            )
            self.say(line)
            self._logged = now

    def say(self, line: str) -> None:
        tqdm.write(line, file=sys.stderr)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()
