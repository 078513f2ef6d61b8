"""The runner: it takes from the store what is there, has a pool run the rest, and stores that."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from tqdm import tqdm

from jsmh.experiments.running.cluster import Cluster
from jsmh.experiments.running.execution import Failure, Measures, Record, unpack
from jsmh.experiments.running.hardware import available_cores
from jsmh.experiments.running.identity import Run
from jsmh.experiments.running.pools import Ended, Pool, Processes
from jsmh.experiments.running.progress import progress_bar
from jsmh.experiments.running.store import Store, open_store
from jsmh.formats.schedule_json import result_from_dict
from jsmh.model import Result
from jsmh.model.errors import expect
from jsmh.model.fields import whole
from jsmh.solvers.arguments import MAX_WORKERS
from jsmh.solvers.request import OVERSHOT, overshoot

Row: TypeAlias = dict[str, Any]
"""A run's columns in a results file, and its `notes`, `host` and `time_limit`."""

_log = logging.getLogger("jsmh")


def choose_pool(workers: int | None, scheduler: str | None) -> Pool:
    """Return the cluster at `scheduler`, or else worker processes: by default one to a core."""
    cores = available_cores() if workers is None else whole(workers, 1, MAX_WORKERS, "workers")
    expect(scheduler, str | None, "an address such as tcp://127.0.0.1:8786", "scheduler")
    return Processes(cores) if scheduler is None else Cluster(scheduler)


@contextmanager
def open_runner(
    folder: Path | None, pool: Pool, *, total: int, fresh: bool, bar: bool = True
) -> Iterator["Runner"]:
    """Yield a runner for `total` runs. If they are cut short, say how to go on."""
    with open_store(folder) as store, closing(pool):
        try:
            with progress_bar(total, "run", shown=bar) as progress:
                yield (runner := Runner(store, pool, progress, fresh=fresh))
        except KeyboardInterrupt as interrupt:
            if folder:
                again = "the same command without --fresh" if fresh else "the same command again"
                interrupt.add_note(f"Finished runs are kept in {folder}. To go on, run {again}.")
            raise
    runner.report()


class Runner:
    """Gathers the rows of the runs that one command asks for, in the order asked."""

    def __init__(self, store: Store, pool: Pool, progress: "tqdm[Any]", *, fresh: bool) -> None:
        self.store = store
        self.failures = 0
        self._pool = pool
        self._progress = progress
        self._fresh = fresh
        self._asked: list[Row] = []
        self._in_flight: dict[str, list[Row]] = {}
        self._recalled = 0
        self._interrupted: dict[str, Record] = {}

    @property
    def rows(self) -> list[Row]:
        """A row for each run that has a schedule."""
        return _with_schedules(self._asked)

    def complete(self, runs: Iterable[Run]) -> list[Row]:
        """See these runs done and stored, and return the rows of those that did not fail."""
        first = len(self._asked)
        for ended in self._pool.run(self._missing(runs)):
            self._settle(ended)
        return _with_schedules(self._asked[first:])

    def result(self, row: Row) -> Result:
        """Return a row's result, with its schedule."""
        if record := self._interrupted.get(row["run"]):
            result = result_from_dict(unpack(record.packed_result))
            return replace(result, instance=row["instance"])
        return self.store.result(row["run"], row["instance"])

    def report(self) -> None:
        """Say how many runs were not made now."""
        total = len(self._asked)
        if self._recalled:
            _log.info(f"{self._recalled:,} of {total:,} runs were in the store (--fresh reruns).")
        if self.failures:
            _log.error(f"{self.failures:,} of {total:,} runs failed, and are not in the results.")

    def _missing(self, runs: Iterable[Run]) -> Iterator[Run]:
        for run in runs:
            self._asked.append(row := _label(run))
            if run.key in self._in_flight:
                self._in_flight[run.key].append(row)
                self.store.add_instance(run)
            elif not self._fresh and (measures := self.store.recall(run)):
                self._recalled += 1
                self._fill([row], measures)
            else:
                self._in_flight[run.key] = [row]
                yield run

    def _settle(self, ended: Ended) -> None:
        records = [(run, outcome) for run, outcome in ended if isinstance(outcome, Record)]
        cut_short = {run.key: r for run, r in records if r.measures.status == "interrupted"}
        if finished := [(run, record) for run, record in records if run.key not in cut_short]:
            self.store.save(finished)
        self._interrupted |= cut_short
        for run, outcome in ended:
            rows = self._in_flight.pop(run.key)
            if isinstance(outcome, Failure):
                _log.error(f"{run} failed: {outcome.cause}")
                self.failures += len(rows)
                self._progress.update(len(rows))
            else:
                self._fill(rows, outcome.measures)
        if cut_short:
            raise KeyboardInterrupt
        self._progress.update(0)

    def _fill(self, rows: list[Row], measures: Measures) -> None:
        for row in rows:
            row.update(measures._asdict())
            row["overshoot_s"] = overshoot(measures.runtime_s, row["time_limit"])
        self._progress.update(len(rows))


def report_notes(rows: Iterable[Row]) -> None:
    """Pass on what solvers said about many runs, once for each remark."""
    notes = Counter((row["solver"], note) for row in rows for note in _notes(row))
    for (solver, note), count in notes.items():
        _log.warning(f"{solver}, in {count:,} of its runs: {note}")


def _notes(row: Row) -> list[str]:
    """A function that takes no time limit may have been stored under another limit than today's."""
    notes = [note for note in row["notes"].splitlines() if note != OVERSHOT]
    return [*notes, OVERSHOT] if row["overshoot_s"] else notes


def _with_schedules(rows: list[Row]) -> list[Row]:
    return [row for row in rows if "status" in row]


def _label(run: Run) -> Row:
    instance, meta = run.instance, run.instance.meta
    group, size = (None if meta.get(key) is None else str(meta[key]) for key in ("group", "size"))
    if size and instance.vehicles:
        # A label such as 6×6×1 ends in the fleet at generation, which may since have changed.
        size = re.sub(r"^(\d+×\d+)×\d+", rf"\1×{instance.vehicles}", size)
    return {
        "instance": instance.name,
        "machines": len(instance.machines),
        "jobs": len(instance.jobs),
        "vehicles": instance.vehicles,
        "group": group,
        "size": size,
        **{key: _number(meta.get(key)) for key in ("pror", "pror_actual", "D", "replicate")},
        "solver": run.solver.label,
        "seed": run.seed,
        "time_limit": run.solver.time_limit,
        "run": run.key,
    }


def _number(value: object) -> int | float | None:
    """An instance file's `meta` may hold anything."""
    return value if isinstance(value, int | float) else None
