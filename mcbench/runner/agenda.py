"""Which jobs of a run can start now. A repeat is planned again when a job that others wait on has ended."""

import heapq
from collections import Counter, deque
from collections.abc import Collection, Iterator

from mcbench.runner.plan import Entry, Repeat
from mcbench.runner.store import Store

Kind = tuple[str, str]


def kind_of(entry: Entry) -> Kind:
    """Jobs of a kind take about as long as each other."""
    return entry.identity["solver"], entry.job.phase


class Agenda:
    def __init__(self, repeats: list[Repeat], store: Store, solvers: Collection[str], force: bool) -> None:
        self._repeats, self._store, self._solvers, self._force = repeats, store, solvers, force
        self._running: dict[str, set[int]] = {}  # with the repeats that share the job
        self._ended: set[str] = set()
        self._named: list[list[Entry]] = [[] for _ in repeats]
        self._ready: list[deque[Entry]] = [deque() for _ in repeats]
        self._later: list[list[Kind]] = [[] for _ in repeats]
        self._with_work: list[int] = []  # a heap, so that early repeats finish first
        for place in range(len(repeats)):
            self._plan(place)

    def _plan(self, place: int) -> None:
        repeat, waiting = self._repeats[place], dict[str, Entry]()
        named = []
        for entry in repeat.entries(self._store.get, lambda job: job.key in waiting):
            key = entry.job.key
            named.append(entry)
            is_due = key not in self._ended and (self._force or not self._store.is_final(entry.job))
            if key in self._running or (is_due and entry.is_for(self._solvers)):
                waiting.setdefault(key, entry)
        self._named[place], self._ready[place] = repeat.named(named), deque(waiting.values())
        # Once only races are waiting, one that has no name yet has lost its path, and will never run.
        may_grow = any(entry.job.phase != "race" for entry in waiting.values())
        later = repeat.beyond(self._named[place]) if may_grow else []
        self._later[place] = [kind_of(entry) for entry in later if entry.is_for(self._solvers)]
        if waiting:
            heapq.heappush(self._with_work, place)

    def peek(self) -> Entry | None:
        while self._with_work:
            place = self._with_work[0]
            if not self._ready[place]:
                heapq.heappop(self._with_work)
            elif (key := self._ready[place][0].job.key) in self._running:
                self._running[key].add(place)
                self._ready[place].popleft()
            elif key in self._ended:
                self._plan(place)
            else:
                return self._ready[place][0]
        return None

    def start(self, entry: Entry) -> None:
        """The entry that `peek` gave."""
        self._running[entry.job.key] = {self._with_work[0]}
        self._ready[self._with_work[0]].popleft()

    def end(self, entry: Entry) -> None:
        self._ended.add(entry.job.key)
        for place in self._running.pop(entry.job.key):
            if entry.job.phase != "race":
                self._plan(place)

    def abandon(self) -> None:
        """The jobs that are running will not end, and so are left to do."""
        self._running.clear()
        for place in range(len(self._repeats)):
            self._plan(place)

    def named(self) -> Iterator[Entry]:
        """The jobs that can be named so far, each once for each label."""
        return (entry for entries in self._named for entry in entries)

    def ended(self) -> Iterator[Entry]:
        """Those that this run will not do again."""
        open_keys = self._running.keys() | {entry.job.key for ready in self._ready for entry in ready}
        distinct = {entry.job.key: entry for entry in self.named()}
        return (entry for key, entry in distinct.items() if key not in open_keys or key in self._ended)

    def left(self) -> Counter[Kind]:
        ready = {entry.job.key: kind_of(entry) for entries in self._ready for entry in entries}
        kinds = Counter(kind for key, kind in ready.items() if key not in self._running and key not in self._ended)
        return kinds + Counter(kind for later in self._later for kind in later)
