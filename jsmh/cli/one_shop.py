"""One shop, solved in this process with nothing stored: the quick path of `solve`."""

import logging
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import click

from jsmh.cli.outputs import write_outputs
from jsmh.cli.report import report
from jsmh.cli.solver_flags import SolverFlags
from jsmh.experiments.reporting.best_known import BestKnown
from jsmh.experiments.reporting.percents import mean_gap
from jsmh.experiments.reporting.typeset import Table, counted, fixed
from jsmh.experiments.running.execution import Failure, attempt
from jsmh.experiments.running.identity import IMPROVING_SOLVERS
from jsmh.experiments.running.progress import live_value
from jsmh.formats import read_schedule
from jsmh.model import InputError, Instance, Result, Schedule, Time
from jsmh.model.aims import value_of
from jsmh.model.analysis import analyse
from jsmh.model.times import format_time
from jsmh.model.wording import AIM_NAMES
from jsmh.solvers import solve, warm_up
from jsmh.solvers.entry import why_no_start

_log = logging.getLogger("jsmh")


@dataclass
class Attempts:
    """What came of trying each solver in turn."""

    results: list[Result] = field(default_factory=list)
    failures: int = 0
    interrupted: bool = False
    """After Ctrl-C the caller writes and prints the results so far, and raises it again."""


def solve_one(
    shop: Instance,
    flags: SolverFlags,
    start: Schedule | None,
    known: BestKnown | None,
    baselines: Sequence[str],
) -> int:
    """Solve, write and print, and return how many solvers failed."""
    attempts = try_solvers(shop, flags, partial(solve, shop, start_from=start))
    if results := attempts.results:
        upper = known.judge(shop, results) if known else None
        # The files come first, since a closed pipe would cut the printing short.
        written = write_best(shop, best(results), flags, start)
        echo(solver_table(shop, results, upper, baselines), report(shop, best(results)), written)
    if attempts.interrupted:
        raise KeyboardInterrupt
    return attempts.failures


def try_solvers(shop: Instance, flags: SolverFlags, solve_it: Callable[..., Result]) -> Attempts:
    """Try each solver with live progress.

    `solve_it` takes the keywords `solver`, `time_limit`, `iterations`, `seed`, `workers`, `target`
    and `on_progress`, as `solve` does.
    """
    attempts = Attempts()
    try:
        solvers = flags.find_solvers(flags.threads())
        warm_up([solver.name for solver in solvers], shop)
        for solver in solvers:
            with live_value(solver.label, shop.objective) as show, redirect_stdout(sys.stderr):
                outcome = attempt(partial(solve_it, on_progress=show), solver, flags.seed)
            if isinstance(outcome, Failure):
                _log.error(f"{solver.label} on {shop.name} failed: {outcome.cause}")
                attempts.failures += 1
                continue
            attempts.results.append(outcome)
            if outcome.status == "interrupted":
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        attempts.interrupted = True
    return attempts


def read_start(path: Path, shop: Instance, flags: SolverFlags) -> Schedule:
    """Read the schedule of `--start-from`, valued in the shop's aim. Refuse one of no use."""
    if not set(flags.solvers) & set(IMPROVING_SOLVERS):
        raise InputError(f"--start-from needs the solver {' or '.join(IMPROVING_SOLVERS)}")
    schedule = read_schedule(path)
    if cause := why_no_start(shop, schedule):
        if schedule.vehicles > shop.vehicles > 0:
            cause = f"it was made for a larger fleet; give --vehicles {schedule.vehicles}"
        raise InputError(cause, source=path)
    schedule = replace(schedule, floor=shop.floor)
    completions = {name: order.completion for name, order in analyse(schedule).orders.items()}
    value = value_of(shop.objective, shop.jobs, completions)
    return replace(schedule, objective=shop.objective, value=value)


def best(results: Iterable[Result]) -> Result:
    """Return the best result. Of equals: the smallest fleet, the shortest, the highest bound."""
    return min(
        results, key=lambda r: (r.value, r.schedule.vehicles, r.makespan, -(r.value_bound or 0))
    )


def write_best(
    shop: Instance,
    result: Result,
    flags: SolverFlags,
    start: Schedule | None = None,
    *,
    name_fleet: bool = False,
) -> str:
    """Write the files of `--schedule` and `--gantt`, and return a line that says so, if any."""
    if not (flags.schedule or flags.gantt):
        return ""
    # After Ctrl-C, the best so far may be worse than the file that it would replace.
    if start and start.value is not None and start.value < result.value:
        _log.warning("no schedule is as good as that of --start-from, so none was written")
        return ""
    return write_outputs(flags.schedule, flags.gantt, shop, result, name_fleet=name_fleet)


def solver_table(
    shop: Instance,
    results: Sequence[Result],
    best_known: Time | None = None,
    baselines: Sequence[str] = (),
) -> str:
    """Show the solvers side by side, and what each has to say."""
    fleet = counted(shop.vehicles, "vehicle") if shop.vehicles else "no transport"
    facts = [counted(len(shop.jobs), "job"), counted(len(shop.machines), "machine"), fleet]
    if best_known is not None:
        facts.append(f"best known {format_time(best_known)}")
    values = {result.solver: result.value for result in results}
    columns = {
        "solver": [result.solver for result in results],
        "status": [result.status for result in results],
        AIM_NAMES[shop.objective]: [format_time(result.value) for result in results],
        "lower bound": [format_time(result.value_bound or 0) for result in results],
        # Where the makespan is the aim, this is the column above once more.
        "makespan": [format_time(result.makespan) for result in results],
        "time (s)": [fixed(result.runtime_s, 3) for result in results],
    }
    for baseline in filter(values.__contains__, baselines):
        gaps = [mean_gap([(result.value, values[baseline])]) for result in results]
        columns[f"Gap {baseline} (%)"] = gaps
    header, lines = list(columns), list(zip(*columns.values(), strict=True))
    table = Table(f"{shop.name}: {', '.join(facts)}", header, lines, 2)
    notes = [f"{result.solver}: {note}" for result in results for note in result.notes]
    return "\n".join([table.plain(), *notes])


def echo(*paragraphs: str) -> None:
    """Print those paragraphs that are not empty."""
    click.echo("\n\n".join(filter(None, paragraphs)))
