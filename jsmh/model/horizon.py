"""How long a schedule can get at worst, and whether the solvers' integers can count that far."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from typing import TYPE_CHECKING

from jsmh.model.aims import WEIGHTED_AIMS
from jsmh.model.calendars import Calendar, Resource, Shift, calendar_of
from jsmh.model.clock import Clock
from jsmh.model.errors import FieldError
from jsmh.model.limits import MAX_HORIZON, MAX_WEIGHTED_HORIZON
from jsmh.model.open_time import OpenTime
from jsmh.model.times import Time, to_ticks

if TYPE_CHECKING:
    from jsmh.model.instance import Instance


def every_time(instance: "Instance") -> set[Time]:
    """Return every length, moment and edge of a shift in a shop."""
    times = {*_obstacles(instance), *_travel_times(instance), *_left(instance)}
    for job in instance.jobs:
        times.add(job.due or 0)
        times.update(time for options in job.operations for time in options.values())
    times.update(time for setups in instance.setups.values() for time in setups.times())
    if clock := instance.clock:
        shifts = {shift for entry in instance.calendars for shift in entry.shifts}
        times.update(edge for shift in shifts for edge in shift.spans(clock)[0])
    return times


def horizon_ticks(instance: "Instance") -> int:
    """Return a time in ticks by which all is done, in any order, if nothing waits needlessly."""
    scale = instance.scale
    setup = {name: max(setups.times(), default=0) for name, setups in instance.setups.items()}
    steps = [options for job in instance.jobs for options in job.operations]
    work = sum(to_ticks(max(options.values()), scale) for options in steps)
    work += sum(to_ticks(time, scale) for time in _left(instance))
    if setup:
        work += sum(to_ticks(max(setup.get(name, 0) for name in each), scale) for each in steps)
    trips = len(steps) + len(instance.jobs) if instance.transport else 0
    work += 2 * trips * to_ticks(max(_travel_times(instance), default=0), scale)
    elapsed = _with_time_off(instance, work, tasks=len(steps) + trips)
    return to_ticks(max(_obstacles(instance)), scale) + elapsed


def check_horizon(instance: "Instance") -> None:
    """Refuse a shop whose times or weighted sums could overflow."""
    scale, horizon = instance.scale, horizon_ticks(instance)
    dues = [0, *(to_ticks(job.due or 0, scale) for job in instance.jobs)]
    longest = max(horizon, *dues) - min(dues)
    weight = sum(to_ticks(job.weight, instance.weight_scale) for job in instance.jobs)
    earliest = min((start for entry in instance.calendars for start, _ in entry.closed), default=0)
    if max(longest, -to_ticks(earliest, scale)) >= MAX_HORIZON:
        cause = "the times add up to more than 15 digits; use a larger unit or fewer decimals"
    elif instance.objective in WEIGHTED_AIMS and longest * weight >= MAX_WEIGHTED_HORIZON:
        cause = "the weights times the length of the plan could pass 18 digits; use fewer decimals"
    elif instance.clock and not instance.clock.has_date(horizon / scale):
        cause = f"the work could run past the year 9998; is the unit {instance.clock.unit} right?"
    else:
        return
    raise FieldError(cause, "jobs", place="jobs")


def _obstacles(instance: "Instance") -> Iterator[Time]:
    """Yield the moments that work may have to wait for, other than shifts."""
    yield from (job.release for job in instance.jobs)
    yield from (edge for entry in instance.calendars for span in entry.closed for edge in span)
    if floor := instance.floor:
        yield floor.now or 0
        for states in (floor.jobs, floor.machines, floor.vehicles):
            yield from (state.free for state in states.values())


def _left(instance: "Instance") -> list[Time]:
    return [state.left or 0 for state in instance.floor.jobs.values()] if instance.floor else []


def _travel_times(instance: "Instance") -> set[Time]:
    transport = instance.transport
    rows = (*transport.loaded, *(transport.empty or ())) if transport else ()
    return {time for row in rows for time in row}


def _with_time_off(instance: "Instance", work: int, tasks: int) -> int:
    """Return the most ticks that a chain of tasks can take, given the ticks of work in it."""
    entries = [entry for entry in instance.calendars if entry.shifts]
    if not entries or not instance.clock:
        return work
    resources: list[Resource] = [*instance.machines, *range(1, instance.vehicles + 1)]
    weeks = {frozenset(calendar_of(entries, resource).shifts) for resource in resources}
    paces = [_pace(shifts, instance.clock, instance.scale) for shifts in weeks]
    stretch, lag = max(stretch for stretch, _ in paces), max(lag for _, lag in paces)
    # Under one set of shifts the chain works without a break, so it falls behind only once.
    return ceil(work * stretch + lag * (tasks if len(weeks) > 1 else 1))


def _pace(shifts: frozenset[Shift], clock: Clock, scale: int) -> tuple[Fraction, Fraction]:
    """Return a week's length over its open time, and how far work can fall behind that pace."""
    open_time = OpenTime(Calendar(shifts=tuple(shifts)), clock)
    stretch = Fraction(clock.week * scale, to_ticks(open_time.between(0, clock.week), scale))
    behind = [
        to_ticks(edge, scale) - stretch * to_ticks(open_time.between(0, edge), scale)
        for span in open_time.open_spans(0, clock.week)
        for edge in span
    ]
    return stretch, max(behind) - min(behind)
