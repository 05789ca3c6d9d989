"""The commands: parse, call, print. Each imports what it needs when it runs, so that `--help` is instant."""

import sys
from typing import Any

import click

from mcbench import __version__
from mcbench.cli.check import check
from mcbench.cli.complete import complete
from mcbench.cli.fetch import fetch
from mcbench.cli.listing import listing
from mcbench.cli.new_solver import new_solver
from mcbench.cli.plot import plot
from mcbench.cli.predict import predict
from mcbench.cli.rank import rank
from mcbench.cli.report import report
from mcbench.cli.run import run
from mcbench.cli.status import status
from mcbench.cli.table import table
from mcbench.errors import InputError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (InputError, OSError) as error:
            click.echo(f"Error: {error}", err=True)
            sys.exit(2)


@click.group(
    cls=_Commands,
    commands=[run, rank, plot, table, report, check, status, listing, fetch, complete, predict, new_solver],
)
@click.version_option(__version__, prog_name="mcbench")
def main() -> None:
    """Benchmark low-rank matrix and tensor completion. Start with: mcbench run quickstart"""
