"""Result folders in the format of docs/results.md, with values that tests can work out by hand."""

import csv
import json
from pathlib import Path

OPTIMUM = 100.0


def solve(solver, repeat=0, **changes):
    """A summary row: a converged race, unless changed."""
    return {
        "solver": solver,
        "method": solver,
        "repeat": repeat,
        "phase": "race",
        "lambda": 10.0,
        "max_rank": None,
        "seconds": 1.0,
        "objective": OPTIMUM * (1 + 1e-6),
        "gap": 1e-4,
        "rank": 8,
        "iterations": 36,
        "valid_rmse": 0.91,
        "test_rmse": 0.9,
        "data": "Toy ratings",
        "problem": "square, nuclear",
        "selected": True,
        "status": "converged",
        "message": None,
        "optimum": OPTIMUM,
        "optimum_gap": 1e-9,
    } | changes


def unsolved(solver, status, repeat=0, **changes):
    empty = dict.fromkeys(["lambda", "seconds", "objective", "gap", "rank", "valid_rmse", "test_rmse"])
    blank = {"optimum": None, "optimum_gap": None, "selected": False, "phase": "path", "status": status}
    return solve(solver, repeat, **empty | blank | changes)


def path(solver, repeat=0, *, chosen, lambdas=(20.0, 10.0, 5.0), **changes):
    rows = []
    for step, lam in enumerate(lambdas):
        point = {"lambda": lam, "rank": 2 + 3 * step, "test_rmse": 0.9 + 0.01 * (step - chosen) ** 2}
        point |= {"phase": "path", "selected": step == chosen, "optimum": None, "optimum_gap": None}
        rows.append(solve(solver, repeat, **point | changes))
    return rows


def trace(row, iterations=6, rate=0.1):
    """Iterate k is at k / iterations of the row's seconds, with a relative suboptimality of rate ** k."""
    summary_only = {"iterations", "data", "problem", "selected", "status", "message", "optimum", "optimum_gap"}
    shared = {key: value for key, value in row.items() if key not in summary_only}
    return [
        shared
        | {
            "iteration": k,
            "seconds": row["seconds"] * k / iterations,
            "objective": OPTIMUM * (1 + rate**k),
            "test_rmse": row["test_rmse"] + 0.1 * rate ** (k / 2),
        }
        for k in range(iterations + 1)
    ]


def write(folder: Path, rows, traces=(), *, figures=(), metrics=("rmse",), **manifest) -> Path:
    (folder / "traces").mkdir(parents=True, exist_ok=True)
    defaults = {
        "format": 1,
        "name": "toy",
        "quick": False,
        "swept": [],
        "config": {"metrics": list(metrics), "figures": list(figures)},
        "environment": {"cpu": "A", "threads": 1},
    }
    (folder / "manifest.json").write_text(json.dumps(defaults | manifest))
    files = {"summary.csv": rows} | {f"traces/{index}.csv": one for index, one in enumerate(traces)}
    for name, records in files.items():
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list({key: None for row in records or [solve("")] for key in row}))
            writer.writeheader()
            writer.writerows(records)
    return folder
