"""`jsmh solve` with a run store: several shops or fleets, a results folder or a cluster."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from jsmh.cli import side_by_side
from jsmh.cli.one_shop import best, echo, solver_table, write_best
from jsmh.cli.options import command_line
from jsmh.cli.report import report
from jsmh.cli.solver_flags import SolverFlags
from jsmh.experiments.reporting.best_known import BestKnown
from jsmh.experiments.reporting.run_table import Results, as_frame, with_runs
from jsmh.experiments.running.fleet import solve_fleets
from jsmh.experiments.running.identity import content_digest
from jsmh.experiments.running.pools import Foreground, Pool
from jsmh.experiments.running.runner import Row, Runner, choose_pool, open_runner, report_notes
from jsmh.formats.files import ensure_writable
from jsmh.model import Instance, Result, Schedule
from jsmh.model.context import context_of


class Batch:
    """The runs of one command. Making it checks its input, before any work is done.

    With a range of fleets, the shops have the largest.
    """

    def __init__(
        self,
        shops: Mapping[Path, Instance],
        flags: SolverFlags,
        fleets: range | None,
        start: Schedule | None,
        known: BestKnown | None,
        *,
        baselines: Sequence[str],
        scheduler: str | None,
        out: Path | None,
    ) -> None:
        self.shops, self.flags, self.start, self.known = list(shops.values()), flags, start, known
        self.smaller_fleets, self.baselines = (fleets or ())[:-1], baselines
        self.single, self.sizing = len(shops) == 1, bool(self.smaller_fleets)
        self.pool: Pool
        if self.single and scheduler is None:
            self.pool, threads = Foreground(), flags.threads()
        else:
            self.pool = choose_pool(flags.workers, scheduler)
            threads = (flags.workers or 1) if self.single else 1
        self.solvers = flags.find_solvers(threads)
        self.results = self._results(shops, out) if out else None

    def run(self, *, fresh: bool) -> int:
        """Return how many runs failed."""
        results = self.results
        total = len(self.shops) * (1 + len(self.smaller_fleets)) * len(self.solvers)
        folder = results.folder if results else None
        bar = self.sizing or not self.single
        with open_runner(folder, self.pool, total=total, fresh=fresh, bar=bar) as runner:
            if results:
                results.begin()
            try:
                solve_fleets(runner, self._fleets(), self.solvers, self.flags.seed, self.start)
            except KeyboardInterrupt:
                if self.single:
                    self._conclude(runner, None)
                raise
            self._conclude(runner, results)
        return runner.failures

    def _results(self, shops: Mapping[Path, Instance], out: Path) -> Results:
        inputs = {
            "solvers": {solver.label: solver.settings for solver in self.solvers},
            "baselines": self.baselines,
            "instances": {file.as_posix(): content_digest(shop) for file, shop in shops.items()},
        }
        results = Results(out, "solve", command_line(), inputs)
        results.check()
        if self.sizing:
            ensure_writable(results.folder / "fleet.png")
        return results

    def _fleets(self) -> Iterator[list[Instance]]:
        for size in self.smaller_fleets:
            yield [shop.with_vehicles(size) for shop in self.shops]
        yield self.shops

    def _conclude(self, runner: Runner, results: Results | None) -> None:
        """Write the files before printing, which a closed pipe would cut short."""
        if not (rows := runner.rows):
            return
        if self.known:
            self.known.add_to(rows)
        baselines = with_runs(self.baselines, rows)
        schedules = [self._labelled(runner.result(row)) for row in rows] if self.single else []
        written = [self._write_best(best(schedules))] if schedules else []
        if results:
            with runner.store.locked():
                written += self._write_results(results, rows, baselines)
        echo(*self._tables(rows, schedules, baselines), "\n".join(filter(None, written)))

    def _labelled(self, result: Result) -> Result:
        """Give a result the shop's present unit and labels. A stored run may have others."""
        context = context_of(self.shops[0])
        if context and (stored := result.schedule.context):
            context = replace(context, calendars=stored.calendars)  # of its own fleet
        return replace(result, schedule=replace(result.schedule, context=context))

    def _write_best(self, result: Result) -> str:
        [shop] = self.shops
        if self.sizing:
            shop = shop.with_vehicles(result.schedule.vehicles)
        return write_best(shop, result, self.flags, self.start, name_fleet=self.sizing)

    def _write_results(
        self, results: Results, rows: Sequence[Row], baselines: Sequence[str]
    ) -> Iterator[str]:
        results.write(rows)
        yield f"Wrote {results.table}"
        if not self.single:
            from jsmh.experiments.reporting.writing import write_reports

            # In a folder of their own, so that they never replace a sweep's.
            write_reports(as_frame(rows), folder := results.folder / "solve-summary", baselines)
            yield f"Wrote {folder / 'summary.csv'}"
        if self.sizing:
            from jsmh.experiments.reporting.figures import draw_fleets

            for picture in draw_fleets(as_frame(rows), results.folder / "fleet.png"):
                yield f"Wrote {picture}"

    def _tables(
        self, rows: Sequence[Row], schedules: Sequence[Result], baselines: Sequence[str]
    ) -> list[str]:
        if self.single and not self.sizing:
            table = solver_table(self.shops[0], schedules, rows[0].get("best_known"), baselines)
            return [table, report(self.shops[0], best(schedules))]
        report_notes(rows)
        if not self.sizing:
            return [side_by_side.many_instances(rows, baselines)]
        if not self.single:
            return [side_by_side.many_fleets(rows)]
        [shop], result, tables = self.shops, best(schedules), [side_by_side.one_fleet(rows)]
        if any(job.due is not None for job in shop.jobs):
            tables.append(report(shop.with_vehicles(result.schedule.vehicles), result))
        return tables
