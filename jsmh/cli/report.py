"""The printed report on one schedule: how good it is, which jobs are late, and what limits it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import click

from jsmh.cli.columns import SHOWN, aligned
from jsmh.experiments.reporting.typeset import counted
from jsmh.model import Instance, Result, Time
from jsmh.model.analysis import Analysis, Use, analyse
from jsmh.model.orders import Order
from jsmh.model.timeline import beginning, total
from jsmh.model.times import format_time
from jsmh.model.wording import AIM_NAMES, Wording

_CAUSES_SHOWN = 3
_COLUMNS_OF_A_PLAIN_SHOP = ("busy", "use", "driving empty")
_COLUMNS = ("working", "setups", "driving empty", "idle", "closed", "use", "longest queue")


def report(shop: Instance, result: Result) -> str:
    """Return the report as plain text."""
    analysis, wording = analyse(result.schedule, shop), Wording.of(shop)
    sections = (
        _headline(result, wording),
        _late_jobs(analysis, wording) if any(job.due is not None for job in shop.jobs) else (),
        _use_table(analysis, wording, plain=shop.is_plain),
        _fleet(analysis, wording),
        # The critical path explains the makespan, and no other aim.
        _path(analysis, wording) if result.objective == "makespan" else (),
    )
    return "\n\n".join(filter(None, map("\n".join, sections)))


def _headline(result: Result, wording: Wording) -> Iterator[str]:
    aim, value, bound = result.objective, result.value, result.value_bound or 0
    better = "shorter" if aim == "makespan" else "better"
    found = f"{AIM_NAMES[aim].capitalize()} {wording.value(aim, value)}"
    if result.status == "optimal" or value <= bound:
        yield f"{found}, equal to the lower bound: no schedule is {better}."
    elif not bound:
        yield f"{found}. No lower bound above 0 is known."
    else:
        room = total((value, -bound))
        gain = f"at most {wording.value(aim, room)} ({room / value:.1%}) {better}"
        yield f"{found}, lower bound {wording.value(aim, bound)}: the best schedule is {gain}."
    if not result.schedule.operations and not result.schedule.trips:
        yield "No work is left."
    elif wording.clock or aim != "makespan" or result.schedule.floor:
        start, end = wording.moment(beginning(result.schedule)), wording.deadline(result.makespan)
        yield f"The plan runs from {start} to {end}."


def _late_jobs(analysis: Analysis, wording: Wording) -> Iterator[str]:
    late, jobs = analysis.late, counted(len(analysis.orders), "job")
    if not late:
        yield "No job is late."
    else:
        yield f"{len(late):,} of {jobs} {'is' if len(late) == 1 else 'are'} late:"
        header = "job", "due", "complete", wording.heading("late by"), wording.heading("waited for")
        yield from aligned(
            [header, *(_late_row(order, wording) for order in late[:SHOWN])], "<<<><"
        )
    if len(late) > SHOWN:
        yield f"  and {len(late) - SHOWN:,} more, which `--schedule plan.xlsx` lists"
    if len(late) > 1 and (causes := _causes(late)):
        waited = total(time for _, time in causes)
        shares = (f"{cause} ({time / waited:.0%})" for cause, time in causes[: 2 * _CAUSES_SHOWN])
        yield f"Together they waited for: {', '.join(shares)}."
    if analysis.schedule.objective == "makespan" and not _aim_is_on_the_command_line():
        yield "This plan aims at the makespan. To plan for due dates, give --objective tardiness."


def _aim_is_on_the_command_line() -> bool:
    command = click.get_current_context(silent=True)
    return bool(command and command.params.get("objective"))


def _late_row(order: Order, wording: Wording) -> tuple[str, ...]:
    due = order.job.due or 0
    causes = [f"{cause} ({format_time(time)})" for cause, time in _causes([order])]
    waited = ", ".join(causes[:_CAUSES_SHOWN]) or "nothing"
    if due <= order.ready:
        waited += "; overdue from the start"
    elif order.late_by > order.waits.total:
        waited += "; late even without waiting"
    dates = map(wording.deadline, (due, order.completion))
    return order.job.name, *dates, format_time(order.late_by), waited


def _causes(orders: Iterable[Order]) -> list[tuple[str, Time]]:
    """Return what the jobs waited for, and how long, the longest first."""
    parts: defaultdict[str, list[Time]] = defaultdict(list)
    for waits in (order.waits for order in orders):
        causes = {f"queue at {machine}": time for machine, time in waits.queues.items()}
        causes |= {"setups": waits.setups, "a vehicle": waits.vehicle, "closed time": waits.closed}
        for cause, time in causes.items():
            parts[cause].append(time)
    sums = [(cause, total(times)) for cause, times in parts.items() if any(times)]
    return sorted(sums, key=lambda item: item[1], reverse=True)


def _use_table(analysis: Analysis, wording: Wording, *, plain: bool) -> Iterator[str]:
    rows = []
    for machine, use in analysis.machines.items():
        queue = "" if plain else str(analysis.longest_queues[machine])
        rows.append(_use_cells(machine, use) | {"driving empty": "", "longest queue": queue})
    for vehicle, use in analysis.vehicles.items():
        rows.append(_use_cells(f"Vehicle {vehicle}", use) | {"setups": "", "longest queue": ""})
    blank = {""} if plain else {"", "0"}
    wanted = _COLUMNS_OF_A_PLAIN_SHOP if plain else _COLUMNS
    columns = [column for column in wanted if any(row[column] not in blank for row in rows)]
    header = [wording.heading("time") if wording.unit else "", *columns]
    return aligned([header, *([row[key] for key in ("name", *columns)] for row in rows)])


def _use_cells(name: str, use: Use) -> dict[str, str]:
    times = {"busy": use.busy, "working": use.working, "setups": use.setup}
    times |= {"driving empty": use.empty, "idle": use.idle, "closed": use.closed}
    cells = {column: format_time(time) for column, time in times.items()}
    return cells | {"name": name, "use": f"{use.share:.0%}"}


def _fleet(analysis: Analysis, wording: Wording) -> Iterator[str]:
    if analysis.schedule.trips:
        yield f"Empty drives are {analysis.empty_share:.0%} of all driving."
    waits = {trip: wait for trip, wait in analysis.waits.items() if wait}
    if waits:
        trip, longest = max(waits.items(), key=lambda item: item[1])
        yield (
            f"Jobs wait for a vehicle at {len(waits)} of {len(analysis.waits)} pickups: "
            f"{wording.length(total(waits.values()))} in all, "
            f"at most {wording.length(longest)} ({trip.job} at {trip.origin})."
        )
    elif analysis.waits:
        yield "No job waits at a machine for a vehicle."


def _path(analysis: Analysis, wording: Wording) -> Iterator[str]:
    split, span = analysis.split, analysis.span
    if not span:
        return
    parts = [
        *split.machines.items(),
        ("Loaded driving", split.loaded),
        ("Empty driving", split.empty),
        ("Setups", split.setups),
        ("Closed time", split.closed),
        ("Waiting for a release", split.release),
        ("Starting later than needed", split.slack),
    ]
    kinds = [f"{total((*split.machines.values(), split.setups)) / span:.0%} machines"]
    if analysis.vehicles:
        kinds.append(f"{total((split.loaded, split.empty)) / span:.0%} transport")
    if split.closed:
        kinds = [", ".join(kinds), f"{split.closed / span:.0%} closed time"]
    yield f"The critical path is {' and '.join(kinds)}:"
    parts.sort(key=lambda part: part[1], reverse=True)
    yield from aligned(
        [(name, wording.length(time), f"{time / span:.0%}") for name, time in parts if time]
    )
