"""The judge of schedules. It works from the rules alone and shares no code with the solvers.

The rules are numbered as in docs/problem.md.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from math import isfinite
from typing import TypeAlias

from jsmh.model.aims import OBJECTIVES, value_of
from jsmh.model.errors import InputError
from jsmh.model.instance import Instance
from jsmh.model.job import Job
from jsmh.model.limits import MAX_DECIMALS
from jsmh.model.open_time import OpenTime
from jsmh.model.schedule import Operation, Result, Schedule, Trip
from jsmh.model.times import Time, decimals
from jsmh.model.times import format_time as show
from jsmh.model.transport import Transport

_Step: TypeAlias = tuple[str, int]


@dataclass(frozen=True, kw_only=True)
class Violation:
    """A broken rule, with the job, step and place that it concerns."""

    rule: int
    cause: str
    job: str | None = None
    step: int | None = None
    place: str | None = None

    def __str__(self) -> str:
        where = f"job {self.job}, step {self.step}" if self.job else "the schedule"
        return (
            f"rule {self.rule}: {where}{f', at {self.place}' if self.place else ''}: {self.cause}"
        )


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
    found += _check_jobs(instance, schedule)
    found += _check_machines(schedule.operations)
    found += _check_setups(instance, schedule.operations)
    if instance.transport:
        found += _check_vehicles(instance, instance.transport, schedule.trips)
        found += _check_orders(schedule.trips)
    last = max((item.end for item in items), default=0)
    if schedule.makespan != last:
        cause = f"the makespan is {show(last)}, not {show(schedule.makespan)}"
        found.append(Violation(rule=7, cause=cause))
    found += _check_value(instance, schedule)
    return sorted(found, key=lambda violation: violation.rule)


def _broken(rule: int, item: Operation | Trip, cause: str) -> Violation:
    place = item.machine if isinstance(item, Operation) else item.origin
    return Violation(rule=rule, cause=cause, job=item.job, step=item.step, place=place)


def _check_numbers(items: Sequence[Operation | Trip]) -> Iterator[Violation]:
    for item in items:
        for time in (item.start, item.end):
            if not isfinite(time) or time < 0 or decimals(time) > MAX_DECIMALS:
                cause = f"{time} is not a time of 0 or more with up to {MAX_DECIMALS} decimals"
                yield _broken(10, item, cause)


def _check_jobs(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    operations = {(item.job, item.step): item for item in schedule.operations}
    trips = {(item.job, item.step): item for item in schedule.trips}
    for rule, kind, listed in ((1, "operation", schedule.operations), (3, "trip", schedule.trips)):
        for (name, step), count in Counter((item.job, item.step) for item in listed).items():
            if count > 1:
                cause = f"the {kind} is listed {count} times"
                yield Violation(rule=rule, cause=cause, job=name, step=step)
    for job in instance.jobs:
        yield from _follow_job(instance, job, operations, trips)
    for operation in operations.values():
        state = instance.floor.jobs.get(operation.job) if instance.floor else None
        if state and 1 <= operation.step <= state.done:
            yield _broken(17, operation, "the floor says that this step is done")
        else:
            yield _broken(1, operation, "the instance has no such operation")
    for trip in trips.values():
        if instance.transport:
            yield _broken(3, trip, "the job needs no such trip")
        else:
            yield _broken(9, trip, "a shop without transport has no trips")


def _follow_job(
    instance: Instance, job: Job, operations: dict[_Step, Operation], trips: dict[_Step, Trip]
) -> Iterator[Violation]:
    """Walk a job's route, and take what it uses out of `operations` and `trips`."""
    transport, rest = instance.transport, instance.remaining(job)
    route: list[Operation | Trip] = []
    at = rest.at

    def travel(rule: int, step: int, to: str) -> Iterator[Violation]:
        if transport is None or at is None or at == to:
            return
        if trip := trips.pop((job.name, step), None):
            route.append(trip)
            yield from _check_trip(trip, at, to, transport, instance.open_time(trip.vehicle))
        else:
            cause = f"no trip takes the job from {at} to {to}"
            yield Violation(rule=rule, cause=cause, job=job.name, step=step, place=at)

    for step, options in enumerate(rest.operations, rest.done + 1):
        if operation := operations.pop((job.name, step), None):
            yield from travel(5 if step == 1 else 3, step, operation.machine)
            rule = 17 if rest.running and step == rest.done + 1 else 1
            yield from _check_operation(
                rule, operation, options, instance.open_time(operation.machine)
            )
            route.append(operation)
            at = operation.machine
        else:
            place = " or ".join(options)
            yield Violation(
                rule=1, cause="the operation is missing", job=job.name, step=step, place=place
            )
            # With the job's place unknown, the trips on either side cannot be judged.
            trips.pop((job.name, step), None)
            trips.pop((job.name, step + 1), None)
            at = None
    if transport and transport.station and transport.return_to_station:
        yield from travel(7, len(job.operations) + 1, transport.station)
    yield from _check_chain(job, rest.free, route)


