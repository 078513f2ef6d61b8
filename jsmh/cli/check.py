"""`jsmh check`: an instance as it was understood, or the rules that a schedule breaks."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from jsmh.cli import FAILED
from jsmh.cli.description import describe
from jsmh.cli.options import PATH, reading_options
from jsmh.experiments.reporting.typeset import counted
from jsmh.model import Instance, Objective, Schedule, check
from jsmh.model.aims import value_of
from jsmh.model.clock import format_date
from jsmh.model.timeline import job_routes
from jsmh.model.wording import AIM_NAMES, Wording


@click.command(short_help="Describe an instance, or judge a schedule.")
@click.argument("instance", type=PATH)
@click.argument("schedule", type=PATH, required=False)
@reading_options
def command(instance: Path, schedule: Path | None, **reading: Any) -> None:
    """Describe INSTANCE as it was read, or name every rule that SCHEDULE breaks.

    A shop with due dates also gets each machine's load beside its open time.

    The exit status is 1 if the schedule is infeasible.

    \b
    Examples:
      jsmh check shop.xlsx
      jsmh check shop.yaml plan.json --vehicles 3
    """
    from jsmh.formats import read_schedule
    from jsmh.formats.reading import TITLES, read_with_format

    format, shop = read_with_format(instance, **reading)
    if schedule is None:
        click.echo("\n".join(describe(shop, TITLES[format])))
    elif not _judge(shop, read_schedule(schedule)):
        raise click.exceptions.Exit(FAILED)


def _judge(shop: Instance, schedule: Schedule) -> bool:
    violations = check(shop, schedule)
    if violations:
        click.echo(f"The schedule is infeasible, with {counted(len(violations), 'violation')}:")
        click.echo("\n".join(f"  {violation}" for violation in violations))
    else:
        click.echo(f"The schedule is feasible, with {' and '.join(_values(shop, schedule))}.")
    if schedule.floor and schedule.floor != shop.floor:
        click.echo("It was judged from the floor that it carries, and not from the shop's.")
    log, clock = logging.getLogger("jsmh"), schedule.context and schedule.context.clock
    if violations and schedule.vehicles > shop.vehicles > 0:
        advice = "the schedule was made for a larger fleet; to judge it so, give --vehicles %d"
        log.warning(advice, schedule.vehicles)
    if clock and shop.clock and clock.start != shop.clock.start:
        advice = 'the schedule was made for another start; to judge it so, give --plan-start "%s"'
        log.warning(advice, format_date(clock.start))
    return not violations


def _values(shop: Instance, schedule: Schedule) -> Iterator[str]:
    """Word the value in the schedule's aim, in the shop's, and the makespan."""
    completions = {job: route[-1].end for job, route in job_routes(schedule).items()}
    aims: list[Objective] = [schedule.objective, shop.objective, "makespan"]
    for aim in dict.fromkeys(aims):
        value = value_of(aim, shop.jobs, completions)
        yield f"{AIM_NAMES[aim]} {Wording.of(shop).value(aim, value)}"
