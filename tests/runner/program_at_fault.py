"""A program that follows docs/programs.md for two iterations, and then does what its argument says."""

import os
import signal
import subprocess
import sys
import time
from array import array
from pathlib import Path

FOLDER, FAULT = Path(os.environ["MCBENCH_EXCHANGE"]), sys.argv[1]


def read(name):
    return array("d", (FOLDER / name).read_bytes())


def answer(letter):
    (FOLDER / "answers").write_text(letter)


def misbehave():
    helper = subprocess.Popen(["sleep", "60"])
    Path("left").write_text(f"{FOLDER} {os.getpid()} {helper.pid}")
    print("my last\x1b words")
    if FAULT == "crash":
        os.kill(os.getpid(), signal.SIGSEGV)
    if FAULT == "exit":
        sys.exit(0)
    if FAULT == "kill the job":
        os.kill(int(sys.argv[2]), signal.SIGKILL)
    if FAULT in ("hang", "kill the job"):
        time.sleep(60)


def write_model(iteration):
    shape, level = [int(size) for size in read("shape")], read("options/level")[0] * (1 - 0.5**iteration)
    files = {"factor1": [level] * shape[0], "factor2": [1] * shape[1]}
    if FAULT == "dense":
        files = {"dense": [level] * shape[0] * shape[1]}
    if iteration == 3:
        wrong = {"short": {"factor2": [1]}, "nan": {"factor2": [float("nan")] * shape[1]}, "big": {"dense": [1]}}
        files = {} if FAULT == "nothing" else files | (wrong | {"budget": {"iterations": [0.5]}}).get(FAULT, {})
    for name, numbers in files.items():
        (FOLDER / name).write_bytes(array("d", numbers).tobytes())


with Path("starts").open("a") as log, (FOLDER / "orders").open() as orders:
    print("started", file=log, flush=True)
    while order := orders.read(1):
        if order == "p":
            iteration = 0
        if order == "i" and (iteration := iteration + 1) == 3:
            misbehave()
        if order == "m":
            write_model(iteration)
        answer("e" if order == "s" else "what" if (FAULT, iteration) == ("babble", 3) else "k")