def _check_operation(
    rule: int, operation: Operation, options: Mapping[str, Time], open_time: OpenTime
) -> Iterator[Violation]:
    if operation.machine not in options:
        yield _broken(rule, operation, f"it can run only on {' or '.join(options)}")
    else:
        yield from _check_length(rule, operation, "it", options[operation.machine], open_time)


def _check_trip(
    trip: Trip, at: str, to: str, transport: Transport, open_time: OpenTime
) -> Iterator[Violation]:
    if (trip.origin, trip.destination) != (at, to):
        cause = f"the trip must go from {at} to {to}, not from {trip.origin} to {trip.destination}"
        yield _broken(3, trip, cause)
    elif at in transport.locations and to in transport.locations:
        time = transport.loaded_time(at, to)
        yield from _check_length(8, trip, f"the trip to {to}", time, open_time)


def _check_length(
    rule: int, item: Operation | Trip, subject: str, time: Time, open_time: OpenTime
) -> Iterator[Violation]:
    worked = open_time.between(item.start, item.end)
    start, end = open_time.fit(item.start, time)
    if open_time.always_open:
        if worked != time:
            yield _broken(rule, item, f"{subject} takes {show(time)}, not {show(worked)}")
    elif start != item.start:
        resource = item.machine if isinstance(item, Operation) else f"vehicle {item.vehicle}"
        closed = f"while {resource} is closed until {show(start)}"
        yield _broken(14, item, f"{subject} starts at {show(item.start)}, {closed}")
    elif end != item.end:
        ends = f"so it ends at {show(end)}, not {show(item.end)}"
        yield _broken(14, item, f"{subject} takes {show(time)} of open time, {ends}")


def _check_chain(job: Job, free: Time, route: Sequence[Operation | Trip]) -> Iterator[Violation]:
    rule, ready, event = 1, job.release, "the job's release"
    if free > job.release:
        rule, ready, event = 17, free, "the floor frees the job"
    for item in route:
        kind = "operation" if isinstance(item, Operation) else "trip"
        if item.start < ready:
            cause = f"the {kind} starts at {show(item.start)}, before {event} at {show(ready)}"
            yield _broken(rule, item, cause)
        rule, ready = 1, item.end
        event = f"the end of step {item.step}" if kind == "operation" else "the job's arrival"


def _check_machines(operations: Sequence[Operation]) -> Iterator[Violation]:
    last_to_end: dict[str, Operation] = {}
    for operation in sorted(operations, key=lambda item: (item.start, item.end)):
        other = last_to_end.get(operation.machine)
        if other and operation.start < other.end:
            busy = f"job {other.job}, step {other.step} runs until {show(other.end)}"
            yield _broken(2, operation, f"it starts at {show(operation.start)}, while {busy}")
        if not other or operation.end > other.end:
            last_to_end[operation.machine] = operation


