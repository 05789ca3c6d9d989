"""A Dask scheduler and workers on this machine, as separate programs in a folder of their own."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from distributed import Client


@contextmanager
def loopback_cluster(folder: Path, workers: int) -> Iterator[str]:
    """The scheduler's address."""
    file, processes = folder / "scheduler.json", []
    file.unlink(missing_ok=True)  # an earlier scheduler's
    own = {"MCBENCH_DATA": str(folder / "no-data"), "MCBENCH_CACHE": str(folder / "cache")}
    common = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        str(file),
    ]

    def start(*arguments: str) -> None:
        command = [sys.executable, "-m", "dask", *arguments, *common]
        processes.append(psutil.Popen(command, cwd=folder, env=os.environ | own, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0")
        for _ in range(workers):
            start("worker", "--nthreads", "1")
        while not (file.exists() and file.read_text().endswith("}")):
            if processes[0].poll() is not None:
                raise RuntimeError("the scheduler did not start")
            time.sleep(0.1)
        with Client(address := json.loads(file.read_text())["address"]) as client:
            client.wait_for_workers(workers, timeout=120)
        yield address
    finally:
        for process in processes:
            with suppress(psutil.Error):
                for member in [process, *process.children(recursive=True)]:
                    member.kill()
            process.wait()
