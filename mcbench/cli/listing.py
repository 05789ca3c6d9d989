import click

KINDS = ("solvers", "datasets", "metrics", "configs")


@click.command("list")
@click.argument("kind", type=click.Choice(KINDS), required=False)
def listing(kind: str | None) -> None:
    """List the solvers, data sets, metrics or shipped configs."""
    for shown in [kind] if kind else KINDS:
        if not kind:
            click.secho(f"\n{shown}", bold=True)
        described = _described(shown)
        width = max(map(len, described))
        for name, text in sorted(described.items()):
            click.echo(f"{name:{width}}  {(text or '').strip().partition(chr(10))[0]}")


def _described(kind: str) -> dict[str, str | None]:
    if kind == "solvers":
        from mcbench.solvers.base import SOLVERS

        return {name: solver.__doc__ for name, solver in SOLVERS.entries.items()}
    if kind == "metrics":
        from mcbench.metrics.base import METRICS

        return {name: metric.score.__doc__ for name, metric in METRICS.entries.items()}
    if kind == "datasets":
        from mcbench.datasets.base import LOADERS
        from mcbench.datasets.sources.download import FETCHABLE

        loaders = {f"loader: {name}": loader.__doc__ for name, loader in LOADERS.entries.items()}
        return loaders | {name: f"mcbench fetch {name}" for name in FETCHABLE}
    from mcbench.config.experiment import shipped_configs
    from mcbench.config.yaml_file import read_yaml

    return {name: read_yaml(path)[0].get("description") for name, path in shipped_configs().items()}