def _check_setups(instance: Instance, operations: Sequence[Operation]) -> Iterator[Violation]:
    """Follow each machine from its state on the floor, through the setup before each operation."""
    if not instance.setups and not instance.floor:
        return
    jobs = {job.name: job for job in instance.jobs}
    rests = {name: instance.remaining(job) for name, job in jobs.items()}
    running = {(name, rest.done + 1) for name, rest in rests.items() if rest.running}
    queues: defaultdict[str, list[Operation]] = defaultdict(list)
    for operation in sorted(operations, key=lambda item: (item.start, item.end)):
        if operation.job in jobs and 1 <= operation.step <= len(jobs[operation.job].operations):
            queues[operation.machine].append(operation)
    for machine, queue in queues.items():
        state, open_time = instance.machine_state(machine), instance.open_time(machine)
        free, family = state.free, state.family
        floor_holds, holder = state.free, "the floor frees the machine"
        for operation in sorted(queue, key=lambda item: (item.job, item.step) not in running):
            starts = f"it starts at {show(operation.start)}"
            before, family = family, jobs[operation.job].family_of(operation.step)
            setup = instance.setup_time(machine, before, family)
            if operation.start < floor_holds:
                yield _broken(17, operation, f"{starts}, before {holder} at {show(floor_holds)}")
            elif (operation.job, operation.step) in running:
                ready = max(free, rests[operation.job].free)
                if open_time.between(ready, operation.start) > 0:
                    cause = f"{starts}, but it is running, and goes on at once from {show(ready)}"
                    yield _broken(17, operation, cause)
                floor_holds, holder = operation.end, f"the running step of {operation.job} ends"
            elif 0 <= open_time.between(free, operation.start) < setup:
                change = f"from {before} to {family}" if before else f"for {family}"
                ends = f"takes {show(setup)} and ends at {show(open_time.fit(free, setup)[1])}"
                yield _broken(13, operation, f"{starts}, but the setup {change} {ends}")
            free = operation.end


def _check_vehicles(
    instance: Instance, transport: Transport, trips: Sequence[Trip]
) -> Iterator[Violation]:
    places = set(transport.locations)
    previous: dict[int, Trip] = {}
    for trip in trips:
        if not 1 <= trip.vehicle <= transport.vehicles:
            cause = f"there is no vehicle {trip.vehicle} in a fleet of {transport.vehicles}"
            yield _broken(4, trip, cause)
        if before := previous.get(trip.vehicle):
            rule, at, free = 4, before.destination, before.end
        else:
            state = instance.vehicle_state(trip.vehicle)
            rule, at, free = 17 if instance.floor else 6, state.at or trip.origin, state.free
        previous[trip.vehicle] = trip
        if at in places and trip.origin in places:
            drive = transport.empty_time(at, trip.origin)
            _, arrival = instance.open_time(trip.vehicle).fit(free, drive)
            if trip.start < arrival:
                late = f"cannot get there from {at} before {show(arrival)}"
                cause = f"vehicle {trip.vehicle} picks it up at {show(trip.start)}, but {late}"
                yield _broken(rule, trip, cause)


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


def _check_orders(trips: Sequence[Trip]) -> Iterator[Violation]:
    """Find a cycle among trips that take no time, which no comparison of times can show.

    Machines add nothing to it: operations of length zero at one instant may run in any order.
    """
    chains: defaultdict[tuple[object, ...], list[Trip]] = defaultdict(list)
    instant = [trip for trip in trips if trip.start == trip.end]
    for trip in instant:
        chains["vehicle", trip.vehicle, trip.start].append(trip)
    for trip in sorted(instant, key=lambda trip: trip.step):
        chains["job", trip.job, trip.start].append(trip)
    orders: TopologicalSorter[Trip] = TopologicalSorter()
    for chain in chains.values():
        for earlier, later in pairwise(chain):
            orders.add(later, earlier)
    try:
        orders.prepare()
    except CycleError as error:
        cycle = error.args[1]
        steps = " before ".join(f"{trip.job} step {trip.step}" for trip in cycle)
        yield _broken(
            11, cycle[0], f"the jobs' and vehicles' orders of trips form a cycle: {steps}"
        )
