"""A running program: orders and answers through two named pipes, and arrays through files beside them."""

import math
import os
import select
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import current_threads
from mcbench.solvers.base import DEADLINE, Overdue
from mcbench.solvers.yielded import SolverFault

LAST_BYTES = 800  # of its output, which a failure quotes
POLL_SECONDS = 0.1
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
# Its input closes when the harness ends, even by a kill. It then ends the program and all that this has started.
GUARD = 'read _; kill -s KILL -- "-$1" 2>/dev/null; rm -rf "$2"'

# By their command and the folder that it runs in.
RUNNING: dict[tuple[str, Path], "Process"] = {}


def end_programs() -> None:
    for process in list(RUNNING.values()):
        process.close()


class Process:
    @classmethod
    def of(cls, command: str, home: Path) -> "Process":
        """It is started unless it is running."""
        return RUNNING.get((command, home)) or cls(command, home)

    def __init__(self, command: str, home: Path) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="mcbench-"))
        (self.folder / "options").mkdir()
        self.is_solving, self._key, self._said = False, (command, home), b""
        self._orders, self._answers = _pipe(self.folder / "orders"), _pipe(self.folder / "answers")
        # On a terminal a program writes each line at once, so a crash loses none.
        self._output, terminal = os.openpty()
        variables = dict.fromkeys(THREAD_VARIABLES, str(current_threads()))
        variables |= {"MCBENCH_EXCHANGE": str(self.folder), "TERM": "dumb"}
        self._program = subprocess.Popen(
            command,
            shell=True,
            cwd=home,
            env=os.environ | variables,
            stdin=subprocess.DEVNULL,
            stdout=terminal,
            stderr=terminal,
            start_new_session=True,
        )
        os.close(terminal)
        guard = ["/bin/sh", "-c", GUARD, "guard", str(self._program.pid), str(self.folder)]
        self._guard = subprocess.Popen(guard, stdin=subprocess.PIPE, start_new_session=True)
        RUNNING[self._key] = self

    def close(self) -> None:
        del RUNNING[self._key]
        self._guard.communicate()
        self._program.wait()
        for descriptor in self._orders, self._answers, self._output:
            os.close(descriptor)

    def write(self, name: str, array: ArrayLike) -> None:
        (self.folder / name).write_bytes(np.asarray(array, np.float64).tobytes(order="F"))

    def take(self, name: str) -> Array | None:
        """The numbers in a file, which is removed so that it cannot pass for the next iterate's."""
        if not (path := self.folder / name).is_file():
            return None
        if (size := path.stat().st_size) % 8:
            raise self.fault(f"wrote {size:,} bytes to {name}, which must hold doubles of 8 bytes each")
        numbers = np.fromfile(path)
        path.unlink()
        return numbers

    def ask(self, order: str, expected: str, max_silence: float | None) -> str:
        """Give an order, and wait for one of the `expected` letters."""
        silent_at, overdue_at = time.monotonic() + (max_silence or math.inf), DEADLINE.get()
        os.write(self._orders, order.encode())
        while self._answers not in (ready := select.select([self._answers, self._output], [], [], POLL_SECONDS)[0]):
            if ready and not self._listen():
                time.sleep(POLL_SECONDS / 100)  # it has closed its output, and is most likely ending
            if (code := self._program.poll()) is not None:
                raise self.fault(f"ended ({_cause(code)}) before it answered '{order}'")
            if time.monotonic() > overdue_at:
                raise Overdue(str(self.fault("was stopped within a step that ran far past max_seconds")))
            if time.monotonic() > silent_at:
                raise self.fault(f"did not answer '{order}' within its max_silence of {max_silence:g} s")
        answer = os.read(self._answers, 40).decode(errors="replace")
        if answer not in list(expected):
            raise self.fault(f"answered {answer!r} to '{order}', and must answer {' or '.join(map(repr, expected))}")
        return answer

    def fault(self, what: str) -> SolverFault:
        """End the program, whose state is now unknown, and make the error to raise."""
        with suppress(OSError):
            os.killpg(self._program.pid, signal.SIGKILL)
        until = time.monotonic() + 1  # something that has left its group may go on writing
        while time.monotonic() < until and select.select([self._output], [], [], POLL_SECONDS)[0] and self._listen():
            pass
        self.close()
        text = self._said.decode(errors="replace")
        words = " ".join("".join(char if char.isprintable() else " " for char in text).split())
        return SolverFault(f"the program {what}. " + (f"Its last words: {words}" if words else "It printed nothing"))

    def _listen(self) -> bool:
        """False at the end of its output."""
        with suppress(OSError):  # which is how Linux tells the end of a terminal
            if more := os.read(self._output, 1 << 16):
                self._said = (self._said + more)[-LAST_BYTES:]
                return True
        return False


def _pipe(path: Path) -> int:
    """Open at both ends, so that neither side waits for the other to open it, or may not close it in between."""
    os.mkfifo(path)
    return os.open(path, os.O_RDWR)


def _cause(code: int) -> str:
    """The shell gives a signal's number plus 128."""
    number = -code if code < 0 else code - 128
    return (0 < number < signal.NSIG and signal.strsignal(number)) or f"exit code {code}"
