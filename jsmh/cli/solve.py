"""`jsmh solve`: solve instance files, and compare the solvers."""

import gc
from pathlib import Path
from typing import Any

import click

from jsmh.cli import FAILED, options
from jsmh.cli.solver_flags import SolverFlags, solver_options
from jsmh.model import InputError


@click.command("solve")
@click.argument("paths", metavar="[PATH]...", type=options.PATH, nargs=-1)
@solver_options("heuristic", "msbh", "search")
@options.fleet_reading_options
@click.option(
    "--start-from",
    type=options.PATH,
    metavar="SCHEDULE",
    help="A schedule for search or cpsat to improve on.",
)
@click.option(
    "--best-known",
    type=options.PATH,
    metavar="CSV",
    help="Best known values, in the columns instance, vehicles, objective, lower and upper.",
)
@options.baseline_option("msbh and msbh-plain, in summary.csv")
@options.runner_options
@click.option(
    "--out",
    type=options.PATH,
    metavar="DIR",
    help="The folder for solve.csv and the stored runs.  [default: results; none for one file]",
)
def command(
    paths: tuple[Path, ...],
    fleets: range | None,
    start_from: Path | None,
    best_known: Path | None,
    baselines: tuple[str, ...],
    scheduler: str | None,
    fresh: bool,
    out: Path | None,
    **given: Any,
) -> None:
    """Solve instance files and folders, by default instances/.

    For one instance it shows the solvers side by side and what limits the shop. Ctrl-C keeps the
    best schedule so far. For several it writes solve.csv and stores each run as it ends, so the
    same command again runs only what is missing.

    \b
    Examples:
      jsmh solve
      jsmh solve shop.xlsx --time-limit 10 --schedule plan.xlsx --gantt plan.png
      jsmh solve routing.csv --travel travel.csv --station Dock --vehicles 1:6
      jsmh solve taillard/ --solver search --best-known taillard/best-known.csv
    """
    from jsmh.cli.one_shop import read_start, solve_one
    from jsmh.cli.outputs import check_outputs
    from jsmh.cli.shops import read_shops
    from jsmh.experiments.design.baselines import named_baselines
    from jsmh.experiments.reporting.best_known import read_best_known

    if not gc.get_freeze_count():
        # Collecting the libraries' objects, on the way and at exit, is a tenth of a small solve.
        gc.freeze()
    flags, reading = SolverFlags.split(given)
    named = named_baselines(baselines, flags.solvers)
    # Read with a smaller fleet, a shop would lose the calendars of the later vehicles.
    shops, failures = read_shops(paths, vehicles=fleets[-1] if fleets else None, **reading)
    if not shops:
        raise click.exceptions.Exit(FAILED)
    if len(shops) > 1 and (flags.schedule or flags.gantt or start_from):
        raise InputError(
            f"--schedule, --gantt and --start-from are for one instance, not {len(shops):,}; "
            "`jsmh export` writes any schedule that was solved"
        )
    first = next(iter(shops.values()))
    start = None
    if start_from:
        start = read_start(start_from, first.with_vehicles(fleets[0]) if fleets else first, flags)
    known = read_best_known(best_known) if best_known else None
    tables = [value for value in reading.values() if isinstance(value, Path)]
    check_outputs(flags.schedule, flags.gantt, [*shops, *tables, best_known])

    one_file = len(shops) == 1 and paths and not any(map(Path.is_dir, paths))
    if not one_file or len(fleets or ()) > 1:
        out = out or Path("results")
    if out or scheduler is not None:
        from jsmh.cli.batch import Batch

        batch = Batch(
            shops, flags, fleets, start, known, baselines=named, scheduler=scheduler, out=out
        )
        failures += batch.run(fresh=fresh)
    else:
        failures += solve_one(first, flags, start, known, named)
    if failures:
        raise click.exceptions.Exit(FAILED)
