"""The figures of an experiment: those that its config declares, or else the usual ones."""

from pydantic import ValidationError

from mcbench.config.figure_spec import FigureSpec
from mcbench.errors import InputError
from mcbench.report.results.experiment import Results


def declared_figures(results: Results) -> list[FigureSpec]:
    try:
        specs = [FigureSpec.model_validate(spec) for spec in results.manifest["config"].get("figures") or []]
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, ["figures", *first["loc"]]))
        raise InputError(f"{results.folder / 'manifest.json'}: {key}: {first['msg']}") from error
    names = [spec.name.lower() for spec in specs]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{results.name} has two figures named '{twice[0]}'.")
    return specs


def default_figures(results: Results) -> list[FigureSpec]:
    specs = [
        FigureSpec(name="suboptimality-time", x="seconds", y="relative_suboptimality"),
        FigureSpec(name="suboptimality-iterations", x="iteration", y="relative_suboptimality"),
    ]
    for error in results.metrics[:1]:
        valid = f"valid_{error.partition('_')[2]}"
        errors = [valid, error] if valid != error and valid in results.summary else [error]
        specs += [
            FigureSpec(name="error-time", x="seconds", y=error),
            FigureSpec(name="path", source="summary", phase="path", x="lambda", y=[*errors, "rank"]),
            FigureSpec(
                name="rank-path",
                source="summary",
                phase="path",
                where={"lambda": None},
                x="max_rank",
                y=errors,
            ),
        ]
    return specs
