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

PROGRAM_CONFIG = """dataset: {{loader: synthetic, size: 300, rank: 5, noise: 0.5, fraction: 0.2, valid_ratio: 0.25}}
solvers:
  - name: "{name}"
    program:
      command: {command}
      files: [{file}]  # it runs again when one of these has changed
      options: {{ridge: 0.1, power: 0.5}}
      needs_rank: true
    ranks: [3, 5, 7]
  - {{name: lmafit, ranks: [3, 5, 7]}}
  - cavity-als
stop: {{rel_change: 1e-4}}
repeats: 3
"""

TEMPLATES = Path(__file__).with_name("templates")
# Each language's template, and the command that runs it.
LANGUAGES = {
    "octave": ("octave.m", "octave --no-history --norc --quiet --eval {stem}  # or: matlab -batch {stem}"),
    "r": ("r.R", "Rscript --vanilla {stem}.R"),
    "c": ("c.c", 'cc -O2 {stem}.c -o "$MCBENCH_EXCHANGE/built" -lm && "$MCBENCH_EXCHANGE/built"'),
}


@click.command("new-solver")
@click.argument("name")
@click.option(
    "--language",
    type=click.Choice(["python", *LANGUAGES], case_sensitive=False),
    default="python",
    show_default=True,
    help="octave is for MATLAB too. All but python start from a method that is told a rank.",
)
@click.option("--fixed-rank", is_flag=True, help="Start from a method that is told a rank, and has no lambda.")
def new_solver(name: str, language: str, fixed_rank: bool) -> None:
    """Write a working solver to edit, and a config that races it."""
    from mcbench.solvers.base import SOLVERS

    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*", name) or len(name) > 60:
        raise InputError(f"'{name}' cannot name a solver: start with a letter, and use letters, digits and dashes")
    if name in SOLVERS.entries and not SOLVERS.is_from_file(name):
        raise InputError(f"mcbench has a solver called '{name}' already; choose another name")
    file, source, config = _in_python(name, fixed_rank) if language == "python" else _as_program(name, language)
    files = {Path(file): source, Path(f"{name}.yaml"): config}
    for path in filter(Path.exists, files):
        raise InputError(f"{path} exists already; move it, or choose another name")
    for path, text in files.items():
        write_text(path, text)
        click.echo(f"Wrote {path}")
    click.echo(f"Next: mcbench run {shlex.quote(f'{name}.yaml')}")


def _in_python(name: str, fixed_rank: bool) -> tuple[str, str, str]:
    """The solver's file, its text, and the config's."""
    stem, title = name.replace("-", "_"), "".join(word[0].upper() + word[1:] for word in re.split("[-_]", name))
    if title in ("None", "True", "False", "Solver", "Scope", "Thresholder", "LowRank", "NUCLEAR_MATRIX"):
        title += "Method"
    solver, config = (FIXED_RANK_SOLVER, FIXED_RANK_CONFIG) if fixed_rank else (SOLVER, CONFIG)
    return f"{stem}.py", solver.format(name=name, title=title), config.format(stem=stem, title=title)


def _as_program(name: str, language: str) -> tuple[str, str, str]:
    template, command = LANGUAGES[language]
    source, stem = (TEMPLATES / template).read_text(encoding="utf-8"), name.replace("-", "_")
    if language == "octave" and re.search(rf"\b{stem}\b", source):  # a file's name would hide a function of that name
        stem += "_method"
    file = stem + Path(template).suffix
    config = PROGRAM_CONFIG.format(name=name, file=file, command=command.format(stem=stem))
    return file, source.replace("@stem@", stem), config
