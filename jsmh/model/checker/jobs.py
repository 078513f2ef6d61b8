"""The rules that a job keeps: its steps and trips, their order and their lengths."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from jsmh.model.checker.violation import Violation, broken
from jsmh.model.instance import Instance
from jsmh.model.job import Job
from jsmh.model.open_time import OpenTime
from jsmh.model.schedule import Operation, Schedule, Trip
from jsmh.model.times import Time
from jsmh.model.times import format_time as show
from jsmh.model.transport import Transport

_Step: TypeAlias = tuple[str, int]


def check_jobs(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    """Follow each job, and name the operations and trips that no job needs."""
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
            yield broken(17, operation, "the floor says that this step is done")
        else:
            yield broken(1, operation, "the instance has no such operation")
    for trip in trips.values():
        if instance.transport:
            yield broken(3, trip, "the job needs no such trip")
        else:
            yield broken(9, trip, "a shop without transport has no trips")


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
        yield broken(rule, operation, f"it can run only on {' or '.join(options)}")
    else:
        yield from _check_length(rule, operation, "it", options[operation.machine], open_time)


def _check_trip(
    trip: Trip, at: str, to: str, transport: Transport, open_time: OpenTime
) -> Iterator[Violation]:
    if (trip.origin, trip.destination) != (at, to):
        cause = f"the trip must go from {at} to {to}, not from {trip.origin} to {trip.destination}"
        yield broken(3, trip, cause)
    elif at in transport.locations and to in transport.locations:
        time = transport.loaded_time(at, to)
        yield from _check_length(8, trip, f"the trip to {to}", time, open_time)


def _check_length(
    rule: int, item: Operation | Trip, subject: str, time: Time, open_time: OpenTime
) -> Iterator[Violation]:
    if open_time.always_open:
        if (worked := open_time.between(item.start, item.end)) != time:
            yield broken(rule, item, f"{subject} takes {show(time)}, not {show(worked)}")
        return
    start, end = open_time.fit(item.start, time)
    if start != item.start:
        resource = item.machine if isinstance(item, Operation) else f"vehicle {item.vehicle}"
        closed = f"while {resource} is closed until {show(start)}"
        yield broken(14, item, f"{subject} starts at {show(item.start)}, {closed}")
    elif end != item.end:
        ends = f"so it ends at {show(end)}, not {show(item.end)}"
        yield broken(14, item, f"{subject} takes {show(time)} of open time, {ends}")


def _check_chain(job: Job, free: Time, route: Sequence[Operation | Trip]) -> Iterator[Violation]:
    rule, ready, event = 1, job.release, "the job's release"
    if free > job.release:
        rule, ready, event = 17, free, "the floor frees the job"
    for item in route:
        kind = "operation" if isinstance(item, Operation) else "trip"
        if item.start < ready:
            cause = f"the {kind} starts at {show(item.start)}, before {event} at {show(ready)}"
            yield broken(rule, item, cause)
        rule, ready = 1, item.end
        event = f"the end of step {item.step}" if kind == "operation" else "the job's arrival"
