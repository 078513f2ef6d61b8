"""`jsmh replan`: a new plan from where the floor stands."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from jsmh.cli import FAILED, options
from jsmh.cli.solver_flags import SolverFlags, solver_options
from jsmh.model import InputError


@click.command("replan")
@click.argument("shop_path", metavar="SHOP", type=options.PATH)
@click.argument("plan_path", metavar="PLAN", type=options.PATH)
@click.option(
    "--now",
    required=True,
    metavar="MOMENT",
    help='From when to plan anew, such as "2027-03-01 10:30", or a number without a clock.',
)
@solver_options("search", least_iterations=0)
@options.reading_options
def command(shop_path: Path, plan_path: Path, now: str, **given: Any) -> None:
    """Plan anew after a rush order, a breakdown or any other change.

    SHOP is the shop as it is now, and PLAN the plan that was being followed, as JSON or as the
    workbook that jsmh wrote. Work that has begun stays, and the rest moves only where that pays.
    With --iterations 0 the old plan is only patched. PLAN is overwritten only if --schedule
    names it.

    \b
    Examples:
      jsmh replan shop.xlsx plan.xlsx --now "2027-03-01 10:30" --schedule new-plan.xlsx
      jsmh replan shop.yaml plan.json --now 90 --vehicles 1 --time-limit 10 --gantt new-plan.png
    """
    from jsmh.cli.changes import report_changes
    from jsmh.cli.one_shop import best, echo, solver_table, try_solvers, write_best
    from jsmh.cli.outputs import check_outputs
    from jsmh.cli.report import report
    from jsmh.formats import read, read_schedule
    from jsmh.formats.numbers import parse_moment
    from jsmh.replanning.entry import situation
    from jsmh.replanning.errors import OldPlanError

    flags, reading = SolverFlags.split(given)
    try:
        moment = parse_moment(now)
    except ValueError as error:
        raise InputError(str(error), place="--now") from None
    shop, plan = read(shop_path, now=moment, **reading), read_schedule(plan_path)
    tables = [value for value in reading.values() if isinstance(value, Path)]
    check_outputs(flags.schedule, flags.gantt, [shop_path, *tables])
    try:
        current = situation(shop, plan, moment)
    except OldPlanError as error:
        raise InputError(error.cause, source=plan_path) from None

    if flags.iterations == 0:
        flags = replace(flags, solvers=["search"])
    attempts = try_solvers(current.instance, flags, current.replan)
    if attempts.results:
        shop, result = current.instance, best(attempts.results)
        written = write_best(shop, result, flags) or "To keep this plan, give --schedule FILE."
        table = solver_table(shop, attempts.results)
        echo(table, report(shop, result), report_changes(result), written)
    if attempts.interrupted:
        raise KeyboardInterrupt
    if attempts.failures:
        raise click.exceptions.Exit(FAILED)
