"""Which jobs an experiment needs. A race waits on a path, so the plan unfolds as results come in."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace

from mcbench.config.experiment import Point
from mcbench.config.schema import Config, SolverEntry, grid, has_choice
from mcbench.config.settings import GridPoint, setting_of, spell
from mcbench.core.penalties.base import Nuclear
from mcbench.datasets.base import Folders, Source
from mcbench.datasets.sources.cache import checksum
from mcbench.linalg.device import GpuFinder, resolve_device
from mcbench.runner.job.judge import Sample
from mcbench.runner.job.placing import refusal_on
from mcbench.runner.job.result import Result, Row
from mcbench.runner.job.spec import Job
from mcbench.solvers.base import SOLVERS
from mcbench.solving.stop import Stop
from mcbench.solving.walk import Pace

# The first of these that takes a problem certifies its optimum.
CERTIFIERS = ("certified-als", "ais-impute")


@dataclass(frozen=True)
class Entry:
    """A job, as one config shows it."""

    job: Job
    identity: Row  # the columns that lead every row
    details: Row  # those that the summary adds
    wanted_by: frozenset[str]  # the labels and names of the solvers that need it

    @property
    def name(self) -> tuple[str, ...]:
        """Two labels may share a job, and two solvers may both ask for one entry."""
        return self.job.key, *self.identity.values()

    def is_for(self, solvers: Collection[str]) -> bool:
        return not solvers or not self.wanted_by.isdisjoint(solvers)


Results = Callable[[Job], Result | None]


@dataclass(frozen=True)
class Repeat:
    """The jobs that share one sample of the data."""

    point: Point
    source: Source
    checksums: tuple[str, ...]
    sample: Sample
    threads: int
    device: str

    @classmethod
    def all_of(cls, point: Point, folders: Folders, threads: int, find_gpu: GpuFinder) -> list["Repeat"]:
        config = point.config
        source = config.dataset.locate(folders)
        samples = (
            Sample(config.dataset, config.split, config.normalize, config.seed, repeat, folders)
            for repeat in range(config.repeats)
        )
        checksums = tuple(map(checksum, source.files))
        device = _device_of(config, find_gpu)
        return [cls(point, source, checksums, sample, threads, device) for sample in samples]

    @property
    def config(self) -> Config:
        return self.point.config

    def entries(self, results: Results, is_pending: Callable[[Job], bool] = lambda job: False) -> Iterator[Entry]:
        """In running order. What waits on a pending job is left out."""
        solvers = self.config.solvers
        walkers = {solver.label: self._walker(solver) for solver in solvers}
        paths = {
            solver.label: self._job("path", walkers[solver.label], grid(solver))
            for solver in solvers
            if has_choice(solver) or not self.config.race
        }

        def path_entry(label: str, needy: list[SolverEntry]) -> Entry:
            first = next(other for other, job in paths.items() if job == paths[label])
            return self._entry(paths[label], walkers[first], needy)

        for solver in solvers:
            rivals = [other for other in solvers if _same_race(solver, other)]
            if solver.label in paths:
                yield path_entry(solver.label, [solver])
            if not self.config.race:
                continue
            race = self._job("race", solver, grid(solver)[:1])
            if not has_choice(solver):
                yield from self._race(solver, race, rivals, results, is_pending, {})
                continue
            # One whole path selects for all. Failing that, each is left to its own.
            for chooser in [*sorted(rivals, key=lambda rival: _precedence(walkers[rival.label])), None]:
                label = (chooser or solver).label
                yield (entry := path_entry(label, [solver]))
                if is_pending(entry.job):
                    break
                if (found := results(entry.job)) and (found.is_whole if chooser else found.selected is not None):
                    details = {"chosen_by": entry.identity["solver"]}
                    yield from self._race(solver, race.after(entry.job, found), rivals, results, is_pending, details)
                    break

    def named(self, entries: Iterable[Entry]) -> list[Entry]:
        """Each once, in the order of the config's solvers. A path is wanted by all whose race waits on it."""
        named: dict[tuple[str, ...], Entry] = {}
        for entry in entries:
            known = named.get(entry.name, entry)
            named[entry.name] = replace(entry, wanted_by=entry.wanted_by | known.wanted_by)
        places = {solver.label: place for place, solver in enumerate(self.config.solvers)}
        return sorted(named.values(), key=lambda entry: places.get(entry.identity["solver"], -1))

    def beyond(self, entries: Collection[Entry]) -> Iterator[Entry]:
        """The races and optima that are not among `entries` yet.

        The last point of a grid stands in for the one to be selected.
        """
        raced = {entry.identity["solver"] for entry in entries if entry.job.phase == "race"}
        certified = [entry.job.problem for entry in entries if entry.job.phase == "optimum"]
        for solver in self.config.solvers if self.config.race else ():
            if solver.label in raced:
                continue
            race = self._job("race", solver, grid(solver)[-1:])
            if race.problem not in certified and (certifier := self._certifier(race)):
                certified.append(race.problem)
                rivals = [other for other in self.config.solvers if other.problem == race.problem]
                yield self._entry(certifier, solver, rivals)
            yield self._entry(race, solver, [solver])

    def _walker(self, solver: SolverEntry) -> SolverEntry:
        """Who walks this solver's path: the solver that `tune_with` names, if it solves the same problem."""
        name = self.config.tune_with
        if name is None or solver.ranks or _tunes_itself(solver):
            return solver
        for other in self.config.solvers:
            if other.label == name and _same_race(solver, other):
                return other
        if name in SOLVERS.entries and _takes(name, solver):
            return solver.model_copy(update={"solver": SOLVERS[name](), "label": name, "stop": self.config.stop})
        return solver

    def _race(
        self,
        solver: SolverEntry,
        race: Job,
        rivals: list[SolverEntry],
        results: Results,
        is_pending: Callable[[Job], bool],
        details: Row,
    ) -> Iterator[Entry]:
        if solver.tune:
            details["settings"] = spell({key: setting_of(race.solver, race.problem, key) for key in solver.tune})
        if certifier := self._certifier(race):
            yield self._entry(certifier, solver, rivals)
            if is_pending(certifier):
                return
            if (found := results(certifier)) and found.lower_bound:
                details |= {"optimum": found.lower_bound, "optimum_gap": found.solves[-1]["gap"]}
                race = replace(race, optimum=found.lower_bound if solver.stop.suboptimality else None)
        yield self._entry(race, solver, [solver], details)

    def _certifier(self, race: Job) -> Job | None:
        settings, problem = self.config.optimum, race.problem
        if settings is None or problem.objective is not None or not isinstance(problem.penalty, Nuclear):
            return None
        for name in CERTIFIERS:
            if name in SOLVERS.entries and _takes(name, race):
                # A rank cap is the solver's own handicap: the optimum is that of the convex problem.
                points = (race.grid[0]._replace(max_rank=None),)
                stop, solver = Stop(**settings.model_dump()), SOLVERS[name]()
                facts = race.sample, race.checksums, solver, problem, points, stop, self.threads
                return Job("optimum", *facts, device=self.device)
        return None

    def _job(self, phase: str, solver: SolverEntry, points: tuple[GridPoint, ...]) -> Job:
        is_path = phase == "path"
        return Job(
            "path" if is_path else "race",
            self.sample if is_path else replace(self.sample, refit=self.config.refit),
            self.checksums,
            solver.solver,
            solver.problem,
            points,
            solver.stop,
            self.threads,
            self.config.metrics,
            solver.postprocess or "none",
            solver.lambdas.pace if is_path and solver.lambdas else Pace(),
            tune=tuple(solver.tune.items()) if is_path else (),
            device=self.device,
            budget=solver.max_path_seconds if is_path else None,
        )

    def _entry(
        self, job: Job, solver: SolverEntry, needy: Collection[SolverEntry], details: Row | None = None
    ) -> Entry:
        label = "optimum" if job.phase == "optimum" else solver.label
        identity = {
            "solver": label,
            "method": job.solver.name,
            "repeat": self.sample.repeat,
            "phase": job.phase,
        }
        details = {"data": self.source.title, "problem": str(job.problem), "device": self.device, **(details or {})}
        names = {name for other in (solver, *needy) for name in (other.label, other.solver.name)}
        return Entry(job, self.point.swept | identity, details, frozenset(names))


def _device_of(config: Config, find_gpu: GpuFinder) -> str:
    """A race has one device for all, so `auto` takes the GPU only if all can."""
    refusals = (refusal_on("cuda", each.solver, each.problem, each.postprocess or "none") for each in config.solvers)
    return "cpu" if config.device == "auto" and any(refusals) else resolve_device(config.device, find_gpu)


def _takes(name: str, posed: SolverEntry | Job) -> bool:
    return not posed.problem.refusal_by(SOLVERS[name])


def _precedence(walker: SolverEntry) -> tuple[int, str, str]:
    """Whose path selects for a race. It does not depend on the order of the list."""
    name = walker.solver.name
    return (*CERTIFIERS, name).index(name), name, walker.label


def _same_race(first: SolverEntry, second: SolverEntry) -> bool:
    """Factor models share no objective axis, so each selects its own rank."""
    if not first.problem.has_lambda or _tunes_itself(first):
        return first is second
    return first.problem == second.problem and grid(first) == grid(second) and first.tune == second.tune


def _tunes_itself(entry: SolverEntry) -> bool:
    return not entry.tune.keys().isdisjoint(type(entry.solver).model_fields)
