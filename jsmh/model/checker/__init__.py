"""The judge of schedules. It works from the rules alone and shares no code with the solvers.

The rules are numbered as in docs/problem.md.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isfinite

from jsmh.model.aims import OBJECTIVES, value_of
from jsmh.model.checker.jobs import check_jobs
from jsmh.model.checker.resources import check_machines, check_orders, check_setups, check_vehicles
from jsmh.model.checker.violation import Violation, broken
from jsmh.model.errors import InputError
from jsmh.model.instance import Instance
from jsmh.model.limits import MAX_DECIMALS
from jsmh.model.schedule import Operation, Result, Schedule, Trip
from jsmh.model.times import Time, decimals
from jsmh.model.times import format_time as show

__all__ = ["Violation", "check"]


def check(instance: Instance, schedule: Schedule | Result) -> list[Violation]:
    """Return every rule that the schedule breaks: an empty list means that it is feasible.

    The schedule is judged in its own aim, and from its own floor if it has one.
    """
    if isinstance(schedule, Result):
        schedule = schedule.schedule
    if not isinstance(instance, Instance) or not isinstance(schedule, Schedule):
        given = f"{type(instance).__name__} and {type(schedule).__name__}"
        raise InputError(f"check takes an Instance and a Schedule or Result, not {given}")
    if schedule.floor is not None and schedule.floor != instance.floor:
        try:
            instance = replace(instance, floor=schedule.floor)
        except InputError as error:
            return [Violation(rule=17, cause=f"its floor does not fit the shop: {error}")]
    items: list[Operation | Trip] = [*schedule.operations, *schedule.trips]
    found = list(_check_numbers(items))
    if not all(isfinite(item.start) and isfinite(item.end) for item in items):
        return found
    found += check_jobs(instance, schedule)
    found += check_machines(schedule.operations)
    found += check_setups(instance, schedule.operations)
    if instance.transport:
        found += check_vehicles(instance, instance.transport, schedule.trips)
    found += check_orders(instance, schedule)
    last = max((item.end for item in items), default=0)
    if schedule.makespan != last:
        cause = f"the makespan is {show(last)}, not {show(schedule.makespan)}"
        found.append(Violation(rule=7, cause=cause))
    found += _check_value(instance, schedule)
    return sorted(found, key=lambda violation: violation.rule)


def _check_numbers(items: Sequence[Operation | Trip]) -> Iterator[Violation]:
    for item in items:
        for time in (item.start, item.end):
            if not isfinite(time) or time < 0 or decimals(time) > MAX_DECIMALS:
                cause = f"{time} is not a time of 0 or more with up to {MAX_DECIMALS} decimals"
                yield broken(10, item, cause)


def _check_value(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    objective = schedule.objective
    if objective not in OBJECTIVES:
        yield Violation(rule=12, cause=f"there is no aim {objective!r}")
    elif objective != "makespan" or schedule.value is not None:
        completions: dict[str, Time] = {}
        items: list[Operation | Trip] = [*schedule.operations, *schedule.trips]
        for item in items:
            completions[item.job] = max(item.end, completions.get(item.job, 0))
        true = value_of(objective, instance.jobs, completions)
        stated = schedule.makespan if schedule.value is None else schedule.value
        if stated != true:
            cause = f"the value of the aim {objective} is {show(true)}, not {show(stated)}"
            yield Violation(rule=12, cause=cause)
