"""`jsmh check`: an instance as it was understood, or the rules that a schedule breaks."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from jsmh.cli import FAILED
from jsmh.cli.options import PATH, reading_options
from jsmh.experiments.reporting.typeset import counted
from jsmh.model import Instance, Job, Schedule, Transport, check
from jsmh.model.text import display_width
from jsmh.model.times import format_time
from jsmh.model.transport import Matrix

SHOWN = 20
"""Jobs, steps, machines and places listed in a description."""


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
        click.echo("\n".join(_describe(shop, TITLES[format])))
    elif not _judge(shop, read_schedule(schedule)):
        raise click.exceptions.Exit(FAILED)


def _judge(instance: Instance, schedule: Schedule) -> bool:
    violations = check(instance, schedule)
    if not violations:
        click.echo(f"The schedule is feasible, with makespan {format_time(schedule.makespan)}.")
        return True
    click.echo(f"The schedule is infeasible, with {counted(len(violations), 'violation')}:")
    click.echo("\n".join(f"  {violation}" for violation in violations))
    if schedule.vehicles > instance.vehicles > 0:
        logging.getLogger("jsmh").warning(
            "the schedule was made for a larger fleet; to judge it so, give --vehicles %d",
            schedule.vehicles,
        )
    return False


def _describe(instance: Instance, format: str) -> Iterator[str]:
    steps = [options for job in instance.jobs for options in job.operations]
    sizes = [
        counted(len(instance.jobs), "job"),
        counted(len(instance.machines), "machine"),
        counted(len(steps), "operation"),
    ]
    if flexible := sum(len(options) > 1 for options in steps):
        sizes.append(f"{flexible:,} with a choice of machine")
    yield f"{instance.name}: {', '.join(sizes)}"
    yield f"Format: {format}"
    yield f"Machines: {', '.join(_first(instance.machines))}"
    used = {machine for options in steps for machine in options}
    if idle := [machine for machine in instance.machines if machine not in used]:
        yield f"Machines that no job uses: {', '.join(_first(idle))}"
    yield from _describe_fleet(instance.transport)
    yield "\nRoutes, with each machine's time:"
    yield from (f"  {route}" for route in _first([_route(job) for job in instance.jobs]))
    if transport := instance.transport:
        kinds = {"Loaded": transport.loaded, "Empty": transport.empty}
        for kind, matrix in kinds.items():
            yield f"\n{kind} travel times" + (", from row to column:" if matrix else ": as loaded")
            yield from _describe_matrix(transport.locations, matrix) if matrix else ()


def _describe_fleet(transport: Transport | None) -> Iterator[str]:
    if transport is None:
        yield "Transport: none"
        return
    start = transport.start or transport.station or "the first pickup"
    yield f"Transport: {counted(transport.vehicles, 'vehicle')}, starting at {start}"
    if transport.station is None:
        yield "Station: none, so each job starts at its first machine"
    else:
        back = "start and end" if transport.return_to_station else "start"
        yield f"Station: {transport.station}, where the jobs {back}"


def _route(job: Job) -> str:
    steps = [
        " or ".join(_first([f"{machine} {format_time(time)}" for machine, time in options.items()]))
        for options in job.operations
    ]
    release = f" (released at {format_time(job.release)})" if job.release else ""
    return f"{job.name}{release}: {' -> '.join(_first(steps))}"


def _describe_matrix(places: Sequence[str], matrix: Matrix) -> Iterator[str]:
    rows = [["", *places[:SHOWN]]]
    for place, times in zip(places[:SHOWN], matrix, strict=False):
        rows.append([place, *map(format_time, times[:SHOWN])])
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, widths, strict=True)
        yield "".join(" " * (2 + width - display_width(cell)) + cell for cell, width in cells)
    if len(places) > SHOWN:
        yield f"  and {len(places) - SHOWN:,} more places"


def _first(items: Sequence[str]) -> list[str]:
    more = [f"and {len(items) - SHOWN:,} more"] if len(items) > SHOWN else []
    return [*items[:SHOWN], *more]
