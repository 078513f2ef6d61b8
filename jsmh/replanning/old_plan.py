"""The plan that was being followed, as tasks with their own lengths, on the shop's clock."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from jsmh.model import (
    Floor,
    Instance,
    JobContext,
    JobState,
    Operation,
    Schedule,
    Time,
    Trip,
    check,
    timeline,
)
from jsmh.model.calendars import Resource
from jsmh.model.clock import Numbering
from jsmh.model.context import full_context
from jsmh.model.floor import numbered_floor
from jsmh.model.timeline import total
from jsmh.replanning.conversion import Conversion, conversion
from jsmh.replanning.ordering import in_order

_RULE_OF_THE_FLOOR = 17


class Task(NamedTuple):
    """An operation or a trip as it was planned. An operation's two places are its machine."""

    job: str
    step: int
    resource: Resource
    origin: str
    destination: str
    family: str
    resource_free: Time
    """When its setup or empty drive could begin."""
    setup: Time
    """The open time of that setup or empty drive."""
    start: Time
    end: Time
    length: Time
    worked: Time | None
    """The work already behind a step that was running when the plan began."""

    @property
    def is_trip(self) -> bool:
        """Whether its resource is a vehicle."""
        return isinstance(self.resource, int)


@dataclass(frozen=True)
class OldPlan:
    """A plan on the clock of the shop as it is now. Its times can lie before that clock's start."""

    tasks: Sequence[Task]
    """Each comes after those that precede it in its job and on its resource."""
    beginning: Time
    floor: Floor
    """Where everything stood at the beginning. It lists every job that the plan knows."""
    under_way: Mapping[Resource, Time]
    """The open time that each setup or drive still needed which had begun before the plan."""
    terms: Mapping[str, JobContext]
    """The jobs' releases, due times and weights as they were, if the plan repeats them."""


def old_plan(instance: Instance, schedule: Schedule) -> OldPlan:
    """Return a schedule in the terms of the shop, or refuse one that nobody could follow."""
    convert = conversion(instance, schedule)
    schedule = replace(schedule, floor=_own_floor(instance, schedule))
    items = in_order(instance, schedule)
    floor, context = timeline.floor(schedule), timeline.context(schedule)
    first_steps = {item.job: JobState(done=item.step - 1) for item in reversed(items)}

    def free(time: Time) -> Time:
        return max(0, convert.moment(time))

    jobs = first_steps | dict(floor.jobs)
    return OldPlan(
        list(_tasks(instance, schedule, items, convert)),
        convert.moment(timeline.beginning(schedule)),
        Floor(
            None,
            {name: replace(job, free=free(job.free), left=None) for name, job in jobs.items()},
            {name: replace(it, free=free(it.free)) for name, it in floor.machines.items()},
            {number: replace(it, free=free(it.free)) for number, it in floor.vehicles.items()},
        ),
        _under_way(instance, schedule, convert),
        {
            name: replace(
                job,
                release=convert.moment(job.release),
                due=None if job.due is None else convert.moment(job.due),
            )
            for name, job in context.jobs.items()
        },
    )


def _own_floor(instance: Instance, schedule: Schedule) -> Floor | None:
    """Return the floor that a plan began from. Another program's file may leave it to the shop."""
    if schedule.floor or schedule.context or not instance.floor:
        return numbered_floor(schedule.floor, Numbering(instance.clock))
    fits = all(violation.rule != _RULE_OF_THE_FLOOR for violation in check(instance, schedule))
    return instance.floor if fits else None


def _under_way(instance: Instance, schedule: Schedule, convert: Conversion) -> dict[Resource, Time]:
    """A floor says only when a resource is free. A wait as short as a setup or drive is one."""
    floor, transport = timeline.floor(schedule), instance.transport
    context = schedule.context or full_context(instance)
    drives = (*transport.loaded, *(transport.empty or ())) if transport else ()
    waits: list[tuple[Resource, Time, Time]] = [
        (name, state.free, max(instance.setups[name].times()))
        for name, state in floor.machines.items()
        if state.family is not None and name in instance.setups
    ]
    waits += [
        (number, state.free, max(map(max, drives)))
        for number, state in floor.vehicles.items()
        if state.at is not None and number <= instance.vehicles
    ]
    under_way = {}
    for resource, free, longest in waits:
        work = convert.length(context.open_time(resource).between(floor.now or 0, free))
        if 0 < work <= longest:
            under_way[resource] = work
    return under_way


def _tasks(
    instance: Instance, schedule: Schedule, items: Sequence[Operation | Trip], convert: Conversion
) -> Iterator[Task]:
    floor, jobs = timeline.floor(schedule), {job.name: job for job in instance.jobs}
    context = schedule.context or full_context(instance)
    last: dict[Resource, Task] = {}
    for item in items:
        resource, terms = timeline.resource(item), context.job(item.job)
        if isinstance(item, Operation):
            places, setup = (item.machine, item.machine), item.setup
            free = floor.machine(item.machine).free
        else:
            places, setup = (item.origin, item.destination), item.empty_time
            free = floor.vehicle(item.vehicle).free
        task = Task(
            item.job,
            item.step,
            resource,
            *places,
            family=terms.family_of(item.step),
            resource_free=last[resource].end if resource in last else convert.moment(free),
            setup=convert.length(setup),
            start=convert.moment(item.start),
            end=convert.moment(item.end),
            length=convert.length(timeline.work(schedule, item)),
            worked=None,
        )
        steps = jobs[item.job].operations if item.job in jobs else ()
        time = steps[item.step - 1].get(task.origin) if item.step <= len(steps) else None
        state = floor.jobs.get(item.job, JobState())
        if not task.is_trip and state.left is not None and item.step == state.done + 1:
            left = convert.length(state.left)
            whole = time if terms.running_time is None else convert.length(terms.running_time)
            task = task._replace(length=left, worked=total((whole or 0, -left)))
        elif not schedule.context:
            task = _with_the_shops_times(instance, floor, task, last.get(resource), time)
        last[resource] = task
        yield task


def _with_the_shops_times(
    instance: Instance, floor: Floor, task: Task, previous: Task | None, time: Time | None
) -> Task:
    """Fill in what a file leaves open that has no calendars, setups or empty drives of its own.

    The shop's times are taken as far as they fit between the plan's.
    """
    setup, transport = task.setup, instance.transport
    if isinstance(task.resource, str):
        family = previous.family if previous else floor.machine(task.resource).family
        setup = setup or instance.setup_time(task.resource, family, task.family)
    elif transport and {task.origin, task.destination} <= set(transport.locations):
        at = previous.destination if previous else floor.vehicle(task.resource).at
        at = at or transport.start or transport.station
        time = transport.loaded_time(task.origin, task.destination)
        if at is not None and at in transport.locations:
            setup = setup or transport.empty_time(at, task.origin)
    else:
        time = None
    open_time = instance.open_time(task.resource).between(task.start, task.end)
    return task._replace(
        setup=max(0, min(setup, total((task.start, -task.resource_free)))),
        length=time if time is not None and open_time <= time <= task.length else task.length,
    )
