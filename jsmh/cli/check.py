"""`jsmh check`: an instance as it was understood, or the rules that a schedule breaks."""

import logging
from pathlib import Path
from typing import Any

import click

from jsmh.cli import FAILED
from jsmh.cli.description import describe
from jsmh.cli.options import PATH, reading_options
from jsmh.experiments.reporting.typeset import counted
from jsmh.model import Instance, Objective, Schedule, Time, check
from jsmh.model.wording import AIM_NAMES, Wording


@click.command(short_help="Describe an instance, or judge a schedule.")
@click.argument("instance", type=PATH)
@click.argument("schedule", type=PATH, required=False)
@reading_options
def command(instance: Path, schedule: Path | None, **reading: Any) -> None:
    """Describe INSTANCE as it was read, or name every rule that SCHEDULE breaks.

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


def _judge(instance: Instance, schedule: Schedule) -> bool:
    violations = check(instance, schedule)
    if not violations:
        value = schedule.makespan if schedule.value is None else schedule.value
        values: dict[Objective, Time] = {schedule.objective: value, "makespan": schedule.makespan}
        found = (
            f"{AIM_NAMES[aim]} {Wording.of(instance).value(aim, value)}"
            for aim, value in values.items()
        )
        click.echo(f"The schedule is feasible, with {' and '.join(found)}.")
        return True
    click.echo(f"The schedule is infeasible, with {counted(len(violations), 'violation')}:")
    click.echo("\n".join(f"  {violation}" for violation in violations))
    if schedule.vehicles > instance.vehicles > 0:
        logging.getLogger("jsmh").warning(
            "the schedule was made for a larger fleet; to judge it so, give --vehicles %d",
            schedule.vehicles,
        )
    return False
