"""`mcbench new-solver`."""

import re
import shlex
from pathlib import Path

import click

from mcbench.errors import InputError
from mcbench.files import write_text

SOLVER = '''from functools import partial

from mcbench.linalg.svd import Thresholder
from mcbench.solvers.base import NUCLEAR_MATRIX, Solver, solver


@solver("{name}", solves=NUCLEAR_MATRIX)
class {title}(Solver):
    """Proximal gradient descent with a long step. Put your own method in its place."""

    boldness: float = 1.9  # a field is an option that a config can set

    def iterate(self, problem, start, rng):
        step = self.boldness / problem.loss.smoothness
        shrink = partial(problem.penalty.shrink, lam=problem.lam, step=step)
        threshold = Thresholder("power", rng)
        x = start
        while True:  # the harness judges each model, and decides when to stop
            x = threshold(x + step * problem.residual(x), shrink, warm=x.v)
            yield x
'''

CONFIG = """dataset: {{loader: synthetic, size: 300, rank: 5, noise: 0.5, fraction: 0.2, valid_ratio: 0.25}}
lambdas: {{fractions: {{from: 0.7, to: 0.07, num: 8}}}}
solvers:
  - {stem}.py:{title}
  - soft-impute
  - ais-impute
  - certified-als
tune_with: certified-als
postprocess: unshrink
repeats: 3
"""

FIXED_RANK_SOLVER = '''import numpy as np

from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import Scope, Solver, solver


@solver("{name}", solves=Scope(losses=("square",)))
class {title}(Solver):
    """One step of block power iteration on the filled-in matrix. Put your own method in its place."""

    needs_rank = True  # the config gives `ranks`, and there is no lambda

    boldness: float = 1.9  # a field is an option that a config can set

    def iterate(self, problem, start, rng):
        x, right = start, rng.standard_normal((problem.data.shape[1], problem.max_rank))
        while True:  # the harness judges each model, and decides when to stop
            filled = x + self.boldness * problem.residual(x)  # sparse plus low rank; never formed
            left = np.linalg.qr(filled @ right)[0]
            right = filled.T @ left
            x = LowRank.from_factors(left, right)
            yield x
'''

FIXED_RANK_CONFIG = """dataset: {{loader: synthetic, size: 300, rank: 5, noise: 0.5, fraction: 0.2, valid_ratio: 0.25}}
solvers:
  - {{name: "{stem}.py:{title}", ranks: [3, 5, 7]}}
  - {{name: lmafit, ranks: [3, 5, 7]}}
  - {{name: adaptive-impute, ranks: [3, 5, 7]}}
stop: {{validation: 10}}
repeats: 3
"""


@click.command("new-solver")
@click.argument("name")
@click.option("--fixed-rank", is_flag=True, help="Start from a method that is told a rank, and has no lambda.")
def new_solver(name: str, fixed_rank: bool) -> None:
    """Write a working solver to edit, and a config that races it."""
    from mcbench.solvers.base import SOLVERS

    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*", name) or len(name) > 60:
        raise InputError(f"'{name}' cannot name a solver: start with a letter, and use letters, digits and dashes")
    if name in SOLVERS.entries and not SOLVERS.is_from_file(name):
        raise InputError(f"mcbench has a solver called '{name}' already; choose another name")
    stem, title = name.replace("-", "_"), "".join(word[0].upper() + word[1:] for word in re.split("[-_]", name))
    if title in ("None", "True", "False", "Solver", "Scope", "Thresholder", "LowRank", "NUCLEAR_MATRIX"):
        title += "Method"
    solver, config = (FIXED_RANK_SOLVER, FIXED_RANK_CONFIG) if fixed_rank else (SOLVER, CONFIG)
    files = {Path(f"{stem}.py"): solver, Path(f"{name}.yaml"): config}
    for path in filter(Path.exists, files):
        raise InputError(f"{path} exists already; move it, or choose another name")
    for path, text in files.items():
        write_text(path, text.format(name=name, stem=stem, title=title))
        click.echo(f"Wrote {path}")
    click.echo(f"Next: mcbench run {shlex.quote(f'{name}.yaml')}")
