"""The README's figures for speed and accuracy, from the stored runs."""

from collections.abc import Mapping
from pathlib import Path

from mcbench.report.figures.defaults import declared_figures
from mcbench.report.figures.look import USUAL
from mcbench.report.figures.write import pages, write_figure
from mcbench.report.results.experiment import Results, shared_a_machine
from mcbench.report.results.suboptimality import with_suboptimality
from mcbench.report.tables.render import markdown_table
from publishing.gallery import shrink
from publishing.reproduction import filled_in, paragraph
from publishing.speed_ratios import OURS, seconds_to

RIVALS = {"r-softimpute (als)": "R's softImpute", "ais-impute": "AIS-Impute"}


def _times(speed: Results) -> dict[str, float]:
    """Each solver's median time to a suboptimality of 1e-6 on the real million."""
    races = with_suboptimality(speed.traces.query("phase == 'race' and case == 'real million'"))
    by_repeat = races.groupby(["solver", "repeat"]).apply(lambda own: seconds_to(own, 1e-6, own.name[0] != OURS))
    return dict(by_repeat.groupby("solver").median())


def _limits(speed: Results) -> str:
    finals = speed.finals.query("case == 'real million'")
    repeats = finals["repeat"].nunique()
    runs = "one run, and so provisional" if repeats == 1 else f"the median of {repeats} runs"
    is_shared = shared_a_machine(finals)
    return f"That is {runs}; each solver had one thread, and {'shared its machine' if is_shared else 'ran alone'}."


def with_headlines(readme: str, runs: Mapping[str, Results]) -> str:
    times, fold = _times(runs["speed"]), runs["accuracy"].finals.query("case == 'u1'").set_index("solver")
    than_r, than_ais = (times[rival] / times[OURS] for rival in RIVALS)
    ours, theirs = fold.loc["+ features"], fold.loc["myfm"]
    lines = [
        "- **[Speed](docs/performance.md).** The solver `certified-als` proves how near it is to the optimum. "
        f"On a million real ratings it solves the same problem {than_r:.0f} times as fast as R's softImpute, "
        f"and {than_ais:.0f} times as fast as AIS-Impute on the same kernels. {_limits(runs['speed'])}",
        "- **[Ratings](docs/performance.md#accuracy).** With offsets, weights and side features, a model that is "
        f"still convex gets an RMSE of {ours['test_rmse']:.3f} on MovieLens-100K's fold u1. "
        f"It takes {ours['seconds']:.1f} s to fit, after {ours['path_seconds']:.0f} s of tuning. "
        f"myFM, which is not given the side features, gets {theirs['test_rmse']:.3f}.",
    ]
    return filled_in(readme, "headlines", "\n".join(paragraph(line, indent="  ") for line in lines))


def with_speed_table(page: str, runs: Mapping[str, Results]) -> str:
    times = _times(runs["speed"])
    rows = [[name, f"{times[rival]:.3g} s", f"{times[rival] / times[OURS]:.0f}"] for rival, name in RIVALS.items()]
    table = markdown_table(["Solver", "Time", "Over ours"], [f"`{OURS}`", f"{times[OURS]:.3g} s", "1"], *rows)
    return filled_in(page, "speed", f"{table}\n\n{_limits(runs['speed'])}")


def draw_race(runs: Mapping[str, Results], path: Path) -> None:
    (spec,) = (spec for spec in declared_figures(runs["speed"]) if spec.name == "real-million")
    ((_, drawing),) = pages(runs["speed"], spec, USUAL)
    shrink(*write_figure(drawing, [path]))
