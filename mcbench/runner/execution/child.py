"""The process that does jobs. It tells its parent of each step, so that the trace survives it."""

import ctypes
import math
import os
import pickle
import signal
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from mcbench import plugins
from mcbench.datasets.base import Dataset
from mcbench.errors import InputError
from mcbench.runner.job.judge import forget_data
from mcbench.runner.job.result import Result, Row
from mcbench.runner.job.walk import execute

_PR_SET_PDEATHSIG = 1


class _ToParent:
    def __init__(self, pipe: Connection, deadline: Any) -> None:
        self._pipe, self._deadline = pipe, deadline

    def resumed(self, result: Result) -> None:
        self._pipe.send(("resumed", result))

    def stepped(self, row: Row) -> None:
        self._pipe.send(("stepped", row))

    def solved(self, row: Row, choice: Any) -> None:
        self._pipe.send(("solved", (row, choice)))

    def alarm(self, seconds: float) -> None:
        self._deadline.value = time.monotonic() + seconds


def serve(pipe: Connection, deadline: Any, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and ends this process
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        if os.getppid() != parent:
            return  # It died before that. A fork holds its end of the pipe and its lock, and would wait for ever.
    forget_data()
    dataset: Dataset | None = None
    with suppress(EOFError, OSError):
        while True:
            job, sources, is_new, sent = pipe.recv()
            if is_new:
                dataset = sent = sent and pickle.loads(sent)  # the bytes are let go
            try:
                for path, source in sources:
                    plugins.load(path, source)
                pipe.send(("done", execute(pickle.loads(job), _ToParent(pipe, deadline), dataset)))
            except InputError as error:
                pipe.send(("refused", str(error)))
            except Exception as error:
                pipe.send(("raised", plugins.explain(error)))
            deadline.value = math.inf
